// The sections below the inputs: correlations, tolerances, and how the result is worked out and stated.

import { labelled, menu, selectBox, suggesting, textArea, textBox } from "./controls.js";
import { button, byId, el, fill, focusOn, removeButton, rowOf, setText, showRows } from "./dom.js";
import { removeFrom } from "./notices.js";
import { place } from "./places.js";
import { sameName } from "./renaming.js";
import { changed, on, setup, work } from "./state.js";

const GUARD_BANDS = [["0", "Simple acceptance"], ["0.83", "ISO 14253-1"], ["1", "Guard band of U"], ["1.5", "Three sigma"], ["3", "Six sigma"],
  ["rss", "Root sum of squares"], ["managed", "Managed (Dobbert)"]];
const inputNames = () => work.sheet.inputs.map(({ name }) => name);
const figure = (owner, key, label, placeholder, more) => textBox(owner, key, label, { style: "figure", placeholder, ...more });
const inOwnMark = (text) => text.replace(".", work.sheet.marks[0]);

// Controls that list the inputs are filled again when those change, and each summary after any change.
let [nameLists, summaries] = [[], []];

function listingInputs(element, show) {
  nameLists.push(show);
  show();
  return element;
}

function section(title, summarise, ...content) {
  const note = el("span.muted");
  summaries.push(() => setText(note, summarise()));
  return el("details.card.setting", { "data-messages": true }, el("summary", {}, el("strong", {}, title), note), content);
}

/** A list of rows that can be added and removed. */
function rowsOf(key, what, start, content) {
  const items = work.sheet[key];
  const list = el("div");
  const show = () => showRows(list, items, (item) => place(item, "",
    el("div.setting-row", { role: "group", "aria-label": what, "data-messages": true }, content(item),
      removeButton(`Remove the ${what.toLowerCase()}`, () => { removeFrom(items, item, `A ${what.toLowerCase()}`, show); add.focus(); }))));
  const add = button(`+ ${what}`, () => {
    items.push(start());
    show();
    changed();
    focusOn(rowOf(items.at(-1)));
  }, "quiet.add", { "aria-label": `Add a ${what.toLowerCase()}` });
  show();
  return place(work.sheet, key, el("div", { "data-messages": true }, list, add));
}

function inputMenu(pair, i, label) {
  const control = menu([], "", { "aria-label": label, oninput: () => { pair[i] = control.value; changed(); } });
  return labelled(listingInputs(place(pair, i, control), () => {
    fill(control, [...new Set([...inputNames(), pair[i]])].map((name) => el("option", { value: name }, name)));
    control.value = pair[i];
  }));
}

function members(group) {
  const boxes = el("div.members");
  function box(name) {
    const at = () => group.findIndex((member) => sameName(member, name));
    const oninput = (event) => {
      if (event.target.checked) group.push(name);
      else group.splice(at(), 1);
      changed();
    };
    return el("label.check", {}, el("input", { type: "checkbox", checked: at() >= 0, oninput }), name);
  }
  return listingInputs(boxes, () => {
    const names = inputNames();
    fill(boxes, [...names, ...group.filter((member) => !names.some((name) => sameName(name, member)))].map(box));
  });
}

const counted = (items, what) => items.length > 0 && `${items.length} ${what}${items.length > 1 ? "s" : ""}`;

function correlations(sheet) {
  const withReadings = () => sheet.inputs.filter(({ sources }) => sources.some(({ kind }) => kind === "readings"));
  return section("Correlations",
    () => [counted(sheet.correlations, "pair"), counted(sheet.simultaneous, "group")].filter(Boolean).join(", ") || "The inputs are independent",
    el("p.muted", {}, "State a coefficient between two inputs, from −1 to 1."),
    rowsOf("correlations", "Correlation", () => ({ between: [0, 1].map((i) => inputNames()[i] ?? ""), r: "" }), (item) => [
      inputMenu(item.between, 0, "First input"),
      inputMenu(item.between, 1, "Second input"),
      labelled(figure(item, "r", "Coefficient r", "", { "aria-required": "true" })),
    ]),
    el("p.muted", {}, "Or tick inputs that were read together, set by set. Their readings then give the correlations."),
    rowsOf("simultaneous", "Group read together", () => (sheet.simultaneous.length ? [] : withReadings().map(({ name }) => name)), members));
}

