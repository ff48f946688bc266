// A file, or pasted text with headings: the server reads it, and a dialog shows how before it enters the grid.
import { el } from "../dom.js";
import { post } from "./server.js";
import { isEmpty } from "./sheet.js";

const SHOWN_ROWS = 5;

function table(headings, rows) {
  const head = el("thead", {}, el("tr", {}, headings.map((text) => el("th", { scope: "col" }, text))));
  return el("table", {}, head, el("tbody", {}, rows.map((row) => el("tr", {}, row.map((text) => el("td", {}, text))))));
}

/** `source` is {file} or {text}, with the answers given so far. */
export async function importTable(form, sheet, grid, source) {
  const dialog = document.getElementById("import");
  const button = (text, onclick, kind) => el("button", { type: "button", class: kind, onclick }, text);
  const show = (parts, buttons) => {
    dialog.querySelector("div").replaceChildren(...parts, el("div", { class: "actions" }, buttons, button("Cancel", () => dialog.close())));
    if (!dialog.open) dialog.showModal();
    dialog.querySelector("button").focus({ preventScroll: true });
    dialog.scrollTop = 0;
  };
  const refuse = (messages, buttons = []) => show(messages.map((text) => el("p", { class: "notice error", role: "alert" }, text)), buttons);
  let answer;
  try {
    answer = await post(form, form.dataset.read, { ...source, grid: JSON.stringify({ layout: sheet.layout, points: [] }) });
  } catch (error) {
    return refuse([error.message]);
  }
  if (answer.errors) {
    const { option, choices = [] } = answer.question ?? {};
    const again = ({ value, label }) => button(label, () => importTable(form, sheet, grid, { ...source, [option]: value }));
    return refuse(answer.errors.map((error) => error.message), choices.map(again));
  }
  const take = (replace) => () => {
    dialog.close();
    try {
      sheet.layout.amounts = [...new Set([...sheet.layout.amounts, ...answer.amounts])];
      grid.change(() => sheet.append(answer.rows, { replace }), [0, 0]);
      form.dispatchEvent(new Event("layout"));
    } catch (error) {
      refuse([error.message]);
    }
  };
  const count = `${answer.rows.length} point${answer.rows.length === 1 ? "" : "s"}`;
  const stages = answer.rows.some((row) => row.left.length) ? { found: "As found", left: "As left" } : { found: "Readings" };
  const sample = answer.rows.slice(0, SHOWN_ROWS).map((row) => [row.nominal, ...Object.keys(stages).map((stage) => row[stage].filter(Boolean).join("; "))]);
  show(
    [
      table(["Column", "Unit", "Taken as"], answer.columns.map((column) => [column.heading, column.unit, column.use])),
      el("h3", {}, answer.rows.length > SHOWN_ROWS ? `The first of ${count}` : count),
      table(["Nominal", ...Object.values(stages)], sample),
      ...answer.notes.map((note) => el("p", { class: "notice warning" }, note)),
    ],
    sheet.rows.every(isEmpty)
      ? [button(`Use ${count}`, take(true), "primary")]
      : [button("Replace the grid", take(true), "primary"), button("Add below", take(false))],
  );
}
