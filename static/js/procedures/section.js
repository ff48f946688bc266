// @ts-check
// The tab of one section.
/** @import { Part } from "./state.js" */
import { budgetCard, coverageCard } from "./budget.js";
import { add, card, check, choicesOf, formula, isUnfolded, labelled, messages, more, movers, name, prose, remove, select, summary, text } from "./controls.js";
import { freeName, namesOf, redirect, renameSection, renameVariable, takenIn } from "./names.js";
import { changed, focusOn, newPart, screen, setup, undoable, work } from "./state.js";
import { table } from "./tables.js";
import { addVariable, variablesTable } from "./variables.js";
import { h, link } from "./view.js";

const FOLDED = ["optional", "when", "annex", "rows_from", "interleaved", "instructions"];
const KEPT_KINDS = ["setting", "text", "choice"];

/** A new check passes in the trial, so that the trial goes on working. @param {string} id */
const passed = (id) => newPart("row", { id, cells: { outcome: ["pass"] } });

/** Adds a section after the others. One of results starts as the blank procedure's. @param {string} kind */
export function addSection(kind) {
  const { sheet } = work;
  const blank = structuredClone(setup.blank);
  const [start] = blank.procedure.sections;
  const columns = [newPart("variable", { name: freeName("readings", namesOf(sheet.procedure.fields)), title: "Readings", kind: "readings", count: "3", printed: true })];
  const own = { test: { title: "Test", columns }, checks: { title: "Checks", checks: [{ name: "check1", title: "The item is clean and undamaged" }] } }[kind];
  const section = own ? newPart("section", { kind, ...own }) : start;
  section.name = freeName(kind, takenIn(null));
  const sample = kind === "checks" ? passed("check1") : newPart("row", { cells: { [columns[0].name]: ["10.01", "10.02", "10.01"] } });
  sheet.sections[section.name] = own ? { rows: [sample] } : blank.sections.results;
  if (!own && !sheet.procedure.standards.length) Object.assign(sheet, { standards: blank.standards }).procedure.standards = blank.procedure.standards;
  for (const column of section.columns) if (column.standard) column.standard = sheet.procedure.standards[0].name;
  screen.tab = sheet.procedure.sections.push(section) - 1;
  for (const variable of [...section.fields, ...section.columns].filter((x) => namesOf(sheet.procedure.fields).includes(x.name))) {
    const free = freeName(variable.name, takenIn(section));
    renameVariable(section, variable.name, free);
    variable.name = free;
  }
  changed("sample");
  focusOn(section, "title");
}

/** What the new kind has no use for is put aside, and comes back with the old kind. @param {Part} section @param {string} kind */
function setKind(section, kind) {
  const unused = { results: ["checks"], test: ["checks", "budget"], checks: ["budget", "columns", "criteria", "curve", "points"] }[kind] ?? [];
  const aside = (section.aside ??= {});
  for (const key of unused) if (!(key in aside)) [aside[key], section[key]] = [section[key], newPart("section")[key]];
  for (const key of Object.keys(aside).filter((x) => !unused.includes(x))) {
    section[key] = aside[key];
    delete aside[key];
  }
  section.kind = kind;
}

/** @param {Part} section @param {number} position */
function about(section, position) {
  const { sections } = work.sheet.procedure;
  const earlier = sections.slice(0, position).map((/** @type {Part} */ x) => [x.name, x.title || x.name]);
  const copy = () => {
    const twin = { ...structuredClone(section), name: freeName(section.name, takenIn(null)) };
    work.sheet.sections[twin.name] = structuredClone(work.sheet.sections[section.name] ?? {});
    screen.tab = position + 1;
    sections.splice(position + 1, 0, twin);
    redirect(section.name, twin.name, twin); // or the copy would work on the original's columns
    changed("sample");
    focusOn(twin, "title");
  };
  const drop = () =>
    undoable(`Removed: the section “${section.title || section.name}”.`, () => {
      sections.splice(position, 1);
      delete work.sheet.sections[section.name];
    });
  const folded = () =>
    h("div.folded", {},
      h("div.entries", {},
        labelled(prose(section, "instructions"), "", "whole"),
        labelled(name(section, () => takenIn(null), renameSection), `Other sections reach it as ${section.name}.x`),
        labelled(formula(section, "when"), "A condition on the general fields."),
        labelled(select(section, "rows_from", {}, [["", "None"], ...earlier]), "For further formulas on those rows."),
        check(section, "optional"),
        check(section, "annex"),
        check(section, "interleaved", { help: "A1 B1 A2 B2, and not A1 A2 B1 B2." })),
      h("div", {}, movers(sections, position, ["Move left", "Move right"], (to) => (screen.tab = to)), link("Duplicate the section", copy), sections.length > 1 && link("Remove the section", drop)));
  const isOpen = isUnfolded(section, [...FOLDED, "name"]);
  return h("div.card", {},
    h("div.entries", {},
      labelled(text(section, "title", { label: "Title of the section" })),
      labelled(select(section, "kind", { set: (kind) => setKind(section, kind) }), "", "fit"),
      section.kind !== "checks" && labelled(text(section, "unit", { hint: work.sheet.procedure.unit }), "", "narrow"),
      more(section, "the section")),
    isOpen ? folded() : summary(section, FOLDED),
    messages(section, "title", "name", "kind", "unit", ...FOLDED));
}

