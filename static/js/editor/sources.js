// One source of uncertainty, and the menu that adds one.

import { chooseOption, chooseType, chosen, FIELDS, layoutOf, typeOf, TYPES } from "./catalogue.js";
import { checkBox, labelled, menu, selectBox, textArea, textBox, write } from "./controls.js";
import { arrowsMoveThrough, openDialog } from "./dialog.js";
import { button, el, fill, newId, refill, removeButton, setText } from "./dom.js";
import { place, watchFacts } from "./places.js";
import { readingsPart, seriesPart } from "./readings.js";
import { sketch } from "./sketches.js";
import { changed } from "./state.js";

const PARTS = { readings: readingsPart, series: seriesPart };

function field(source, key, own = {}) {
  const { label, flag, options, required, inUnit, unit, short, example, list } = { ...FIELDS[key], ...own };
  if (flag) return checkBox(source, key, label);
  if (options) return labelled(selectBox(source, key, label, options));
  const box = textBox(source, key, label, {
    style: short ? "figure.short" : "figure", placeholder: example, list, "aria-required": required && "true", readonly: source.from_standard,
  });
  return labelled(box, (inUnit || unit) && el("span.suffix", { "data-unit": unit }));
}

function choiceMenu(source, item, show) {
  const onchange = (event) => {
    chooseOption(source, item, item.options[event.target.value]);
    show();
    changed();
  };
  const options = item.options.map((option, i) => [i, option.label]);
  const attributes = { "aria-label": item.label, "data-key": item.label, disabled: source.from_standard, onchange };
  return labelled(menu(options, item.options.indexOf(chosen(source, item)), attributes));
}

/** What most sources do without. Until the person asks for more, only the fields that are filled in show. */
function furtherFields(source, shown) {
  const keys = [...typeOf(source).more ?? [], "dof", "reliability"].filter((key) => !shown.includes(key));
  const fields = [...keys.map((key) => field(source, key)), labelled(textArea(source, "note", "Note", { prose: true, style: "note" }))];
  const toggle = button("More", () => open(toggle.getAttribute("aria-expanded") === "false"), "quiet", {
    title: "Degrees of freedom, and a note",
  });

  function open(all) {
    toggle.setAttribute("aria-expanded", all);
    [...keys, "note"].forEach((key, i) => fields[i].classList.toggle("spare", !all && !source[key]));
  }

  open(false);
  return [toggle, el("div.source-fields.further-fields", { "data-messages": true }, fields)];
}

export function sourceRow(source, input, { onRemove }) {
  const row = place(source, "", el("div.source-row", { role: "group", "data-messages": true }));
  const picture = el("span.picture");
  const [u, percent, bar] = [el("span"), el("span"), el("span.bar")];
  let part;

  function onType(event) {
    chooseType(source, TYPES[event.target.selectedIndex]);
    // Readings give the value, so the 0 that a new row starts with would contradict them.
    const hadZero = input.value === "0" || (source.aside.hadZero && !input.value);
    if (hadZero) write(input, "value", PARTS[source.kind] ? "" : "0");
    source.aside.hadZero = hadZero;
    show();
    changed();
  }

  function show() {
    const type = typeOf(source);
    const layout = layoutOf(source);
    const help = el("p.source-help", { id: newId() }, type.helpFor?.(source) ?? type.help);
    const [toggle, further] = furtherFields(source, layout);
    const types = menu(TYPES.map(({ id, label }) => [id, label]), type.id, {
      class: "source-type", "aria-label": "Kind of source", "aria-describedby": help.id, "data-key": "kind",
      disabled: source.from_standard, onchange: onType,
    });
    part = PARTS[source.kind]?.(source, input);
    row.setAttribute("aria-label", type.label);
    fill(picture, sketch(source));
    refill(row,
      picture,
      el("div.source-head", {},
        place(source, "kind", types),
        textBox(source, "name", "Name of the source", { style: "flat", prose: true, placeholder: "Name (optional)" })),
      el("div.source-body", {},
        part?.element,
        layout.length > 0 && el("div.source-fields", { "data-messages": true }, layout.map((item) => (item.options
          ? choiceMenu(source, item, show)
          : field(source, item, item === "dof" ? { required: true } : type.fields?.[item])))),
        help),
      el("div.source-end", {},
        el("span.derived.source-share", {}, el("span", {}, el("var", { hidden: !u.textContent }, "u"), u), el("span.percent", { title: "Share of the result's variance" }, percent, el("span.track", {}, bar))),
        toggle,
        source.from_standard ? el("span.remove") : removeButton("Remove the source", onRemove)),
      further);
  }

  row.addEventListener("input", () => fill(picture, sketch(source)));
  watchFacts(source, (facts) => {
    u.previousSibling.hidden = !facts.u;
    setText(u, facts.u && ` = ${facts.u}`);
    setText(percent, facts.percent);
    bar.style.width = `${Math.min(Math.round(100 * (facts.share ?? 0)), 100)}%`;
    bar.parentElement.style.visibility = facts.percent ? "" : "hidden";
    part?.showFacts(facts);
  });
  show();
  return row;
}

/** Calls `onType` with the chosen type, or `onStandard`. A digit chooses at once. */
export function askForSource(name, onType, onStandard) {
  const entry = (picture, label, help, key, action) => button(
    [picture, el("span", {}, el("strong", {}, label), el("span.muted", {}, help)), el("kbd", {}, key)],
    () => { dialog.close(); action(); }, "choice", { "aria-keyshortcuts": key });
  const drawn = (source) => el("span", { "aria-hidden": "true" }, sketch(source));
  const entries = [
    ...TYPES.map((type, i) => entry(drawn(type.start), type.label, type.help, type.key ?? String((i + 1) % 10), () => onType(type))),
    entry(drawn({ kind: "normal" }), "From a reference standard",
      "Its stored value, uncertainty and drift, with the traceability recorded.", "S", onStandard),
  ];
  const dialog = openDialog(name ? `Add a source to ${name}` : "Add a source", el("div.choices", {}, entries), { style: "picker.sources" });
  entries[0].focus();
  arrowsMoveThrough(dialog, ".choice");
  dialog.addEventListener("keydown", (event) => {
    const found = entries.find((item) => item.getAttribute("aria-keyshortcuts") === event.key.toUpperCase());
    if (!found || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    found.click();
  });
}
