// @ts-check
// The tab of what holds for the whole procedure.
/** @import { Part } from "./state.js" */
import { add, card, check, choicesOf, isUnfolded, labelled, messages, more, name, prose, remove, select, summary, text } from "./controls.js";
import { freeName, namesOf, renameStandard } from "./names.js";
import { followUnit, newSample } from "./sample.js";
import { newPart, work } from "./state.js";
import { variablesTable } from "./variables.js";
import { h, link } from "./view.js";

/** @param {string} unit */
function setUnit(unit) {
  const { procedure, standards } = work.sheet;
  followUnit(Object.values(standards).flat(), procedure.unit, unit);
  procedure.unit = unit;
}

/** @param {Part[]} roles */
function standardsCard(roles) {
  const rows = roles.map((role, i) => {
    const of = `standard ${i + 1}`;
    const isOpen = isUnfolded(role, ["name"]);
    return h("div.item", {},
      h("div.inline", {}, text(role, "title", { of, hint: "Such as Reference thermometer" }), more(role, of), remove(roles, i, of, () => delete work.sheet.standards[role.name])),
      isOpen ? h("div.entries.folded", {}, labelled(name(role, () => namesOf(roles), renameStandard), "", "fit"), check(role, "optional"), check(role, "predicted")) : summary(role, ["optional", "predicted"]),
      messages(role));
  });
  const another = () => {
    const role = newPart("role", { name: freeName("standard1", namesOf(roles)) });
    work.sheet.standards[role.name] = [newSample()];
    add(roles, role, "title");
  };
  return card("Standards", "what it needs; each calibration says which were used", h("div", {}, rows), messages(roles), h("div.adding", {}, link("+ Standard", another)));
}

/** @param {Part} procedure */
function ruleCard(procedure) {
  const named = choicesOf(procedure, "guard_band");
  // The choice is remembered, or its field would go as soon as the 0 of 0.5 was typed.
  const rule = procedure.aside?.rule ?? (["0", ...named.map(([key]) => key)].includes(procedure.guard_band) ? procedure.guard_band : "1");
  const set = (/** @type {string} */ chosen) => Object.assign(procedure, { guard_band: chosen, aside: { rule: chosen } });
  const setMultiple = (/** @type {string} */ typed) => Object.assign(procedure, { guard_band: typed, aside: { rule } });
  return card("Decision rule", "what a first calibration starts with",
    h("div.entries", {},
      labelled(select(procedure, "rule", { label: "Guard band", value: rule, set }, [["0", "None: simple acceptance"], ["1", "A multiple of U"], ...named]), "", "fit"),
      rule === "1" && labelled(text(procedure, "guard_band", { label: "Multiple", set: setMultiple }), "", "narrow"),
      labelled(select(procedure, "statement"), "", "fit")),
    messages(procedure, "guard_band"));
}

export function generalTab() {
  const { procedure } = work.sheet;
  const own = h("div.card", {},
    h("div.entries", {},
      labelled(text(procedure, "number", { hint: "P-12" }), "", "fit"),
      labelled(text(procedure, "title")),
      labelled(text(procedure, "unit", { set: setUnit }), "", "fit")),
    messages(procedure, "number", "title", "unit"),
    h("div.entries", {}, labelled(prose(procedure, "method"), "", "whole"), labelled(prose(procedure, "instructions"), "", "whole")),
    messages(procedure, "method", "instructions"));
  return [own, standardsCard(procedure.standards), card("Fields", "one value for the whole calibration", variablesTable(null, "fields")), ruleCard(procedure)];
}
