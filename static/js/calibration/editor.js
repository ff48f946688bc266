// @ts-check
// The page on which a calibration is entered.
/** @import { Entries, Live, Procedure, ResultLine } from "../bench/types.js" */
/** @import { Budget, Layout } from "./roles.js" */
import { importInto } from "../bench/importing.js";
import { mountBench } from "../bench/index.js";
import { el } from "../dom.js";
import { forget, forgetSaved, keep, kept } from "./drafts.js";
import { drawRoles } from "./roles.js";

/** @typedef {{live: Live, procedure?: Procedure, layout?: Layout, lines?: ResultLine[], errors?: {message: string}[]}} Answer */

const NOT_KEPT = ["csrfmiddlewaretoken", "mode", "newer", "kind"];
const RETRY = 5000;
const [MANY_ROWS, PAUSE] = [60, 1200];

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const form = /** @type {HTMLFormElement} */ (byId("sheet"));
const field = (/** @type {string} */ name) => /** @type {HTMLInputElement} */ (form.querySelector(`[name="${name}"]`));
const controls = () => [.../** @type {NodeListOf<HTMLInputElement>} */ (form.querySelectorAll("[name]"))].filter((control) => !NOT_KEPT.includes(control.name));
const [draftKey, save] = [form.dataset.draft ?? "", /** @type {HTMLButtonElement} */ (byId("save"))];

/** @param {string} why */
function useNewest(why) {
  form.append(el("input", { type: "hidden", name: "newer", value: why }));
  return form;
}

function restore() {
  forgetSaved();
  const draft = !("unsaved" in form.dataset) && kept(draftKey);
  if (!draft?.applied) return false;
  const isOutdated = draft.applied[0] !== field("applied").value;
  for (const control of controls()) {
    if (control.type === "checkbox") control.checked = (draft[control.name] ?? []).includes(control.value);
    else if (draft[control.name]) control.value = draft[control.name][0];
  }
  // The entries were made for another revision, and the server carries them over.
  if (isOutdated) useNewest("restored").submit();
  byId("restored").hidden = false;
  return true;
}

const isRestored = restore();
/** @type {Answer & {budget?: Budget, services: string[], settingUp: boolean}} */
const page = JSON.parse(byId("page").textContent ?? "");
/** @type {{layout: Layout | null, entries: Entries}} */
const sheet = JSON.parse(field("grid").value);
let [atRisk, isBusy, edits, timer, procedure] = [false, false, 0, 0, JSON.stringify(page.procedure)];

const importing = { url: form.dataset.read ?? "", fields: () => Object.fromEntries([...posted()].map(([name, value]) => [name, String(value)])) };
const bench = mountBench(byId("bench"), {
  procedure: page.procedure ?? { sections: [{ name: "results" }] },
  entries: sheet.entries,
  services: page.services,
  settingUp: page.settingUp,
  onChange: changed,
  importTable: (own, section, given, draw) => importInto(own, section, importing, given, draw),
});

function posted() {
  field("grid").value = JSON.stringify({ layout: sheet.layout, entries: bench.entries() });
  return new FormData(form);
}

function changed() {
  const data = posted();
  atRisk = !keep(draftKey, Object.fromEntries(controls().map(({ name }) => [name, data.getAll(name)])));
  byId("state").textContent = atRisk ? "Not saved yet" : "Not saved yet, but kept in this browser";
  edits++;
  clearTimeout(timer);
  const row = bench.focusedRow();
  if (row && row.among > MANY_ROWS) checkRow(row, data);
  else check(data);
}

/** All the rows of a long table take a while, so they wait for a pause. @param {{section: string, index: number}} row @param {FormData} data */
async function checkRow({ section, index }, data) {
  const asked = edits;
  byId("bench").setAttribute("aria-busy", "true");
  timer = setTimeout(() => check(posted()), PAUSE);
  const { lines } = await ask(data, `?${new URLSearchParams({ row: `${section}:${index}` })}`);
  if (lines && asked === edits) bench.showRow(section, index, lines);
}

/** One request at a time. An answer to entries that have changed since is not shown. @param {FormData} data */
async function check(data) {
  byId("bench").setAttribute("aria-busy", "true");
  if (isBusy) return;
  const asked = edits;
  isBusy = true;
  const answer = await ask(data);
  isBusy = false;
  if (asked !== edits) return check(posted());
  Object.assign(byId("trouble"), { hidden: !answer.errors, textContent: answer.errors?.[0].message ?? "" });
  show(answer);
  byId("bench").setAttribute("aria-busy", "false");
}

/** @param {FormData} body @returns {Promise<Partial<Answer>>} */
async function ask(body, query = "") {
  const trouble = (/** @type {string} */ message) => ({ errors: [{ message: `${message} Your entries are kept in this browser.` }] });
  try {
    const response = await fetch(`${form.dataset.check}${query}`, { method: "POST", body, headers: { "X-Requested-With": "fetch" } });
    if ([401, 403].includes(response.status)) return trouble("You are signed out. Reload the page to sign in.");
    return response.ok ? await response.json() : trouble(`The server could not answer (${response.status}).`);
  } catch {
    if (!query) setTimeout(() => check(posted()), RETRY);
    return trouble("The server cannot be reached.");
  }
}

/** @param {Partial<Answer>} answer */
function show(answer) {
  if (answer.procedure && JSON.stringify(answer.procedure) !== procedure) {
    procedure = JSON.stringify(answer.procedure);
    bench.setProcedure(answer.procedure);
  }
  if (answer.layout && JSON.stringify(answer.layout) !== JSON.stringify(sheet.layout)) {
    sheet.layout = answer.layout;
    showRoles();
  }
  bench.show(answer.live ?? null);
}

function showRoles() {
  if (!page.budget || !sheet.layout) return;
  drawRoles(byId("roles"), page.budget, sheet.layout, page.settingUp && !sheet.layout.as_it_stands, (fields) => {
    Object.assign(sheet.layout ?? {}, fields);
    showRoles();
    changed();
  });
}

function showRule() {
  /** @type {HTMLElement} */ (form.querySelector('[data-field="guard_band"]')).hidden = field("rule").value !== "own";
}

form.addEventListener("input", ({ target }) => {
  if (!controls().includes(/** @type {HTMLInputElement} */ (target))) return;
  showRule();
  changed();
});
form.addEventListener("submit", () => {
  changed();
  [atRisk, save.disabled, byId("state").textContent] = [false, true, "Saving and evaluating…"];
});
byId("restored").querySelector("button")?.addEventListener("click", () => {
  forget(draftKey);
  location.replace(location.pathname + location.search);
});
document.getElementById("newer")?.addEventListener("click", () => useNewest("asked").requestSubmit());
document.getElementById("propose-due")?.addEventListener("click", ({ target }) => {
  const [year, month, day] = (field("performed_until").value || field("performed_on").value).split("-").map(Number);
  if (!day) return field("performed_on").focus();
  const later = month - 1 + Number(/** @type {HTMLElement} */ (target).dataset.months);
  // 31 August and six months is the end of February.
  field("due_on").valueAsNumber = Math.min(Date.UTC(year, later, day), Date.UTC(year, later + 1, 0));
  changed();
});
addEventListener("pageshow", () => (save.disabled = false));
addEventListener("beforeunload", (event) => atRisk && event.preventDefault());

showRoles();
showRule();
if (isRestored || "unsaved" in form.dataset) changed();
else show(page);
