// @ts-check
// Reading and writing the cells of a calibration's entries.
/** @import { Cells, Column, Entries, Row, SectionEntry, Variable } from "./types.js" */

export const MAX_ROWS = 500;
export const MAX_READINGS = 100;

/** @param {Record<string, unknown>} [cells] @returns {Cells} */
function asCells(cells = {}) {
  const entries = Object.entries(cells).map(([name, cell]) => [name, [cell].flat().map((x) => String(x ?? ""))]);
  return Object.fromEntries(entries);
}

/** @param {Partial<Row>} [row] @returns {Row} */
export function newRow(row = {}) {
  const id = row.id || Math.random().toString(36).slice(2, 10);
  return { label: "", excluded: [], tolerance: "", service: "", ...row, id, cells: asCells(row.cells), left: asCells(row.left) };
}

/** A copy with every part present. @param {Partial<Entries>} entries @returns {Entries} */
export function complete(entries) {
  const copy = structuredClone(entries);
  const sections = Object.entries(copy.sections ?? {}).map(([name, entry]) => [name, newSection(entry)]);
  return { unit: "", ...copy, fields: asCells(copy.fields), sections: Object.fromEntries(sections) };
}

/** @param {Partial<SectionEntry>} [entry] @returns {SectionEntry} */
export function newSection(entry = {}) {
  return { tolerance: "", service: "", ...entry, fields: asCells(entry.fields), rows: (entry.rows ?? []).map((row) => newRow(row)) };
}

/** @param {Cells} cells */
export const filled = (cells) => Object.keys(cells).filter((name) => cells[name].some(Boolean));

/** @param {Row} row */
export const isEmpty = (row) => !(row.label || row.tolerance || filled(row.cells).length || filled(row.left).length);

/** @param {Variable} variable */
export const isTyped = (variable) => (variable.kind === "standard" ? Boolean(variable.pick) : variable.kind !== "formula");

/** Measured at each calibration, and not kept for the next. @param {Variable} variable */
export const isMeasured = (variable) => variable.kind === "readings" || variable.kind === "value";

/** A whole series in one cell. @param {Cells} cells @param {Variable} variable */
export function joined(cells, variable) {
  const cell = cells[variable.name];
  if (variable.kind === "standard") return cell?.length === 0 ? "0" : (cell ?? []).join(" + ");
  return (cell ?? []).join("; ");
}

/** @param {Cells} cells @param {string} name @param {string[]} texts */
export function put(cells, name, texts) {
  const kept = texts.slice(0, texts.findLastIndex(Boolean) + 1);
  if (kept.length) cells[name] = kept;
  else delete cells[name];
}

/** @param {Column} column */
const ownField = (column) => /** @type {"label" | "tolerance" | "service"} */ (column.variable.name);

/** @param {Row} row @param {Column} column */
export function getCell(row, column) {
  if (column.part === "own") return row[ownField(column)];
  return column.index < 0 ? joined(row[column.part], column.variable) : (row[column.part][column.variable.name]?.[column.index] ?? "");
}

/** @param {Row} row @param {Column} column @param {string} text */
export function setCell(row, column, text) {
  if (column.part === "own") {
    row[ownField(column)] = text;
    return;
  }
  const old = column.index < 0 ? [] : (row[column.part][column.variable.name] ?? []);
  const at = Math.max(column.index, 0);
  put(row[column.part], column.variable.name, Array.from({ length: Math.max(old.length, at + 1) }, (_, i) => (i === at ? text : (old[i] ?? ""))));
  if (!text) row.excluded = row.excluded.filter((other) => other !== exclusionOf(row, column));
}

/** @param {Column} column */
export const placeOf = (column) => ({ column: column.variable.name, index: Math.max(column.index, 0), stage: column.part === "left" ? "left" : "found" });

/** @param {Row} row @param {Column} column */
export function exclusionOf(row, column) {
  const place = placeOf(column);
  return row.excluded.find((x) => column.part !== "own" && x.column === place.column && x.index === place.index && x.stage === place.stage);
}
