// @ts-check
// The table of a section's columns, or of fields.
/** @import { Part } from "./state.js" */
import { add, check, choicesOf, formula, isUnfolded, labelled, messages, more, movers, name, prose, remove, select, summary, text } from "./controls.js";
import { freeName, moveEntries, renameVariable, takenIn } from "./names.js";
import { followUnit } from "./sample.js";
import { newPart, setup, undoable, work } from "./state.js";
import { h, link } from "./view.js";

const OF_ALL = ["name", "title", "kind", "printed", "symbol", "when", "after_result", "aside"];
const ENTERED = ["help", "default", "optional"];
const NUMBERS = ["role", "unit", "difference", "step"];
/** @type {Record<string, string[]>} The fields that apply to each kind */
const OF_KIND = {
  setting: [...NUMBERS, ...ENTERED, "most"],
  value: [...NUMBERS, ...ENTERED, "most"],
  readings: [...NUMBERS, ...ENTERED, "count", "least", "most", "falling"],
  formula: [...NUMBERS, "formula", "digits"],
  standard: [...NUMBERS, ...ENTERED, "standard", "pick", "at", "function", "frequency", "digits"],
  choice: [...ENTERED, "options"],
  text: ENTERED,
};
const ALWAYS_SHOWN = ["name", "title", "kind", "unit", "role", "printed", "formula", "standard", "at", "pick", "options", "count", "aside"];
/** @type {Record<string, string>} */
const KINDS = {
  setting: "Typed once, and kept for the next calibration: a nominal value, a range, a limit.",
  readings: "Read at each calibration, and again after an adjustment.",
  value: "Measured at each calibration, but not again after an adjustment.",
  formula: "Worked out from other columns and fields.",
  standard: "A standard's value, with its uncertainty.",
  choice: "In a formula it is worth 1, 2, 3, … in the order of its options.",
  text: "Words, such as a medium or a position.",
};
const ROLES = "A tolerance in %, the CMC and the chart go by the nominal value, or else the reference value. The XML names the reference value and the indication.";
/** @type {Record<string, string>} */
const HELP = {
  symbol: "Printed under the title, such as p_s.",
  when: "A condition on fields, such as sequence = 2.",
  default: "For an empty cell. A formula starts with =.",
  step: "Such as r, or 0.01[%].",
  function: "Such as DCV.",
  difference: "It takes no offset between °C, °F and K.",
};

/** @param {Part} variable @param {string} key */
const isSet = (variable, key) => String(variable[key] ?? "") !== String(setup.defaults.variable[key] ?? "");
/** @param {Part} variable @param {string} key */
const applies = (variable, key) => OF_ALL.includes(key) || OF_KIND[variable.kind].includes(key) || isSet(variable, key);

/** What the new kind has no use for is put aside, and comes back with the old kind. @param {Part} variable @param {string} kind */
function setKind(variable, kind) {
  const aside = (variable.aside ??= {});
  for (const key of Object.keys(setup.defaults.variable).filter((x) => !OF_ALL.includes(x))) {
    if (OF_KIND[kind].includes(key)) variable[key] = aside[key] ?? variable[key];
    else if (isSet(variable, key)) [aside[key], variable[key]] = [variable[key], structuredClone(setup.defaults.variable[key])];
    if (OF_KIND[kind].includes(key)) delete aside[key];
  }
  variable.kind = kind;
  if (kind === "standard") variable.standard ||= work.sheet.procedure.standards[0]?.name ?? "";
}

/** @param {Part} variable @param {string} key */
function rarer(variable, key) {
  if (typeof setup.defaults.variable[key] === "boolean") return check(variable, key, { help: HELP[key] });
  if (key === "default" && variable.kind === "choice") return labelled(select(variable, key, {}, ["", ...variable.options].map((x) => [x, x])));
  if (key === "default") return labelled(formula(variable, key, {}, "figure"), HELP[key]);
  return labelled((setup.formulas.columns.includes(key) ? formula : text)(variable, key), HELP[key], "");
}

/** The bench shows every reading that there is, so fewer cells mean fewer sample readings. @param {Part} variable @param {Part | null} section */
function shortenSample(variable, section) {
  const [count, entry] = [Number(variable.count), work.sheet.sections[section?.name]];
  const longer = (entry?.rows ?? []).filter((/** @type {Part} */ row) => [row.cells, row.left].some((cells) => cells[variable.name]?.length > count));
  if (!Number.isInteger(count) || count < 1 || !longer.length) return;
  undoable(`The trial keeps the first ${count > 1 ? `${count} readings` : "reading"} of ${variable.name} in each row.`, () => {
    for (const row of longer) {
      for (const cells of [row.cells, row.left]) cells[variable.name]?.splice(count);
      row.excluded = row.excluded.filter((/** @type {Part} */ x) => x.column !== variable.name || x.index < count);
    }
  });
}

