// Unsaved work is written to the browser's storage at each change, under the person, the budget and the tab.
// A tab gets its own draft back by itself; one left by another tab is offered.

import { attempt, stored } from "../storage.js";
import { byId } from "./dom.js";
import { notify } from "./notices.js";
import { replaceWork, setup, work } from "./state.js";

const opened = JSON.stringify(work);
const family = `labcalc.draft/${setup.person}/${work.budget ?? "new"}/`;
const time = (at) => new Date(at).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

const tab = attempt(() => (sessionStorage["labcalc.tab"] ??= Math.random().toString(36).slice(2)));
const own = `${family}${tab}/${location.search}`;
let [safe, finished] = [true, false];

export function keepDraft() {
  if (finished) return;
  const text = JSON.stringify(work);
  const dirty = text !== opened;
  safe = !dirty || attempt(() => localStorage.setItem(own, `{"at":${Date.now()},"work":${text}}`));
  if (!dirty || !safe) attempt(() => localStorage.removeItem(own));
  const clean = work.base ? `Revision ${work.base}, unchanged` : "";
  byId("draft-state").textContent = dirty ? (safe ? "Draft kept in this browser" : "Not saved") : clean;
  if (!safe) notify("storage", "This browser has no room to keep a draft of this budget. Save before you leave the page.", { tone: "warning" });
}

export function dropDraft() {
  finished = true;
  attempt(() => localStorage.removeItem(own));
}

function offer([key, ...rest]) {
  const draft = key && stored(key);
  if (!draft) return;
  const discard = () => {
    localStorage.removeItem(key);
    offer(rest);
  };
  const restore = () => {
    // Work that is here already takes the other draft's place.
    const here = localStorage.getItem(own);
    if (here) localStorage.setItem(key, here);
    else localStorage.removeItem(key);
    replaceWork(draft.work);
  };
  const title = draft.work.sheet.title?.trim();
  notify("other draft", `You have an unsaved draft${title ? `, “${title}”,` : ""} from ${time(draft.at)}.`, {
    actions: { "Restore it": restore, "Discard it": discard },
  });
}

function discardOwn() {
  const draft = JSON.parse(JSON.stringify(work));
  for (const key of Object.keys(work)) delete work[key];
  replaceWork(JSON.parse(opened));
  notify("undo", "The draft was discarded.", { actions: { Undo: () => replaceWork(draft) } });
}

/** The work that this tab had in hand, if any. */
export function recoverDraft() {
  const draft = stored(own);
  const others = (attempt(() => Object.keys(localStorage)) || []).filter((key) => key.startsWith(family) && key !== own);
  offer(others.sort((a, b) => stored(b).at - stored(a).at));
  if (!draft) return {};
  const behind = draft.work.base < work.base ? ` Revision ${work.base} has been saved since; you will see the difference when you save.` : "";
  notify("draft", `Your unsaved draft from ${time(draft.at)} is restored.${behind}`, { actions: { "Discard the draft": discardOwn } });
  return draft.work;
}

addEventListener("beforeunload", (event) => {
  document.activeElement?.blur(); // a symbol is taken over when its cell is left
  if (!safe && !finished) event.preventDefault();
});
// A page that comes back from the browser's cache after a save would edit a revision that is no longer the latest.
addEventListener("pageshow", (event) => event.persisted && finished && location.reload());
