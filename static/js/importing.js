// @ts-check
// The import step: a dialog that shows a file's sheet, in which the person picks a table and gives its columns roles.
// The server reads the file again after each change; budgets/views/importing.py answers.

import { el, fill } from "./dom.js";
import { sheetControls, sheetGrid } from "./importing-sheet.js";

/**
 * @typedef {import("./importing-sheet.js").Sheet} Sheet
 * @typedef {import("./importing-sheet.js").Options} Options
 * @typedef {{option: string, choices: {value: string, label: string}[]}} Question
 * @typedef {{result?: any, errors?: {path: string, message: string}[], question?: Question | null, sheet?: Sheet | null}} Answer
 * @typedef {(fields: Options) => Promise<any>} Send Posts the file again with more fields, and gives the new result.
 */

const ACCEPTED = ".csv,.tsv,.txt,.dat,.log,.lvm,.md,.tex,.xlsx,.xlsm,.xls,.ods";
const SHOWN_ERRORS = 100;
// An answer is about one table, so it is dropped when an earlier choice changes.
const ORDER = [["encoding", "separator", "sheet"], ["block"], ["heading_rows"], ["roles", "column", "amounts"], ["mismatch"]];
const ABOUT_LINES = ["skip_lines", "use_lines", "hidden", "decimal_mark", "date_order"];

class Refusal extends Error {
  /** @param {Answer} answer */
  constructor(answer) {
    super(answer.errors?.[0]?.message);
    this.answer = answer;
  }
}

/** @param {string} message @returns {Answer} */
const refusal = (message) => ({ errors: [{ path: "", message }] });

/** @param {string} url @param {Record<string, string | File>} fields @returns {Promise<Answer>} */
async function post(url, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  const cookie = document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1];
  const token = cookie ?? document.querySelector("[name=csrfmiddlewaretoken]")?.getAttribute("value") ?? "";
  let status = 0;
  try {
    const response = await fetch(url, { method: "POST", body, headers: { "X-Requested-With": "fetch", "X-CSRFToken": token } });
    status = response.status;
    if (status !== 401) return await response.json();
  } catch {
    // The status says what went wrong.
  }
  if (status === 401) return refusal("You are signed out. Sign in again in another tab, and then try again here.");
  if (status === 413) return refusal("The file is too large for the server to take. Keep only the table.");
  if (status) return refusal("labcalc could not handle this; the server's log says why.");
  return refusal("The file could not be sent. If it has changed since you chose it, choose it again.");
}

/** @param {string} label @param {() => void} onclick @param {string} [style] @returns {HTMLButtonElement} */
const button = (label, onclick, style = "") => el(`button${style}`, { type: "button", onclick }, label);

/**
 * @param {object} setup
 * @param {string} setup.title
 * @param {string} setup.help
 * @param {string} setup.url
 * @param {{text?: string, file?: File}} [setup.given]
 * @param {Options} [setup.fields] Posted with every request.
 * @param {string} [setup.accept] Further extensions, such as ".json".
 * @param {Record<string, (result: any, send: Send) => unknown>} setup.uses By the label of its button. One that returns
 *   a promise keeps the dialog open until it is settled; any other runs when the dialog has closed.
 */
