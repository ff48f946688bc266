// Moving about the inputs as in a spreadsheet.

import { byId, focusOn, rowOf, showRows } from "./dom.js";
import { importBudget } from "./importing.js";
import { showInputs } from "./inputs.js";
import { notify } from "./notices.js";
import { elementOf } from "./places.js";
import { changed, work } from "./state.js";

const list = byId("inputs");

function move(items, index, step, show) {
  const focused = document.activeElement;
  if (!items[index + step]) return;
  items.splice(index + step, 0, ...items.splice(index, 1));
  show();
  focused.focus();
  changed();
}

list.addEventListener("keydown", (event) => {
  const { target, key, altKey } = event;
  const { inputs } = work.sheet;
  const index = inputs.findIndex((input) => rowOf(input).contains(target));
  const step = { ArrowDown: 1, ArrowUp: -1, Enter: event.shiftKey ? -1 : 1 }[key];
  if (!step || index < 0 || event.isComposing || !target.matches("input, textarea")) return;
  const input = inputs[index];
  const at = input.sources.findIndex((source) => rowOf(source).contains(target));
  if (altKey && key === "Enter") rowOf(input).querySelector(".add").click();
  else if (altKey && at >= 0) move(input.sources, at, step, () => showRows(rowOf(input).lastChild, input.sources));
  else if (altKey) move(inputs, index, step, showInputs);
  else if (at < 0 && inputs[index + step]) focusOn(elementOf(inputs[index + step], target.dataset.key));
  else if (key !== "Enter" || target.matches("textarea")) return;
  else if (inputs[index + step]) focusOn(elementOf(inputs[index + step], "value"));
  else if (step > 0) byId("add-input").focus();
  event.preventDefault();
});

// A browser would run the lines of a pasted block together in one cell.
list.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").trim();
  if (!event.target.matches("input") || !/[\t\n]/.test(text)) return;
  if (text.includes("\t") && text.includes("\n")) importBudget({ text });
  else if (!event.target.matches(".figure")) return;
  else notify("paste", "Several cells were copied, and this one holds one number. Readings go into a source of repeated readings.");
  event.preventDefault();
});
