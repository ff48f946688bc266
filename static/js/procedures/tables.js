// @ts-check
// A small table of typed cells, into which a block from a spreadsheet can be pasted.
/** @import { Part } from "./state.js" */
import { parseCells } from "../clipboard.js";
import { add, labelOf, messages, remove, select, text } from "./controls.js";
import { changed, notify } from "./state.js";
import { h, link } from "./view.js";

/**
 * @typedef {object} TableColumn
 * @property {string} key
 * @property {string} [label]
 * @property {string} [hint]
 * @property {string[][]} [choices]
 * @property {(row: Part) => string} [get] With `set`, for what is not a field of the row itself
 * @property {(row: Part, text: string) => void} [set]
 */

/** @param {Part[]} rows @param {TableColumn[]} columns @param {() => Part} newRow @param {string} what One row, as in "point" */
export function table(rows, columns, newRow, what) {
  /** @param {TableColumn} column @param {Part} row @param {string} typed */
  const write = (column, row, typed) => (column.set ? column.set(row, typed) : (row[column.key] = typed));
  const label = (/** @type {TableColumn} */ column) => column.label ?? labelOf(rows, column.key);

  /** @param {any} event @param {number} top @param {number} left */
  function paste(event, top, left) {
    const block = parseCells(event.clipboardData.getData("text"));
    if (block.flat().length < 2) return;
    event.preventDefault();
    const room = columns.slice(left);
    if (block.some((/** @type {string[]} */ cells) => cells.slice(room.length).some(Boolean))) return notify("refusal", `Nothing was pasted: only ${room.length} columns are left here.`);
    for (const [down, cells] of block.entries()) {
      rows[top + down] ??= newRow();
      for (const [across, column] of room.slice(0, cells.length).entries()) write(column, rows[top + down], cells[across]);
    }
    event.target.value = block[0][0];
    changed();
  }

  /** @param {Part} row @param {number} i */
  const line = (row, i) => {
    const cells = columns.map((column, j) => {
      const options = { label: label(column), of: `${what} ${i + 1}`, hint: column.hint, value: column.get?.(row), set: (/** @type {string} */ typed) => write(column, row, typed) };
      const control = column.choices ? select(row, column.key, options, column.choices) : text(row, column.key, options);
      return h("td", { onpaste: (/** @type {Event} */ event) => paste(event, i, j) }, control);
    });
    return h("tr", {}, cells, h("td", {}, remove(rows, i, `${what} ${i + 1}`)));
  };
  const head = h("thead", {}, h("tr", {}, columns.map((column) => h("th", { scope: "col" }, label(column))), h("td")));
  return [
    rows.length > 0 && h("div.scroll", {}, h("table.cells", {}, head, h("tbody", {}, rows.map(line)))),
    messages(rows),
    h("div.adding", {}, link(`+ ${what[0].toUpperCase()}${what.slice(1)}`, () => add(rows, newRow(), columns[0].key))),
  ];
}
