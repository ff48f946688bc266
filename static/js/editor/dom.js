// Building elements. Text is always set as text.

export const byId = (id) => document.getElementById(id);

let serial = 0;
export const newId = () => `editor-${++serial}`;

const present = (children) => children.flat(3).filter((child) => child || child === 0);

/** el("button.quiet", { onclick, "aria-label": … }, …children). What is false or missing is left out. */
export function el(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(" ");
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value || value === "" || value === 0) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

export const fill = (element, ...children) => element.replaceChildren(...present(children));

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
