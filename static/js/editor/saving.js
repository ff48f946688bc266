// Saving a revision, and what happens when somebody else has saved one first.

import { openDialog } from "./dialog.js";
import { button, byId, el } from "./dom.js";
import { dropDraft, keepDraft } from "./drafts.js";
import { settled } from "./live.js";
import { notify, reportUnreachable } from "./notices.js";
import { place } from "./places.js";
import { insist } from "./problems.js";
import { post } from "./server.js";
import { on, replaceWork, work } from "./state.js";

const [reason, saveButton] = [place(work, "reason", byId("reason")), byId("save")];

function setBusy(busy) {
  saveButton.disabled = byId("entry").inert = reason.readOnly = busy; // what is typed now would not be in the revision
  saveButton.textContent = busy ? "Saving…" : "Save";
}

export async function save(instead = {}) {
  if (saveButton.disabled) return;
  const focused = document.activeElement;
  focused.blur();
  setBusy(true);
  await settled();
  const sent = { ...work, instrument: work.instrument?.id, ...instead };
  // Until an answer comes, nobody knows whether it was saved; the server makes sure that it is not saved twice.
  work.retry = true;
  keepDraft();
  const answer = await post("save", sent).catch((error) => reportUnreachable(error, "Save again in a moment: your work is kept in this browser."));
  if (answer?.saved) {
    dropDraft();
    return location.assign(answer.saved);
  }
  if (answer && !sent.retry) delete work.retry;
  keepDraft();
  setBusy(false);
  focused.focus();
  if (answer?.errors) insist(answer.errors);
  if (answer?.conflict) showConflict(answer.conflict);
}

function showConflict({ html, latest, merged }) {
  const body = el("div");
  body.innerHTML = html;
  const action = (label, run, style = "") => button(label, () => { dialog.close(); run(); }, style);

  function combine() {
    const before = { sheet: work.sheet, base: work.base };
    replaceWork({ sheet: { ...merged, marks: [...new Set(merged.marks + work.sheet.marks)].join("") }, base: latest });
    notify("undo", `Your changes are combined with revision ${latest}. Check the result, then save.`, {
      actions: { Undo: () => replaceWork(before) },
    });
    saveButton.focus();
  }

  const dialog = openDialog("This budget was changed in the meantime", body, {
    style: "conflict",
    cancel: "Go on editing",
    actions: [
      merged && action("Combine both", combine, "primary"),
      action(`Save only mine as revision ${latest + 1}`, () => save({ base: latest })),
      action("Save mine as a new budget", () => save({ budget: null, base: null })),
    ],
  });
}

byId("save-form").addEventListener("submit", (event) => {
  event.preventDefault();
  save();
});
reason.addEventListener("input", () => {
  work.reason = reason.value;
  reason.removeAttribute("aria-invalid");
  reason.form.querySelector(".message")?.remove();
  keepDraft();
});
on("replace", () => { reason.value = work.reason; });
