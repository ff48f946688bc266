// The table of inputs. With an equation, its rows follow the names that the equation uses.

import { pinUnit, showUnits, unitOf } from "./amounts.js";
import { TYPES } from "./catalogue.js";
import { textBox, write } from "./controls.js";
import { button, byId, el, fill, focusOn, forgetRow, removeButton, rowOf, setText, showRows } from "./dom.js";
import { spellGreek } from "./greek.js";
import { notify, removeFrom } from "./notices.js";
import { pick } from "./picker.js";
import { elementOf, place, watchFacts } from "./places.js";
import { isName, renameUses, sameName } from "./renaming.js";
import { askForSource, sourceRow } from "./sources.js";
import { changed, emit, on, work } from "./state.js";

const list = el("div.input-list");
const empty = el("p.empty", {}, "Type the equation, and its inputs appear here.");

/** A row that came with a name in the equation, and leaves with it unless something is typed in it. */
const isUntouched = (input) =>
  input.aside?.automatic && !input.sources.length && ![input.value, input.unit, input.description].some(Boolean);

export function showInputs() {
  showRows(list, work.sheet.inputs, inputRow);
  empty.hidden = work.sheet.inputs.length > 0 || Boolean(work.sheet.table);
  emit("names");
}

function rebuild(input) {
  forgetRow(input);
  input.sources.forEach(forgetRow);
  showInputs();
  changed();
}

function rename(input, name) {
  const { sheet } = work;
  const others = () => sheet.inputs.filter((other) => other !== input);
  // After a name that cannot be used, the equation still has the last one that could, and brings an empty row for it.
  const used = input.aside?.usedAs ?? input.name;
  const isSpare = (other) => isUntouched(other) && [name, used].some((text) => sameName(other.name, text));
  for (const spare of others().filter(isSpare)) sheet.inputs.splice(sheet.inputs.indexOf(spare), 1);
  const isFree = (text) => isName(text) && !others().some((other) => sameName(other.name, text));
  if (isFree(name) && isFree(used)) renameUses(sheet, used, name);
  input.aside = { ...input.aside, automatic: false, usedAs: isFree(name) ? undefined : used };
  input.name = name;
  sheet.model.forEach((text, i) => write(sheet.model, i, text));
  showInputs();
  changed();
}

function takeFromStandard(input) {
  const none = "No reference standard has a certificate with values yet. Add one under Standards.";
  pick("standards", `Take ${input.name} from a reference standard`, none, ({ input: taken }) => {
    const before = structuredClone(input);
    const own = input.sources.filter((source) => !source.from_standard && !isBlank(source));
    const unit = unitOf(input);
    if (unit && unit !== taken.unit) own.forEach((source) => pinUnit(source, unit));
    const become = (fields) => {
      for (const key of ["standard", "kept", "value", "unit"]) delete input[key];
      Object.assign(input, fields);
      rebuild(input);
      focusOn(rowOf(input).querySelector(".add"));
    };
    become({ ...taken, sources: [...taken.sources, ...own] });
    const advice = own.length ? " Its earlier sources stay: remove any that the standard now covers, or they count twice." : "";
    notify("undo", `${input.name} is now taken from the standard.${advice}`, { actions: { Undo: () => become(before) } });
  });
}

const isBlank = (source) => Object.entries(source).every(([key, value]) => ["kind", "aside"].includes(key) || !value);

function unlink(input) {
  delete input.standard;
  for (const source of input.sources) delete source.from_standard;
  rebuild(input);
  focusOn(elementOf(input, "value"));
}

function nameBox(input, row) {
  const box = el("input.symbol", {
    "aria-label": "Symbol", "aria-required": "true", "data-key": "name", autocomplete: "off", autocapitalize: "off", spellcheck: "false",
    oninput: spellGreek,
    // Only a finished name goes into the equation.
    onchange() {
      rename(input, box.value = box.value.trim());
      row.setAttribute("aria-label", `Input ${input.name}`);
    },
  });
  box.value = input.name;
  return place(input, "name", box);
}

