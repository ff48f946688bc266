// An amount typed as a bare number is in its input's unit. The unit is shown after it, so that this is never in doubt.

import { FIELDS } from "./catalogue.js";
import { setText } from "./dom.js";
import { elementOf } from "./places.js";

const isBare = (text) => /^[-+−±\d.,\s]*(e[-+−]?\d+)?$/i.test(text.trim());

/** The unit in the input's cell, or else the one that it took from its value or readings. */
export const unitOf = (input) => input.unit?.trim() || (elementOf(input, "unit")?.placeholder ?? "");

export function showUnits(row, inputUnit) {
  for (const suffix of row.querySelectorAll(".suffix")) {
    setText(suffix, isBare(suffix.previousElementSibling.value) ? suffix.dataset.unit ?? inputUnit : "");
  }
}

/** Write the unit after each bare amount, so that they keep their size when the input's unit is replaced. */
export function pinUnit(source, unit) {
  for (const [key, text] of Object.entries(source)) {
    if (FIELDS[key]?.inUnit && text.trim() && isBare(text)) source[key] = `${text.trim()} ${unit}`;
  }
}
