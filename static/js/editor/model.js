// The equations with their typeset form, or else the sum that a table of contributions stands for; and the outputs.

import { labelled, selectBox, textArea, textBox, write } from "./controls.js";
import { button, byId, el, fill, focusOn, removeButton, rowOf, showRows } from "./dom.js";
import { spellGreek } from "./greek.js";
import { importBudget } from "./importing.js";
import { addInput } from "./inputs.js";
import { settled } from "./live.js";
import { dismiss, notify, removeFrom } from "./notices.js";
import { patch } from "./patch.js";
import { elementOf, place } from "./places.js";
import { isName, renameUses, sameName } from "./renaming.js";
import { changed, on, replaceWork, work } from "./state.js";

const resultNames = el("datalist", { id: "result-names" });
let pictures = {};

const picture = (key) => (pictures[key] = el("div.typeset", { tabindex: -1 }));

function editEquations(index, count, ...texts) {
  const { model } = work.sheet;
  model.splice(index, count, ...texts);
  showEquations();
  changed();
  focusOn(elementOf(model, String(Math.min(index + Math.max(texts.length - 1, 0), model.length - 1))));
}

function equationRow(text, i, model) {
  const box = textArea(model, i, model.length > 1 ? `Equation ${i + 1}` : "Equation", {
    style: "equation", placeholder: i ? "" : "For example  e = l - l_s + δl", "aria-required": "true", oninput: spellGreek,
    async onkeydown(event) {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      if (event.shiftKey) return editEquations(i + 1, 0, "");
      await settled();
      const next = elementOf(model, String(i + 1)) ?? elementOf(work.sheet.inputs[0] ?? {}, "value");
      if (next && document.activeElement === box) focusOn(next);
    },
    onpaste(event) {
      const pasted = event.clipboardData.getData("text");
      const lines = pasted.split(/\r\n?|\n/).filter((line) => line.trim());
      if (lines.length < 2) return;
      if (lines.every((line) => line.includes("="))) editEquations(box.value.trim() ? i + 1 : i, box.value.trim() ? 0 : 1, ...lines);
      else if (/[\t;]/.test(pasted)) importBudget({ text: pasted });
      else return;
      event.preventDefault();
    },
  });
  function remove() {
    const removed = model[i];
    editEquations(i, 1);
    if (removed.trim()) notify("undo", `Equation ${i + 1} was removed.`, { actions: { Undo: () => editEquations(i, 0, removed) } });
  }
  return el("div.equation-row", { "data-messages": true }, box, model.length > 1 && removeButton(`Remove equation ${i + 1}`, remove), picture(i));
}

function showEquations() {
  const { table, model } = work.sheet;
  pictures = {};
  fill(byId("model"), table
    ? [el("p.muted", {}, "The result is the sum of the contributions, each times its sensitivity coefficient. A coefficient may have a unit: 11.5 µm/K."), picture("table")]
    : model.map(equationRow));
}

/** A new name for the result of the only equation goes into it, as an input's does. */
function renameResult({ target }) {
  const { sheet } = work;
  const [from, to] = [target.placeholder, target.value.trim()];
  const taken = [...resultNames.options].map(({ value }) => value).concat(sheet.inputs.map(({ name }) => name));
  if (sheet.table || sheet.model.length > 1 || sheet.outputs.length > 1 || !isName(from) || !isName(to) || taken.some((name) => sameName(name, to))) return;
  renameUses(sheet, from, target.placeholder = to);
  sheet.model.forEach((text, i) => write(sheet.model, i, text));
  for (const tolerance of sheet.conformity) if (tolerance.output === from) write(tolerance, "output", to);
  changed();
}

