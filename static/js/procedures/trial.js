// @ts-check
// The trial beside the editor: the sample readings at the bench, and what the server makes of them.
/** @import { Change, Note, Part } from "./state.js" */
import { mountBench } from "../bench/index.js";
import { changed, isUnder, listeners, notify, post, report, screen, setup, work } from "./state.js";
import { byId, controlAt, h, link, show } from "./view.js";

const PAUSE_MS = 250;
const LISTED = 4;
const VIEWS = { readings: "Readings", sample: "Item and standards", working: "Working", printed: "As printed" };

let [timer, version, answered, isAsking, row, shownProcedure] = [0, 0, -1, false, "", ""];
/** @type {ReturnType<typeof mountBench>} */
let bench;

/** The bench wants numbers where the editor holds text. @returns {any} */
function forBench() {
  /** @type {(key: string, value: any) => any} */
  const asRead = (key, value) => (["count", "most"].includes(key) && typeof value === "string" ? Math.min(Number.parseInt(value, 10), 100) || null : key === "options" ? value.filter(Boolean) : value);
  const { unit, fields, sections } = work.sheet.procedure;
  return JSON.parse(JSON.stringify({ unit, fields, sections: sections.map((/** @type {Part} */ { budget, aside, ...rest }) => rest) }), asRead);
}

const entries = () => ({ unit: work.sheet.unit, fields: work.sheet.fields, sections: work.sheet.sections });

/** @param {boolean} withEntries */
function updateBench(withEntries) {
  const procedure = forBench();
  if (!withEntries && JSON.stringify(procedure) === shownProcedure) return;
  shownProcedure = JSON.stringify(procedure);
  bench.setProcedure(procedure, withEntries ? entries() : undefined);
}

/** @param {Part} answer */
function take(answer) {
  const refused = screen.notes.filter((note) => note.code === "name");
  screen.notes = [...answer.faults, ...answer.warnings.map((/** @type {Note} */ note) => ({ ...note, isWarning: true })), ...refused];
  updateBench(false);
  bench.show(answer.live ?? null);
  // What was last worked out stays in sight, marked as out of date.
  for (const view of ["working", "printed"]) {
    if (answer[view]) byId(view).innerHTML = answer[view];
    else byId(view).innerHTML ||= "<p>This shows once the trial has no faults.</p>";
    byId(view).classList.toggle("stale", !answer[view]);
  }
}

async function ask() {
  if (isAsking) return;
  const asked = version;
  isAsking = true;
  const answer = await post("trial", { procedure: setup.procedure, sheet: JSON.stringify(work.sheet), row }).catch(report);
  isAsking = false;
  if (asked !== version) return ask();
  if (!answer) return;
  if (answered !== asked) notify("refusal");
  answered = asked;
  take(answer);
  screen.draw();
}

/** @param {Change} change */
function onChange(change) {
  version += 1;
  screen.notes = screen.notes.filter((note) => note.code !== "name");
  if (change === "sample") updateBench(true);
  clearTimeout(timer);
  timer = setTimeout(ask, PAUSE_MS);
}

/** @param {string} path */
const isAtBench = (path) => /^(sections|fields|unit)\b/.test(path);

/** Opens the tab that a note is about, and goes to its field. @param {Note} note */
export function goTo({ path }) {
  const isEntry = isAtBench(path);
  if (path.startsWith("procedure")) screen.tab = Number(path.match(/^procedure\.sections\[(\d+)]/)?.[1] ?? -1);
  else screen.view = isEntry ? "readings" : "sample";
  screen.draw();
  if (isEntry) return bench.focus(path);
  /** @type {HTMLElement[]} */
  const controls = [...document.querySelectorAll(":is(#procedure, #sample) [data-path]")].filter((x) => x instanceof HTMLElement);
  for (let place = path; place; place = place.replace(/(\.|\[|^)[^.[]*$/, "")) {
    const found = controlAt(place) ?? controls.find((x) => isUnder(x.dataset.path ?? "", place));
    if (found) return found.focus();
  }
}

export function drawTrial() {
  const notes = screen.notes.filter((note, i, all) => note.code !== "name" && all.findIndex((x) => x.message === note.message) === i);
  const faults = notes.filter((note) => !note.isWarning).length;
  const state = answered !== version ? h("span.badge", {}, "Working…") : faults ? h("span.badge.bad", {}, `${faults} to mend`) : h("span.badge.good", {}, "It works");
  const tab = (/** @type {string[]} */ [view, words]) => {
    const onclick = () => {
      screen.view = view;
      screen.draw();
    };
    return h("button", { type: "button", "aria-current": screen.view === view && "true", onclick }, words);
  };
  const items = notes.slice(0, LISTED).map((note) => h(note.isWarning ? "li.is-warning" : "li", {}, link(`${isAtBench(note.path) ? "Sample readings: " : ""}${note.message}`, () => goTo(note))));
  show(byId("trial-head"),
    h("nav.parts", { "aria-label": "Views of the trial" }, h("h2", {}, "Trial"), Object.entries(VIEWS).map(tab), h("span", { id: "trial-state", role: "status" }, state)),
    items.length > 0 && h("ul.to-mend", {}, items, notes.length > LISTED && h("li.muted", {}, `and ${notes.length - LISTED} more`)));
  for (const view of byId("trial").querySelectorAll("[data-view]")) view.toggleAttribute("hidden", view.getAttribute("data-view") !== screen.view);
}

export function startTrial() {
  const takeEntries = () => {
    const { unit, fields, sections } = bench.entries();
    Object.assign(work.sheet, structuredClone({ unit, fields, sections }));
    changed("readings");
  };
  shownProcedure = JSON.stringify(forBench());
  bench = mountBench(byId("bench"), { procedure: forBench(), entries: entries(), onChange: takeEntries, services: setup.services });
  byId("working").addEventListener("click", (event) => {
    const chosen = /** @type {HTMLElement} */ (event.target).dataset.row;
    if (!chosen) return;
    event.preventDefault();
    row = chosen;
    onChange("readings");
  });
  listeners.unshift(onChange);
  ask();
}
