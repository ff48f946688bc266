// A Django formset shown as a table: rows are added on demand, and a block pasted from a spreadsheet spreads out.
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
  const lines = event.clipboardData.getData("text").split(/\r\n?|\n/).filter((line) => line.trim());
  const block = lines.map((line) => line.trimEnd().split("\t"));
  if (block.flat().length < 2) return;
  event.preventDefault();
  const start = event.target.closest("td");
  const room = start.parentElement.cells.length - start.cellIndex;
  if (block.some((cells) => cells.length > room)) {
    alert(`Nothing was pasted: the copied cells have more than the ${room} columns that are left here.`);
    return;
  }
  block.forEach((cells, down) => {
    const row = body.rows[start.parentElement.sectionRowIndex + down] ?? addRow();
    cells.forEach((text, across) => { row.cells[start.cellIndex + across].querySelector("input").value = text; });
  });
});
