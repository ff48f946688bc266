// @ts-check
// The controls with which a person confirms the role of each input, where a budget is applied on its own.
import { el, fill } from "../dom.js";

/**
 * @typedef {object} Layout As reports/calibration/entry/sheet.py defines it
 * @property {boolean} as_it_stands
 * @property {Record<string, string>} feeds
 * @property {string[]} amounts
 * @property {string} nominal_unit
 * @property {string} readings_are
 * @property {string} output
 * @property {string[]} also
 * @property {string} result_is
 * @property {string[] | null} corrections
 * @property {string | null} reference
 *
 * @typedef {object} Budget
 * @property {Record<string, string>} roles
 * @property {Record<string, string>} results
 * @property {{name: string, description: string, own: string, stored: boolean}[]} inputs
 * @property {string[]} outputs
 * @property {{key: string, label: string}[]} amounts
 */

const READINGS = { indication: "the item's indication", reference: "the standard's indication", difference: "a difference, or another quantity" };

/** @param {Event} event */
const input = (event) => /** @type {HTMLInputElement} */ (event.target);

/** @param {string} id @param {Record<string, string>} choices @param {string} value @param {(value: string) => void} set @param {string} [label] */
function menu(id, choices, value, set, label) {
  const options = Object.entries(choices).map(([key, text]) => el("option", { value: key, selected: key === value }, text));
  return el("select", { id, "aria-label": label, onchange: (/** @type {Event} */ event) => set(input(event).value) }, options);
}

/** @param {string} label @param {HTMLElement} control */
const field = (label, control) => el("div.field", {}, el("label", { for: control.id }, label), control);

/** @param {string} legend @param {string} id @param {string[][]} choices @param {string[]} chosen @param {(keys: string[]) => void} set */
function ticks(legend, id, choices, chosen, set) {
  const boxes = choices.map(([key, text], i) => {
    const onchange = (/** @type {Event} */ event) => set(input(event).checked ? [...chosen, key] : chosen.filter((other) => other !== key));
    return el("label", {}, el("input", { type: "checkbox", id: `${id}-${i}`, checked: chosen.includes(key), onchange }), " ", text);
  });
  return boxes.length > 0 && el("div.field.whole", {}, el("fieldset", {}, el("legend", {}, legend), el("div.choices", {}, boxes)));
}

/** @param {Budget} budget @param {Layout} layout @param {(fields: Partial<Layout>) => void} update */
function inputs(budget, layout, update) {
  const rows = budget.inputs.map(({ name, description, own, stored }, i) => {
    const roles = Object.entries(budget.roles).filter(([role]) => stored || role !== "standard");
    const set = (/** @type {string} */ role) => {
      // Only one input takes the readings.
      const others = Object.entries(layout.feeds).filter(([other, its]) => other !== name && !(role === "readings" && its === role));
      update({ feeds: Object.fromEntries(role ? [...others, [name, role]] : others), corrections: null, reference: null });
    };
    const choices = { "": `As in the budget: ${own}`, ...Object.fromEntries(roles) };
    return el("tr", {}, el("th", { scope: "row" }, el("var", {}, name)), el("td", {}, description), el("td", {}, menu(`role-${i}`, choices, layout.feeds[name] ?? "", set, `${name} takes`)));
  });
  return el("table.feeds", {}, el("thead", {}, el("tr", {}, ["Input", "Description", "Takes"].map((text) => el("th", {}, text)))), el("tbody", {}, rows));
}

/** @param {HTMLElement} root @param {Budget} budget @param {Layout} layout @param {boolean} open @param {(fields: Partial<Layout>) => void} update */
export function drawRoles(root, budget, layout, open, update) {
  const focused = root.contains(document.activeElement) && document.activeElement?.id;
  const [grid, main, fed] = [!layout.as_it_stands, layout.output || budget.outputs[0], Object.keys(layout.feeds)];
  const named = (/** @type {string[]} */ names) => names.map((name) => [name, name]);
  const modes = [["The budget as it stands", true], ["A grid of points", false]].map(([text, stands], i) =>
    el("label", {}, el("input", { type: "radio", id: `mode-${i}`, name: "mode", checked: layout.as_it_stands === stands, onchange: () => update({ as_it_stands: Boolean(stands) }) }), ` ${text}`),
  );
  const unit = el("input", { id: "nominal-unit", value: layout.nominal_unit, maxlength: 40, onchange: (/** @type {Event} */ event) => update({ nominal_unit: input(event).value.trim() }) });
  const columns = fed.filter((name) => ["column", "standard"].includes(layout.feeds[name]));
  const fields = [
    field("Unit of the nominal values", unit),
    field("The readings are", menu("readings-are", READINGS, layout.readings_are, (readings_are) => update({ readings_are, reference: null }))),
    field("Printed as the reference value", menu("reference", { "": "Nothing", ...Object.fromEntries(named(fed)) }, layout.reference ?? "", (reference) => update({ reference }))),
    budget.outputs.length > 1 &&
      field("The result that is judged", menu("output", Object.fromEntries(named(budget.outputs)), main, (output) => update({ output, also: [...layout.also, main].filter((x) => x !== output) }))),
    field(`The result ${main} is`, menu("result-is", budget.results, layout.result_is, (result_is) => update({ result_is }))),
    ticks("Also on the certificate", "also", named(budget.outputs.filter((x) => x !== main)), layout.also, (also) => update({ also })),
    grid && ticks("Corrections, which stay in their own unit", "correction", named(columns), layout.corrections ?? [], (corrections) => update({ corrections })),
    grid && ticks("Figures that differ from point to point get a column", "amount", budget.amounts.map((x) => [x.key, x.label]), layout.amounts, (amounts) => update({ amounts })),
  ];
  const summary = [
    ...(grid ? fed.map((name) => `${name}: ${budget.roles[layout.feeds[name]].toLowerCase()}`) : []),
    ...(layout.reference ? [`${layout.reference} is the reference value`] : []),
    `${main} is ${budget.results[layout.result_is]}`,
  ];
  const details = el("details", { id: "layout", open: root.querySelector("details")?.open ?? open }, el("summary", {}, summary.join(" · ")), grid && inputs(budget, layout, update), el("div.fields", {}, fields));
  fill(root, el("div.actions", { role: "radiogroup", "aria-label": "Where the readings come from" }, modes), details);
  if (focused) document.getElementById(focused)?.focus();
}
