// @ts-check
// The sheet in the import dialog: a role above each column, a tick beside each row, and the choice of table.

import { el } from "./dom.js";

/**
 * @typedef {Record<string, string>} Options As labcalc.formats.Options names them.
 * @typedef {(name: string, value: string) => void} Choose
 * @typedef {{value: string, label: string}} Choice
 * @typedef {{line: number, cells: string[], part: string, skipped: string, faulty: boolean, follows_cut: boolean}} SheetRow
 * @typedef {object} Sheet As labcalc/formats/tables/display.py writes it.
 * @property {string[]} names
 * @property {string} name
 * @property {Choice[]} blocks
 * @property {string} block
 * @property {(Choice & {several: boolean})[]} roles
 * @property {{letter: string, role: string | null}[]} columns
 * @property {SheetRow[]} rows
 * @property {string} summary
 * @property {boolean} is_text
 * @property {boolean} has_headings
 * @property {boolean} has_saved_roles
 * @property {{text: string, is_warning: boolean}[]} notes
 */

/** @param {Record<string, string>} labels @returns {Choice[]} */
const automatic = (labels) => [{ value: "", label: "Automatic" }, ...Object.entries(labels).map(([value, label]) => ({ value, label }))];

const HEADING_ROWS = automatic({ 0: "None", 1: "1", 2: "2", 3: "3" });
const DECIMAL_MARKS = automatic({ ".": "Point", ",": "Comma" });
const SEPARATORS = automatic({ tab: "Tab", semicolon: "Semicolon", comma: "Comma", bar: "Bar |", space: "Space", none: "None" });

/** @param {(value: string) => void} take @returns {(event: Event) => void} */
const onValue = (take) => (event) => take(/** @type {HTMLInputElement} */ (event.target).value.trim());

/** @param {Choice[]} choices @param {string} chosen @param {object} attributes */
const menu = (choices, chosen, attributes) =>
  el("select", attributes, choices.map(({ value, label }) => el("option", { value, selected: value === chosen }, label)));

/** @param {Sheet} sheet @param {Options} options @param {Choose} choose */
export function sheetControls(sheet, options, choose) {
  /** @param {string} name */
  const sets = (name) => ({ "data-key": name, onchange: onValue((value) => choose(name, value)) });
  /** @param {string} label @param {string} name @param {Choice[]} choices @param {string} [chosen] */
  const list = (label, name, choices, chosen = options[name] ?? "") =>
    el("label", {}, label, menu(choices, chosen, { "aria-label": label, ...sets(name) }));
  const isFound = sheet.blocks.some(({ value }) => value === sheet.block);
  const blocks = [...(isFound ? [] : [{ value: sheet.block, label: sheet.block || "Choose…" }]), ...sheet.blocks];
  const isOpen = sheet.block || options.sheet;
  const names = [...(isOpen ? [] : [{ value: "", label: "Choose…" }]), ...sheet.names.map((name) => ({ value: name, label: name }))];
  return [
    sheet.names.length > 1 && list("Sheet", "sheet", names, isOpen ? sheet.name : ""),
    blocks.length > 1 && list("Table", "block", blocks, sheet.block),
    el("label", {}, "Cells", el("input", { ...sets("block"), "data-key": "cells", value: sheet.block || options.block, placeholder: "A5:F12" })),
    list("Rows of headings", "heading_rows", HEADING_ROWS),
    list("Decimal mark", "decimal_mark", DECIMAL_MARKS),
    sheet.is_text && list("Separator", "separator", SEPARATORS),
    sheet.is_text && el("label", {}, "Encoding", el("input", { ...sets("encoding"), value: options.encoding, placeholder: "Automatic" })),
  ];
}

/** @param {Sheet} sheet @param {Options} options @param {Choose} choose */
export function sheetGrid(sheet, options, choose) {
  /** A role for one column is taken from any other that was given it. @param {string} letter @param {string} role */
  function setRole(letter, role) {
    const single = sheet.roles.some(({ value, several }) => value === role && !several);
    const others = (options.roles ?? "").split(",").filter((pair) => pair && !pair.startsWith(`${letter}=`));
    const kept = others.map((pair) => (single && pair.endsWith(`=${role}`) ? pair.replace(/=.*/, "=none") : pair));
    choose("roles", [...kept, `${letter}=${role || "none"}`].join(","));
  }

  /** @param {number} line @param {boolean} used */
  function setUsed(line, used) {
    const [into, outOf] = used ? ["use_lines", "skip_lines"] : ["skip_lines", "use_lines"];
    /** @param {string} name */
    const lines = (name) => (options[name] ?? "").split(",").filter(Boolean);
    if (lines(outOf).includes(String(line))) choose(outOf, lines(outOf).filter((other) => other !== String(line)).join(","));
    else choose(into, [...lines(into), line].join(","));
  }

  const roles = [{ value: "", label: "Not used" }, ...sheet.roles];
  const heads = sheet.columns.map(({ letter, role }) => el(role ? "th.used" : "th", { scope: "col" }, el("span", {}, letter),
    role !== null && menu(roles, role, {
      "aria-label": `Role of column ${letter}`, "data-key": `role ${letter}`, onchange: onValue((value) => setRole(letter, value)),
    })));

  /** @param {SheetRow} row */
  function tableRow({ line, cells, part, skipped, faulty, follows_cut }) {
    const tick = part === "body" && el("input", {
      type: "checkbox", checked: !skipped, "aria-label": `Use line ${line}`, "data-key": `line ${line}`, onchange: () => setUsed(line, Boolean(skipped)),
    });
    const styles = [part, skipped && "skipped", faulty && "faulty", follows_cut && "follows-cut"].filter(Boolean);
    return el(["tr", ...styles].join("."), {},
      el("th", { scope: "row" }, el("label", {}, `${faulty ? "! " : ""}${line}`, tick)),
      sheet.columns.map(({ role }, column) => el(role ? "td.used" : "td", { title: cells[column]?.length > 20 && cells[column] }, cells[column])),
      el("td.reason", {}, skipped));
  }

  return [
    el("div.import-sheet", { tabindex: 0, role: "group", "aria-label": "The sheet" }, el("table", {},
      el("thead", {}, el("tr", {}, el("th", { scope: "col" }, el("span.visually-hidden", {}, "Line")), heads,
        el("th", { scope: "col" }, el("span.visually-hidden", {}, "Why it is not used")))),
      el("tbody", {}, sheet.rows.map(tableRow)))),
    el("p.muted.small", {}, sheet.summary),
  ];
}
