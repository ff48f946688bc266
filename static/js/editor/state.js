// The work in hand. `work.sheet` is the budget with every value as typed; budgets/editor/sheet.py describes it.

import { byId } from "./dom.js";

export const setup = JSON.parse(byId("editor-setup").textContent);
export const work = setup.work;

const listeners = {};

/** "change": anything in the sheet. "replace": the whole sheet. "names": the list of inputs. "answer": the server's. */
export const on = (name, listener) => (listeners[name] ??= []).push(listener);
export const emit = (name, detail) => listeners[name]?.forEach((listener) => listener(detail));
export const changed = () => emit("change");

/** Give every section a place, so that controls have something to write to. Empty ones are not saved. */
export function complete(sheet) {
  for (const key of ["coverage", "monte_carlo", "rounding"]) sheet[key] ??= {};
  for (const key of ["correlations", "simultaneous", "conformity", "curves"]) sheet[key] ??= [];
  for (const input of sheet.inputs) input.sources ??= [];
  return sheet;
}

export function replaceWork(fields) {
  Object.assign(work, fields);
  complete(work.sheet);
  emit("replace");
  changed();
}

complete(work.sheet);
