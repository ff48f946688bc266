// The editor's buttons, rows and focus.

import { el, fill } from "../dom.js";

export { byId, el, fill } from "../dom.js";

let serial = 0;
export const newId = () => `editor-${++serial}`;

export const button = (label, onclick, style = "quiet", attributes = {}) =>
  el(style ? `button.${style}` : "button", { type: "button", onclick, ...attributes }, label);

export const removeButton = (label, onclick) => button("×", onclick, "quiet.remove", { "aria-label": label, title: label });

/** Text that is set anew at each key, and is mostly the same. */
export function setText(element, text = "") {
  if (element.textContent !== text) element.textContent = text;
}

/** Replace an element's content, and keep the focus on the control that takes the place of the focused one. */
export function refill(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  fill(element, ...children);
  if (key) element.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus();
}

const rows = new WeakMap();

export const rowOf = (item) => rows.get(item);

/** Show one row for each item. Rows that are already in place are not touched, so typing goes on undisturbed. */
export function showRows(list, items, build) {
  const wanted = items.map((item) => rows.get(item) ?? rows.set(item, build(item)).get(item));
  const staying = new Set(wanted);
  for (const row of [...list.children]) if (!staying.has(row)) row.remove();
  wanted.forEach((row, i) => {
    if (list.children[i] !== row) list.insertBefore(row, list.children[i] ?? null);
  });
}

export const forgetRow = (item) => rows.delete(item);

export function focusOn(element) {
  for (let part = element.closest("details"); part; part = part.parentElement.closest("details")) part.open = true;
  const control = element.matches("input, select, textarea, button")
    ? element
    : element.querySelector("input, select, textarea") ?? element.querySelector("button");
  control?.focus();
  if (control?.matches("input")) control.select();
}
