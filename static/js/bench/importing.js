// @ts-check
// Rows for a section from a file, or from pasted text with headings.
/** @import { Bench, Row, Section } from "./types.js" */
import { openImport } from "../importing.js";
import { isEmpty, newRow } from "./entries.js";

/**
 * @param {Bench} bench @param {Section} section @param {{url: string, fields: () => Record<string, string>}} server
 * @param {{text?: string}} given @param {() => void} draw
 */
export function importInto(bench, section, server, given, draw) {
  const entry = bench.entries.sections[section.name];
  const rows = entry.rows.filter((row) => !isEmpty(row));
  /** @param {(read: Row[]) => Row[]} merge */
  const use = (merge) => (/** @type {{rows: Partial<Row>[]}} */ result) => {
    bench.remember();
    entry.rows = merge(result.rows.map((row) => newRow(row)));
    draw();
    bench.changed();
  };
  /** A row keeps what the file does not have, such as its tolerance. @param {Row[]} read */
  const intoRows = (read) => [
    ...rows.map((row, r) => ({ ...row, label: read[r]?.label || row.label, cells: { ...row.cells, ...read[r]?.cells }, left: { ...row.left, ...read[r]?.left }, excluded: read[r] ? [] : row.excluded })),
    ...read.slice(rows.length),
  ];
  openImport({
    title: `Read a table into ${section.title || "the points"}`,
    help: "Each row of the table is one row here. Check what each column is taken as.",
    url: server.url,
    given,
    fields: { ...server.fields(), section: section.name },
    uses: rows.length ? { "Fill the rows in order": use(intoRows), "Add as further rows": use((read) => [...rows, ...read]) } : { "Use these rows": use((read) => read) },
  });
}
