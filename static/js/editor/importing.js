// Pasted text and files, with a preview of how they were understood. The reader's questions are put to the person.

import { labelled, menu } from "./controls.js";
import { openDialog } from "./dialog.js";
import { button, el, fill } from "./dom.js";
import { notify } from "./notices.js";
import { post } from "./server.js";
import { replaceWork, setup, work } from "./state.js";

const AUTOMATIC = ["", "Automatic"];
const SEPARATORS = [AUTOMATIC, ["tab", "Tab"], ["semicolon", "Semicolon"], ["comma", "Comma"], ["bar", "Bar |"], ["space", "Space"], ["none", "None"]];

/** Controls for the options that a person may want to set without being asked. */
function optionControls(options, withColumn, read) {
  const set = (name) => (event) => { options[name] = event.target.value.trim(); read(); };
  const box = (name, label) => el("input.figure", { "aria-label": label, placeholder: "Automatic", value: options[name], oninput: set(name) });
  const list = (name, label, choices) => menu(choices, options[name] ?? "", { "aria-label": label, onchange: set(name) });
  return [
    withColumn && labelled(box("column", "Column")),
    labelled(list("decimal_mark", "Decimal mark", [AUTOMATIC, [".", "Point"], [",", "Comma"]])),
    labelled(list("separator", "Separator", SEPARATORS)),
    labelled(box("encoding", "Encoding")),
  ];
}

/** `uses` maps the label of each way to use the result to a function. */
function openImport({ title, help, reader, accept, given, uses }) {
  const text = el("textarea", { "aria-label": "Paste here", rows: 3, spellcheck: "false", wrap: "off" });
  const chooser = el("input", { type: "file", "aria-label": "Or choose a file", accept });
  const [preview, settings] = [el("div.import-preview", { role: "status" }), el("div.source-fields")];
  const actions = Object.entries(uses).map(([label, use], i) =>
    button(label, () => { dialog.close(); use(found); }, i ? "" : "primary", { disabled: true }));
  let { file } = given;
  let [options, found, turn, timer] = [{}, null, 0, 0];

  function ask({ errors, question }) {
    const answer = (value) => { options[question.option] = value; showSettings(); read(true); };
    fill(preview,
      errors.map(({ path, message }) => el(question ? "p.notice.warning" : "p.notice.error", {},
        path.startsWith("line") && `L${path.slice(1)}: `, message)),
      question && el("div.answers", {}, question.choices.map(({ value, label }) => button(label, () => answer(value), ""))));
  }

  async function send(mine, moveFocus) {
    const body = new FormData();
    for (const entry of Object.entries({ ...options, ...(file ? { file } : { text: text.value }) })) body.append(...entry);
    const tooLarge = file?.size > setup.file_limit && `The file is larger than the limit of ${setup.file_limit / 1e6} MB. Keep only the table.`;
    const refusal = (message) => ({ errors: [{ path: "", message }] });
    const answer = tooLarge ? refusal(tooLarge) : await post(reader, body).catch((error) => refusal(error.message));
    if (mine !== turn) return;
    preview.classList.remove("outdated");
    if (answer.errors) ask(answer);
    else {
      found = answer;
      preview.innerHTML = answer.html;
      for (const action of actions) action.disabled = false;
    }
    if (moveFocus) (answer.errors ? preview.querySelector("button") : actions[0])?.focus();
  }

  function read(moveFocus = false) {
    const mine = ++turn;
    clearTimeout(timer);
    for (const action of actions) action.disabled = true;
    preview.classList.add("outdated");
    if (file || text.value.trim()) timer = setTimeout(send, 80, mine, moveFocus);
    else fill(preview);
  }

  function showSettings() {
    const answered = Object.values(options).some(Boolean);
    fill(settings, optionControls(options, reader === "read-readings", read), answered && button("Ask me again", () => restart(true)));
  }

  /** Answers hold for one text only: line 7 of the next is another line. */
  function restart(moveFocus) {
    options = {};
    showSettings();
    read(moveFocus);
  }

  text.value = given.text ?? "";
  text.addEventListener("input", () => { file = null; chooser.value = ""; restart(false); });
  chooser.addEventListener("change", () => { [file] = chooser.files; text.value = ""; restart(true); });
  const dialog = openDialog(title, [
    el("p.muted", {}, help), labelled(text), el("div.import-source", {}, labelled(chooser), settings), preview,
  ], { style: "import", actions });
  restart(true);
}

export function importReadings(given, hasSome, use) {
  openImport({
    title: "Import readings", reader: "read-readings", accept: ".csv,.tsv,.txt,.dat,.log,.xlsx", given,
    help: "Cells copied from a spreadsheet, or a CSV, TSV, text or XLSX file.",
    uses: hasSome
      ? { "Replace the readings": (found) => use(found, false), "Add to the readings": (found) => use(found, true) }
      : { "Use these readings": (found) => use(found, false) },
  });
}

export function importBudget(given = {}) {
  function use({ sheet }) {
    const before = work.sheet;
    if (before.title?.trim() && sheet.title === "Imported budget") sheet.title = before.title;
    replaceWork({ sheet });
    notify("undo", "The imported budget has replaced what was here. Nothing is saved yet.", {
      actions: { Undo: () => replaceWork({ sheet: before }) },
    });
  }

  openImport({
    title: "Import a budget", reader: "read-table", accept: ".csv,.tsv,.txt,.xlsx,.json", given,
    help: "A table with headings and one row for each source, copied from a spreadsheet or in a CSV, TSV, text or XLSX file; or a budget that labcalc exported.",
    uses: { "Use this budget": use },
  });
}
