// @ts-check
// A section's budget: its equations, results and inputs, and how the coverage interval is found.
/** @import { Part } from "./state.js" */
import { add, card, check, figure, formula, isUnfolded, labelled, messages, more, name, prose, remove, select, summary, text } from "./controls.js";
import { freeName, nameFault, namesIn, namesOf, renameInBudget, renameVariable, takenIn, variablesOf } from "./names.js";
import { sources } from "./sources.js";
import { changed, focusOn, setup, work } from "./state.js";
import { table } from "./tables.js";
import { h, link } from "./view.js";

/** @param {Part} budget @returns {string[]} What its equations define */
const defined = (budget) => budget.model.flatMap((/** @type {string} */ line) => (line.includes("=") ? line.split("=")[0].trim() : []));

/** An input that takes a column as it is needs that column's unit. @param {Part} input @param {Part} section */
function proposeUnit(input, section) {
  input.unit ||= variablesOf(section).find((x) => `=${x.name}` === input.value?.replaceAll(" ", ""))?.unit ?? "";
}

/** The inputs and the result follow the equations. @param {Part} section */
function followEquations(section) {
  const { budget } = section;
  const [results, [main]] = [defined(budget), budget.outputs];
  const used = budget.model.flatMap((/** @type {string} */ line) => namesIn(line.slice(line.indexOf("=") + 1)));
  const isUntouched = (/** @type {Part} */ x) => x.value === "0" && !x.description && !x.unit && !x.sources?.length;
  budget.inputs = budget.inputs.filter((/** @type {Part} */ x) => !isUntouched(x) || (used.includes(x.name) && !results.includes(x.name)));
  for (const each of new Set(used)) {
    if (nameFault(each, [...results, ...namesOf(budget.inputs)])) continue;
    const column = variablesOf(section).find((x) => x.name === each);
    const isSeries = column?.kind === "readings" && Number(column.count) > 1;
    const input = { name: each, description: column?.title ?? "", value: !column ? "0" : `=${each}`, sources: column?.kind === "standard" ? [{ kind: "standard", of: each }] : [] };
    proposeUnit(input, section);
    budget.inputs.push(isSeries ? { ...input, value: "", sources: [{ kind: "readings", values: `=${each}` }] } : input);
  }
  const last = results.findLast((x) => !namesOf(budget.outputs).includes(x));
  if (main && last && !results.includes(main.name) && !nameFault(last, [])) {
    if (!takenIn(section).includes(last)) renameVariable(section, main.name, last);
    main.name = last;
  }
  changed();
}

/** @param {Part} section @param {number} i */
function equation(section, i) {
  const { model } = section.budget;
  const control = formula(model, i, { label: `Equation ${i + 1}`, hint: "e = x - x_ref", commit: () => followEquations(section) }, "equation");
  return h("div.inline", {}, control, model.length > 1 && remove(model, i, `equation ${i + 1}`));
}

/** @param {Part} section @param {number} i */
function output(section, i) {
  const { outputs, inputs } = section.budget;
  const of = `result ${outputs[i].name}`;
  /** @param {string} from @param {string} to */
  const rename = (from, to) => {
    if (!defined(section.budget).includes(to)) renameInBudget(section, from, to);
    renameVariable(section, from, to);
  };
  return h("div.item", {},
    h("div.quantity", {},
      name(outputs[i], () => [...takenIn(section), ...namesOf(inputs)], rename, { of }),
      text(outputs[i], "description", { of, hint: "As printed, such as Error" }),
      i ? h("span") : select(section, "result_is"),
      text(outputs[i], "unit", { of, hint: i ? "" : section.unit || work.sheet.procedure.unit }),
      outputs.length > 1 && remove(outputs, i, of)),
    messages(outputs[i]));
}

/** @param {Part} section @param {number} i */
function input(section, i) {
  const { inputs } = section.budget;
  const own = inputs[i];
  const of = `input ${own.name}`;
  const commit = () => {
    proposeUnit(own, section);
    changed();
  };
  const hasReadings = own.sources?.some((/** @type {Part} */ x) => "values" in x);
  return h("div.item", { role: "group", "aria-label": of },
    h("div.quantity", {},
      name(own, () => [...namesOf(inputs), ...defined(section.budget)], (from, to) => renameInBudget(section, from, to), { of }),
      text(own, "description", { of }),
      figure(own, "value", { of, commit, ...(hasReadings ? { hint: "The readings' mean" } : {}) }),
      text(own, "unit", { of, hint: section.unit || work.sheet.procedure.unit }),
      remove(inputs, i, of)),
    messages(own, "name", "value", "unit"),
    h("div.beneath", {}, sources(own, section)),
    messages(own));
}

/** @param {string[]} words */
const headings = (...words) => h("div.quantity.headings", { "aria-hidden": "true" }, words.map((x) => h("span", {}, x)));

const CURVE_COLUMNS = [
  { key: "name" }, { key: "x", hint: "1; 2; 3" }, { key: "x_unit" }, { key: "y", hint: "1; 2; 3" }, { key: "y_unit" },
  { key: "u_y", hint: "From the scatter" }, { key: "degree", hint: "1" },
];

