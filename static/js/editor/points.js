// @ts-check
// A pasted table of points. The person says which column is which; the server reads the numbers.

import { menu } from "./controls.js";
import { openDialog } from "./dialog.js";
import { button, el } from "./dom.js";

export const LISTS = { x: "Values of x", y: "Values of y", u_y: "Standard uncertainty of y", u_x: "Standard uncertainty of x" };
const SHOWN_ROWS = 8;

/** @param {string} text */
function cellsOf(text) {
  const apart = ["\t", ";"].find((sign) => text.includes(sign)) ?? / +/;
  return text.split(/\r\n?|\n/).filter((line) => line.trim())
    .map((line) => (apart instanceof RegExp ? line.trim() : line).split(apart).map((cell) => cell.trim()));
}

/** @param {string} text */
export function isTable(text) {
  const rows = cellsOf(text);
  return rows.length > 1 && rows.some((row) => row.filter(Boolean).length > 1);
}

/** @param {string} text @param {(columns: Record<string, string>) => void} use */
export function askForColumns(text, use) {
  const rows = cellsOf(text);
  const width = Math.max(...rows.map((row) => row.length));
  const headings = el("input", { type: "checkbox", checked: rows[0].every((cell) => !/^[-+−]?[.,]?\d/.test(cell)) });
  const roles = Array.from({ length: width }, (_, i) =>
    menu([["", "Not used"], ...Object.entries(LISTS)], ["x", "y"][i] ?? "", { "aria-label": `Column ${i + 1}` }));
  const fault = el("p.message.error", { role: "alert" });

  function accept() {
    const [first, used] = [Number(headings.checked), roles.flatMap((role, i) => (role.value ? [[role.value, i]] : []))];
    const keys = used.map(([key]) => key);
    // An empty cell would drop out of its list, and pair the later values wrongly.
    const gap = rows.findIndex((row, n) => n >= first && used.some(([, i]) => !row[i]));
    if (new Set(keys).size < keys.length) fault.textContent = "Two columns have the same role.";
    else if (gap >= 0) fault.textContent = `Line ${gap + 1} has an empty cell. Each point needs all its figures.`;
    else {
      dialog.close();
      use(Object.fromEntries(used.map(([key, i]) => [key, rows.slice(first).map((row) => row[i]).join("; ")])));
    }
  }

  const dialog = openDialog("Paste the points", [
    el("div.scroll", {}, el("table", {},
      el("thead", {}, el("tr", {}, roles.map((role) => el("th", {}, role)))),
      el("tbody", {}, rows.slice(0, SHOWN_ROWS).map((row) => el("tr", {}, row.map((cell) => el("td", {}, cell))))))),
    el("p.muted", {}, `${rows.length} lines in all.`),
    el("label.check", {}, headings, "The first line holds headings"),
    fault,
  ], /** @type {any} */ ({ actions: [button("Use these points", accept, "primary")], onsubmit: accept }));
}
