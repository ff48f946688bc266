// @ts-check
// The keys, the selection and the clipboard of a spreadsheet, for a table of inputs.
import { parseCells } from "../clipboard.js";

/**
 * @typedef {[number, number]} Place A row, and a column among those that can be edited
 * @typedef {object} Cells
 * @property {() => HTMLInputElement[][]} inputs
 * @property {(column: number) => boolean} isFalling
 * @property {(place: Place) => number | undefined} lastPoint The row at which a series ends, if another series follows
 * @property {(changes: [Place, string][]) => void} write
 * @property {(lines: string[][], at: Place, text: string) => void} paste
 * @property {(place: Place, text: string, isFirstKey: boolean) => void} typed
 * @property {() => void} undo
 */

/** @type {Record<string, Place>} */
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** @param {EventTarget | null} target @returns {Place | undefined} */
function placeAt(target) {
  const place = target instanceof HTMLInputElement && target.dataset.place;
  return place ? /** @type {Place} */ (place.split(",").map(Number)) : undefined;
}

export class Keys {
  /** @type {Place} */ at = [0, 0];
  /** @type {Place | undefined} */ #anchor;
  /** @type {number | undefined} The column in which a run of tabs began */ #tabbedFrom;
  #typing = false;
  #dragging = false;

  /** @param {HTMLElement} table @param {Cells} cells */
  constructor(table, cells) {
    this.table = table;
    this.cells = cells;
    table.addEventListener("keydown", (event) => this.#key(event));
    table.addEventListener("paste", (event) => this.#paste(event));
    table.addEventListener("copy", (event) => this.#copy(event));
    table.addEventListener("cut", (event) => this.#copy(event) && this.#fill(() => ""));
    table.addEventListener("input", ({ target }) => {
      const place = placeAt(target);
      if (!place) return;
      this.#select(undefined);
      cells.typed(place, /** @type {HTMLInputElement} */ (target).value, !this.#typing);
      this.#typing = true;
    });
    table.addEventListener("focusin", ({ target }) => {
      this.at = placeAt(target) ?? this.at;
      this.#typing = false;
      this.#select(this.#anchor);
    });
    table.addEventListener("mousedown", (event) => {
      this.#tabbedFrom = undefined;
      this.#dragging = Boolean(placeAt(event.target));
      if (event.shiftKey && this.#dragging) this.#extend(event);
      else this.#select(undefined);
    });
    table.addEventListener("mouseover", (event) => {
      this.#dragging &&= event.buttons === 1;
      if (this.#dragging && String(placeAt(event.target) ?? this.at) !== String(this.at)) this.#extend(event);
    });
  }

  /** The selection as top, left, bottom and right. */
  get range() {
    const [a, b] = [this.#anchor ?? this.at, this.at];
    return [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[0], b[0]), Math.max(a[1], b[1])];
  }

  /** @param {number} r @param {number} c @param {boolean} [extend] */
  focus(r, c, extend = false) {
    const inputs = this.cells.inputs();
    const row = inputs[Math.max(0, Math.min(r, inputs.length - 1))] ?? [];
    const input = row[Math.max(0, Math.min(c, row.length - 1))];
    this.#select(extend ? (this.#anchor ?? this.at) : undefined);
    input?.focus();
    input?.select();
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const place = placeAt(event.target);
    if (!place || event.isComposing || event.altKey) return;
    const [[r, c], input] = [place, /** @type {HTMLInputElement} */ (event.target)];
    const [start, end, length] = [input.selectionStart ?? 0, input.selectionEnd ?? 0, input.value.length];
    const leaves = end - start === length || (event.key === "ArrowLeft" ? end === 0 : event.key !== "ArrowRight" || start === length);
    const command = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key.toLowerCase();
    if (event.key === "Tab") return this.#tab(event, place);
    if (event.key === "Enter") this.#enter(place, event.shiftKey);
    else if (MOVES[event.key] && leaves) {
      this.#tabbedFrom = undefined;
      this.focus(r + MOVES[event.key][0], c + MOVES[event.key][1], event.shiftKey);
    } else if (event.key === "F2") input.setSelectionRange(length, length);
    else if (command === "z") this.cells.undo();
    else if (command === "d") this.#fillDown();
    else if (["Delete", "Backspace"].includes(event.key) && this.#isBlock) this.#fill(() => "");
    else return;
    event.preventDefault();
  }

  /** The browser moves the focus. @param {KeyboardEvent} event @param {Place} place */
  #tab(event, [r, c]) {
    const wraps = c === (event.shiftKey ? 0 : this.cells.inputs()[r].length - 1);
    this.#tabbedFrom = wraps ? undefined : (this.#tabbedFrom ?? (event.shiftKey ? undefined : c));
    this.#select(undefined);
  }

  /** Down a rising series and up a falling one, then on to the start of the next. @param {Place} place @param {boolean} back */
  #enter([r, c], back) {
    const { lastPoint, isFalling } = this.cells;
    const [column, last] = [this.#tabbedFrom ?? c, lastPoint([r, c])];
    const next = r + (isFalling(column) === back ? 1 : -1);
    const goesOn = !back && this.#tabbedFrom === undefined && last !== undefined && (next < 0 || next > last);
    this.#tabbedFrom = undefined;
    if (goesOn) this.focus(isFalling(c + 1) ? last : 0, c + 1);
    else this.focus(next, column);
  }

  get #isBlock() {
    return this.#anchor !== undefined && String(this.#anchor) !== String(this.at);
  }

  #block() {
    const [top, left, bottom, right] = this.range;
    return this.cells.inputs().slice(top, bottom + 1).map((row) => row.slice(left, right + 1));
  }

  /** @param {MouseEvent} event */
  #extend(event) {
    event.preventDefault();
    this.focus(...(placeAt(event.target) ?? this.at), true);
  }

  /** @param {Place | undefined} anchor */
  #select(anchor) {
    if (this.#anchor) for (const input of this.table.querySelectorAll(".selected")) input.classList.remove("selected");
    this.#anchor = anchor;
    if (this.#isBlock) for (const input of this.#block().flat()) input.classList.add("selected");
  }

  /** @param {(column: number) => string} text */
  #fill(text) {
    const places = this.#block().flat().map((input) => placeAt(input) ?? this.at);
    this.cells.write(places.map((place) => [place, text(place[1])]));
  }

  #fillDown() {
    const [top, , bottom] = this.range;
    const source = this.cells.inputs()[top === bottom ? top - 1 : top];
    if (source) this.#fill((c) => source[c].value);
  }

  /** @param {ClipboardEvent} event */
  #copy(event) {
    if (!this.#isBlock) return false;
    event.clipboardData?.setData("text/plain", this.#block().map((row) => row.map((input) => input.value).join("\t")).join("\n"));
    event.preventDefault();
    return true;
  }

  /** @param {ClipboardEvent} event */
  #paste(event) {
    const text = event.clipboardData?.getData("text/plain").replaceAll("\r\n", "\n") ?? "";
    if (!placeAt(event.target) || !(/[\t\r\n]/.test(text) || this.#isBlock)) return;
    event.preventDefault();
    const lines = /** @type {string[][]} */ (parseCells(text));
    const [top, left] = this.range;
    if (lines.length === 1 && lines[0].length === 1) this.#fill(() => lines[0][0]);
    else this.cells.paste(lines, [top, left], text);
  }
}
