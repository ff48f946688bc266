// @ts-check
// Unsaved work is written to the browser's storage at each change. A tab gets its own back by itself, and is offered
// what another tab left.
import { attempt, stored } from "../storage.js";
import { listeners, notify, replaceWork, setup, undoable, work } from "./state.js";
import { byId, link } from "./view.js";

const family = `labcalc.procedure/${setup.person}/${setup.procedure ?? "new"}/`;
const own = `${family}${attempt(() => (sessionStorage["labcalc.tab"] ??= Math.random().toString(36).slice(2)))}/${location.search}`;
const forget = (/** @type {string} */ key) => attempt(() => localStorage.removeItem(key));
const when = (/** @type {number} */ at) => new Date(at).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
let [opened, isSafe, isSaved] = ["", true, false];

export function keepDraft() {
  if (isSaved) return;
  const isChanged = JSON.stringify(work) !== opened;
  isSafe = isChanged ? attempt(() => localStorage.setItem(own, JSON.stringify({ at: Date.now(), work }))) : forget(own) || true;
  const kept = isSafe ? "Draft kept in this browser" : "Not saved, and this browser cannot keep a draft";
  byId("draft-state").textContent = isChanged ? kept : work.base ? `Revision ${work.base}` : "";
}

export function dropDraft() {
  isSaved = true;
  forget(own);
}

/** @param {string[]} keys */
function offer([key, ...rest]) {
  const draft = key && stored(key);
  if (!draft) return notify("other");
  const restore = () => {
    // What is here already takes the other draft's place, so neither is lost.
    const here = localStorage.getItem(own);
    here ? localStorage.setItem(key, here) : forget(key);
    replaceWork(draft.work);
    notify("other");
  };
  const { title } = draft.work.sheet.procedure;
  notify("other", `You have an unsaved draft${title && `, “${title}”,`} from ${when(draft.at)}.`, link("Restore it", restore), link("Discard it", () => forget(key) && offer(rest)));
}

/** Puts this tab's draft, if it has one, in the place of what the server sent. */
export function startDrafts() {
  opened = JSON.stringify(work);
  const draft = stored(own);
  if (draft) {
    Object.assign(work, draft.work);
    const discard = () => {
      notify("draft");
      undoable("The draft was discarded.", () => Object.assign(work, JSON.parse(opened)));
    };
    notify("draft", `Your unsaved draft from ${when(draft.at)} is restored.`, link("Discard the draft", discard));
  }
  /** @type {string[]} */
  const keys = attempt(() => Object.keys(localStorage)) || [];
  offer(keys.filter((key) => key.startsWith(family) && key !== own));
  listeners.push(keepDraft);
  keepDraft();
  addEventListener("beforeunload", (event) => {
    /** @type {HTMLElement | null} */ (document.activeElement)?.blur(); // a name is taken over when its cell is left
    if (!isSafe && !isSaved) event.preventDefault();
  });
  // After a save, the page that Back brings from the browser's cache would edit an old revision.
  addEventListener("pageshow", (event) => event.persisted && isSaved && location.reload());
}
