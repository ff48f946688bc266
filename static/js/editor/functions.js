// @ts-check
// Reference functions by name. Choosing one writes its equation, and adds the inputs that are new.

import { labelled } from "./controls.js";
import { arrowsMoveThrough, openDialog } from "./dialog.js";
import { button, byId, el, focusOn } from "./dom.js";
import { spellGreek } from "./greek.js";
import { elementOf } from "./places.js";
import { isName, sameName } from "./renaming.js";
import { replaceWork, setup, work } from "./state.js";

/**
 * @typedef {{symbol: string, quantity: string, unit: string}} Parameter
 * @typedef {{words: string, relative: boolean, input: object}} Own
 * @typedef {{name: string, title: string, about: string, parameters: Parameter[], result: Parameter, own: Own | null}} Reference
 */

const resultOf = (/** @type {string} */ equation) => equation.split("=")[0].trim();

/** @returns {string[]} */
const namesInUse = () => [...work.sheet.inputs, ...work.sheet.curves].map(({ name }) => name).concat(work.sheet.model.map(resultOf));

const isInUse = (/** @type {string} */ name) => namesInUse().some((other) => sameName(other, name));

/** An input that has the same letter may be another quantity, so it is never taken unasked. @param {string} symbol */
function unused(symbol) {
  let [name, number] = [symbol, 1];
  while (isInUse(name)) name = `${symbol}_${++number}`;
  return name;
}

/** @param {Reference} chosen @param {string} result @param {string[]} given @param {boolean} withOwn */
function insert({ name, parameters, own }, result, given, withOwn) {
  const { sheet } = work;
  let equation = `${result} = ${name}(${given.join(", ")})`;
  const added = [];
  for (const [i, { quantity, unit }] of parameters.entries()) {
    if (!isName(given[i]) || isInUse(given[i])) continue;
    added.push({ name: given[i], description: quantity[0].toUpperCase() + quantity.slice(1), unit, sources: [] });
    sheet.inputs.push(added.at(-1));
  }
  if (own && withOwn) {
    const error = unused(`δ_${result}`);
    equation += own.relative ? `*(1 + ${error})` : ` + ${error}`;
    sheet.inputs.push({ name: error, ...structuredClone(own.input) });
  }
  // It goes as early as it can, so that the other equations may use its result.
  sheet.model = sheet.model.filter((/** @type {string} */ text) => text.trim());
  const after = sheet.model.findLastIndex((/** @type {string} */ text) => given.some((each) => sameName(each, resultOf(text))));
  sheet.model.splice(after + 1, 0, equation);
  replaceWork({ sheet });
  focusOn(added.length ? elementOf(added[0], "value") : elementOf(sheet.model, String(after + 1)));
}

/** @param {Reference} chosen */
function askForNames(chosen) {
  const known = el("datalist", { id: "names-in-use" }, namesInUse().map((value) => el("option", { value })));
  const boxes = [chosen.result, ...chosen.parameters].map(({ symbol, quantity }, i) => el("input.symbol.figure", {
    value: unused(symbol), "aria-label": i ? `Name of the ${quantity}` : "Name of the result", list: known.id, autocomplete: "off", oninput: spellGreek,
  }));
  const own = el("input", { type: "checkbox" });
  function accept() {
    const [result, ...given] = boxes.map((box) => box.value.trim());
    const blank = boxes.find((box) => !box.value.trim());
    if (blank) return blank.focus();
    dialog.close();
    insert(chosen, result, given, own.checked);
  }
  const dialog = openDialog(chosen.title, [
    el("p.muted", {}, chosen.about),
    el("p", {}, "A new name becomes an input. You may also give a name that the budget has already, or a number."),
    el("div.setting-row", {}, boxes.map((box) => labelled(box)), known),
    chosen.own
      ? el("label.check", {}, own, `Add the formula's own uncertainty as a source: ${chosen.own.words}`)
      : el("p.muted", {}, "The formula is a definition, and has no uncertainty of its own. That of your sensor is a source like any other."),
  ], /** @type {any} */ ({ actions: [button("Add the equation", accept, "primary")], onsubmit: accept }));
}

function askForFunction() {
  const entries = setup.functions.map((/** @type {Reference} */ each) => button(
    el("span", {}, el("strong", {}, each.title), el("code", {}, `${each.name}(${each.parameters.map(({ symbol }) => symbol).join(", ")})`),
      el("span.muted", {}, each.about)),
    () => {
      dialog.close();
      askForNames(each);
    }, "choice"));
  const dialog = openDialog("Add a reference function", el("div.choices", {}, entries), /** @type {any} */ ({ style: "picker" }));
  arrowsMoveThrough(dialog, ".choice");
  entries[0].focus();
}

byId("add-function")?.addEventListener("click", askForFunction);
