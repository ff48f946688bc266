// @ts-check
// The names of a procedure: which are in a formula's reach, and renaming one wherever it is used.
/** @import { Part } from "./state.js" */
import { setup, work } from "./state.js";

const NAME = "[\\p{ID_Start}_∆](?:(?!·)[\\p{ID_Continue}₀-₉′∆])*";
// A number comes first, so that neither the e of 1e3 nor the m of 2[m] is taken for a name.
const NUMBER = "(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+−]?\\d+)?(?:\\s*\\[[^\\]]*\\])?";
const TOKENS = new RegExp(`${NUMBER}|(?<u>u\\s*\\(\\s*)?(?<name>${NAME}(?:\\.${NAME})*)(?<call>\\s*\\()?`, "gu");
const RESERVED = ["row", "item", "pi", "π"];

/** @param {string} text */
const isName = (text) => new RegExp(`^${NAME}$`, "u").test(text);
/** @param {Part[] | undefined} parts @returns {string[]} */
export const namesOf = (parts) => (parts ?? []).map((part) => part.name);
/** @param {Part} section @returns {Part[]} */
const outputsOf = (section) => (section.kind === "results" ? (section.budget.outputs ?? []) : []);
/** @param {Part} section */
const ownNames = (section) => namesOf([...section.fields, ...section.columns, ...outputsOf(section)]);
/** @returns {Part[]} */
const sections = () => work.sheet.procedure.sections;
/** @param {Part | null} section */
const shared = (section) => sections().find((other) => other.name === section?.rows_from);

/** The names of quantities in a formula, without its functions. @param {string} text */
export const namesIn = (text) => [...text.matchAll(TOKENS)].flatMap(({ groups }) => (groups?.name && !groups.call ? groups.name : []));

/** The variables that a row of the section sees by their bare names. @param {Part} section @returns {Part[]} */
export const variablesOf = (section) => [...section.columns, ...(shared(section)?.columns ?? []), ...section.fields, ...work.sheet.procedure.fields];

/** Each name with what it means, the nearest first. @param {Part | null} section @returns {[string, string][]} */
export function inReach(section) {
  /** @param {Part[]} variables @returns {[string, string][]} */
  const named = (variables) => variables.map((x) => [x.name, x.kind === "choice" ? x.options.map((/** @type {string} */ option, /** @type {number} */ i) => `${i + 1}: ${option}`).join("; ") : x.title]);
  /** @param {Part[]} variables @returns {[string, string][]} */
  const parts = (variables) => variables.filter((x) => x.kind === "standard").flatMap((x) => Object.entries(setup.ofStandard).map(([part, what]) => /** @type {[string, string]} */ ([`${x.name}.${part}`, `${x.title || x.name}: ${what}`])));
  /** @param {Part} of @returns {[string, string][]} */
  const results = (of) => (of.kind === "results" ? [...outputsOf(of).map((x) => [x.name, x.description || "The result"]), ...Object.entries(setup.ofResult)] : []).map(([name, what]) => [name, what]);
  const near = section ? variablesOf(section) : work.sheet.procedure.fields;
  const whole = sections().flatMap((other) => [...named([...other.columns, ...other.fields]), ...results(other)].map(([name, what]) => /** @type {[string, string]} */ ([`${other.name}.${name}`, `${what || name}, from all of “${other.title || other.name}”`])));
  /** @type {[string, string][]} */
  const ofRow = section ? [...results(section), ["row", "The row's number, from 1"]] : [];
  return [...named(near), ...ofRow, ...parts(near), .../** @type {[string, string][]} */ (Object.entries(setup.ofItem)), ...whole];
}

/** The names that a new variable of the section cannot have; with none, a field or a section. @param {Part | null} section */
export function takenIn(section) {
  const related = sections().filter((other) => !section || other === section || shared(other) === section || shared(section) === other);
  const ofResult = related.some((other) => other.kind === "results") ? Object.keys(setup.ofResult) : [];
  return [...RESERVED, ...ofResult, ...namesOf(work.sheet.procedure.fields), ...namesOf(sections()), ...related.flatMap(ownNames)];
}

/** @param {string} stem @param {string[]} taken */
export function freeName(stem, taken) {
  const [, letters, digits] = /** @type {string[]} */ (stem.match(/^(.*?)(\d*)$/));
  let [name, n] = [stem, Number(digits || 1)];
  while (taken.includes(name)) name = letters + ++n;
  return name;
}

/** Why the name cannot be used, if so. @param {string} name @param {string[]} taken */
export function nameFault(name, taken) {
  if (!isName(name)) return `“${name}” cannot be a name: use letters, digits and _, and start with a letter.`;
  if (RESERVED.includes(name) || (name in setup.ofResult && taken.includes(name))) return `The name ${name} has a meaning of its own in formulas.`;
  return taken.includes(name) ? `The name ${name} is taken.` : "";
}

