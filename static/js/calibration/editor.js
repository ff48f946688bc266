// The page on which a calibration is entered.
import { byId, el } from "../dom.js";
import { Checks } from "./checks.js";
import { forget, forgetSaved, keep, kept } from "./drafts.js";
import { Grid } from "./grid.js";
import { importTable } from "./importing.js";
import { drawSetUp } from "./setup.js";
import { MAX_READINGS, Sheet } from "./sheet.js";

const form = byId("sheet");
const field = (name) => form.querySelector(`[name="${name}"]`);
const draftKey = form.dataset.draft;
const NOT_KEPT = ["csrfmiddlewaretoken", "mode", "newer_budget"];
const controls = () => [...form.querySelectorAll("[name]")].filter((control) => !NOT_KEPT.includes(control.name));

function useNewestBudget(why) {
  form.append(el("input", { type: "hidden", name: "newer_budget", value: why }));
  return form;
}

function restore() {
  forgetSaved();
  const draft = !("unsaved" in form.dataset) && kept(draftKey);
  if (!draft) return;
  const isOutdated = draft.budget_revision && draft.budget_revision[0] !== field("budget_revision").value;
  for (const control of controls()) {
    if (control.type === "checkbox") control.checked = (draft[control.name] ?? []).includes(control.value);
    else if (draft[control.name]) control.value = draft[control.name][0];
  }
  // The set-up was made for another revision of the budget, and the server carries it over.
  if (isOutdated) useNewestBudget("restored").submit();
  byId("restored").hidden = false;
}

byId("restored").querySelector("button").addEventListener("click", () => {
  forget(draftKey);
  location.replace(location.pathname + location.search);
});
restore();
const sheet = new Sheet(JSON.parse(byId("budget").textContent), JSON.parse(field("grid").value));
const say = (text) => (byId("state").textContent = text);
const grid = new Grid(byId("grid"), sheet, {
  changed,
  table: (text) => importTable(form, sheet, grid, { text }),
  refused: (text) => {
    checks.trouble = text;
    checks.show();
  },
});
const checks = new Checks(form, sheet, grid);
let atRisk = false;

function changed() {
  field("grid").value = JSON.stringify(sheet);
  const data = new FormData(form);
  atRisk = !keep(draftKey, Object.fromEntries(controls().map(({ name }) => [name, data.getAll(name)])));
  say(atRisk ? "Not saved yet" : "Not saved yet, but kept in this browser");
  checks.trouble = "";
  refresh();
}

function refresh() {
  const tool = (name) => form.querySelector(`[data-tool="${name}"]`);
  tool("undo").disabled = !sheet.past.length;
  tool("left").textContent = sheet.counts.left ? "Remove readings as left" : "Add readings as left";
  form.querySelector('[data-field="guard_band"]').hidden = field("rule").value !== "own";
  checks.schedule();
}

function draw() {
  const asItStands = sheet.layout.as_it_stands;
  form.elements.mode.value = asItStands ? "budget" : "grid";
  for (const part of form.querySelectorAll("[data-grid-only]")) part.hidden = asItStands;
  drawLayout();
  grid.draw();
}

function drawLayout() {
  drawSetUp(byId("layout"), sheet, () => {
    grid.draw();
    changed();
  });
}

const TOOLS = {
  reading() {
    const stage = grid.columns[grid.at[1]]?.stage ?? "found";
    if (sheet.counts[stage] === MAX_READINGS) return;
    const column = grid.columns.findLastIndex((other) => other.stage === stage) + 1;
    grid.change(() => sheet.counts[stage]++, [grid.at[0], column]);
  },
  left() {
    const toggle = () => {
      for (const row of sheet.rows) row.left = [];
      sheet.counts.left = sheet.counts.left ? 0 : sheet.counts.found;
    };
    grid.change(toggle, [0, sheet.counts.left ? 0 : sheet.counts.found + 1]);
  },
  insert: () => grid.change(() => sheet.insert(grid.at[0])),
  remove() {
    const [top, , bottom] = grid.range;
    grid.change(() => sheet.rows.splice(top, bottom - top + 1), [top, grid.at[1]]);
  },
  undo: () => grid.undo(),
  upload: () => byId("upload").click(),
};

form.addEventListener("click", (event) => TOOLS[event.target.dataset.tool]?.());
form.addEventListener("layout", drawLayout);
form.addEventListener("input", ({ target }) => {
  if (target.name === "mode") {
    sheet.layout.as_it_stands = target.value === "budget";
    draw();
  }
  if (target.name) changed();
});
byId("upload").addEventListener("change", async ({ target }) => {
  if (target.files[0]) await importTable(form, sheet, grid, { file: target.files[0] });
  target.value = "";
});
byId("newer-budget")?.addEventListener("click", () => useNewestBudget("asked").requestSubmit());
form.addEventListener("submit", () => {
  changed();
  atRisk = false;
  byId("save").disabled = true;
  say("Saving and evaluating…");
});
addEventListener("pageshow", () => (byId("save").disabled = false));
addEventListener("beforeunload", (event) => atRisk && event.preventDefault());
addEventListener("online", () => checks.schedule());

const chosenEarly = form.elements.mode.value; // while this script was loading
if (chosenEarly) sheet.layout.as_it_stands = chosenEarly === "budget";
draw();
byId("layout").open = location.hash === "#layout";
if (chosenEarly || "unsaved" in form.dataset) changed();
else refresh();
