// @ts-check
// A Django formset shown as a table: rows are added on demand, and a block pasted from a spreadsheet spreads out.
import { parseCells } from "../clipboard.js";
import { openImport } from "../importing.js";

/** @typedef {HTMLInputElement | HTMLSelectElement} Control */

/** @param {string} text */
const isFigure = (text) => /^[-−+±\s]*[.,]?\d/.test(text);

/** @param {Control} control */
const nameOf = (control) => control.name.replace(/.*-/, "");

/** @param {Record<string, string>} cells */
const pieceOf = (cells) => cells.label || cells.nominal;

/** @param {Record<string, string>} [cells] */
const limitsOf = ({ drift = "", mpe = "" } = {}) => ({ drift, mpe });

/** What follows a number; undefined if the text is no figure. @param {string} text */
const unitIn = (text) => text.trim().match(/^[-−+]?[\d.,]+\s*(.*)$/)?.[1];

/** A label such as "20 mm", beside a value in mm, is proposed as the nominal value. @param {Control[]} controls */
function proposeNominal(controls) {
  const { label, nominal, value } = Object.fromEntries(controls.map((control) => [nameOf(control), control]));
  if (!label || !nominal || nominal.value || !value?.value) return;
  const bare = /** @type {HTMLInputElement | null | undefined} */ (label.form?.querySelector("[name=unit]"))?.value.trim();
  const unit = unitIn(label.value);
  if (unit && unit === (unitIn(value.value) || bare)) nominal.value = label.value.trim();
}

/** A menu takes an option's value or its words. @param {Control} control @param {string} text */
function write(control, text) {
  if (control instanceof HTMLInputElement) {
    control.value = text;
    return;
  }
  const options = [...control.options];
  const found = options.find((option) => [option.value, option.text].some((x) => x.toLowerCase() === text.toLowerCase()));
  // What fits no option is kept as one, so that the server refuses it and no other is taken in its place.
  (found ?? (text ? control.appendChild(new Option(text)) : options[0])).selected = true;
}

/** @param {HTMLElement} root Made by templates/records/rows.html */
export function mountRows(root) {
  const body = /** @type {HTMLTableSectionElement} */ (root.querySelector("tbody"));
  const total = /** @type {HTMLInputElement} */ (root.querySelector("[name$='-TOTAL_FORMS']"));
  const note = /** @type {HTMLElement} */ (root.querySelector("[role=status]"));
  const template = /** @type {HTMLTemplateElement} */ (root.querySelector("template"));

  /** @param {number} index @returns {Control[]} */
  function row(index) {
    while (body.rows.length <= index) body.insertAdjacentHTML("beforeend", template.innerHTML.replaceAll("__prefix__", String(body.rows.length)));
    total.value = String(body.rows.length);
    return [.../** @type {NodeListOf<Control>} */ (body.rows[index].querySelectorAll("input, select"))];
  }

  /** @param {string} text */
  const say = (text) => Object.assign(note, { textContent: text, hidden: !text });

  /** @param {EventTarget | null} target */
  function placeOf(target) {
    const cell = /** @type {HTMLTableCellElement} */ (/** @type {HTMLElement} */ (target).closest("td"));
    return [/** @type {HTMLTableRowElement} */ (cell.parentElement).sectionRowIndex, cell.cellIndex];
  }

  /** @param {{rows: Record<string, string>[]}} result @param {number} top */
  function fillFrom({ rows }, top) {
    for (const [down, cells] of rows.entries()) {
      for (const control of row(top + down)) write(control, cells[nameOf(control)] ?? "");
      proposeNominal(row(top + down));
    }
  }

  /** The lab's own limits stay with the piece that they were entered for. @param {{rows: Record<string, string>[]}} result */
  function replaceRows({ rows }) {
    const before = typedRows();
    body.replaceChildren();
    /** A table's rows have no names yet, so they go by their order. @param {Record<string, string>} cells @param {number} i */
    const old = (cells, i) => before.find((x, j) => (pieceOf(x) ? [x.label, x.nominal].includes(pieceOf(cells)) : j === i));
    fillFrom({ rows: rows.map((cells, i) => ({ ...limitsOf(old(cells, i)), ...cells })) }, 0);
  }

  const typedRows = () => [...body.rows].map((_, i) => Object.fromEntries(row(i).map((control) => [nameOf(control), control.value.trim()])));

  /** @param {{text?: string}} given */
  function importRows(given) {
    const end = () => typedRows().findLastIndex(({ k, combine, ...cells }) => Object.values(cells).some(Boolean)) + 1;
    openImport({
      title: "Fill the table from a spreadsheet",
      help: "Units are taken from the headings. Nothing is saved until you save the form.",
      url: root.dataset.import ?? "",
      given,
      uses: { "Use these rows": replaceRows, ...(end() && { "Add them to the table": (result) => fillFrom(result, end()) }) },
    });
  }

  body.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text") ?? "";
    /** @type {string[][]} */
    const block = parseCells(text);
    if (block.flat().length < 2) return;
    event.preventDefault();
    say("");
    if (block.length > 1 && block[0].length > 1 && !block[0].some(isFigure)) {
      if (root.dataset.import) {
        importRows({ text });
        return;
      }
      // A unit in a heading would be lost with it, and "2" under "U / µV" would be taken in the value's unit.
      say(`The headings were left out: ${block.shift()?.join(" · ")}. Check the order of the columns, and that each number has its unit.`);
    }
    const [top, left] = placeOf(event.target);
    const room = row(top).length - left;
    if (block.some((cells) => cells.slice(room).some(Boolean))) {
      say(`Nothing was pasted: the copied cells have more than the ${room} columns that are left here.`);
      return;
    }
    for (const [down, cells] of block.entries()) {
      const controls = row(top + down);
      for (const [across, cell] of cells.slice(0, room).entries()) write(controls[left + across], cell);
      proposeNominal(controls);
    }
  });

  body.addEventListener("change", ({ target }) => {
    if (["label", "value"].includes(nameOf(/** @type {Control} */ (target)))) proposeNominal(row(placeOf(target)[0]));
  });

  // As in a spreadsheet, Enter moves down. It would otherwise save a half-typed record.
  body.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    const [top, left] = placeOf(event.target);
    row(Math.max(top + (event.shiftKey ? -1 : 1), 0))[left].focus();
  });

  total.value = String(body.rows.length);
  root.querySelector("[data-add-row]")?.addEventListener("click", () => row(body.rows.length)[0].focus());
  root.querySelector("[data-import-rows]")?.addEventListener("click", () => importRows({}));
}
