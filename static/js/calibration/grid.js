// The table of cells, with the keys and the clipboard of a spreadsheet.
import { parseCells } from "../clipboard.js";
import { el } from "../dom.js";
import { symbol } from "./symbol.js";
import { MAX_POINTS, MAX_READINGS } from "./sheet.js";

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const isNumber = (text) => /^[-+−±]?\s?[.,]?\d/.test(text.trim());

export class Grid {
  /** `on` has changed(), table(text) for pasted text with headings, and refused(message). */
  constructor(table, sheet, on) {
    Object.assign(this, { table, sheet, on, at: [0, 0], anchor: null, typing: false });
    table.addEventListener("input", (event) => this.#typed(event.target));
    table.addEventListener("keydown", (event) => this.#key(event));
    table.addEventListener("paste", (event) => this.#paste(event));
    table.addEventListener("copy", (event) => this.#copy(event));
    table.addEventListener("cut", (event) => this.#copy(event) && this.#fill(() => ""));
    table.addEventListener("mousedown", (event) => {
      this.pressed = event.target.place;
      if (event.shiftKey && this.pressed) this.#extend(event);
      else this.#select(null);
    });
    table.addEventListener("mouseover", (event) => {
      if (event.buttons !== 1) this.pressed = null;
      if (this.pressed && event.target.place && event.target.place !== this.at) this.#extend(event);
    });
    table.addEventListener("focusin", (event) => {
      if (!event.target.place) return;
      [this.at, this.typing] = [event.target.place, false];
      this.#select(this.anchor);
    });
  }

  draw() {
    this.columns = this.sheet.columns;
    this.cells = [];
    this.results = [];
    const lists = this.columns.map((c, i) => c.choices && el("datalist", { id: `choices-${i}` }, c.choices.map((value) => el("option", { value }))));
    this.table.replaceChildren(this.#head(lists), el("tbody"));
    this.#addRows();
  }

  #head(lists) {
    const unit = (column) => column.unit && el("span", { class: "unit" }, column.unit);
    const name = (column) => column.input && [" ", symbol(column.input)];
    const staged = this.columns.filter((column) => column.stage);
    const tall = { scope: "col", rowspan: staged.length ? 2 : 1 };
    const top = this.columns.map((column, i) => {
      if (!column.stage) return el("th", { ...tall, class: i === 0 && "nominal" }, column.title, name(column), unit(column), lists[i]);
      const title = this.sheet.counts.left ? `As ${column.stage}` : "Readings";
      const group = { scope: "colgroup", colspan: this.sheet.counts[column.stage], class: "group" };
      return column.index === 0 && el("th", group, title, name(column), unit(column));
    });
    return el(
      "thead",
      {},
      el("tr", {}, el("th", { ...tall, class: "no" }, "No."), top, el("th", { ...tall, class: "result" }, "Result")),
      staged.length > 0 && el("tr", {}, staged.map((column) => el("th", { scope: "col" }, String(column.index + 1)))),
    );
  }

  #addRows() {
    const rows = this.sheet.shownRows;
    for (let r = this.cells.length; r < rows.length; r++) {
      this.cells.push(this.columns.map((column, c) => this.#cell(rows[r], column, r, c)));
      this.results.push(el("td", { class: "result" }));
      const cells = this.cells[r].map((cell, c) => el("td", { class: c === 0 ? "nominal" : this.columns[c].index === 0 && "first" }, cell));
      this.table.tBodies[0].append(el("tr", {}, el("th", { scope: "row", class: "no" }, String(r + 1)), cells, this.results[r]));
    }
  }

  #cell(row, column, r, c) {
    const what = column.stage ? `reading ${column.index + 1}${column.stage === "left" ? " as left" : ""}` : (column.name ?? column.key);
    const cell = el("input", {
      "aria-label": `Point ${r + 1}, ${what}`,
      class: column.key === "label" || column.choices ? "words" : false,
      placeholder: column.placeholder,
      list: column.choices && `choices-${c}`,
      maxlength: column.key === "label" ? 200 : 2000,
      spellcheck: "false",
    });
    return Object.assign(cell, { value: this.sheet.get(row, column), place: [r, c] });
  }

  cell(r, key) {
    return this.cells[r]?.[this.columns.findIndex((column) => column.key === key)];
  }

  focus(r, c) {
    const cell = this.cells[Math.max(0, Math.min(r, this.cells.length - 1))][Math.max(0, Math.min(c, this.columns.length - 1))];
    cell.focus();
    cell.select();
  }

  /** Makes a change that can be undone, and shows it. */
  change(action, [r, c] = this.at) {
    this.sheet.remember();
    action();
    this.#redraw(r, c);
  }

  undo() {
    if (!this.sheet.past.length) return;
    this.sheet.undo();
    this.#redraw(...this.at);
  }

  #redraw(r, c) {
    this.sheet.pad();
    this.anchor = null;
    this.draw();
    this.focus(r, c);
    this.on.changed();
  }

  #typed(cell) {
    if (!this.typing) this.sheet.remember();
    this.typing = true;
    this.sheet.set(this.sheet.rows[cell.place[0]], this.columns[cell.place[1]], cell.value);
    this.sheet.pad();
    this.#select(null);
    this.#addRows();
    this.on.changed();
  }

  #key(event) {
    const cell = event.target;
    if (!cell.place || event.isComposing || event.altKey) return;
    const [r, c] = cell.place;
    const command = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key.toLowerCase();
    const whole = cell.selectionEnd - cell.selectionStart === cell.value.length;
    const leaves = { ArrowLeft: whole || cell.selectionEnd === 0, ArrowRight: whole || cell.selectionStart === cell.value.length };
    if (event.key === "Tab") return this.#select(null);
    if (event.key === "Enter") {
      this.#select(null);
      this.focus(r + (event.shiftKey ? -1 : 1), c);
    } else if (MOVES[event.key] && (leaves[event.key] ?? true)) {
      this.#select(event.shiftKey ? (this.anchor ?? this.at) : null);
      this.focus(r + MOVES[event.key][0], c + MOVES[event.key][1]);
    } else if (event.key === "F2") cell.setSelectionRange(cell.value.length, cell.value.length);
    else if (command === "z") this.undo();
    else if (command === "d") this.#fillDown();
    else if (["Delete", "Backspace"].includes(event.key) && this.#isBlock) this.#fill(() => "");
    else return;
    event.preventDefault();
  }

  /** The selection as [top, left, bottom, right]. */
  get range() {
    const [a, b] = [this.anchor ?? this.at, this.at];
    return [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[0], b[0]), Math.max(a[1], b[1])];
  }

  get #isBlock() {
    const [top, left, bottom, right] = this.range;
    return top !== bottom || left !== right;
  }

  #block() {
    const [top, left, bottom, right] = this.range;
    return this.cells.slice(top, bottom + 1).map((row) => row.slice(left, right + 1));
  }

