// @ts-check
// An instrument type's points on the bench. The server checks the cells, and says which columns a choice hides.
import { mountBench } from "../bench/index.js";

const form = /** @type {HTMLFormElement} */ (document.getElementById("points"));
const field = /** @type {HTMLInputElement} */ (form.elements.namedItem("entries"));
const { procedure, entries } = JSON.parse(document.getElementById("bench-data")?.textContent ?? "");
let [turn, timer] = [0, 0];
let unsaved = Boolean(form.querySelector("[role=alert]"));

const bench = mountBench(/** @type {HTMLElement} */ (document.getElementById("bench")), { procedure, entries, pointsOnly: true, onChange });

function onChange() {
  unsaved = true;
  clearTimeout(timer);
  timer = setTimeout(check, 150);
}

async function check() {
  const mine = ++turn;
  field.value = JSON.stringify(bench.entries());
  const request = { method: "POST", body: new FormData(form), headers: { "X-Requested-With": "fetch" } };
  const response = await fetch(location.pathname, request).catch(() => null);
  const live = response?.ok ? await response.json() : null;
  if (mine === turn) bench.show(live);
}

form.addEventListener("submit", () => {
  field.value = JSON.stringify(bench.entries());
  unsaved = false;
});
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
check();