function showOutputs() {
  const { outputs, table, model } = work.sheet;
  const rows = el("div");
  const show = () => {
    showRows(rows, outputs, row);
    for (const remove of rows.querySelectorAll(".remove")) remove.hidden = outputs.length < 2;
  };
  const row = (output) => place(output, "", el("div.output-row", { role: "group", "aria-label": "Output", "data-messages": true },
    labelled(textBox(output, "name", "Result", { style: "symbol", list: resultNames.id, oninput: spellGreek, onchange: renameResult })),
    labelled(textBox(output, "description", "Description of the result", { prose: true })),
    labelled(textBox(output, "unit", "Unit of the result")),
    removeButton("Remove the result", () => {
      removeFrom(outputs, output, "A result", show);
      focusOn(rows);
    })));
  function add() {
    outputs[0].name ||= elementOf(outputs[0], "name").placeholder;
    write(outputs[0], "name", outputs[0].name);
    outputs.push({});
    show();
    changed();
    focusOn(rowOf(outputs.at(-1)));
  }
  show();
  fill(place(work.sheet, "outputs", byId("outputs")), rows, resultNames, !table && el("div.actions", {},
    button("+ Equation", () => editEquations(model.length, 0, ""), "quiet.add", { "aria-label": "Add an equation" }),
    button("+ Result", add, "quiet.add", { "aria-label": "Add a result" })),
  work.sheet.format === "2" && labelled(selectBox(work.sheet, "equations", "The equations take", [
    ["quantities", "Quantities: units are checked and converted"],
    ["numbers", "Plain numbers, as in a spreadsheet"],
  ])));
}

/** An equation that cannot be read at the moment keeps its last picture, greyed. */
export function showTypeset({ typeset = {} }) {
  for (const [key, element] of Object.entries(pictures)) {
    element.classList.toggle("outdated", !typeset[key]);
    if (typeset[key] || key === "table" || !work.sheet.model[key]?.trim()) patch(element, typeset[key] ?? "");
    requestAnimationFrame(() => { element.tabIndex = element.scrollWidth > element.clientWidth ? 0 : -1; });
  }
}

/** The only output follows a result that is renamed in its equation. Returns whether it did. */
export function followResult({ results }) {
  const { outputs, table } = work.sheet;
  const renamed = !table && outputs.length === 1 && outputs[0].name && results.length && !results.includes(outputs[0].name.trim());
  if (!renamed || !byId("model").contains(document.activeElement)) return false;
  write(outputs[0], "name", "");
  changed();
  return true;
}

on("answer", ({ results, units = {} }) => {
  fill(resultNames, results.map((value) => el("option", { value })));
  for (const output of work.sheet.outputs) {
    const name = elementOf(output, "name").placeholder = results.at(-1) ?? "";
    elementOf(output, "unit").placeholder = units[output.name?.trim() || name] ?? "";
  }
});

async function switchTo(table) {
  const answer = await settled();
  const { sheet } = work;
  if (!answer || Boolean(sheet.table) === table) return;
  const refuse = (text) => notify("switch", text, { tone: "warning" });
  if (table) {
    if (!answer.coefficients || sheet.outputs.length > 1) {
      return refuse("Only one equation that adds up all the inputs, such as y = a - 2*b, can be shown as a table.");
    }
    sheet.inputs.forEach((input, i) => { input.coefficient = answer.coefficients[i]; });
    sheet.outputs[0].name ||= answer.results[0] ?? "";
  } else {
    if (answer.errors.some(({ path }) => /\.(coefficient|name)$/.test(path))) {
      return refuse("Mend the symbols and sensitivity coefficients first, so that the equation can be written out.");
    }
    sheet.model = answer.model.length ? answer.model : [""];
  }
  dismiss("switch");
  replaceWork({ sheet: Object.assign(sheet, { table }) });
  if (table && !sheet.inputs.length) addInput();
}

byId("as-equation").addEventListener("click", () => switchTo(false));
byId("as-table").addEventListener("click", () => switchTo(true));
byId("import").addEventListener("click", () => importBudget());

on("replace", () => {
  const table = Boolean(work.sheet.table);
  byId("as-equation").setAttribute("aria-pressed", !table);
  byId("as-table").setAttribute("aria-pressed", table);
  byId("notation").hidden = byId("model-tools").hidden = table;
  byId("add-curve").hidden = work.sheet.format !== "2";
  showEquations();
  showOutputs();
});