function processOf(tolerance) {
  const process = tolerance.process ??= {};
  return el("details.process.small", { open: Object.values(process).some(Boolean) },
    el("summary", {}, "Global risks"),
    el("p.muted", {}, "How are the true values of all such items spread? State the share that is in tolerance, or else their mean and standard deviation."),
    place(process, "", el("div.setting-row", { role: "group", "aria-label": "Process", "data-messages": true },
      labelled(figure(process, "in_tolerance", "In tolerance", "%")),
      labelled(figure(process, "mean", "Mean")),
      labelled(figure(process, "u", "Standard deviation")),
      labelled(selectBox(process, "distribution", "Distribution of the items", [["normal", "Normal"], ["gamma", "Gamma"], ["lognormal", "Lognormal"]])))));
}

function conformity(sheet) {
  return section("Conformity", () => counted(sheet.conformity, "tolerance") || "No tolerance",
    el("p.muted", {}, "Limits for the result, in its unit or with their own. One is enough. The guard band is a multiple of U, or rss or managed."),
    rowsOf("conformity", "Tolerance", () => ({}), (item) => [
      labelled(figure(item, "lower", "Lower limit")),
      labelled(figure(item, "upper", "Upper limit")),
      suggesting(figure(item, "guard_band", "Guard band", "0"), GUARD_BANDS.map(([value, label]) => [inOwnMark(value), label])),
      labelled(selectBox(item, "statement", "Statement", [["binary", "Pass or fail"], ["four_way", "Also conditional"]])),
      labelled(textBox(item, "output", "For the result", { style: "figure.short", list: "result-names" })),
      processOf(item),
    ]));
}

function reporting({ coverage, monte_carlo: simulation, rounding }) {
  const methods = [["auto", "Automatic"], ...Object.entries(setup.methods)];
  const fields = (owner, title, ...controls) =>
    place(owner, "", el("div.setting-row", { role: "group", "aria-label": title, "data-messages": true }, el("strong.row-title", {}, title), controls));
  const summarise = () => [
    coverage.p?.trim() ? `p = ${coverage.p}` : !coverage.k?.trim() && "p = 95 %",
    coverage.k?.trim() && `k = ${coverage.k}`,
    setup.methods[coverage.method] ?? "automatic method",
    `U to ${rounding.digits?.[0] === "1" ? "1 digit" : "2 digits"}${rounding.mode === "up" ? ", rounded up" : ""}`,
  ].filter(Boolean).join(" · ");
  return section("Coverage, method and rounding", summarise,
    fields(coverage, "Coverage",
      suggesting(figure(coverage, "p", "Probability p", "95 %"), ["95 %", "95.45 %", "99 %", "99.73 %"].map((text) => [inOwnMark(text)])),
      labelled(figure(coverage, "k", "Fixed factor k", "Worked out")),
      labelled(selectBox(coverage, "method", "Reported method", methods))),
    fields(simulation, "Monte Carlo",
      suggesting(figure(simulation, "trials", "Trials", "1 000 000"), [["adaptive", "Until the digits are stable"], ["1e5"], ["1e7"], ["1e8"]]),
      labelled(figure(simulation, "digits", "Stable digits", "2")),
      labelled(figure(simulation, "seed", "Seed", "Drawn")),
      labelled(selectBox(coverage, "interval", "Interval", [["symmetric", "Symmetric"], ["shortest", "Shortest"]]))),
    fields(rounding, "Rounding",
      labelled(selectBox(rounding, "digits", "Digits of U", [["2", "Two"], ["1", "One"]])),
      labelled(selectBox(rounding, "mode", "Direction", [["nearest", "To the nearest"], ["up", "Up"]]))));
}

function notes(sheet) {
  return section("Description", () => sheet.description?.trim() || "None",
    el("div.setting-row", {}, textArea(sheet, "description", "Description of the budget", {
      prose: true, placeholder: "The method, the conditions, and what the budget assumes",
    })));
}

on("replace", () => {
  const { sheet } = work;
  [nameLists, summaries] = [[], []];
  const sections = [correlations(sheet), conformity(sheet), reporting(sheet), notes(sheet)];
  sections[0].open = sheet.correlations.length + sheet.simultaneous.length > 0;
  sections[1].open = sheet.conformity.length > 0;
  fill(byId("settings"), sections);
});
on("names", () => nameLists.forEach((show) => show()));
on("change", () => summaries.forEach((show) => show()));
