// @ts-check
// The bench: the fields and tables in which a procedure's points and readings are entered.
/** @import { Bench, Entries, Live, Note, Procedure, ResultLine, Section } from "./types.js" */
import { el, fill } from "../dom.js";
import { complete, isEmpty, newSection } from "./entries.js";
import { fields } from "./fields.js";
import { badge, fieldOf, list, mark, mayBeHidden, placeOfNote, unmark } from "./notes.js";
import { SectionView } from "./section.js";

const UNDO_STEPS = 100;
/** @type {Live} */
const NOTHING = { sections: {}, hidden: [], notes: [], pieces: {}, decision: null };

/**
 * @param {HTMLElement} root
 * @param {object} options
 * @param {Procedure} options.procedure
 * @param {Partial<Entries>} options.entries Whatever else it holds is given back unchanged
 * @param {() => void} options.onChange
 * @param {boolean} [options.pointsOnly] No readings and no results, as for an instrument type
 * @param {boolean} [options.settingUp] Given, the person can switch between the points and the readings alone
 * @param {string[]} [options.services] Of the lab's scope
 * @param {(bench: Bench, section: Section, given: {text?: string}, draw: () => void) => void} [options.importTable]
 */
export function mountBench(root, options) {
  /** @type {string[]} */
  const past = [];
  let live = NOTHING;
  /** @type {SectionView[]} */
  let views = [];
  const [head, messages, verdict] = [el("div"), el("div.messages", { "aria-live": "polite" }), el("p.verdict")];
  const refusal = el("p.notice.error.refusal", { role: "alert", hidden: true });

  /** @type {Bench} */
  const bench = {
    procedure: options.procedure,
    entries: complete(options.entries),
    settingUp: options.settingUp ?? true,
    pointsOnly: options.pointsOnly ?? false,
    services: options.services ?? [],
    hidden: new Set(),
    pieces: {},
    remember() {
      if (past.push(JSON.stringify(bench.entries)) > UNDO_STEPS) past.shift();
    },
    undo() {
      const before = past.pop();
      if (!before) return;
      bench.entries = JSON.parse(before);
      draw();
      bench.changed();
    },
    changed() {
      refusal.hidden = true;
      options.onChange();
    },
    refuse(message) {
      Object.assign(refusal, { hidden: false, textContent: message });
    },
    importTable: options.importTable && ((section, given) => options.importTable?.(bench, section, given, draw)),
  };

  /** @param {boolean} settingUp */
  function switchTo(settingUp) {
    bench.settingUp = settingUp;
    draw();
  }

  /** @param {Note} note */
  function goTo(note) {
    const find = () => views.find((view) => view.section.name === placeOfNote(note).section);
    if (!fieldOf(note) && !find()?.control(note) && mayBeHidden(note)) switchTo(true);
    const control = fieldOf(note) ?? find()?.control(note) ?? find()?.grid.inputs[placeOfNote(note).row ?? 0]?.[0];
    control?.focus();
    if (control instanceof HTMLInputElement) control.select();
  }

  /** Draws all anew, and keeps the focus where it was. */
  function draw() {
    const active = /** @type {HTMLInputElement | null} */ (root.contains(document.activeElement) ? document.activeElement : null);
    const [within, caret] = [active?.closest("section")?.id, [active?.selectionStart ?? null, active?.selectionEnd ?? null]];
    views = bench.procedure.sections.map((section) => {
      bench.entries.sections[section.name] ??= newSection();
      return views.find((view) => view.section === section) ?? new SectionView(bench, section, goTo);
    });
    const text = bench.settingUp ? "Show the readings alone" : "Change the points and settings";
    const toggle = options.settingUp !== undefined && el("button.switch", { type: "button", id: "bench-switch", onclick: () => switchTo(!bench.settingUp) }, text);
    fill(head, toggle, fields(bench));
    for (const view of views) view.draw();
    fill(root, head, messages, views.map((view) => view.element), verdict, refusal);
    const label = active?.getAttribute("aria-label");
    const same = (/** @type {HTMLElement} */ x) => (active?.id ? x.id === active.id : x.getAttribute("aria-label") === label && x.closest("section")?.id === within);
    const again = active && [.../** @type {NodeListOf<HTMLInputElement>} */ (root.querySelectorAll("input, select, button"))].find(same);
    if (again && (label || active.id)) {
      again.focus();
      if (caret[0] !== null) again.setSelectionRange(caret[0], caret[1]);
    }
    showNotes();
  }

  function showNotes() {
    unmark(root);
    const shown = new Set(views.filter((view) => !view.element.hidden).map((view) => view.section.name));
    for (const [path, text] of Object.entries(live.implied ?? {})) document.getElementById(`bench-${path}`)?.setAttribute("placeholder", text);
    for (const note of live.notes) mark(fieldOf(note), note);
    for (const view of views) view.show(live, live.notes.filter((note) => placeOfNote(note).section === view.section.name));
    const general = live.notes.filter((note) => !shown.has(placeOfNote(note).section));
    list(messages, general.filter((note) => note.kind !== "missing" || !fieldOf(note)), goTo);
    fill(verdict, live.decision && ["Overall: ", badge(live.decision)]);
  }

  root.classList.add("bench");
  root.addEventListener("change", ({ target }) => /** @type {HTMLElement} */ (target).dataset.path === "unit" && setTimeout(draw));
  root.addEventListener("keydown", (event) => event.key === "Enter" && event.target instanceof HTMLInputElement && event.preventDefault());
  draw();

  return {
    /** Without the spare rows at the ends of the tables. */
    entries() {
      const known = bench.procedure.sections.map((section) => section.name);
      const sections = Object.entries(bench.entries.sections).map(([name, entry]) => {
        const rows = entry.rows.slice(0, entry.rows.findLastIndex((row) => !isEmpty(row)) + 1);
        return /** @type {const} */ ([name, { ...entry, rows }]);
      });
      return { ...bench.entries, sections: Object.fromEntries(sections.filter(([name, entry]) => known.includes(name) || entry.rows.length)) };
    },
    /** @param {Procedure} procedure @param {Partial<Entries>} [entries] In place of those on the screen */
    setProcedure(procedure, entries) {
      bench.procedure = procedure;
      if (entries) bench.entries = complete(entries);
      views = [];
      draw();
    },
    /** @param {string} path As the server's notes name a place */
    focus: (path) => goTo({ path, message: "", kind: "fault" }),
    /** The row that has the focus, and the number of rows in all. */
    focusedRow() {
      const view = views.find(({ grid }) => grid.table.contains(document.activeElement));
      return view && { section: view.section.name, index: view.grid.keys.at[0], among: views.reduce((sum, { grid }) => sum + grid.rows.length, 0) };
    },
    /** @param {string} section @param {number} index @param {ResultLine[]} lines */
    showRow(section, index, lines) {
      if (live.sections[section]) live.sections[section].rows[index] = lines;
      views.find((view) => view.section.name === section)?.grid.showRow(index, lines);
    },
    /** @param {Live | null} found Null clears the results */
    show(found) {
      const answer = found ?? { ...NOTHING, hidden: live.hidden, pieces: live.pieces };
      const redraw = JSON.stringify([answer.hidden, answer.pieces]) !== JSON.stringify([live.hidden, live.pieces]);
      live = answer;
      Object.assign(bench, { hidden: new Set(live.hidden), pieces: live.pieces });
      if (redraw) draw();
      else showNotes();
    },
  };
}
