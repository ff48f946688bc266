// @ts-check
// The editor's controls. Each is bound to one field of one part of the worksheet, and shows the server's notes on it.
/** @import { Answer, Note, Part } from "./state.js" */
import { nameFault } from "./names.js";
import { changed, focusOn, isUnder, pathOf, screen, setup, undoable, work } from "./state.js";
import { h, link } from "./view.js";

/**
 * @typedef {object} Options
 * @property {string} [label] In place of the format's own
 * @property {string} [of] Whose field it is, for a control that has no label of its own on the screen
 * @property {string} [hint] Shown while it is empty
 * @property {string} [help]
 * @property {string} [style]
 * @property {string} [value] In place of the field's
 * @property {(text: string) => void} [set] In place of writing the field
 * @property {() => void} [commit] When the person leaves it
 */

/** @type {Set<Note>} */
const placed = new Set();
export const beginDrawing = () => placed.clear();

/** @param {object} part */
const kindOf = (part) => pathOf(part).replace(/^standards\.[^[]*/, "standards").replace(/\[\d+]$/, "").split(".").pop() ?? "";

/** @param {object} part @param {string | number} key @returns {string} */
export function labelOf(part, key) {
  const plain = String(key).replaceAll("_", " ");
  return setup.labels[kindOf(part)]?.[key] ?? plain[0].toUpperCase() + plain.slice(1);
}

/** @param {object} part @param {string} key @returns {[string, string][]} */
export const choicesOf = (part, key) => Object.entries(setup.choices[kindOf(part)]?.[key] ?? {});

/** @param {object} part @param {string | number} [key] */
export const notesAt = (part, key) => screen.notes.filter((note) => isUnder(note.path, pathOf(part, key)));

/** The notes on a part that none of its own parts has shown. Draw it after them. @param {object} part @param {...string} keys Only these fields */
export function messages(part, ...keys) {
  const own = (keys.length ? keys.flatMap((key) => notesAt(part, key)) : notesAt(part)).filter((note) => !placed.has(note));
  for (const note of own) placed.add(note);
  const distinct = own.filter((note, i) => own.findIndex((other) => other.message === note.message) === i).slice(0, 3);
  return h("div.notes", { "data-notes": pathOf(part) }, distinct.map((note) => h(note.isWarning ? "p.is-warning" : "p", {}, note.message, (note.answers ?? []).map(answerButton))));
}

/** @param {Answer} answer */
function answerButton({ text, edits }) {
  const apply = () => {
    for (const [keys, value] of edits) {
      const holder = keys.slice(0, -1).reduce((part, key) => part[key], work.sheet.procedure.sections[screen.tab].budget);
      holder[keys[keys.length - 1]] = value ?? "";
    }
  };
  return h("button.answer", { type: "button", onclick: () => undoable("The budget now says which is meant.", apply) }, text);
}

/** @param {Part} part @param {string | number} key @param {Options} options */
function bound(part, key, options) {
  const label = options.label ?? labelOf(part, key);
  return {
    "data-path": pathOf(part, key),
    "aria-label": options.of ? `${label}: ${options.of}` : label,
    "aria-invalid": notesAt(part, key).some((note) => !note.isWarning) && "true",
    "data-help": options.help,
    placeholder: options.hint,
    value: options.value ?? String(part[key] ?? ""),
    oninput(/** @type {any} */ { target }) {
      options.set ? options.set(target.value) : (part[key] = target.value);
      changed();
    },
    onchange: options.commit ?? null,
  };
}

/** @param {Part} part @param {string | number} key @param {Options} [options] */
export const text = (part, key, options = {}) => h(`input.${options.style ?? "line"}`, { ...bound(part, key, options), autocomplete: "off" });

/** @param {Part} part @param {string} key @param {Options} [options] */
export const prose = (part, key, options = {}) => h("textarea.prose", { ...bound(part, key, options), rows: 2 });

/** @param {Part} part @param {string | number} key @param {Options} [options] @param {string} [language] Which help it gets */
export function formula(part, key, options = {}, language = "formula") {
  const attributes = bound(part, key, options);
  return h("textarea.formula", { ...attributes, rows: Math.ceil(attributes.value.length / 60) || 1, spellcheck: "false", "data-language": language });
}

/** A number, or a formula after "=". What starts with a name can only be a formula, so it is given its sign. @param {Part} part @param {string} key @param {Options} [options] */
export function figure(part, key, options = {}) {
  /** @param {string} typed */
  const set = (typed) => (part[key] = /^\s*[-−]?[\p{L}_(]/u.test(typed) && !/^\s*(inf|infinite)\s*$/i.test(typed) ? `=${typed.trim()}` : typed);
  return formula(part, key, { hint: "Figure or =formula", set, ...options }, "figure");
}

/** @param {Part} part @param {string | number} key @param {Options} [options] @param {string[][]} [choices] Each is a value and its text */
export function select(part, key, options = {}, choices = choicesOf(part, String(key))) {
  const attributes = bound(part, key, options);
  const all = choices.some(([value]) => value === attributes.value) ? choices : [[attributes.value, attributes.value], ...choices];
  return h("select", attributes, all.map(([value, words]) => h("option", { value }, words || "–")));
}

/** @param {Part} part @param {string} key @param {Options & {checked?: boolean, onchange?: (on: boolean) => void}} [options] */
export function check(part, key, options = {}) {
  const { value, oninput, ...attributes } = bound(part, key, options);
  const onchange = (/** @type {any} */ { target }) => {
    options.onchange ? options.onchange(target.checked) : (part[key] = target.checked);
    changed();
  };
  const box = h("input", { type: "checkbox", ...attributes, checked: options.checked ?? Boolean(part[key]), onchange });
  return options.of ? box : h("label.switch", { title: options.help }, box, attributes["aria-label"]);
}

/**
 * A name is taken over when its cell is left, since half of one could be another's.
 * @param {Part} part @param {() => string[]} taken @param {(from: string, to: string) => void} rename @param {Options} [options]
 */
export function name(part, taken, rename, options = {}) {
  const onchange = (/** @type {any} */ { target }) => {
    const [from, to] = [part.name, target.value.trim()];
    const fault = from !== to && nameFault(to, taken());
    target.value = fault ? from : to;
    if (fault) {
      screen.notes = [...screen.notes, { path: pathOf(part, "name"), message: `${fault} It stays ${from}.`, code: "name", isWarning: true }];
      return screen.draw();
    }
    if (from === to) return;
    rename(from, to);
    part.name = to;
    changed("sample");
  };
  return h("input.name", { ...bound(part, "name", options), oninput: null, onchange, spellcheck: "false", autocomplete: "off" });
}

/** A control under its label. @param {HTMLElement} control @param {string} [help] @param {string} [style] */
export const labelled = (control, help, style = "") => h(`div.entry${style && "."}${style}`, {}, h("label", {}, h("span", {}, control.getAttribute("aria-label")), control), help && h("small", {}, help));

/** Whether the part's rarer fields show. A fault in one of them opens it. @param {object} part @param {string[]} keys */
export function isUnfolded(part, keys) {
  if (keys.some((key) => notesAt(part, key).length)) screen.unfolded.add(part);
  return screen.unfolded.has(part);
}

/** @param {object} part @param {string} of @param {string} [words] */
export function more(part, of, words = "More") {
  const toggle = () => {
    screen.unfolded.delete(part) || screen.unfolded.add(part);
    screen.draw();
  };
  return link(words, toggle, { "aria-expanded": String(screen.unfolded.has(part)), "aria-label": `${words}: ${of}` });
}

/** What is set among the folded fields, in one line. @param {Part} part @param {string[]} keys @param {Part} [defaults] */
export function summary(part, keys, defaults = {}) {
  const set = keys.filter((key) => part[key] && String(part[key]) !== String(defaults[key] ?? ""));
  const said = (/** @type {string} */ key) => (part[key] === true ? labelOf(part, key) : `${labelOf(part, key)}: ${new Map(choicesOf(part, key)).get(part[key]) ?? part[key]}`);
  return set.length > 0 && h("p.summary", {}, set.map(said).join(" · "));
}

/** @param {any[]} list @param {number} position @param {string} what @param {() => void} [also] */
export function remove(list, position, what, also) {
  const onclick = () =>
    undoable(`Removed: ${what}.`, () => {
      list.splice(position, 1);
      also?.();
    });
  return h("button.quiet.remove", { type: "button", onclick, "aria-label": `Remove ${what}`, title: "Remove" }, "×");
}

/** @param {Part[]} list @param {Part} part @param {string} key The field that gets the focus @param {number} [position] */
export function add(list, part, key, position = list.length) {
  list.splice(position, 0, part);
  changed("sample");
  focusOn(part, key);
}

/** @param {any[]} list @param {number} position @param {string[]} words For back and forth @param {(to: number) => void} [moved] */
export function movers(list, position, words, moved) {
  return [-1, 1].map((step, i) => {
    const move = () => {
      list.splice(position + step, 0, ...list.splice(position, 1));
      moved?.(position + step);
      changed();
    };
    return position + step in list && link(words[i], move);
  });
}

/** @param {string} title @param {string} lead @param {...any} children */
export const card = (title, lead, ...children) => h("div.card", { role: "group", "aria-label": title }, h("h2", {}, title, lead && h("small", {}, lead)), children);
