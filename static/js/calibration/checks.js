// Results and faults while typing. Only rows that have changed go to the server.
import { el } from "../dom.js";
import { post } from "./server.js";
import { isEmpty } from "./sheet.js";

const SETTINGS = ["tolerance", "rule", "guard_band", "statement", "capability"];
const BATCH = 20;
const LISTED = 8;
const PAUSE = 250;

export class Checks {
  constructor(form, sheet, grid) {
    Object.assign(this, { form, sheet, grid, known: new Map(), settings: "", busy: false, trouble: "" });
  }

  schedule() {
    this.show();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.#run(), PAUSE);
  }

  /** Each row's text, or null for an empty one. An answer holds only for the settings that it was given under. */
  #keys() {
    const settings = JSON.stringify([this.sheet.layout, SETTINGS.map((name) => this.form.elements[name].value)]);
    if (settings !== this.settings) Object.assign(this, { settings, known: new Map() });
    const rows = this.sheet.shownRows.map((row) => this.sheet.visible(row, this.grid.columns));
    return rows.map((row) => (isEmpty(row) && !this.sheet.layout.as_it_stands ? null : JSON.stringify(row)));
  }

  async #run() {
    const keys = [...new Set(this.#keys())].filter((key) => key && !this.known.has(key)).slice(0, BATCH);
    if (this.busy || !keys.length) return;
    const { known } = this;
    this.busy = true;
    try {
      const grid = JSON.stringify({ layout: this.sheet.layout, points: keys.map((key) => JSON.parse(key)) });
      const { results = [], problems = [], cautions = [], errors = [] } = await post(this.form, this.form.dataset.check, { grid });
      const notes = [...[...errors, ...problems].map((x) => ({ ...x, bad: true })), ...cautions].map((note) => {
        const [, row, cell] = note.path.match(/^points\[(\d+)\]\.?(.*)$/) ?? [];
        return { ...note, row: row && Number(row), cell };
      });
      keys.forEach((key, i) => {
        known.set(key, { results: results.filter((x) => x.row === i), notes: notes.filter((x) => (x.row ?? i) === i) });
      });
      this.trouble = "";
    } catch (error) {
      this.trouble = error.message;
    }
    this.busy = false;
    this.show();
    if (!this.trouble) this.#run();
  }

  show() {
    const { table } = this.grid;
    const keys = this.#keys();
    for (const cell of table.querySelectorAll("[title]")) {
      for (const name of ["title", "aria-invalid", "data-caution"]) cell.removeAttribute(name);
    }
    const listed = new Map();
    keys.forEach((key, r) => {
      const answer = this.known.get(key);
      this.#showResult(this.grid.results[r], answer, key);
      for (const column of this.grid.columns.filter(({ choices }) => choices)) {
        this.grid.cell(r, column.key).placeholder = answer?.results[0]?.standards[column.name] ?? column.placeholder;
      }
      for (const note of answer?.notes ?? []) {
        const cell = this.grid.cell(r, note.cell);
        cell?.setAttribute("title", note.message);
        cell?.setAttribute(note.bad ? "aria-invalid" : "data-caution", "true");
        if (!listed.has(note.message)) listed.set(note.message, { ...note, target: cell, rows: new Set() });
        if (note.row !== undefined) listed.get(note.message).rows.add(r + 1);
      }
    });
    table.setAttribute("aria-busy", !this.trouble && keys.some((key) => key && !this.known.has(key)));
    this.#list([...listed.values()].sort((a, b) => Boolean(b.bad) - Boolean(a.bad)));
  }

  #showResult(cell, answer, key) {
    cell.classList.toggle("stale", Boolean(key) && !answer);
    if (cell.answer === answer && key) return;
    cell.answer = answer;
    if (key && !answer) return;
    const staged = answer?.results.some((result) => result.stage === "left");
    const lines = (answer?.results ?? []).map((result) =>
      el(
        "div",
        {},
        staged && el("span", { class: "muted" }, `${result.stage} `),
        `${result.output} = ${result.text} `,
        result.raised && el("span", { class: "badge" }, "CMC"),
        result.decision && el("span", { class: `badge ${result.tone}` }, result.decision),
      ),
    );
    const fault = answer?.notes.find((note) => note.bad);
    if (fault) lines.push(el("div", { class: "fault" }, fault.message));
    else if (answer && !lines.length) lines.push(el("span", { class: "muted" }, "On saving"));
    cell.replaceChildren(...lines);
  }

  #list(notes) {
    const items = notes.slice(0, LISTED).map(({ message, bad, rows, target }) => {
      const place = rows.size > 0 && `Point ${[...rows][0]}${rows.size > 1 ? ` and ${rows.size - 1} more` : ""}`;
      const link = place && target ? el("button", { type: "button", class: "link", onclick: () => this.grid.focus(...target.place) }, place) : place;
      return el("p", { class: `notice ${bad ? "error" : "warning"}` }, link, place && ": ", message);
    });
    if (notes.length > LISTED) items.push(el("p", { class: "help" }, `${notes.length - LISTED} more are marked in the grid.`));
    if (this.sheet.hidesEntries) items.push(el("p", { class: "notice warning" }, "Some entries have no column in this set-up. Saving leaves them out."));
    if (this.trouble) items.unshift(el("p", { class: "notice error" }, this.trouble));
    const [area, fresh] = [document.getElementById("messages"), el("div", {}, items)];
    // A screen reader would read an unchanged list out again.
    if (area.textContent !== fresh.textContent) area.replaceChildren(...items);
  }
}