/** What the kind cannot do without. @param {Part} variable @param {Part | null} section */
function definition(variable, section) {
  const of = variable.name;
  const standards = work.sheet.procedure.standards.map((/** @type {Part} */ x) => [x.name, x.title || x.name]);
  const options = { value: variable.options.join("\n"), set: (/** @type {string} */ lines) => (variable.options = lines.split("\n")) };
  return [
    applies(variable, "formula") && h("div.inline", {}, h("span.sign", {}, "="), formula(variable, "formula", { of })),
    applies(variable, "count") && h("label.inline", {}, text(variable, "count", { of, style: "short", commit: () => shortenSample(variable, section) }), h("span", {}, "in each row")),
    applies(variable, "options") && h("div.inline", {}, prose(variable, "options", { of, hint: "One option on each line", ...options })),
    applies(variable, "standard") &&
      h("div.inline", {},
        select(variable, "standard", { of }, standards),
        h("span", {}, "read at"),
        formula(variable, "at", { of, hint: variable.pick ? "" : "Its setting or reading" }),
        check(variable, "pick", { label: "Pieces are named", help: "The technician names them, as in 100 g + 50 g." })),
  ];
}

/** @param {Part[]} list @param {number} i @param {Part | null} section @param {boolean} isColumn */
function row(list, i, section, isColumn) {
  const variable = list[i];
  const of = variable.name;
  const isFlag = (/** @type {string} */ key) => Number(typeof setup.defaults.variable[key] === "boolean");
  const folded = Object.keys(setup.defaults.variable).filter((key) => applies(variable, key) && !ALWAYS_SHOWN.includes(key) && (isColumn || key !== "after_result"));
  const kinds = choicesOf(variable, "kind").filter(([kind]) => section || kind !== "readings");
  const copy = () => add(list, { ...structuredClone(variable), name: freeName(of, takenIn(section)), role: "" }, "name", i + 1);
  const usual = section?.unit || work.sheet.procedure.unit;
  const setUnit = (/** @type {string} */ unit) => {
    const users = work.sheet.procedure.sections.flatMap((/** @type {Part} */ x) => x.columns).filter((/** @type {Part} */ x) => x.standard === variable.standard);
    if (users.length === 1) followUnit(work.sheet.standards[variable.standard] ?? [], variable.unit || usual, unit || usual);
    variable.unit = unit;
  };
  const isOpen = isUnfolded(variable, folded);
  return h("div.item", { role: "group", "aria-label": of },
    h("div.variable", {},
      name(variable, () => takenIn(section), (from, to) => renameVariable(section, from, to), { of }),
      text(variable, "title", { of }),
      select(variable, "kind", { of, help: KINDS[variable.kind], set: (kind) => setKind(variable, kind) }, kinds),
      applies(variable, "unit") ? text(variable, "unit", { of, hint: usual, set: setUnit }) : h("span"),
      applies(variable, "role") ? select(variable, "role", { of, help: ROLES }) : h("span"),
      check(variable, "printed", { of }),
      more(variable, of),
      remove(list, i, of, () => moveEntries(section, of))),
    h("div.beneath", {},
      definition(variable, section),
      isOpen
        ? h("div.folded", {},
            h("div.entries", {}, folded.sort((a, b) => isFlag(a) - isFlag(b)).map((key) => rarer(variable, key))),
            h("div", {}, movers(list, i, ["Move up", "Move down"]), link("Duplicate", copy)))
        : summary(variable, folded.filter((key) => key !== "help" && (key !== "difference" || variable.role !== "resolution")), setup.defaults.variable)),
    messages(variable));
}

/** @param {Part[]} list @param {Part | null} section @param {string} kind @param {boolean} printed */
export function addVariable(list, section, kind, printed) {
  const variable = newPart("variable", { name: freeName("x1", takenIn(section)), printed });
  setKind(variable, kind);
  add(list, variable, "name");
}

/** @param {Part | null} section Null for the fields of the whole procedure @param {"columns" | "fields"} key */
export function variablesTable(section, key) {
  const list = (section ?? work.sheet.procedure)[key];
  const isColumn = key === "columns";
  const offered = isColumn ? ["readings", "formula", "setting", "standard"] : ["setting", "value", "choice", "text", "formula"];
  const words = setup.choices.columns.kind;
  const headings = ["Name", "Title", "Kind", "Unit", "Stands for", "Print"];
  return [
    list.length > 0 && h("div.variable.headings", { "aria-hidden": "true" }, headings.map((x) => h("span", {}, x))),
    h("div", {}, list.map((/** @type {Part} */ _, /** @type {number} */ i) => row(list, i, section, isColumn))),
    messages(list),
    h("div.adding", {}, offered.map((kind) => link(`+ ${words[kind]}`, () => addVariable(list, section, kind, isColumn), { title: KINDS[kind] }))),
  ];
}