function inputRow(input) {
  const row = el("div.input-row", { role: "group", "aria-label": `Input ${input.name}` });
  const [sources, u] = [el("div.source-list"), el("span.derived.u")];
  const fixed = Boolean(input.standard);
  const value = textBox(input, "value", "Value", { style: "figure", readonly: fixed });
  const unit = textBox(input, "unit", "Unit", { readonly: fixed });
  const add = button("+ Source", addSource, "quiet.add", { "aria-label": "Add a source" });
  const showSuffixes = () => showUnits(row, unitOf(input));

  function showSources() {
    showRows(sources, input.sources, (source) => sourceRow(source, input, {
      onRemove() {
        removeFrom(input.sources, source, `A source of ${input.name}`, showSources);
        add.focus();
      },
    }));
    showSuffixes();
  }

  function addSource() {
    askForSource(input.name, (type) => {
      const source = structuredClone(type.start);
      if ("values" in source && input.value === "0") write(input, "value", "");
      if ("curve" in source && work.sheet.curves.length === 1) source.curve = work.sheet.curves[0].name;
      input.sources.push(source);
      showSources();
      changed();
      focusOn(rowOf(source).querySelector(".source-body :is(input, textarea)"));
    }, () => takeFromStandard(input));
  }

  function remove() {
    const next = row.nextElementSibling ?? row.previousElementSibling;
    removeFrom(work.sheet.inputs, input, `Input ${input.name}`, () => {
      // On an undo, the empty row that the equation brought back gives way.
      const twin = work.sheet.inputs.findIndex((other) => other.name === input.name && other !== input && isUntouched(other));
      if (twin >= 0) work.sheet.inputs.splice(twin, 1);
      showInputs();
    });
    focusOn(next ?? byId("add-input"));
  }

  watchFacts(input, (facts) => {
    value.placeholder = facts.value ?? "";
    unit.placeholder = facts.unit ?? "";
    setText(u, u.title = facts.u ?? "");
    showSuffixes();
  });
  for (const name of ["input", "change"]) row.addEventListener(name, showSuffixes);
  fill(row,
    place(input, "", el("div.input-head", { "data-messages": true },
      nameBox(input, row),
      textBox(input, "description", "Description", { prose: true }),
      value,
      unit,
      work.sheet.table ? textBox(input, "coefficient", "Sensitivity coefficient", { style: "figure", "aria-required": "true" }) : u,
      add, removeButton("Remove the input", remove))),
    fixed && place(input, "standard", el("div.standard", { "data-messages": true },
      el("span.badge", {}, "Standard"), el("span.standard-label", {}, input.standard.label),
      button("Change…", () => takeFromStandard(input)), button("Unlink", () => unlink(input)))),
    sources);
  showSources();
  return row;
}

export function addInput() {
  const { sheet } = work;
  let number = sheet.inputs.length + 1;
  while (sheet.inputs.some(({ name }) => name === `x${number}`)) number += 1;
  const limits = structuredClone(TYPES.find(({ id }) => id === "limits").start);
  const input = { name: `x${number}`, ...(sheet.table ? { value: "0", coefficient: "1", sources: [limits] } : { sources: [] }) };
  sheet.inputs.push(input);
  showInputs();
  changed();
  focusOn(elementOf(input, sheet.table ? "description" : "name"));
}

/** Add and drop rows as the server's reading of the equation asks. Returns whether it did. */
export function followEquation({ missing = [], unused = [] }) {
  const { inputs } = work.sheet;
  const gone = unused.filter((i) => isUntouched(inputs[i]));
  if (!missing.length && !gone.length) return false;
  for (const i of gone.reverse()) inputs.splice(i, 1);
  inputs.push(...missing.map((name) => ({ name, sources: [], aside: { automatic: true } })));
  showInputs();
  changed();
  return true;
}

on("replace", () => {
  const { table, inputs } = work.sheet;
  const headings = ["Symbol", "Description", "Value", "Unit", table ? "Sensitivity c" : "Uncertainty u"];
  inputs.forEach(forgetRow);
  byId("inputs").classList.toggle("table", Boolean(table));
  byId("inputs-heading").textContent = table ? "Contributions" : "Inputs";
  fill(place(work.sheet, "inputs", byId("inputs")),
    el("div.input-head.headings", { "aria-hidden": "true" }, headings.map((text) => el("span", {}, text))),
    list, empty,
    button(table ? "+ Contribution" : "+ Input", addInput, "quiet.add", { id: "add-input", "aria-label": table ? "Add a contribution" : "Add an input" }));
  showInputs();
});