/** @param {Part} section */
const verdictNames = (section) => namesOf([...section.criteria, ...section.checks]);

/** @param {Part} section */
function checksCard(section) {
  const { checks } = section;
  /** @param {string} from @param {string} to */
  const rename = (from, to) => {
    for (const row of work.sheet.sections[section.name]?.rows ?? []) if (row.id === from) row.id = to;
  };
  const rows = checks.map((/** @type {Part} */ each, /** @type {number} */ i) => {
    const of = `check ${i + 1}`;
    const isOpen = isUnfolded(each, ["name"]);
    return h("div.item", {},
      h("div.inline", {}, text(each, "title", { of }), more(each, of), remove(checks, i, of)),
      isOpen && h("div.entries.folded", {}, labelled(name(each, () => verdictNames(section), rename), "", "fit"), movers(checks, i, ["Move up", "Move down"])),
      messages(each));
  });
  const another = () => {
    const [id, entry] = [freeName("check1", verdictNames(section)), (work.sheet.sections[section.name] ??= {})];
    entry.rows = [...(entry.rows ?? []).filter((/** @type {Part} */ row) => row.id !== id), passed(id)];
    add(checks, { name: id, title: "" }, "title");
  };
  return card("Checks", "each passes, fails or gets a remark", h("div", {}, rows), messages(checks), h("div.adding", {}, link("+ Check", another)));
}

/** @param {Part} section */
function conformityCard(section) {
  const { criteria } = section;
  const rows = criteria.map((/** @type {Part} */ each, /** @type {number} */ i) => {
    const of = `criterion ${i + 1}`;
    const isOpen = isUnfolded(each, ["name"]);
    return h("div.item", {},
      h("div.inline", {}, text(each, "title", { of, hint: "As printed: U ≤ MPE/3" }), formula(each, "holds", { of, hint: "U <= mpe/3" }), more(each, of), remove(criteria, i, of)),
      isOpen
        ? h("div.entries.folded", {},
            labelled(select(each, "of"), "", "fit"),
            labelled(name(each, () => verdictNames(section), () => {}), "", "fit"),
            check(each, "blocks", { help: "Where it fails, its title is shown as a fault, and no certificate can be issued." }))
        : summary(each, ["of", "blocks"], setup.defaults.criterion),
      messages(each));
  });
  const another = () => add(criteria, newPart("criterion", { name: freeName("criterion1", verdictNames(section)) }), "title");
  const help = "As a data sheet writes it, such as 0.5 % + 2 digits, or a formula after =. A calibration may give its own.";
  return card("Conformity", "",
    section.kind === "results" && h("div.entries", {}, labelled(formula(section, "tolerance", {}, "figure"), help, "whole")),
    messages(section, "tolerance"),
    rows.length > 0 && h("div.inline.headings", { "aria-hidden": "true" }, h("b", {}, "Criterion"), h("b", {}, "Passes when")),
    h("div", {}, rows),
    h("div.adding", {}, link("+ Criterion", another, { title: "A further limit, such as one on the scatter or on U" })));
}

/** @param {Part} section */
function curveCard(section) {
  const { curve } = section;
  const numeric = section.columns.filter((/** @type {Part} */ x) => !["text", "choice"].includes(x.kind));
  const names = namesOf([...numeric, ...(section.budget.outputs ?? [])]).map((x) => [x, x]);
  return card("Fitted curve", "a polynomial through the rows",
    h("div.entries", {},
      labelled(text(curve, "title", { label: "Title of the curve" })),
      labelled(select(curve, "y", {}, names), "", "fit"),
      labelled(select(curve, "x", {}, names), "", "fit"),
      labelled(text(curve, "degree"), "", "narrow"),
      check(curve, "through_zero")),
    h("div.entries", {},
      labelled(formula(curve, "u_common"), "In y, such as the standard's. It does not average down."),
      labelled(formula(curve, "step"), "Of interpolated values, such as 10[°C]. Empty: no table."),
      labelled(formula(curve, "u_y"), "Empty: from the scatter about the curve."),
      labelled(formula(curve, "u_x")),
      curve.step && labelled(text(curve, "table_title"))),
    messages(curve),
    h("div.adding", {}, link("Remove the curve", () => undoable("Removed: the curve.", () => (section.curve = null)))));
}

