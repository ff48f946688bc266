// Controls that write what is typed straight into the sheet. None of them reads a number.

import { el, newId } from "./dom.js";
import { elementOf, place } from "./places.js";
import { changed } from "./state.js";

const PLAIN = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };

function bound(control, owner, key, read) {
  control.dataset.key = key;
  control.addEventListener("input", () => {
    owner[key] = read();
    changed();
  });
  return place(owner, key, control);
}

export function textBox(owner, key, label, { style, prose, ...attributes } = {}) {
  const control = el(style ? `input.${style}` : "input", { "aria-label": label, ...(prose ? { autocomplete: "off" } : PLAIN), ...attributes });
  control.value = owner[key] ?? "";
  return bound(control, owner, key, () => control.value);
}

/** A box that grows with its text. */
export function textArea(owner, key, label, { style, prose, ...attributes } = {}) {
  const control = el(`textarea.growing${style ? `.${style}` : ""}`, { "aria-label": label, rows: 1, ...(prose ? {} : PLAIN), ...attributes });
  control.value = owner[key] ?? "";
  if (!CSS.supports("field-sizing", "content")) {
    const fit = () => {
      control.style.height = "auto";
      if (control.scrollHeight) control.style.height = `${control.scrollHeight + 2}px`;
    };
    for (const name of ["input", "focus"]) control.addEventListener(name, fit);
    requestAnimationFrame(fit);
  }
  return bound(control, owner, key, () => control.value);
}

export function checkBox(owner, key, label) {
  const control = el("input", { type: "checkbox", checked: owner[key] === true });
  return el("label.check", {}, bound(control, owner, key, () => control.checked), label);
}

/** A list that is not tied to one field. `options` holds [value, label] pairs. */
export function menu(options, current, attributes) {
  const control = el("select", attributes, options.map(([value, label]) => el("option", { value }, label)));
  control.value = current;
  return control;
}

/** The first option is the default, which is left out of the budget. */
export function selectBox(owner, key, label, options) {
  const known = options.some(([value]) => value === owner[key]);
  const control = menu(options, known ? owner[key] : options[0][0], { "aria-label": label });
  return bound(control, owner, key, () => (control.selectedIndex ? control.value : ""));
}

/** A control with its label showing. */
export function labelled(control, ...after) {
  control.id ||= newId();
  const text = control.getAttribute("aria-label");
  return el("div.labelled", {}, el("label", { for: control.id }, text), el("span.control", {}, control, after));
}

/** A text box that also offers some usual entries. */
export function suggesting(control, options) {
  const list = el("datalist", { id: newId() }, options.map(([value, label]) => el("option", { value }, label)));
  control.setAttribute("list", list.id);
  return labelled(control, list);
}

export const labelOf = (control) => control.getAttribute("aria-label") ?? control.labels?.[0]?.textContent ?? "";

/** Set a field from outside its control. */
export function write(owner, key, text) {
  owner[key] = text;
  const control = elementOf(owner, String(key));
  if (control) control.value = text;
}
