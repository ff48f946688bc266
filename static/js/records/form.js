// @ts-check
// What the forms for equipment do in the browser.
import { mountRows } from "./rows.js";

for (const root of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-rows]"))) mountRows(root);

// An answer to a question rewrites the text that was asked about.
document.addEventListener("click", ({ target }) => {
  const answer = /** @type {HTMLElement | null} */ (/** @type {HTMLElement} */ (target).closest("[data-write]"));
  const input = answer?.closest("td, .field")?.querySelector("input");
  if (!answer || !input) return;
  input.value = answer.dataset.write ?? "";
  input.removeAttribute("aria-invalid");
  input.focus();
  answer.closest("ul")?.remove();
});

document.addEventListener("change", (event) => {
  const control = /** @type {HTMLInputElement} */ (event.target);
  if (control.matches("[data-read-again]")) control.form?.requestSubmit(control.form.querySelector("[name=read]"));
  if (!control.matches("[data-tick-all]")) return;
  for (const box of control.closest("table")?.querySelectorAll("input") ?? []) box.checked = control.checked;
});

/** @type {HTMLElement | undefined} */
const firstFault = [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("form:not(.quiet) [aria-invalid=true]"))].find((x) => x.offsetParent);
firstFault?.focus();
