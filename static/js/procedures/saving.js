// @ts-check
// Saving a revision, and what happens when a colleague has saved one first.
/** @import { Part } from "./state.js" */
import { dropDraft, keepDraft } from "./drafts.js";
import { listeners, notify, post, report, screen, setup, undoable, work } from "./state.js";
import { goTo } from "./trial.js";
import { byId, h, show } from "./view.js";

const button = /** @type {HTMLButtonElement} */ (byId("save"));
const reason = /** @type {HTMLInputElement} */ (byId("reason"));

/** @param {number | null} base */
async function save(base) {
  // What is typed from now on would not be in the revision.
  button.disabled = byId("panes").inert = true;
  const answer = await post("save", { procedure: setup.procedure, sheet: JSON.stringify(work.sheet), base, reason: work.reason }).catch(report);
  if (answer?.saved) {
    dropDraft();
    return location.assign(answer.saved);
  }
  button.disabled = byId("panes").inert = false;
  if (answer?.conflict) showConflict(answer.conflict);
  if (answer?.faults) {
    screen.notes = answer.faults;
    notify("refusal", `It was not saved. ${answer.faults[0].message}`);
    goTo(answer.faults[0]);
  }
}

/** @param {Part} conflict */
function showConflict({ html, latest, merged }) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("conflict"));
  /** @param {string} selector @param {string} words @param {() => void} [action] */
  const choice = (selector, words, action) => {
    const onclick = () => {
      dialog.close();
      action?.();
    };
    return h(selector, { type: "button", onclick }, words);
  };
  const combine = () => undoable(`Your changes are combined with revision ${latest}. Check the trial, then save.`, () => Object.assign(work, { sheet: merged, base: latest }));
  byId("conflict-body").innerHTML = html;
  show(byId("conflict-actions"), merged && choice("button.primary", "Combine both", combine), choice("button", `Save only mine as revision ${latest + 1}`, () => save(latest)), choice("button", "Go on editing"));
  dialog.showModal();
}

export function startSaving() {
  const showReason = () => (reason.value = work.reason);
  showReason();
  listeners.push(showReason);
  reason.addEventListener("input", () => {
    work.reason = reason.value;
    keepDraft();
  });
  byId("save-form").addEventListener("submit", (event) => {
    event.preventDefault();
    if (!button.disabled) save(work.base);
  });
}