/** @param {Part} section */
function rarer(section) {
  const { budget } = section;
  const [inputs, outputs] = [budget.inputs, budget.outputs].map((parts) => namesOf(parts).map((x) => [x, x]));
  const end = (/** @type {number} */ i) => ({
    key: `between${i}`,
    label: i ? "And" : "Between",
    choices: inputs,
    get: (/** @type {Part} */ row) => row.between?.[i] ?? "",
    set: (/** @type {Part} */ row, /** @type {string} */ chosen) => ((row.between ??= [])[i] = chosen),
  });
  const together = {
    value: budget.simultaneous.map((/** @type {string[]} */ names) => names.join(", ")).join("; "),
    set: (/** @type {string} */ typed) => (budget.simultaneous = typed.split(";").map((group) => group.split(/[\s,]+/).filter(Boolean)).filter((group) => group.length)),
  };
  const further = () => add(budget.outputs, { name: defined(budget).find((x) => !namesOf(budget.outputs).includes(x)) ?? freeName("y", takenIn(section)) }, "name");
  const statements = Object.entries(setup.choices.conformity.statement);
  return h("div.folded", {},
    h("div.entries", {},
      labelled(select(budget, "equations", { value: budget.equations || "quantities" }), "Bare numbers suit an empirical formula."),
      labelled(text(budget, "simultaneous", together), "Inputs whose readings are paired, such as U, I."),
      labelled(prose(budget, "description", { label: "Note on the budget" }), "", "whole")),
    table(budget.correlations, [end(0), end(1), { key: "r" }], () => ({ between: [inputs[0]?.[0] ?? "", inputs[1]?.[0] ?? ""], r: "" }), "correlation"),
    table(budget.curves, CURVE_COLUMNS, () => ({ name: freeName("f", namesOf([...budget.inputs, ...budget.curves])) }), "curve for the equations"),
    h("div.adding", {}, link("+ Further result", further)),
    (outputs.length > 1 || budget.conformity.length > 0) &&
      h("div", {}, table(budget.conformity, [{ key: "output", choices: outputs.slice(1) }, { key: "lower" }, { key: "upper" }], () => ({ output: outputs[1]?.[0], statement: statements[0][0] }), "pair of limits for a further result")));
}

/** A stored budget leaves out what it has no use for. @param {Part} budget */
export function completeBudget(budget) {
  for (const key of ["model", "inputs", "outputs", "correlations", "simultaneous", "conformity", "curves"]) budget[key] ??= [];
  for (const key of ["coverage", "monte_carlo", "rounding"]) budget[key] ??= {};
  if (!budget.model.length) budget.model.push("");
  if (!budget.outputs.length) budget.outputs.push({ name: "e" });
}

/** @param {Part} section */
export function budgetCard(section) {
  const { budget } = section;
  const addEquation = () => {
    budget.model.unshift("");
    changed();
    focusOn(budget.model, 0);
  };
  const addInput = () => add(budget.inputs, { name: freeName("x1", namesOf(budget.inputs)), value: "0", sources: [] }, "name");
  const folded = ["correlations", "simultaneous", "conformity", "curves", "equations", "description"];
  const isOpen = isUnfolded(budget, folded);
  const stated = folded.filter((key) => budget[key]?.length).map((key) => key.replace("simultaneous", "inputs read together").replace("conformity", "further limits"));
  return card("Budget", "worked out for each row",
    h("div.stack", {}, budget.model.map((/** @type {string} */ _, /** @type {number} */ i) => equation(section, i))),
    messages(budget.model),
    headings("Result", "Description", "It is", "Unit"),
    h("div", {}, budget.outputs.map((/** @type {Part} */ _, /** @type {number} */ i) => output(section, i))),
    headings("Input", "Description", "Value", "Unit"),
    h("div", {}, budget.inputs.map((/** @type {Part} */ _, /** @type {number} */ i) => input(section, i))),
    h("div.adding", {}, link("+ Input", addInput), link("+ Earlier equation", addEquation), more(budget, "the budget"), !isOpen && stated.length > 0 && h("span.summary", {}, `Also set: ${stated.join(", ")}`)),
    isOpen && rarer(section),
    messages(budget, "inputs", "outputs"));
}

/** @param {Part} section */
export function coverageCard(section) {
  const { coverage, monte_carlo, rounding } = section.budget;
  const ofSection = ["k", "interpolate_dof", "least_U"];
  const isOpen = isUnfolded(coverage, ["interval"]) || [isUnfolded(monte_carlo, ["trials", "digits", "seed"]), isUnfolded(rounding, ["digits"])].some(Boolean);
  const services = [["", "The only one that fits"], ...setup.services.map((/** @type {string} */ x) => [x, x])];
  const folded = () =>
    h("div.entries.folded", {},
      labelled(formula(section, "least_U"), "Such as 0.04[%]*item.span."),
      labelled(formula(section, "k"), "For the GUM method. Where it gives nothing, k is found as usual."),
      labelled(select(rounding, "digits", { value: rounding.digits || "2" }, [["2", "2"], ["1", "1"]]), "", "fit"),
      labelled(select(rounding, "mode", { value: rounding.mode || "nearest" }), "", "fit"),
      labelled(select(coverage, "interval", { value: coverage.interval || "symmetric" }), "", "fit"),
      labelled(text(monte_carlo, "trials", { hint: "1000000, or adaptive" })),
      labelled(text(monte_carlo, "digits", { hint: "2" }), "", "narrow"),
      labelled(text(monte_carlo, "seed", { hint: "1" }), "", "narrow"),
      check(section, "interpolate_dof", { help: "Student's factor at the effective degrees of freedom themselves, not at the whole number below." }));
  return card("Expanded uncertainty", "",
    h("div.entries", {},
      labelled(select(coverage, "method", { value: coverage.method || "auto" }), "", "fit"),
      labelled(text(coverage, "p", { hint: coverage.k ? "From k" : "95 %" }), "", "narrow"),
      labelled(text(coverage, "k"), "", "narrow"),
      labelled(select(section, "service", {}, services)),
      more(coverage, "the expanded uncertainty")),
    isOpen ? folded() : [summary(section, ofSection), summary(rounding, ["digits", "mode"]), summary(monte_carlo, ["trials"])],
    messages(section.budget),
    messages(section, ...ofSection, "service"));
}
