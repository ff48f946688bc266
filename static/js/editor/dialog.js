import { button, el, newId } from "./dom.js";

/** A modal dialog that leaves the page when it closes. Enter in a field calls `onsubmit`. */
export function openDialog(title, body, { actions = [], cancel = "Cancel", style = "", onsubmit } = {}) {
  const id = newId();
  const submit = (event) => {
    event.preventDefault();
    onsubmit?.();
  };
  const dialog = el(`dialog.editor-dialog${style && `.${style}`}`, { "aria-labelledby": id, onclose: () => dialog.remove() },
    el("form", { novalidate: true, onsubmit: submit },
      el("h2", { id }, title),
      el("div.dialog-body", {}, body),
      el("div.actions", {}, actions, button(cancel, () => dialog.close(), ""))));
  document.querySelector("main").append(dialog);
  dialog.showModal();
  return dialog;
}

/** Arrow keys move through the controls in `container` that match `selector`. */
export function arrowsMoveThrough(container, selector) {
  container.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const all = [...container.querySelectorAll(selector)];
    if (!step || !all.includes(event.target)) return;
    event.preventDefault();
    all.at((all.indexOf(event.target) + step) % all.length).focus();
  });
}
