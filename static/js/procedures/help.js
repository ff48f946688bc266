// @ts-check
// Help under the editor: what a kind of column or source means, and for a formula, its names and functions.
/** @import { Part } from "./state.js" */
import { inReach, namesOf, variablesOf } from "./names.js";
import { screen, setup, work } from "./state.js";
import { byId, h, show } from "./view.js";

const panel = byId("formula-help");
const WORD = /(?<![\p{L}\d_.])[\p{L}_][\p{L}\d_.₀-₉′]*$/u;
/** @type {Record<string, string>} */
const RULES = {
  formula: "A number with a unit is written 0.5[mV]. The decimal mark is a point.",
  figure: "A figure such as 0.5 mV, or a formula after =. In a formula, write 0.5[mV].",
  equation: "A new name becomes an input when you leave the equation. Units are converted for you.",
};

/** @returns {HTMLTextAreaElement | null} */
const active = () => (document.activeElement?.matches("[data-language]") ? /** @type {HTMLTextAreaElement} */ (document.activeElement) : null);

/** The names and the functions that fit what stands before the caret. @param {HTMLTextAreaElement} field */
function offers(field) {
  const section = work.sheet.procedure.sections[screen.tab] ?? null;
  const before = field.value.slice(0, field.selectionStart);
  const word = /\[[^\]]*$/.test(before) || (field.dataset.language === "figure" && /^\s*[-+−±]?[\d.,]/.test(before)) ? "" : (before.match(WORD)?.[0] ?? "");
  const isEquation = field.dataset.language === "equation";
  const inputs = isEquation ? [...section.budget.inputs, ...variablesOf(section).filter((x) => !namesOf(section.budget.inputs).includes(x.name))] : [];
  /** @type {string[][][]} */
  const lists = isEquation
    ? [inputs.map((/** @type {Part} */ x) => [x.name, x.description ?? x.title]), setup.equationFunctions.map((/** @type {string} */ x) => [x, setup.functions[x] ?? ""])]
    : [inReach(section), Object.entries(setup.functions)];
  const [all, functions] = lists.map((list) => list.filter(([name]) => name.toLowerCase().startsWith(word.toLowerCase())));
  // Names after a dot are many, so they wait until the dot is typed.
  const names = word.includes(".") ? all : all.filter(([name]) => !name.includes("."));
  const stems = word.includes(".") ? [] : [...new Set(all.flatMap(([name]) => name.match(/^[^.]+\./) ?? []))].map((stem) => [stem, "and one of its parts"]);
  names.sort((a, b) => Number(b[0] === word) - Number(a[0] === word));
  return { word, before, names: [...names, ...stems], functions: functions.map(([name, help]) => [`${name}(`, help]) };
}

/** The function whose brackets the caret is in. @param {string} before */
function enclosing(before) {
  let rest = before;
  while (/\([^()]*\)/.test(rest)) rest = rest.replace(/\([^()]*\)/, " ");
  return rest.match(/(\w+)\s*\([^(]*$/)?.[1] ?? "";
}

/** @param {HTMLTextAreaElement} field @param {string} word @param {string} name */
function complete(field, word, name) {
  field.setRangeText(name, field.selectionStart - word.length, field.selectionEnd, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
  // A browser reports no change for what a script has typed.
  field.addEventListener("blur", () => field.dispatchEvent(new Event("change")), { once: true });
}

function draw() {
  const field = active();
  const about = document.activeElement?.matches("select, textarea") && document.activeElement.closest("[data-help]")?.getAttribute("data-help");
  panel.hidden = !(field || about);
  if (!field) return show(panel, h("p", {}, about));
  const { word, before, names, functions } = offers(field);
  const chips = (/** @type {string[][]} */ list) => h("p", {}, list.slice(0, 60).map(([name, help]) => h("button", { type: "button", tabindex: "-1", title: help, onclick: () => complete(field, word, name) }, name)));
  const [first, within] = [word ? [...names, ...functions][0] : null, enclosing(before)];
  const told = first ?? (setup.functions[within] ? [`${within}(`, setup.functions[within]] : null);
  const line = told ? [h("code", {}, told[0]), ` ${told[1] ?? ""}`, first && first[0] !== word && h("span.muted", {}, " · Enter completes it")] : RULES[field.dataset.language ?? ""];
  show(panel, h("p", {}, about), h("p", {}, line), chips(names), chips(functions));
}

export function startHelp() {
  for (const type of ["focusin", "focusout", "input", "selectionchange"]) document.addEventListener(type, () => setTimeout(draw));
  panel.addEventListener("mousedown", (event) => event.preventDefault()); // the formula keeps the focus
  document.addEventListener("keydown", (event) => {
    const field = active();
    if (!field || event.key !== "Enter") return;
    event.preventDefault();
    const { word, names, functions } = offers(field);
    const all = [...names, ...functions].map(([name]) => name);
    if (word && all.length && !all.includes(word)) complete(field, word, all[0]);
    else field.dispatchEvent(new Event("change"));
  });
}
