// @ts-check
// Which columns a section shows, in the order of the work.
/** @import { Bench, Cells, Column, Section, SectionEntry, Variable } from "./types.js" */
import { filled, isMeasured, isTyped } from "./entries.js";

/**
 * The variables that are typed. One that does not apply, or that the procedure does not know, is shown while it holds
 * a reading, so that it can be cleared.
 * @param {Variable[]} variables @param {Cells[]} cells @param {(name: string) => boolean} isHidden @returns {Variable[]}
 */
export function typedVariables(variables, cells, isHidden) {
  const used = new Set(cells.flatMap(filled));
  const typed = variables.filter(isTyped);
  const strays = [...used].filter((name) => !typed.some((x) => x.name === name)).map((name) => ({ name, kind: "value", unit: "1" }));
  return [...typed.filter((x) => !isHidden(x.name) || (isMeasured(x) && used.has(x.name))), ...strays];
}

/** @param {string} name @param {string} title @param {boolean} editable @param {string[]} [options] @returns {Column} */
const own = (name, title, editable, options) => ({ path: name, variable: { name, title, kind: "text", options }, part: "own", index: -1, editable });

/**
 * @param {Bench} bench @param {Section} section @param {SectionEntry} entry
 * @param {{widths: Record<string, number>, adjusted: boolean}} view The readings that were added, and the stage as left
 * @returns {Column[]}
 */
export function columnsOf(bench, section, entry, view) {
  const { settingUp, pointsOnly } = bench;
  const rows = entry.rows;
  const variables = typedVariables(section.columns ?? [], rows.map((row) => row.cells), (name) => bench.hidden.has(`${section.name}.${name}`));
  const identifies = (/** @type {Variable} */ x) => (x.printed || x.pick || x.role === "nominal") && rows.some((row) => row.cells[x.name]);
  const kept = variables.filter((x) => !isMeasured(x) && (settingUp || identifies(x)));
  const measured = pointsOnly ? [] : variables.filter(isMeasured);

  /** @param {Variable[]} series @param {"cells" | "left"} part @returns {Column[]} */
  function spread(series, part) {
    const columns = series.flatMap((variable) => {
      const width = Math.max(variable.count ?? 1, view.widths[variable.name] ?? 1, ...rows.map((row) => row[part][variable.name]?.length ?? 0));
      return Array.from({ length: width }, (_, i) => ({ path: `${part}.${variable.name}[${i}]`, variable, part, index: width > 1 ? i : -1, editable: true }));
    });
    return section.interleaved ? columns.sort((a, b) => a.index - b.index) : columns;
  }

  /** @param {Variable} variable @returns {Column} */
  const single = (variable) => ({ path: `cells.${variable.name}[0]`, variable, part: "cells", index: -1, editable: settingUp });
  // Pieces that only overrule the point's own are seldom typed, so they stay out of the way of pasted readings.
  const overrules = (/** @type {Variable} */ x) => x.pick && x.at;
  const judged = settingUp && (section.kind ?? "results") === "results";
  const labelled = rows.some((row) => row.label);
  const label = settingUp || labelled ? [own("label", "Label", settingUp)] : [];
  return [
    ...(kept.length ? [] : label),
    ...kept.filter((x) => !overrules(x)).map(single),
    ...spread(measured, "cells"),
    ...(view.adjusted ? spread(measured.filter((x) => x.kind === "readings"), "left") : []),
    ...kept.filter(overrules).map(single),
    ...(kept.length ? label : []),
    ...(judged || rows.some((row) => row.tolerance) ? [own("tolerance", "Own tolerance", settingUp)] : []),
    ...(judged && bench.services.length > 1 ? [own("service", "Own CMC", true, bench.services)] : []),
  ];
}

/** The unit of bare numbers. @param {Bench} bench @param {Section | undefined} section @param {Variable} variable */
export function unitOf(bench, section, variable) {
  if (["text", "choice", "standard"].includes(variable.kind ?? "")) return "";
  const unit = variable.unit || section?.unit || bench.entries.unit || bench.procedure.unit || "";
  return unit === "1" ? "" : unit;
}

/** @param {Variable} variable */
export function titleOf(variable) {
  const roles = /** @type {Record<string, string>} */ ({ nominal: "Nominal value", reference: "Reference value" });
  return variable.title || roles[variable.role ?? ""] || variable.name;
}

/** What an empty cell stands for. @param {Variable} variable */
export const placeholderOf = (variable) => (variable.default?.startsWith("=") ? "" : (variable.default ?? ""));
