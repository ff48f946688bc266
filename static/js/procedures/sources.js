// @ts-check
// An input's sources of uncertainty. Their kinds and fields are those of the budget editor, and one more.
/** @import { Part } from "./state.js" */
import * as catalogue from "../editor/catalogue.js";
import { check, figure, isUnfolded, labelled, messages, more, prose, remove, select, summary, text } from "./controls.js";
import { namesIn, variablesOf } from "./names.js";
import { changed, focusOn, setup } from "./state.js";
import { h } from "./view.js";

/** @type {Part} */
const { FIELDS, TYPES, chooseOption, chooseType, chosen, layoutOf, typeOf } = catalogue;
const STANDARD = {
  id: "standard",
  label: setup.choices.sources.kind.standard,
  help: "Its certificate's U, or its specification, and its drift, at the row's own point.",
};
const OF_READINGS = "The mean is the input's value, and u = s/√n. For several columns, write =list(X1, X2, X3).";
// Series are typed numbers, which would be the same in every row.
const OFFERED = [STANDARD, ...TYPES.filter((/** @type {Part} */ type) => type.id !== "series")].map(({ id, label }) => [id, label]);

/** @param {Part} source @returns {Part} */
const kindOf = (source) => (source.kind === "standard" ? STANDARD : (typeOf(source) ?? { id: source.kind, help: "" }));

/** @param {Part} section @param {string} kind */
const columnsOf = (section, kind) => variablesOf(section).filter((x) => x.kind === kind);

/** A source of the type, with the likely column proposed. @param {string} id @param {Part} input @param {Part} section @returns {Part} */
function newSource(id, input, section) {
  if (id === "standard") {
    const standards = columnsOf(section, "standard");
    return { kind: "standard", of: (standards.find((x) => namesIn(input.value ?? "").includes(x.name)) ?? standards[0])?.name ?? "" };
  }
  // Readings give the value, so the 0 that a new input starts with would contradict them.
  if (id === "readings" && input.value === "0") input.value = "";
  return structuredClone(TYPES.find((/** @type {Part} */ type) => type.id === id).start);
}

/** @param {Part} source @param {string} id @param {Part} input @param {Part} section */
function setType(source, id, input, section) {
  const fresh = newSource(id, input, section);
  if (id !== "standard" && typeOf(source)) return chooseType(source, TYPES.find((/** @type {Part} */ type) => type.id === id));
  for (const key of Object.keys(source)) if (key !== "name") delete source[key];
  Object.assign(source, fresh);
}

/** @param {Part} source @param {any} item A field's name, or a choice between fields @param {Part} type */
function control(source, item, type) {
  if (item.options) {
    const set = (/** @type {string} */ i) => chooseOption(source, item, item.options[i]);
    const choices = item.options.map((/** @type {Part} */ option, /** @type {number} */ i) => [String(i), option.label]);
    return labelled(select(source, item.label, { label: item.label, value: String(item.options.indexOf(chosen(source, item))), set }, choices), "", "fit");
  }
  const { label, flag, options, short, example } = { label: "Readings", ...FIELDS[item], ...type.fields?.[item] };
  if (flag) return check(source, item, { label });
  if (options) return labelled(select(source, item, { label, value: source[item] || options[0][0] }, options), "", "fit");
  return labelled(figure(source, item, { label, ...(short || example ? { hint: example } : {}) }), "", short ? "narrow" : "");
}

/** @param {Part} input @param {number} i @param {Part} section */
function sourceRow(input, i, section) {
  const source = input.sources[i];
  const [type, of] = [kindOf(source), `source ${i + 1} of ${input.name}`];
  const layout = type.layout ? [...("values" in type.start ? ["values"] : []), ...layoutOf(source)] : [];
  const folded = type.layout ? [...(type.more ?? []), "dof", "reliability"].filter((key) => !layout.includes(key)) : [];
  const standards = columnsOf(section, "standard").map((x) => [x.name, x.title ? `${x.name}: ${x.title}` : x.name]);
  const help = source.kind === "readings" ? OF_READINGS : (type.helpFor?.(source) ?? type.help);
  const isOpen = isUnfolded(source, folded);
  return h("div.source", { role: "group", "aria-label": of, "data-help": help },
    h("div.inline", {},
      select(source, "kind", { of, value: type.id, set: (id) => setType(source, id, input, section) }, OFFERED),
      text(source, "name", { of, hint: "Its name in the budget" }),
      type.layout && more(source, of),
      remove(input.sources, i, of)),
    h("div.entries", {}, type === STANDARD && labelled(select(source, "of", {}, standards), "", "fit"), layout.map((item) => control(source, item, type))),
    isOpen ? h("div.entries.folded", {}, folded.map((key) => control(source, key, type)), labelled(prose(source, "note"), "", "whole")) : summary(source, [...folded, "note"]),
    messages(source));
}

/** @param {Part} input @param {Part} section */
export function sources(input, section) {
  const onchange = (/** @type {any} */ { target }) => {
    const source = newSource(target.value, input, section);
    (input.sources ??= []).push(source);
    changed();
    focusOn(source, "name");
  };
  const options = [["", "+ Source of uncertainty"], ...OFFERED].map(([value, words]) => h("option", { value }, words));
  return [
    h("div", {}, (input.sources ?? []).map((/** @type {Part} */ _, /** @type {number} */ i) => sourceRow(input, i, section))),
    h("select.menu", { "aria-label": `Add a source to ${input.name}`, value: "", onchange }, options),
  ];
}