  #extend(event) {
    event.preventDefault();
    this.anchor ??= this.at;
    this.focus(...event.target.place);
  }

  #select(anchor) {
    this.anchor = anchor;
    for (const cell of this.table.querySelectorAll(".selected")) cell.classList.remove("selected");
    if (this.#isBlock) for (const cell of this.#block().flat()) cell.classList.add("selected");
  }

  #fill(text) {
    const filled = this.#block().flat().map(({ place }) => [place, text(...place)]);
    this.change(() => filled.forEach(([[r, c], value]) => this.sheet.set(this.sheet.rows[r], this.columns[c], value)));
  }

  #fillDown() {
    const [top, , bottom] = this.range;
    const source = top === bottom ? top - 1 : top;
    if (source >= 0) this.#fill((_, c) => this.cells[source][c].value);
  }

  #copy(event) {
    if (!this.#isBlock) return false;
    this.copied = this.#block().map((row) => row.map((cell) => cell.value).join("\t")).join("\n");
    event.clipboardData.setData("text/plain", this.copied);
    event.preventDefault();
    return true;
  }

  #paste(event) {
    const text = event.clipboardData.getData("text/plain").replaceAll("\r\n", "\n");
    if (!event.target.place || !(/[\t\r\n]/.test(text) || this.#isBlock)) return;
    event.preventDefault();
    const lines = parseCells(text);
    const [top, start] = this.range;
    const width = Math.max(...lines.slice(0, MAX_POINTS + 1).map((line) => line.length));
    if (lines.length === 1 && width === 1) return this.#fill(() => lines[0][0]);
    if (this.sheet.layout.as_it_stands) return this.on.refused("Choose “A grid of points” to paste a table.");
    if (this.#needsReading(lines, start, width)) return this.on.table(text);
    if (top + lines.length > MAX_POINTS) return this.on.refused(`A calibration can have up to ${MAX_POINTS} points. Nothing was pasted.`);
    // Further readings get columns of their own, and never spill into a reference value or a tolerance.
    // Cells that were copied from this grid keep their columns.
    const last = this.columns.findLastIndex((column) => column.stage);
    const stage = this.columns[last].stage;
    const more = start <= last && text !== this.copied ? Math.max(0, start + width - 1 - last) : 0;
    if (more && this.sheet.counts[stage] + more > MAX_READINGS) return this.on.refused(`A point can have up to ${MAX_READINGS} readings. Nothing was pasted.`);
    if (start + width > this.columns.length + more) return this.on.refused("The pasted cells reach past the last column. Nothing was pasted.");
    this.change(() => {
      this.sheet.counts[stage] += more;
      this.sheet.pad(top + lines.length);
      const columns = this.sheet.columns;
      lines.forEach((line, r) => line.forEach((value, c) => this.sheet.set(this.sheet.rows[top + r], columns[start + c], value)));
    }, [top, start]);
  }

  /** Headings, or another separator than the tab, are for the server's reader. */
  #needsReading(lines, start, width) {
    if (lines.length < 2 || (start > 0 && !this.columns[start].stage)) return false;
    if (width === 1 && lines.some((line) => line[0].includes(";"))) return true;
    const first = lines[0].find(Boolean);
    return Boolean(first) && !isNumber(first);
  }
}
