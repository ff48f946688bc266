// A Django formset shown as a table: rows are added on demand, and a block pasted from a spreadsheet spreads out.
import { parseCells } from "./clipboard.js";

const table = document.querySelector("[data-rows]");
const body = table.tBodies[0];
const total = table.closest("form").elements[`${table.dataset.rows}-TOTAL_FORMS`];

function addRow() {
  body.insertAdjacentHTML("beforeend", table.querySelector("template").innerHTML.replaceAll("__prefix__", body.rows.length));
  total.value = body.rows.length;
  return body.rows[body.rows.length - 1];
}

total.value = body.rows.length;
document.querySelector("[data-add-row]").addEventListener("click", () => addRow().querySelector("input").focus());

body.addEventListener("paste", (event) => {
  const block = parseCells(event.clipboardData.getData("text"));
  if (block.flat().length < 2) return;
  event.preventDefault();
  if (block.length > 1 && block[0].length > 1 && !block[0].some((text) => /^[-−+±\s]*[.,]?\d/.test(text))) {
    // A unit in a heading would be lost with it, and "2" under "U / µV" would be taken in the value's unit.
    const note = table.closest("form").querySelector("[data-headings-note]");
    note.textContent = `The headings were left out: ${block.shift().join(" · ")}. Check the order of the columns, and that each number has its unit.`;
    note.hidden = false;
  }
  const start = event.target.closest("td");
  const room = start.parentElement.cells.length - start.cellIndex;
  if (block.some((cells) => cells.slice(room).some(Boolean))) {
    alert(`Nothing was pasted: the copied cells have more than the ${room} columns that are left here.`);
    return;
  }
  block.forEach((cells, down) => {
    const row = body.rows[start.parentElement.sectionRowIndex + down] ?? addRow();
    cells.slice(0, room).forEach((text, across) => { row.cells[start.cellIndex + across].querySelector("input").value = text; });
  });
});
