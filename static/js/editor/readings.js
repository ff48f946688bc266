// Lists of readings: typed, pasted or from a file.

import { unitOf } from "./amounts.js";
import { textArea, write } from "./controls.js";
import { button, el, fill, focusOn, removeButton, setText } from "./dom.js";
import { exclusionsPart } from "./exclusions.js";
import { importReadings } from "./importing.js";
import { notify } from "./notices.js";
import { elementOf } from "./places.js";
import { changed } from "./state.js";

/** A plain column of numbers needs no preview; anything with headings or further columns gets one. */
function isTable(text) {
  const lines = text.trim().split(/\r\n?|\n/);
  return lines.length > 1 && !lines.every((line) => /^\s*([-+−]?\d*[.,]?\d+(e[-+]?\d+)?)?\s*$/i.test(line));
}

/** The box for owner[key], its summary and its import button. */
function list(owner, key, label, input, source) {
  const summary = el("span.derived.summary");

  function use(found, append) {
    const before = owner[key].trim();
    if (found.unit && !unitOf(input) && !append) write(input, "unit", found.unit);
    const foreign = found.unit && found.unit !== input.unit?.trim();
    const text = foreign ? `${found.text.replaceAll(";", ` ${found.unit};`)} ${found.unit}` : found.text;
    if (!append) source.exclude?.splice(0);
    write(owner, key, append ? `${before}; ${text}` : text);
    box.dispatchEvent(new Event("input", { bubbles: true }));
    box.focus();
  }

  const open = (given) => importReadings(given, Boolean(owner[key].trim()), use);
  const box = textArea(owner, key, label, {
    style: "reading-list", "aria-required": "true", placeholder: "Type or paste the readings",
    onpaste(event) {
      const text = event.clipboardData.getData("text");
      if (!isTable(text)) return;
      event.preventDefault();
      open({ text });
    },
    ondragover: (event) => event.dataTransfer.types.includes("Files") && event.preventDefault(),
    ondrop(event) {
      if (!event.dataTransfer.files.length) return;
      event.preventDefault();
      open({ file: event.dataTransfer.files[0] });
    },
  });
  return { box: el("div", { "data-messages": true }, box), summary, importButton: button("From a file…", () => open({})) };
}

export function readingsPart(source, input) {
  const { box, summary, importButton } = list(source, "values", "Readings", input, source);
  const exclusions = exclusionsPart(source, input);
  return {
    element: el("div.readings-part", {},
      box, el("div.readings-foot", {}, summary, importButton, exclusions.chartButton), exclusions.element),
    showFacts(facts) {
      setText(summary, facts.summary);
      exclusions.showFacts(facts);
    },
  };
}

export function seriesPart(source, input) {
  const element = el("div.readings-part");
  let lists = [];

  function edit(...how) {
    source.values.splice(...how);
    show();
    changed();
    focusOn(elementOf(source.values, String(Math.min(how[0], source.values.length - 1))));
  }

  function remove(i) {
    const text = source.values[i];
    edit(i, 1);
    if (text.trim()) notify("undo", `Series ${i + 1} was removed.`, { actions: { Undo: () => edit(i, 0, text) } });
  }

  function show() {
    lists = source.values.map((_, i) => list(source.values, i, `Series ${i + 1}`, input, source));
    fill(element,
      lists.map(({ box, summary, importButton }, i) => el("div", {},
        box,
        el("div.readings-foot", {}, summary, importButton, lists.length > 1 && removeButton(`Remove series ${i + 1}`, () => remove(i))))),
      button("+ Series", () => edit(source.values.length, 0, ""), "quiet.add", { "aria-label": "Add a series" }));
  }

  show();
  return { element, showFacts: (facts) => lists.forEach(({ summary }, i) => setText(summary, facts.series?.[i])) };
}