/** @param {Part} section @returns {Part[]} The columns that are kept from one calibration to the next */
const keptColumns = (section) => section.columns.filter((/** @type {Part} */ x) => KEPT_KINDS.includes(x.kind) || (x.kind === "standard" && x.pick));

/** @param {Part} section */
function takePoints(section) {
  const kept = namesOf(keptColumns(section));
  const point = (/** @type {Part} */ { label, tolerance, service, cells }) => newPart("row", { label, tolerance, service, cells: Object.fromEntries(Object.entries(structuredClone(cells)).filter(([key]) => kept.includes(key))) });
  const rows = work.sheet.sections[section.name]?.rows ?? [];
  undoable("The starting points are now the trial's.", () => (section.points = rows.length ? rows.map(point) : [newPart("row")]));
}

/** @param {Part} section */
function pointsCard(section) {
  const cells = keptColumns(section).map((x) => ({
    key: `cells.${x.name}`,
    label: x.title || x.name,
    get: (/** @type {Part} */ row) => (row.cells[x.name] ?? []).join(x.kind === "standard" ? " + " : "; "),
    set: (/** @type {Part} */ row, /** @type {string} */ typed) => (typed ? (row.cells[x.name] = [typed]) : delete row.cells[x.name]),
  }));
  const services = [["", ""], ...setup.services.map((/** @type {string} */ x) => [x, x])];
  const ofResults = section.kind === "results" ? [{ key: "tolerance" }, ...(services.length > 1 ? [{ key: "service", choices: services }] : [])] : [];
  return card("Starting points", "for an item's first calibration",
    table(section.points, [...cells, { key: "label" }, ...ofResults], () => newPart("row"), "point"),
    h("div.adding", {}, link("Take the trial's points", () => takePoints(section))));
}

/** @param {Part} section */
function printedCard(section) {
  const all = choicesOf(section, "result_columns");
  const boxes = all.map(([key, label]) => {
    const onchange = (/** @type {boolean} */ on) => (section.result_columns = all.map(([x]) => x).filter((x) => (x === key ? on : section.result_columns.includes(x))));
    return check(section, `result_columns.${key}`, { label, checked: section.result_columns.includes(key), onchange });
  });
  return card("Printed", section.kind === "results" ? "beside the ticked columns and the result" : "",
    section.kind === "results" && h("div.switches", {}, boxes, check(section, "chart", { label: "Chart" })),
    h("div.entries", {}, labelled(prose(section, "note"), "", "whole")),
    messages(section, "note", "result_columns"));
}

/** @param {number} position */
export function sectionTab(position) {
  const section = work.sheet.procedure.sections[position];
  const [hasRows, hasBudget] = [section.kind !== "checks", section.kind === "results"];
  const addCurve = () => {
    const x = section.columns.find((/** @type {Part} */ column) => column.role === "nominal") ?? section.columns[0];
    section.curve = newPart("curve", { title: "Calibration curve", x: x?.name, y: (section.budget.outputs?.[0] ?? section.columns.at(-1))?.name });
    changed();
    focusOn(section.curve, "u_common");
  };
  const [head, ...cards] = [
    about(section, position),
    (!hasRows || section.checks.length > 0) && checksCard(section),
    (hasRows || section.columns.length > 0) && card("Columns", "one value, or one series, in each row", variablesTable(section, "columns")),
    section.fields.length > 0 && card("Fields", "one value for the whole section", variablesTable(section, "fields")),
    hasBudget && budgetCard(section),
    hasBudget && coverageCard(section),
    (hasRows || section.criteria.length > 0) && conformityCard(section),
    section.curve && curveCard(section),
    section.points.length > 0 && pointsCard(section),
    printedCard(section),
  ];
  const further = h("div.adding", {},
    !section.fields.length && link("+ Field", () => addVariable(section.fields, section, "setting", false), { title: "One value for the whole section" }),
    hasRows && !section.curve && link("+ Fitted curve", addCurve),
    hasRows && !section.points.length && !section.rows_from && link("+ Starting points", () => takePoints(section), { title: "The rows that a first calibration starts with" }));
  return [head, messages(section), cards, further];
}
