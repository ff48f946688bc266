// @ts-check
// The controls beside the tables: fields, a section's tolerance and CMC, and checks.
/** @import { Bench, Cells, Section, SectionEntry, Variable } from "./types.js" */
import { el } from "../dom.js";
import { placeholderOf, titleOf, typedVariables, unitOf } from "./columns.js";
import { filled, isMeasured, joined, newRow, put } from "./entries.js";

const OUTSIDE = "\tnone"; // no service can have this name, since names are stripped
const OUTCOMES = [["", ""], ["pass", "Pass"], ["fail", "Fail"], ["remark", "Remark only"]];

/**
 * @param {Bench} bench @param {string} path @param {string} value @param {(text: string) => void} set
 * @param {{options?: string[][], placeholder?: string, label?: string}} [more] An option is its value and its text
 */
function control(bench, path, value, set, { options, placeholder, label } = {}) {
  const oninput = (/** @type {Event} */ { target }) => {
    set(/** @type {HTMLInputElement} */ (target).value);
    bench.changed();
  };
  const shared = { id: `bench-${path}`, "data-path": path, "aria-label": label, oninput };
  if (!options) return el("input", { ...shared, value, placeholder: placeholder || false, maxlength: 200, spellcheck: "false" });
  return el("select", shared, options.map(([key, text]) => el("option", { value: key, selected: key === value }, text)));
}

/** @param {string} title @param {HTMLElement} input @param {string} [help] @param {string} [aside] */
function labelled(title, input, help, aside) {
  return el("div.field", {}, el("label", { for: input.id }, title, aside && el("span.optional", {}, ` ${aside}`)), input, help && el("div.help", {}, help));
}

/** The fields of the whole calibration or of a section. At the bench, its settings stand in one line. @param {Bench} bench @param {Section} [section] */
export function fields(bench, section) {
  const cells = section ? bench.entries.sections[section.name].fields : bench.entries.fields;
  const prefix = section ? `sections.${section.name}.fields` : "fields";
  const variables = typedVariables((section ?? bench.procedure).fields ?? [], [cells], (name) => bench.hidden.has(`${section?.name ?? "fields"}.${name}`));
  const isOpen = (/** @type {Variable} */ x) => (isMeasured(x) ? !bench.pointsOnly : bench.settingUp);
  const controls = variables.filter(isOpen).map((variable) => {
    const choices = variable.kind === "choice" ? (variable.options ?? []) : undefined;
    const options = choices && [...(variable.default ? [] : [["", "Choose…"]]), ...choices.map((x) => [x, x])];
    const value = joined(cells, variable) || (options ? (variable.default ?? "") : "");
    const input = control(bench, `${prefix}.${variable.name}`, value, (text) => put(cells, variable.name, [text]), { options, placeholder: placeholderOf(variable) });
    const unit = unitOf(bench, section, variable);
    return labelled(titleOf(variable), input, variable.help, [unit && `in ${unit}`, variable.optional && "optional"].filter(Boolean).join(", "));
  });
  const stated = variables.filter((x) => !isOpen(x) && (joined(cells, x) || placeholderOf(x))).map((x) => {
    const text = joined(cells, x) || placeholderOf(x);
    return `${titleOf(x)}: ${text} ${/\d$/.test(text) ? unitOf(bench, section, x) : ""}`.trim();
  });
  if (bench.settingUp && section) controls.push(...limits(bench, section));
  else if (bench.settingUp) controls.unshift(...unit(bench));
  else if (section && bench.entries.sections[section.name].tolerance) stated.push(`Tolerance: ${bench.entries.sections[section.name].tolerance}`);
  return [stated.length > 0 && el("p.muted", {}, stated.join(" · ")), controls.length > 0 && el("div.fields", {}, controls)];
}

/** @param {Bench} bench */
function unit(bench) {
  const { entries, procedure } = bench;
  const input = control(bench, "unit", entries.unit, (text) => (entries.unit = text), { placeholder: procedure.unit });
  return procedure.unit && procedure.unit !== "1" ? [labelled("Unit", input, "Of the points and the readings. A cell may also hold its own.")] : [];
}

/** @param {Bench} bench @param {Section} section */
function limits(bench, section) {
  if ((section.kind ?? "results") !== "results") return [];
  const [entry, path] = [bench.entries.sections[section.name], `sections.${section.name}`];
  const placeholder = section.tolerance?.startsWith("=") ? "As the procedure works it out" : section.tolerance;
  const tolerance = control(bench, `${path}.tolerance`, entry.tolerance, (text) => (entry.tolerance = text), { placeholder });
  const services = [...new Set([...bench.services, entry.service ?? ""])].filter(Boolean);
  const options = [["", section.service || "The only one that fits"], ...services.map((x) => [x, x]), [OUTSIDE, "None: outside the lab's scope"]];
  const service = control(bench, `${path}.service`, entry.service ?? OUTSIDE, (text) => (entry.service = text === OUTSIDE ? null : text), { options });
  return [
    labelled("Tolerance", tolerance, "Such as “4 µm”, “0.5 % of span” or “0.05 % + 2 digits”.", "optional"),
    ...(services.length || section.service ? [labelled("Capability (CMC)", service, "U is never reported below it.")] : []),
  ];
}

/** Each check has its row, in the procedure's order. @param {Bench} bench @param {Section} section @param {boolean} adjusted */
export function checks(bench, section, adjusted) {
  const entry = bench.entries.sections[section.name];
  const stated = section.checks ?? [];
  entry.rows = stated.map(({ name }) => entry.rows.find((row) => row.id === name) ?? newRow({ id: name }));
  const parts = /** @type {("cells" | "left")[]} */ (adjusted || entry.rows.some((row) => filled(row.left).length) ? ["cells", "left"] : ["cells"]);
  const words = (/** @type {string} */ key, /** @type {string} */ part) => `${key === "outcome" ? "Outcome" : "Remark"}${part === "left" ? " as left" : ""}`;
  const rows = stated.map((check, r) => {
    const cells = parts.flatMap((part) =>
      ["outcome", "remark"].map((key) => {
        const own = entry.rows[r][part];
        const more = { options: key === "outcome" ? OUTCOMES : undefined, label: `${words(key, part)}: ${check.title}` };
        return el("td", {}, control(bench, `sections.${section.name}.rows[${r}].${part}.${key}`, own[key]?.[0] ?? "", (text) => put(own, key, [text]), more));
      }),
    );
    return el("tr", {}, el("th", { scope: "row" }, check.title), cells);
  });
  const headings = parts.flatMap((part) => ["outcome", "remark"].map((key) => el("th", { scope: "col" }, words(key, part))));
  return el("div.scroll", {}, el("table.checks", {}, el("thead", {}, el("tr", {}, el("th", { scope: "col" }, "Check"), headings)), el("tbody", {}, rows)));
}
