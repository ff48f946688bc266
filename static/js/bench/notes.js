// @ts-check
// Decisions, faults and warnings as the bench shows them.
/** @import { Note } from "./types.js" */
import { el } from "../dom.js";

const LISTED = 6;
/** @type {Record<string, [string, string]>} */
const DECISIONS = {
  pass: ["Pass", "good"],
  conditional_pass: ["Conditional pass", "warn"],
  conditional_fail: ["Conditional fail", "warn"],
  fail: ["Fail", "bad"],
};

/** @param {string | null} decision */
export const badge = (decision) => decision && el(`span.badge.${DECISIONS[decision][1]}`, {}, DECISIONS[decision][0]);

/** @param {Note} note */
export function placeOfNote(note) {
  const [, section, row, rest] = note.path.match(/^sections\.([^.]+)(?:\.rows\[(\d+)])?\.?(.*)$/) ?? [];
  return { section, row: row === undefined ? undefined : Number(row), rest: rest ?? note.path };
}

/** The control of a field, or of a section's tolerance or CMC, if it is on the screen. @param {Note} note */
export const fieldOf = (note) => document.getElementById(`bench-${note.path.replace(/\[\d+]$/, "")}`);

/** Whether its place is one that the readings alone may leave out. @param {Note} note */
export const mayBeHidden = (note) => /(^|\.)(cells\.|fields\.|tolerance|service)/.test(note.path);

/** @param {Element | null | undefined} control @param {Note} note */
export function mark(control, note) {
  if (note.kind !== "fault" && note.kind !== "warning") return;
  control?.setAttribute(note.kind === "fault" ? "aria-invalid" : "data-caution", "true");
  control?.setAttribute("title", note.message);
}

/** @param {HTMLElement} root */
export function unmark(root) {
  for (const control of root.querySelectorAll("[aria-invalid], [data-caution]")) {
    for (const name of ["title", "aria-invalid", "data-caution"]) control.removeAttribute(name);
  }
}

/** Each message once, the faults first. @param {HTMLElement} area @param {Note[]} notes @param {(note: Note) => void} goTo */
export function list(area, notes, goTo) {
  /** @type {Map<string, Note[]>} */
  const byMessage = new Map();
  const inOrder = notes.toSorted((a, b) => (placeOfNote(a).row ?? -1) - (placeOfNote(b).row ?? -1));
  for (const kind of ["fault", "warning", "missing"]) {
    for (const note of inOrder) if (note.kind === kind) byMessage.set(note.message, [...(byMessage.get(note.message) ?? []), note]);
  }
  const items = [...byMessage.values()].slice(0, LISTED).map(([first, ...others]) => {
    const { row } = placeOfNote(first);
    const isAway = mayBeHidden(first) && !fieldOf(first);
    const place = row === undefined ? isAway && "Settings" : `Row ${row + 1}${others.length ? ` and ${others.length} more` : ""}`;
    const link = place && [el("button.link", { type: "button", onclick: () => goTo(first) }, place), ": "];
    return el({ fault: "p.notice.error", warning: "p.notice.warning" }[String(first.kind)] ?? "p.help", {}, link, first.message);
  });
  if (byMessage.size > LISTED) items.push(el("p.help", {}, `${byMessage.size - LISTED} more are marked in the table.`));
  // A screen reader would read an unchanged list out again.
  if (area.textContent !== items.map((item) => item.textContent).join("")) area.replaceChildren(...items);
}
