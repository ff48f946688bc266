// The controls that say how the grid feeds the budget.
import { el } from "../dom.js";
import { symbol } from "./symbol.js";

const FEEDS = {
  readings: "The readings",
  nominal: "The nominal value",
  reference: "A reference value, else the nominal",
  standard: "The standard's value for the point",
  column: "A value typed at each point",
};
const READINGS = { indication: "the item's indication", reference: "the standard's indication", difference: "a difference, or another quantity" };
const RESULTS = { error: "an error, judged about 0", value: "the value, judged about the nominal", other: "another quantity, with own limits" };

function menu(id, choices, value, set, label) {
  const options = Object.entries(choices).map(([key, text]) => el("option", { value: key, selected: key === value }, text));
  return el("select", { id, "aria-label": label, onchange: (event) => set(event.target.value) }, options);
}

const field = (label, control) => el("div", { class: "field" }, el("label", { for: control.id }, label), control);

function ticks(legend, id, choices, chosen, set) {
  const boxes = choices.map(([key, text], i) => {
    const onchange = (event) => set(event.target.checked ? [...chosen, key] : chosen.filter((other) => other !== key));
    return el("label", {}, el("input", { type: "checkbox", id: `${id}-${i}`, checked: chosen.includes(key), onchange }), " ", text);
  });
  return boxes.length > 0 && el("div", { class: "field whole" }, el("fieldset", {}, el("legend", {}, legend), el("div", { class: "choices" }, boxes)));
}

function inputs({ budget, layout }, update) {
  const rows = budget.inputs.map((input, i) => {
    const offered = Object.entries(FEEDS).filter(([feed]) => feed !== "standard" || input.stored);
    const set = (feed) => {
      const others = Object.entries(layout.feeds).filter(([name, own]) => name !== input.name && !(feed === "readings" && own === feed));
      update({ feeds: Object.fromEntries(feed ? [...others, [input.name, feed]] : others) });
    };
    const choices = { "": `As in the budget: ${input.own}`, ...Object.fromEntries(offered) };
    const takes = menu(`feed-${i}`, choices, layout.feeds[input.name] ?? "", set, `What ${input.name} takes`);
    return el("tr", {}, el("th", { scope: "row" }, symbol(input)), el("td", {}, input.description), el("td", {}, input.unit), el("td", {}, takes));
  });
  const headings = ["Input", "Description", "Unit", "At each point it takes"].map((text) => el("th", { scope: "col" }, text));
  return el("div", { class: "scroll" }, el("table", { class: "feeds" }, el("thead", {}, el("tr", {}, headings)), el("tbody", {}, rows)));
}

function summary({ budget, layout }) {
  if (layout.as_it_stands) return [`The result is that of the saved budget, taken as ${RESULTS[layout.result_is].split(",")[0]}. Change`];
  const fed = budget.inputs.filter((input) => layout.feeds[input.name]);
  const parts = fed.flatMap((input) => [symbol(input), ` takes ${FEEDS[layout.feeds[input.name]].toLowerCase()}. `]);
  return [...parts, "Change"];
}

export function drawSetUp(details, sheet, changed) {
  const { budget, layout } = sheet;
  const focused = details.contains(document.activeElement) && document.activeElement.id;
  const update = (fields) => {
    Object.assign(layout, fields);
    drawSetUp(details, sheet, changed);
    changed();
  };
  const grid = !layout.as_it_stands;
  const names = budget.outputs.map((output) => output.name);
  const main = layout.output || names[0];
  const oninput = (event) => {
    layout.nominal_unit = event.target.value.trim();
    changed();
  };
  const setOutput = (output) => update({ output, also: [...layout.also, main].filter((name) => name !== output) });
  const fields = [
    field("Unit of the nominal values", el("input", { id: "nominal-unit", value: layout.nominal_unit, maxlength: 40, oninput })),
    field("The readings are", menu("readings-are", READINGS, layout.readings_are, (readings_are) => update({ readings_are }))),
    names.length > 1 && field("The result that is judged", menu("output", Object.fromEntries(names.map((x) => [x, x])), main, setOutput)),
    field(`The result ${main} is`, menu("result-is", RESULTS, layout.result_is, (result_is) => update({ result_is }))),
    ticks("Also on the certificate", "also", names.filter((x) => x !== main).map((x) => [x, x]), layout.also, (also) => update({ also })),
    grid && ticks("Figures that differ from point to point get a column", "amount", budget.amounts.map((x) => [x.key, x.label]), layout.amounts, (amounts) => update({ amounts })),
  ];
  details.querySelector("summary").replaceChildren(...summary(sheet));
  details.querySelector("div").replaceChildren(...(grid ? [inputs(sheet, update)] : []), el("div", { class: "fields" }, fields));
  if (focused) document.getElementById(focused)?.focus();
}