/**
 * Rewrites the names in every formula.
 * @param {(parts: string[], section: Part | null, isInput: boolean) => void} change Alters the parts between the dots
 */
function rewrite(change) {
  /** @param {Part | null} part @param {string[]} keys Those that hold a formula with no "=" @param {Part | null} section */
  function inPart(part, keys, section) {
    for (const [key, text] of Object.entries(part ?? {})) {
      const isProse = ["name", "title", "help", "note", "description", "instructions"].includes(key);
      if (!part || typeof text !== "string" || isProse || !(keys.includes(key) || text.trim().startsWith("="))) continue;
      part[key] = text.replace(TOKENS, (token, u = "", name, call) => {
        if (!name || call) return token;
        const parts = name.split(".");
        change(parts, section, Boolean(u));
        return u + parts.join(".");
      });
    }
    if (part?.aside) inPart(part.aside, keys, section);
  }

  const { formulas } = setup;
  for (const field of work.sheet.procedure.fields) inPart(field, formulas.fields, null);
  for (const section of sections()) {
    inPart(section, formulas.sections, section);
    inPart(section.curve, [...formulas.curve, "x", "y"], section);
    for (const key of ["fields", "columns", "criteria"]) for (const part of section[key]) inPart(part, formulas[key], section);
    for (const input of section.budget.inputs ?? []) for (const part of [input, ...(input.sources ?? [])]) inPart(part, ["of"], section);
  }
}

/** With no new name, it is removed. @param {Part | undefined} holder @param {string} from @param {string} [to] */
function rekey(holder, from, to) {
  if (!holder) return;
  if (to && Object.hasOwn(holder, from)) holder[to] = holder[from];
  else if (to) delete holder[to];
  delete holder[from];
}

/** Moves a variable's sample entries to a new name, or drops them. @param {Part | null} section @param {string} from @param {string} [to] */
export function moveEntries(section, from, to) {
  if (!section) return rekey(work.sheet.fields, from, to);
  const entry = work.sheet.sections[section.name];
  rekey(entry?.fields, from, to);
  for (const row of [...(entry?.rows ?? []), ...section.points]) {
    for (const cells of [row.cells, row.left]) rekey(cells, from, to);
    row.excluded = row.excluded.flatMap((/** @type {Part} */ x) => (x.column !== from ? x : to ? { ...x, column: to } : []));
  }
}

/** A field, a column or a result. @param {Part | null} owner Null for a field of the whole procedure @param {string} from @param {string} to */
export function renameVariable(owner, from, to) {
  rewrite((parts, section, isInput) => {
    if (isInput) return;
    const isNear = !owner || section === owner || (section && shared(section) === owner && !ownNames(section).includes(from));
    if (owner && parts[0] === owner.name && parts[1] === from) parts[1] = to;
    else if (isNear && parts[0] === from) parts[0] = to;
  });
  moveEntries(owner, from, to);
}

/** An input or a result. @param {Part} section @param {string} from @param {string} to */
export function renameInBudget(section, from, to) {
  const { budget } = section;
  const renamed = (/** @type {string} */ name) => (name === from ? to : name);
  budget.model = budget.model.map((/** @type {string} */ text) => text.replace(TOKENS, (token, u = "", name, call) => (name && !call ? u + renamed(name) : token)));
  for (const pair of budget.correlations ?? []) pair.between = pair.between.map(renamed);
  for (const limits of budget.conformity ?? []) limits.output = renamed(limits.output);
  budget.simultaneous &&= budget.simultaneous.map((/** @type {string[]} */ names) => names.map(renamed));
  rewrite((parts, within, isInput) => {
    if (isInput && within === section) parts[0] = renamed(parts[0]);
  });
}

/** @param {string} from @param {string} to @param {Part} [only] The one section whose formulas change */
export function redirect(from, to, only) {
  rewrite((parts, section) => {
    if (parts[0] === from && parts[1] && (!only || section === only)) parts[0] = to;
  });
}

/** @param {string} from @param {string} to */
export function renameSection(from, to) {
  redirect(from, to);
  for (const other of sections()) if (other.rows_from === from) other.rows_from = to;
  for (const range of work.sheet.item.ranges) if (range.section === from) range.section = to;
  rekey(work.sheet.sections, from, to);
}

/** @param {string} from @param {string} to */
export function renameStandard(from, to) {
  const variables = [work.sheet.procedure, ...sections()].flatMap((part) => [...part.fields, ...(part.columns ?? [])]);
  for (const variable of variables) if (variable.standard === from) variable.standard = to;
  rekey(work.sheet.standards, from, to);
}
