// @ts-check
// The item and the standards that the procedure is tried on.
/** @import { Part } from "./state.js" */
import { add, choicesOf, labelled, messages, prose, remove, select, text } from "./controls.js";
import { changed, newPart, post, report, setup, undoable, work } from "./state.js";
import { table } from "./tables.js";
import { h, link } from "./view.js";

/** @type {Record<string, string[]>} The ways that can be typed here, with their columns. A curve comes from the lab's records. */
const COLUMNS = {
  points: ["label", "nominal", "value", "U", "k", "drift", "mpe"],
  table: ["nominal", "correction", "U", "k", "drift"],
  specification: ["low", "high", "relative", "floor", "combine", "function", "frequency_low", "frequency_high"],
};

/** A standard that covers any point, so that the trial works at once. @returns {Part} */
export const newSample = () => ({ ...structuredClone(setup.blank.standards.reference[0]), unit: work.sheet.procedure.unit });

/** Made-up standards stay in the unit that they are used in. @param {Part[]} standards @param {string} from @param {string} to */
export function followUnit(standards, from, to) {
  for (const standard of standards) if (standard.unit === from && !standard.id) standard.unit = to;
}

/** @param {Part} standard @param {string} way */
function setWay(standard, way) {
  const [kept, hidden] = way === "specification" ? ["specification", "points"] : ["points", "specification"];
  const aside = (standard.aside ??= {});
  if (standard[hidden].length) [aside[hidden], standard[hidden]] = [standard[hidden], []];
  if (!standard[kept].length) standard[kept] = aside[kept] ?? [];
  standard.way = way;
}

/** @param {Part} standard */
function figures(standard) {
  const isSpecification = standard.way === "specification";
  const [rows, kind] = isSpecification ? [standard.specification, "line"] : [standard.points, "point"];
  const filled = Object.keys(setup.defaults[kind]).filter((key) => rows.some((/** @type {Part} */ row) => row[key]));
  const columns = [...new Set([...COLUMNS[standard.way], ...filled])].map((key) => ({
    key,
    label: standard.way === "table" && key === "nominal" ? "Its reading" : undefined,
    choices: key === "combine" ? choicesOf(rows, key) : undefined,
  }));
  return [
    h("div.entries", {},
      labelled(text(standard, "name")),
      labelled(select(standard, "way", { set: (way) => setWay(standard, way) }, choicesOf(standard, "way").filter(([way]) => way in COLUMNS)), "", "fit"),
      labelled(text(standard, "unit", { label: "Unit" }), "", "narrow"),
      isSpecification && [labelled(text(standard, "k"), "", "fit"), labelled(text(standard, "confidence", { hint: standard.k ? "" : "Rectangular" }), "", "fit")]),
    table(rows, columns, () => newPart(kind, isSpecification ? {} : { U: "" }), kind),
  ];
}

/** One of the lab's stays as its certificate has it. @param {Part} standard */
function cited(standard) {
  const detach = () => undoable("It is now a sample, and cites no certificate.", () => {
    const { way, unit, points, specification, confidence, k } = standard;
    Object.assign(standard, newPart("standard", { name: `${standard.name} (sample)`, way, unit, points, specification, confidence, k }));
  });
  const words = [standard.name, standard.serial_number && `no. ${standard.serial_number}`, standard.certificate && `certificate ${standard.certificate}`];
  return h("p", {}, words.filter(Boolean).join(", "), " ", standard.way in COLUMNS && link("Edit its figures as a sample", detach));
}

/** @param {Part} role */
function standardsOf(role) {
  const all = work.sheet.standards;
  /** @type {Part[]} */
  const list = all[role.name] ?? [];
  const title = role.title || role.name;
  const take = async (/** @type {any} */ { target }) => {
    const taken = await post("standard", { standard: target.value, predicted: role.predicted ? "1" : "" }).catch(report);
    if (!taken) return changed();
    // It joins others of the lab's, as a second set of weights does, and replaces what was made up.
    undoable(`${taken.name} is now the trial's “${title}”.`, () => (all[role.name] = [...list.filter((x) => x.id && x.id !== taken.id), taken]));
  };
  const options = [["", "+ One of the lab's"], ...setup.standards].map(([value, words]) => h("option", { value }, words));
  const each = list.map((standard, i) =>
    h("div.item.sample", {}, remove(list, i, `${standard.name || "the sample"} as ${title}`), standard.id || !(standard.way in COLUMNS) ? cited(standard) : figures(standard), messages(standard)));
  return h("div", { role: "group", "aria-label": title },
    h("h3", {}, title),
    h("div", {}, each),
    messages(all, role.name),
    h("div.adding", {},
      options.length > 1 && h("select.menu", { "aria-label": `Take one of the lab's standards as ${title}`, value: "", onchange: take }, options),
      link("+ A made-up one", () => add((all[role.name] = list), newSample(), "name"))));
}

export function sampleView() {
  const { sheet } = work;
  const { item, procedure } = sheet;
  const sections = [["", "Any"], ...procedure.sections.map((/** @type {Part} */ x) => [x.name, x.title || x.name])];
  const hasRanges = item.ranges.length > 0 || procedure.sections.some((/** @type {Part} */ x) => x.columns.some((/** @type {Part} */ column) => column.role === "range"));
  return [
    h("h3", {}, "Item"),
    h("div.entries", {},
      labelled(text(item, "name", { label: "Name of the item" })),
      labelled(text(item, "range", { hint: "0 to 25 mm" })),
      labelled(text(item, "resolution", { hint: "0.001 mm" }), "", "fit"),
      labelled(text(item, "accuracy_class"), "", "fit")),
    hasRanges && h("div", {}, table(item.ranges, [{ key: "range" }, { key: "resolution" }, { key: "tolerance" }, { key: "section", choices: sections }], () => newPart("range"), "range")),
    messages(item),
    h("div", {}, procedure.standards.map(standardsOf)),
    h("div.entries.about", {}, labelled(prose(sheet, "about", { label: "About the sample" }), "For the approver: where the readings come from, and what the results should be.", "whole")),
  ];
}
