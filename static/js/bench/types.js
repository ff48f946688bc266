// @ts-check
// The documents that the bench works on. labcalc/procedures defines them; only what the bench reads is listed.

/**
 * @typedef {object} Variable
 * @property {string} name
 * @property {string} [title]
 * @property {string} [kind]
 * @property {string} [role]
 * @property {string} [help]
 * @property {string} [unit]
 * @property {string} [default]
 * @property {boolean} [optional]
 * @property {number} [count]
 * @property {number | null} [most]
 * @property {boolean} [falling]
 * @property {string[]} [options]
 * @property {string} [standard]
 * @property {boolean} [pick]
 * @property {string} [at]
 * @property {boolean} [printed]
 *
 * @typedef {object} Section
 * @property {string} name
 * @property {string} [title]
 * @property {string} [kind]
 * @property {string} [instructions]
 * @property {boolean} [optional]
 * @property {string} [unit]
 * @property {string} [rows_from]
 * @property {boolean} [interleaved]
 * @property {string} [tolerance]
 * @property {string} [service]
 * @property {Variable[]} [fields]
 * @property {Variable[]} [columns]
 * @property {{name: string, title: string}[]} [checks]
 *
 * @typedef {{unit?: string, fields?: Variable[], sections: Section[]}} Procedure
 * @typedef {Record<string, string[]>} Cells
 * @typedef {{column: string, index: number, stage: string, reason: string}} Exclusion
 * @typedef {{id: string, label: string, cells: Cells, left: Cells, excluded: Exclusion[], tolerance: string, service: string}} Row
 * @typedef {{fields: Cells, tolerance: string, service: string | null, rows: Row[]}} SectionEntry
 * @typedef {{unit: string, fields: Cells, sections: Record<string, SectionEntry>}} Entries
 *
 * @typedef {{stage: string, text: string, decision: string | null, failed: string[], raised: boolean}} ResultLine
 * @typedef {{path: string, message: string, kind: "fault" | "warning" | "missing" | "waiting"}} Note
 * @typedef {object} Live
 * @property {Record<string, {rows: Record<string, ResultLine[]>, figures: string[], services: string[], units: Record<string, string>}>} sections
 * @property {Record<string, string>} [implied] What an empty field stands for, by its path
 * @property {string[]} hidden What does not apply: "fields.NAME", "SECTION" and "SECTION.NAME"
 * @property {Note[]} notes
 * @property {Record<string, string[]>} pieces The labels of each role's standards
 * @property {string | null} decision
 *
 * @typedef {object} Column One column of cells on the screen
 * @property {string} path Under its row, as the server's notes name it: "cells.M1[0]", "label"
 * @property {Variable} variable
 * @property {"cells" | "left" | "own"} part "own" is the row's label, tolerance or service
 * @property {number} index In its series; −1 where one cell holds the whole series
 * @property {boolean} editable
 *
 * @typedef {object} Bench What the parts of the bench share
 * @property {Procedure} procedure
 * @property {Entries} entries
 * @property {boolean} settingUp Whether points and settings can be changed, and not only readings
 * @property {boolean} pointsOnly
 * @property {string[]} services
 * @property {Set<string>} hidden
 * @property {Live["pieces"]} pieces
 * @property {() => void} remember Call it before a change, for Undo
 * @property {() => void} undo
 * @property {() => void} changed
 * @property {(message: string) => void} refuse
 * @property {((section: Section, given: {text?: string}) => void) | undefined} importTable
 */
export {};