export function openImport({ title, help, url, given = {}, fields = {}, accept = "", uses }) {
  /** @type {HTMLTextAreaElement} */
  const text = el("textarea", { rows: 2, spellcheck: "false", wrap: "off" });
  /** @type {HTMLInputElement} */
  const chooser = el("input", { type: "file", accept: `${ACCEPTED},${accept}` });
  /** @type {HTMLInputElement} */
  const remember = el("input", { type: "checkbox" });
  const rememberLabel = el("label", { hidden: true }, remember, " Remember these roles for sheets with these headings");
  const [controls, grid, preview] = [el("div.import-controls"), el("div"), el("div.import-preview")];
  const messages = el("div.import-messages", { role: "status" });
  const actions = Object.entries(uses).map(([label, use], i) => button(label, () => finish(use), i ? "" : ".primary"));
  const body = el("div.import-body", {},
    el("p.muted", {}, help),
    el("div.import-source", {}, el("label", {}, "Paste here", text), el("label", {}, "Or choose a file", chooser)),
    controls, grid, messages, preview);
  /** @type {HTMLDialogElement} */
  const dialog = el("dialog.import", { "aria-label": title, onclose: () => dialog.open || dialog.remove() },
    el("h2", {}, title), body, el("div.actions", {}, actions, button("Cancel", () => dialog.close()), rememberLabel));

  let { file } = given;
  /** @type {Options} */
  let options = {};
  /** @type {Answer} */
  let answer = {};
  let [turn, timer] = [0, 0];

  /** @param {Options} [more] */
  const request = (more) => post(url, { ...fields, ...options, ...more, ...(file ? { file } : { text: text.value }) });

  /** @param {boolean} busy */
  function setBusy(busy) {
    dialog.setAttribute("aria-busy", String(busy));
    for (const action of actions) action.disabled = busy || !answer.result;
  }

  /** @param {boolean} moveFocus */
  function read(moveFocus) {
    const mine = ++turn;
    clearTimeout(timer);
    setBusy(true);
    timer = setTimeout(async () => {
      const received = file || text.value.trim() ? await request() : {};
      if (mine === turn) show(received, moveFocus);
    }, 80);
  }

  /** @param {string} name @param {string} value @param {boolean} [moveFocus] */
  function choose(name, value, moveFocus = false) {
    const rank = ORDER.findIndex((names) => names.includes(name));
    const later = [...ORDER.slice(rank < 0 ? -1 : rank + 1).flat(), ...(name === "sheet" ? ABOUT_LINES : [])];
    for (const outdated of later) delete options[outdated];
    options[name] = value;
    if (name === "roles") remember.checked = true;
    read(moveFocus);
  }

  /** @param {boolean} moveFocus */
  function restart(moveFocus) {
    options = {};
    remember.checked = false;
    read(moveFocus);
  }

  /** @param {Answer} received @param {boolean} moveFocus */
  function show(received, moveFocus) {
    answer = received;
    const { sheet, errors = [], question, result } = answer;
    const focused = document.activeElement?.getAttribute("data-key");
    const scrolled = grid.firstElementChild && [grid.firstElementChild.scrollLeft, grid.firstElementChild.scrollTop];
    const answered = Object.values(options).some(Boolean);
    fill(controls, sheet && sheetControls(sheet, options, choose), answered && button("Start again", () => restart(true), ".link"));
    fill(grid, sheet && sheetGrid(sheet, options, choose));
    if (scrolled) grid.firstElementChild?.scrollTo(scrolled[0], scrolled[1]);
    fill(messages,
      errors.slice(0, SHOWN_ERRORS).map(({ path, message }) => el(question ? "p.notice.warning" : "p.notice.error", {},
        path.startsWith("line") && !/\bLine \d/.test(message) && `L${path.slice(1)}: `, message)),
      errors.length > SHOWN_ERRORS && el("p.notice.error", {}, `There are ${errors.length - SHOWN_ERRORS} more faults.`),
      question && el("div.answers", {}, question.choices.map(({ value, label }) => button(label, () => choose(question.option, value, true)))),
      sheet?.has_saved_roles && el("p.notice", {}, "These roles were saved for sheets with these headings. ",
        button("Forget them", () => request({ mapping: "forget" }).then(() => read(true)), ".link")),
      sheet?.notes.map((note) => el(note.is_warning ? "p.notice.warning" : "p.muted.small", {}, note.text)));
    preview.innerHTML = result?.html ?? "";
    rememberLabel.hidden = !(sheet?.has_headings && (options.roles || options.column || options.amounts));
    setBusy(false);
    reveal(moveFocus, focused);
  }

  /** @param {boolean} moveFocus @param {string | null | undefined} focused The key of the control that had the focus. */
  function reveal(moveFocus, focused) {
    const row = grid.querySelector("tr.faulty") ?? (moveFocus ? grid.querySelector("tr.head") : null);
    row?.scrollIntoView({ block: "nearest" });
    /** @type {HTMLElement | null | undefined} */
    const next = moveFocus
      ? (answer.result ? actions[0] : messages.querySelector("button"))
      : dialog.querySelector(`[data-key="${CSS.escape(focused ?? "")}"]`);
    next?.focus({ preventScroll: !moveFocus });
  }

  /** @type {Send} */
  async function send(more) {
    const received = await request(more);
    if (!received.result) throw new Refusal(received);
    return received.result;
  }

  /** @param {(result: any, send: Send) => unknown} use */
  async function finish(use) {
    const { result } = answer;
    setBusy(true);
    try {
      if (remember.checked && !rememberLabel.hidden) await send({ mapping: "save" });
      // A modal dialog keeps the focus, so it is closed for a caller that wants to place it.
      dialog.close();
      const pending = use(result, send);
      if (!(pending instanceof Promise)) return;
      dialog.showModal();
      await pending;
      dialog.close();
    } catch (error) {
      if (!dialog.open) dialog.showModal();
      show(error instanceof Refusal ? error.answer : { ...answer, ...refusal(String(/** @type {Error} */ (error).message)) }, true);
    }
  }

  text.value = given.text ?? "";
  text.addEventListener("input", () => {
    [file, chooser.value] = [undefined, ""];
    restart(false);
  });
  chooser.addEventListener("change", () => {
    [file, text.value] = [chooser.files?.[0], ""];
    restart(true);
  });
  (document.querySelector("main") ?? document.body).append(dialog);
  dialog.showModal();
  restart(true);
}
