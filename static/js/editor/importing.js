// @ts-check
// Readings and whole budgets from pasted text and files.

import { openImport } from "../importing.js";
import { notify } from "./notices.js";
import { replaceWork, setup, work } from "./state.js";

/**
 * @typedef {{text?: string, file?: File}} Given
 * @typedef {{text: string, unit: string}} Readings
 */

/** @param {Given} given @param {boolean} hasSome @param {(found: Readings, append: boolean) => void} use */
export function importReadings(given, hasSome, use) {
  openImport({
    title: "Import readings", url: setup.urls["read-readings"], given,
    help: "Cells copied from a spreadsheet, a workbook, or an instrument's file.",
    uses: hasSome
      ? { "Replace the readings": (found) => use(found, false), "Add to the readings": (found) => use(found, true) }
      : { "Use these readings": (found) => use(found, false) },
  });
}

/** @param {Given} [given] */
export function importBudget(given = {}) {
  /** @param {{sheet: {title?: string}}} found */
  function use({ sheet }) {
    const before = work.sheet;
    if (before.title?.trim() && sheet.title === "Imported budget") sheet.title = before.title;
    replaceWork({ sheet });
    notify("undo", "The imported budget has replaced what was here. Nothing is saved yet.", {
      actions: { Undo: () => replaceWork({ sheet: before }) },
    });
  }

  openImport({
    title: "Import a budget", url: setup.urls["read-table"], accept: ".json", given,
    help: "A table with one row for each source, copied from a spreadsheet or in a file; or a budget that labcalc exported.",
    uses: { "Use this budget": use },
  });
}
