// The grid's data: the layout and the rows of reports/calibration/sheet.py, and the columns that show them.
export const MAX_POINTS = 500;
export const MAX_READINGS = 100;
const OWN_COLUMN = ["reference", "standard", "column"];
const UNDO_STEPS = 50;

const blank = () => ({ label: "", nominal: "", values: {}, found: [], left: [], tolerance: "" });
const cells = (row) => [row.label, row.nominal, row.tolerance, ...Object.values(row.values), ...row.found, ...row.left];
export const isEmpty = (row) => !cells(row).some((cell) => cell.trim());

export class Sheet {
  constructor(budget, data) {
    this.budget = budget;
    this.past = [];
    this.load(data);
  }

  load({ layout, points }) {
    this.layout = layout;
    layout.feeds = Object.fromEntries(Object.entries(layout.feeds).filter(([name]) => this.input(name)));
    layout.amounts = layout.amounts.filter((key) => this.budget.amounts.some((amount) => amount.key === key));
    this.rows = points.map((row) => ({ ...blank(), ...row }));
    const longest = (stage) => Math.max(0, ...this.rows.map((row) => row[stage].length));
    const usual = Math.min(this.input(this.readingsInput)?.readings || 1, 10);
    this.counts = { found: longest("found") || usual, left: longest("left") };
    this.pad();
  }

  input(name) {
    return this.budget.inputs.find((input) => input.name === name);
  }

  get readingsInput() {
    return Object.keys(this.layout.feeds).find((name) => this.layout.feeds[name] === "readings");
  }

  get shownRows() {
    return this.layout.as_it_stands ? this.rows.slice(0, 1) : this.rows;
  }

  /** There is always an empty row to type into. */
  pad(length = 3) {
    const open = () => this.rows.length >= length && isEmpty(this.rows.at(-1));
    while (!open() && this.rows.length < MAX_POINTS) this.rows.push(blank());
  }

  insert(index) {
    if (this.rows.length < MAX_POINTS) this.rows.splice(index, 0, blank());
  }

  append(rows, { replace }) {
    const kept = replace ? [] : this.rows.slice(0, this.rows.findLastIndex((row) => !isEmpty(row)) + 1);
    if (kept.length + rows.length > MAX_POINTS) throw new Error(`A calibration can have up to ${MAX_POINTS} points.`);
    this.load({ layout: this.layout, points: [...kept, ...rows] });
  }

  get columns() {
    const { layout } = this;
    const [label, tolerance] = [{ key: "label", title: "Label" }, { key: "tolerance", title: "Own tolerance" }];
    const nominal = { key: "nominal", title: "Nominal", unit: layout.nominal_unit };
    if (layout.as_it_stands) return [nominal, label];
    const read = this.input(this.readingsInput);
    const unit = layout.readings_are === "difference" ? read?.unit : layout.nominal_unit;
    const readings = (stage) =>
      Array.from({ length: this.counts[stage] }, (_, index) => ({ key: `${stage}[${index}]`, stage, index, unit, input: read }));
    const inputs = this.budget.inputs.filter((input) => OWN_COLUMN.includes(layout.feeds[input.name]));
    const amounts = this.budget.amounts.filter((amount) => layout.amounts.includes(amount.key));
    return [
      nominal,
      ...readings("found"),
      ...readings("left"),
      ...inputs.map((input) => this.#inputColumn(input)),
      ...amounts.map(({ key, label, own }) => ({ key: `values.${key}`, name: key, title: label, placeholder: own })),
      tolerance,
      label,
    ];
  }

  #inputColumn(input) {
    const feed = this.layout.feeds[input.name];
    const column = { key: `values.${input.name}`, name: input.name, input };
    if (feed === "standard") return { ...column, title: "Standard", placeholder: "by nominal", choices: input.stored };
    if (feed === "reference") return { ...column, title: "Reference", placeholder: "nominal", unit: this.layout.nominal_unit };
    const likeNominal = input.sized && input.unit === this.input(this.readingsInput)?.unit;
    return { ...column, title: input.readings ? "Readings, with ;" : "Value", unit: likeNominal ? this.layout.nominal_unit : input.unit };
  }

  get(row, column) {
    if (column.stage) return row[column.stage][column.index] ?? "";
    if (column.name) return Object.hasOwn(row.values, column.name) ? row.values[column.name] : "";
    return row[column.key];
  }

  set(row, column, text) {
    if (column.stage) {
      while (row[column.stage].length < column.index) row[column.stage].push("");
      row[column.stage][column.index] = text;
    } else if (column.name) row.values = { ...row.values, [column.name]: text };
    else row[column.key] = text;
  }

  /** A row as it is saved: only what its columns show. */
  visible(row, columns = this.columns) {
    const shown = blank();
    for (const column of columns) if (this.get(row, column).trim()) this.set(shown, column, this.get(row, column));
    return shown;
  }

  toJSON() {
    const columns = this.columns;
    const points = this.shownRows.map((row) => this.visible(row, columns));
    return { layout: this.layout, points: points.slice(0, points.findLastIndex((row) => !isEmpty(row)) + 1) };
  }

  /** Entries that no column shows any more, and that saving would leave out. */
  get hidesEntries() {
    const count = (rows) => rows.flatMap(cells).filter((cell) => cell.trim()).length;
    return count(this.rows) > count(this.toJSON().points);
  }

  remember() {
    this.past = [...this.past.slice(-UNDO_STEPS), structuredClone({ rows: this.rows, counts: this.counts })];
  }

  undo() {
    Object.assign(this, this.past.pop());
  }
}
