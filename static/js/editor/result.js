// The result beside the entry. From the first key until its answer, it is marked as out of date.

import { drawCharts } from "../charts/index.js";
import { byId } from "./dom.js";
import { on } from "./state.js";

const [page, result, badge, statement] = [document.querySelector("main"), byId("result"), byId("result-state"), byId("bar-statement")];
const SPEAK_AFTER_MS = 1200;
const PAUSE_MS = 450;
let [speaking, lastChange] = [0, 0];

/** Drawing a chart holds up the keys, so it waits for a pause in the typing. */
async function pause() {
  do await new Promise((resolve) => setTimeout(resolve, lastChange + PAUSE_MS - performance.now()));
  while (performance.now() < lastChange + PAUSE_MS - 1);
}

/** "current", "working", or "blocked" where there is no result for the sheet as it stands. */
function setState(state, words, tone = "") {
  page.dataset.state = state;
  result.inert = state === "blocked";
  result.setAttribute("aria-busy", state === "working");
  badge.textContent = words;
  badge.className = `badge ${tone}`;
  clearTimeout(speaking);
}

function block(words) {
  setState("blocked", result.firstChild ? `Out of date: ${words}` : "None yet", result.firstChild ? "warn" : "");
  statement.textContent = "No result";
}

on("change", () => {
  lastChange = performance.now();
  if (page.dataset.state !== "blocked") setState("working", "Working…");
  else result.setAttribute("aria-busy", true);
});

on("failure", (error) => {
  page.dataset.offline = "";
  block(error.signedOut ? "signed out" : "no answer from the server");
});

on("answer", (answer) => {
  delete page.dataset.offline;
  statement.hidden = false;
  if (!answer.result) block("the entry is not complete");
  else {
    result.innerHTML = answer.result;
    statement.textContent = answer.statement;
    setState("current", answer.provisional ? "Provisional until saved" : "Up to date", answer.provisional ? "warn" : "good");
    drawCharts(result, { ready: pause });
  }
  const words = answer.statement ?? `No result: ${answer.errors.length} to fill in or mend.`;
  speaking = setTimeout(() => { byId("spoken").textContent = words; }, SPEAK_AFTER_MS);
});
