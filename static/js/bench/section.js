// @ts-check
// One section at the bench: its heading, fields, tools, table and messages.
/** @import { Bench, Live, Note, Section } from "./types.js" */
import { el, fill } from "../dom.js";
import { filled, isEmpty, isMeasured, newRow } from "./entries.js";
import { checks, fields } from "./fields.js";
import { Grid } from "./grid.js";
import { fieldOf, list, mark, placeOfNote } from "./notes.js";

export class SectionView {
  /** @param {Bench} bench @param {Section} section @param {(note: Note) => void} goTo */
  constructor(bench, section, goTo) {
    this.bench = bench;
    this.section = section;
    this.goTo = goTo;
    this.grid = new Grid(bench, section);
    this.element = el("section.bench-section", { id: `section-${section.name}` });
    this.figures = el("p.muted.figures");
    this.messages = el("div.messages", { "aria-live": "polite" });
    this.opened = false;
  }

  get #isUsed() {
    const entry = this.bench.entries.sections[this.section.name];
    return this.opened || filled(entry.fields).length > 0 || entry.rows.some((row) => !isEmpty(row));
  }

  draw() {
    const { bench, section, grid } = this;
    const isChecks = section.kind === "checks";
    const isOff = bench.hidden.has(section.name) && !this.#isUsed;
    this.element.hidden = Boolean(section.rows_from) || isOff || (isChecks && bench.pointsOnly);
    if (this.element.hidden) return fill(this.element);
    const title = section.title && el("h3", {}, section.title);
    this.element.classList.toggle("unused", Boolean(section.optional) && !this.#isUsed);
    if (section.optional && !this.#isUsed) {
      const open = () => {
        this.opened = true;
        this.draw();
        grid.keys.focus(0, 0);
      };
      return fill(this.element, el("button", { type: "button", onclick: open }, `Add: ${section.title || section.name}`));
    }
    if (!isChecks) grid.draw();
    const table = isChecks ? checks(bench, section, grid.view.adjusted) : [el("div.scroll.grid-frame", {}, grid.table), grid.reasons];
    const instructions = section.instructions && !bench.pointsOnly && el("p.help.lines", {}, section.instructions);
    fill(this.element, title, instructions, fields(bench, section), el("div.actions.tools", {}, this.#tools()), table, this.figures, this.messages);
  }

  #tools() {
    const { bench, grid, section } = this;
    /** @param {string} text @param {() => void} onclick */
    const tool = (text, onclick) => el("button", { type: "button", onclick }, text);
    const hasRows = section.kind !== "checks";
    const reads = !bench.pointsOnly && (!hasRows || grid.editable.some((column) => column.variable.kind === "readings"));
    const adjust = () => {
      grid.view.adjusted = true;
      this.draw();
    };
    const remove = () => {
      const [top, , bottom] = grid.keys.range;
      grid.change(() => grid.rows.splice(top, bottom - top + 1), [top, grid.keys.at[1]]);
    };
    return [
      grid.series.length > 0 && tool("Add a reading", () => grid.addReading()),
      reads && hasRows && tool("Exclude the reading", () => grid.toggleExclusion()),
      reads && !grid.view.adjusted && tool(hasRows ? "Add readings as left" : "Add outcomes as left", adjust),
      hasRows && grid.grows && tool("Insert a row", () => grid.change(() => grid.rows.splice(grid.keys.at[0], 0, newRow()))),
      hasRows && grid.grows && tool("Remove the row", remove),
      hasRows && bench.importTable && tool("Read a file…", () => bench.importTable?.(section, {})),
    ];
  }

  /** The control at a note's place, if it is on the screen. @param {Note} note */
  control(note) {
    const { row, rest } = placeOfNote(note);
    return row === undefined ? undefined : this.grid.input(row, rest);
  }

  /** For each row that has a reading, something else that is still empty. @param {Live} live @returns {Generator<[number, Note]>} */
  *#lacking(live) {
    const series = (this.section.columns ?? []).filter(isMeasured).map((x) => x.name);
    /** @type {Map<number | undefined, Note>} */
    const byRow = new Map();
    for (const note of live.notes.filter((x) => x.kind === "missing").reverse()) {
      const { section = this.section.name, row, rest } = placeOfNote(note);
      if (section === this.section.name && (row === undefined || !series.includes(rest.split(/[.[]/)[1]))) byRow.set(row, note);
    }
    for (const [r, row] of this.grid.rows.entries()) {
      const note = byRow.get(r) ?? byRow.get(undefined);
      if (note && filled(row.cells).some((name) => series.includes(name))) yield [r, note];
    }
  }

  /** @param {Live} live @param {Note[]} notes This section's */
  show(live, notes) {
    const found = live.sections[this.section.name];
    /** @type {Map<number, Note>} */
    const faults = new Map();
    for (const note of notes) {
      const { row } = placeOfNote(note);
      mark(this.control(note), note);
      const isNews = note.kind === "fault" || (note.kind !== "warning" && !/\.(cells|left)\./.test(note.path));
      if (row !== undefined && isNews && faults.get(row)?.kind !== "fault") faults.set(row, note);
    }
    for (const [row, note] of this.#lacking(live)) if (!faults.has(row) && !found?.rows[row]) faults.set(row, note);
    this.grid.show(found?.rows ?? {}, faults);
    if (found) this.grid.showUnits(found.units);
    this.figures.textContent = [...(found?.figures ?? []), ...(found?.services ?? []).map((name) => `CMC: ${name}`)].join(" · ");
    // An empty cell is no news while the work goes on, unless it is out of sight.
    const isHidden = (/** @type {Note} */ note) => /\.(cells|fields)\./.test(note.path) && !this.control(note) && !fieldOf(note);
    const isOfRow = (/** @type {Note} */ note) => placeOfNote(note).row !== undefined && !placeOfNote(note).rest;
    list(this.messages, notes.filter((note) => note.kind !== "missing" || isHidden(note) || isOfRow(note)), this.goTo);
  }
}
