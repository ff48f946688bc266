// The result beside the entry. From the first key until its answer, it is marked as out of date.

import { drawCharts } from "../charts/index.js";
import { byId } from "./dom.js";
import { patch } from "./patch.js";
import { on } from "./state.js";

const [page, result, badge, statement] = [document.querySelector("main"), byId("result"), byId("result-state"), byId("bar-statement")];
const SPEAK_AFTER_MS = 1200;
const [PAUSE_MS, LONG_PAUSE_MS] = [400, 1500];
const FADE_AFTER_MS = 200; // a quicker answer needs no more than the badge, and fading at each key would flicker
let [speaking, fading, lastChange] = [0, 0, 0];

function isInView(element) {
  const { top, bottom } = element.getBoundingClientRect();
  return bottom > 0 && top < innerHeight;
}

/** Drawing a chart holds up the keys, so it waits for a pause in the typing: a long one, if nobody can see it. */
export async function pause(root = result) {
  const wait = (time) => new Promise((resolve) => setTimeout(resolve, time));
  const idle = () => performance.now() - lastChange;
  const wanted = () => [...root.querySelectorAll("[data-chart]:not([data-drawn])")].some(isInView);
  await wait(0);
  while (idle() < PAUSE_MS || (idle() < LONG_PAUSE_MS && !wanted())) await wait(100);
}

/** "current", "working", or "blocked" where there is no result for the sheet as it stands. */
function setState(state, words, tone = "") {
  page.dataset.state = state;
  result.inert = state === "blocked";
  badge.textContent = words;
  badge.className = `badge ${tone}`;
}

function setBusy(busy) {
  result.setAttribute("aria-busy", busy);
  clearTimeout(speaking);
  if (busy) fading ||= setTimeout(() => page.classList.add("waiting"), FADE_AFTER_MS);
  else {
    fading = clearTimeout(fading);
    page.classList.remove("waiting");
  }
}

function block(words) {
  setState("blocked", result.firstChild ? `Out of date: ${words}` : "None yet", result.firstChild ? "warn" : "");
  statement.textContent = "No result";
}

// Once the statement has scrolled out of the pane, the bar shows it.
byId("result-pane").addEventListener("scroll", ({ target }) => statement.classList.toggle("needed", target.scrollTop > 60));

on("change", () => {
  lastChange = performance.now();
  if (page.dataset.state !== "blocked") setState("working", "Working…");
  setBusy(true);
});

on("failure", (error) => {
  setBusy(false);
  page.dataset.offline = "";
  block(error.signedOut ? "signed out" : "no answer from the server");
});

on("answer", (answer) => {
  setBusy(false);
  delete page.dataset.offline;
  statement.hidden = false;
  if (!answer.result) block(answer.errors.every(({ question }) => question) ? "a question is open" : "the entry is not complete");
  else {
    patch(result, answer.result);
    lastChange = performance.now();
    statement.textContent = answer.statement + (answer.provisional ? ", provisional" : "");
    setState("current", answer.provisional ? "Provisional until saved" : "Up to date", answer.provisional ? "warn" : "good");
    queueMicrotask(() => drawCharts(result, { ready: pause })); // it measures the page, so all other changes go first
  }
  const words = answer.statement ?? `No result: ${answer.errors.length} to fill in or mend.`;
  speaking = setTimeout(() => { byId("spoken").textContent = words; }, SPEAK_AFTER_MS);
});
