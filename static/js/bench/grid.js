// @ts-check
// One section's table of cells, with its results beside them.
/** @import { Bench, Column, Live, Note, ResultLine, Section } from "./types.js" */
/** @import { Place } from "./keys.js" */
import { el, fill } from "../dom.js";
import { columnsOf, placeholderOf, titleOf, unitOf } from "./columns.js";
import { exclusionOf, filled, getCell, isEmpty, isMeasured, MAX_READINGS, MAX_ROWS, newRow, placeOf, setCell } from "./entries.js";
import { Keys } from "./keys.js";
import { badge } from "./notes.js";

/** @param {string} text */
const isNumber = (text) => /^[-+−±]?\s?[.,]?\d/.test(text);

/** Whether its bare numbers are in the unit of the row's nominal value. @param {Column} column */
const followsRow = ({ variable }) => !variable.unit && !["text", "choice", "standard"].includes(variable.kind ?? "");

export class Grid {
  /** The inputs and sticky cells of 500 rows would slow every frame, so only rows in or near sight are drawn in full. */
  #sight = new IntersectionObserver(
    (rows) => {
      for (const { target, isIntersecting } of rows) target.classList.toggle("out-of-sight", !isIntersecting);
    },
    { rootMargin: "50% 0px", scrollMargin: "50% 0px" },
  );
  /** @type {Column[]} */ columns = [];
  /** @type {Column[]} */ editable = [];
  /** @type {HTMLInputElement[][]} */ inputs = [];
  /** @type {HTMLElement[]} */ results = [];
  /** @type {{widths: Record<string, number>, adjusted: boolean}} */ view = { widths: {}, adjusted: false };

  /** @param {Bench} bench @param {Section} section */
  constructor(bench, section) {
    this.bench = bench;
    this.section = section;
    this.table = el("table.grid", { "aria-label": section.title || "Points" });
    this.reasons = el("div.reasons");
    this.keys = new Keys(this.table, {
      inputs: () => this.inputs,
      isFalling: (c) => Boolean(this.editable[c].variable.falling),
      lastPoint: (place) => this.#lastPoint(place),
      write: (changes) => this.change(() => this.#write(changes)),
      paste: (lines, at, text) => this.#paste(lines, at, text),
      typed: (place, text, isFirstKey) => this.#typed(place, text, isFirstKey),
      undo: bench.undo,
    });
  }

  get rows() {
    return this.bench.entries.sections[this.section.name].rows;
  }

  /** Whether a row can be added by typing under the last one. */
  get grows() {
    return this.bench.settingUp || this.columns.every((column) => column.editable);
  }

  /** The spare row at the end is no point yet. @param {Place} place */
  #lastPoint([r, c]) {
    const series = this.editable.slice(c, c + 2).map((column) => column.variable).filter(isMeasured);
    // While rows can be added, Enter must reach the next one, unless the work turns round here.
    if (series.length < 2 || (this.grows && !series.some((x) => x.falling))) return undefined;
    const naming = this.columns.filter((column) => !isMeasured(column.variable));
    const last = this.rows.findLastIndex((row) => !this.grows || naming.some((column) => getCell(row, column)));
    return r <= last ? last : undefined;
  }

  draw() {
    this.view.adjusted ||= this.rows.some((row) => filled(row.left).length);
    this.#layOut();
    [this.inputs, this.results] = [[], []];
    if (!this.grows) while (this.rows.length && isEmpty(this.rows[this.rows.length - 1])) this.rows.pop();
    this.#sight.disconnect();
    fill(this.table, this.#head(), el("tbody"));
    this.#addRows();
    this.#drawReasons();
  }

  #layOut() {
    this.columns = columnsOf(this.bench, this.section, this.bench.entries.sections[this.section.name], this.view);
    this.editable = this.columns.filter((column) => column.editable);
  }

  /** Makes a change that can be undone, and shows it. @param {() => void} action @param {Place} [at] */
  change(action, at = this.keys.at) {
    this.bench.remember();
    action();
    this.draw();
    this.keys.focus(...at);
    this.bench.changed();
  }

  /** @param {[Place, string][]} changes */
  #write(changes) {
    for (const [[r, c], text] of changes) setCell(this.rows[r], this.editable[c], text);
  }

  /** @param {Column} column */
  #name(column) {
    const series = column.index < 0 ? "" : ` ${column.index + 1}`;
    return `${titleOf(column.variable)}${series}${column.part === "left" ? " as left" : ""}`;
  }

  /** @param {Column} column */
  #list({ variable }) {
    const options = variable.pick ? this.bench.pieces[variable.standard ?? ""] : variable.options;
    return options?.length ? { id: `list-${this.section.name}-${variable.name}`, options } : undefined;
  }

  #head() {
    const headings = this.columns.map((column) => {
      const [unit, list] = [unitOf(this.bench, this.section, column.variable), this.#list(column)];
      const mark = column.variable.falling && el("span.unit", {}, "falling");
      const choices = list && el("datalist", { id: list.id }, list.options.map((value) => el("option", { value })));
      return el("th", { scope: "col", title: column.variable.help || false, class: column.part }, this.#name(column), mark, unit && el(followsRow(column) ? "span.unit.usual" : "span.unit", {}, unit), choices);
    });
    return el("thead", {}, el("tr", {}, el("th.no", { scope: "col" }, "No."), headings, !this.bench.pointsOnly && el("th.result", { scope: "col" }, "Result")));
  }

  #addRows() {
    const last = this.rows[this.rows.length - 1];
    if (this.grows && this.rows.length < MAX_ROWS && !(last && isEmpty(last))) this.rows.push(newRow());
    for (let r = this.inputs.length; r < this.rows.length; r++) {
      this.inputs.push(this.editable.map((column, c) => this.#input(r, c, column)));
      this.results.push(el("td.result"));
      const cells = this.columns.map((column) =>
        column.editable ? el("td", {}, this.inputs[r][this.editable.indexOf(column)]) : el("td.fixed", {}, getCell(this.rows[r], column) || placeholderOf(column.variable)),
      );
      const line = el("tr", {}, el("th.no", { scope: "row" }, String(r + 1)), cells, !this.bench.pointsOnly && this.results[r]);
      this.table.lastElementChild?.append(line);
      this.#sight.observe(line);
    }
  }

  /** @param {number} r @param {number} c @param {Column} column */
  #input(r, c, column) {
    const { variable } = column;
    const isWords = ["text", "choice", "standard"].includes(variable.kind ?? "");
    const input = el("input", {
      "aria-label": `Row ${r + 1}, ${this.#name(column)}`,
      "data-place": `${r},${c}`,
      class: exclusionOf(this.rows[r], column) ? "excluded" : isWords && (variable.pick ? "words pieces" : "words"),
      placeholder: placeholderOf(variable) || false,
      list: this.#list(column)?.id,
      maxlength: column.part === "own" ? 200 : 2000,
      spellcheck: "false",
    });
    return Object.assign(/** @type {HTMLInputElement} */ (input), { value: getCell(this.rows[r], column) });
  }

  /** @param {Place} place @param {string} text @param {boolean} isFirstKey */
  #typed([r, c], text, isFirstKey) {
    if (isFirstKey) this.bench.remember();
    const excluded = this.rows[r].excluded.length;
    setCell(this.rows[r], this.editable[c], text);
    if (excluded !== this.rows[r].excluded.length) {
      this.inputs[r][c].classList.remove("excluded");
      this.#drawReasons();
    }
    this.#addRows();
    this.bench.changed();
  }

  /** @param {string[][]} lines @param {Place} at @param {string} text */
  #paste(lines, [top, left], text) {
    const { refuse, importTable } = this.bench;
    const width = Math.max(...lines.slice(0, MAX_ROWS + 1).map((line) => line.length));
    const wantsNumber = (/** @type {number} */ c) => !["text", "choice", "standard"].includes(this.editable[left + c]?.variable.kind ?? "");
    const hasHeadings = lines.length > 1 && lines[0].some((cell, c) => cell && wantsNumber(c) && !isNumber(cell));
    if (importTable && (hasHeadings || (width === 1 && lines.every(([cell]) => cell.includes(";"))))) return importTable(this.section, { text });
    if (top + lines.length > (this.grows ? MAX_ROWS : this.rows.length)) {
      return refuse(this.grows ? `A calibration can have up to ${MAX_ROWS} rows. Nothing was pasted.` : "The pasted cells reach past the last row. Nothing was pasted.");
    }
    // Further readings get cells of their own, and never spill into a label or a tolerance.
    const end = this.editable.findLastIndex((column) => isMeasured(column.variable));
    const more = left <= end ? Math.max(0, left + width - 1 - end) : 0;
    const last = this.editable[end];
    const widens = more > 0 && !this.section.interleaved && !this.view.adjusted && last.variable.kind === "readings" && lines.every((line) => line.slice(end - left + 1).every((cell) => !cell || isNumber(cell)));
    const readings = widens ? Math.max(last.index, 0) + 1 + more : 0;
    if (more ? !widens || readings > (last.variable.most ?? MAX_READINGS) : left + width > this.editable.length) {
      return refuse("The pasted cells reach past the last column of readings. Nothing was pasted.");
    }
    this.change(() => {
      if (widens) this.view.widths[last.variable.name] = readings;
      this.#layOut();
      while (this.rows.length < top + lines.length) this.rows.push(newRow());
      this.#write(lines.flatMap((line, r) => line.map((cell, c) => /** @type {[Place, string]} */ ([[top + r, left + c], cell]))));
    }, [top, left]);
  }

  /** The series that can take more readings. */
  get series() {
    return [...new Set(this.editable.map((column) => column.variable))].filter((x) => x.kind === "readings" && x.most !== 1);
  }

  addReading() {
    const focused = this.series.filter((x) => x === this.editable[this.keys.at[1]]?.variable);
    for (const variable of this.section.interleaved || !focused.length ? this.series : focused) {
      const width = this.columns.filter((column) => column.variable === variable && column.part === "cells").length;
      this.view.widths[variable.name] = Math.min(width + 1, variable.most ?? MAX_READINGS);
    }
    this.draw();
    this.keys.focus(...this.keys.at);
  }

  toggleExclusion() {
    const [r, c] = this.keys.at;
    const [row, column] = [this.rows[r], this.editable[c]];
    if (!row || !isMeasured(column.variable) || !getCell(row, column) || getCell(row, column).includes(";")) {
      return this.bench.refuse("Click the reading first, then exclude it.");
    }
    const old = exclusionOf(row, column);
    this.change(() => (row.excluded = old ? row.excluded.filter((x) => x !== old) : [...row.excluded, { ...placeOf(column), reason: "" }]));
    [...this.reasons.querySelectorAll("input")].find((input) => !input.value)?.focus();
  }

  #drawReasons() {
    const lines = this.rows.flatMap((row, r) =>
      (row.excluded.length ? this.editable : []).map((column) => {
        const exclusion = exclusionOf(row, column);
        const oninput = (/** @type {Event} */ { target }) => {
          if (exclusion) exclusion.reason = /** @type {HTMLInputElement} */ (target).value;
          this.bench.changed();
        };
        return exclusion && el("label", {}, `Why row ${r + 1}, ${this.#name(column)}, is excluded `, el("input", { value: exclusion.reason, maxlength: 200, oninput }));
      }),
    );
    fill(this.reasons, lines);
  }

  /** The input that a note's path names under a row, such as "cells.M1[0]". @param {number} r @param {string} path */
  input(r, path) {
    const exact = this.editable.findIndex((column) => column.path === path);
    const c = exact >= 0 ? exact : this.editable.findIndex((column) => column.path.startsWith(`${path.replace(/\[\d+]$/, "")}[`));
    return this.inputs[r]?.[c];
  }

  /** @param {Live["sections"][string]["rows"]} lines @param {Map<number, Note>} faults */
  show(lines, faults) {
    for (const r of this.results.keys()) this.showRow(r, lines[r] ?? [], faults.get(r));
  }

  /** @param {number} r @param {ResultLine[]} lines @param {Note} [fault] */
  showRow(r, lines, fault) {
    const [cell, key] = [this.results[r], JSON.stringify([lines, fault?.message, this.view.adjusted])];
    if (!cell || cell.dataset.key === key) return;
    cell.dataset.key = key;
    fill(cell, lines.map((line) => this.#line(line)), fault && el(fault.kind === "fault" ? "div.fault" : "div.fault.muted", { title: fault.message }, fault.message));
  }

  /** Where rows differ in unit, it stands beside each bare number and not in the heading. @param {Record<string, string>} units */
  showUnits(units) {
    const differ = Object.keys(units).length > 0;
    if (!differ && !this.table.classList.contains("own-units")) return;
    this.table.classList.toggle("own-units", differ);
    this.inputs.forEach((inputs, r) => {
      inputs.forEach((input, c) => {
        const unit = (followsRow(this.editable[c]) && /(^|[\d.,])\s*$/.test(input.value) && units[r]) || "";
        const cell = /** @type {HTMLElement} */ (input.parentElement);
        if ((cell.dataset.unit ?? "") !== unit) cell.dataset.unit = unit;
      });
    });
  }

  /** @param {ResultLine} line */
  #line(line) {
    const stage = this.view.adjusted && el("span.muted", {}, `As ${line.stage} `);
    return el("div", { title: line.failed.join("; ") || false }, stage, `${line.text} `, line.raised && el("span.badge", {}, "CMC"), badge(line.decision));
  }
}
