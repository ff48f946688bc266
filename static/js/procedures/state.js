// @ts-check
// The worksheet that is being edited, with every number as typed text, and the server's notes on it.
import { byId, controlAt, h, link, show } from "./view.js";

/**
 * @typedef {Record<string, any>} Part Any object of the worksheet; labcalc/procedures defines them
 * @typedef {{path: string, message: string, code: string, isWarning?: boolean, answers?: Answer[]}} Note
 * @typedef {{text: string, edits: [(string | number)[], any][]}} Answer To a question on a budget; an edit is a place in it and a value
 * @typedef {"procedure" | "sample" | "readings"} Change "sample": the readings or their names changed outside the bench
 */

/** @type {Part} From reports/views/procedure_editor.py */
export const setup = JSON.parse(byId("setup").textContent ?? "");
/** @type {{sheet: Part, base: number | null, reason: string}} */
export const work = setup.work;
/**
 * What is on the screen. `tab` is a section's position, or −1 for the general part.
 * @type {{tab: number, view: string, notes: Note[], unfolded: WeakSet<object>, draw: () => void}}
 */
export const screen = { tab: -1, view: "readings", notes: [], unfolded: new WeakSet(), draw() {} };

/** @type {((change: Change) => void)[]} */
export const listeners = [];
/** @type {WeakMap<object, string>} */
let paths = new WeakMap();
/** @type {Map<string, any[]>} */
const notices = new Map();

/** @param {any} part @param {string} path */
function index(part, path) {
  if (!part || typeof part !== "object" || path === "sections") return;
  paths.set(part, path);
  for (const [key, each] of Object.entries(part)) index(each, Array.isArray(part) ? `${path}[${key}]` : path ? `${path}.${key}` : key);
}

/** As the server names a place. @param {object} part @param {string | number} [key] */
export function pathOf(part, key) {
  if (!paths.has(part)) index(work.sheet, "");
  const path = paths.get(part) ?? "";
  return key === undefined ? path : typeof key === "number" ? `${path}[${key}]` : `${path}.${key}`.replace(/^\./, "");
}

/** @param {string} path @param {string} within */
export const isUnder = (path, within) => path.startsWith(within) && /^$|^[.[]/.test(path.slice(within.length));

/** @param {Change} [change] */
export function changed(change = "procedure") {
  paths = new WeakMap();
  notify("undo");
  for (const listener of listeners) listener(change);
}

/** @param {object} part @param {string | number} key */
export function focusOn(part, key) {
  const control = controlAt(pathOf(part, key));
  control?.focus();
  control?.select?.();
}

/** One notice of each kind stands under the bar. With no text, it goes. @param {string} kind @param {string} [text] @param {...any} actions */
export function notify(kind, text, ...actions) {
  if (!text && !notices.has(kind)) return;
  text ? notices.set(kind, [text, actions]) : notices.delete(kind);
  const close = (/** @type {string} */ key) => link("×", () => notify(key), { "aria-label": "Close the notice" });
  const all = [...notices].map(([key, content]) => h(`div.notice${key === "refusal" ? ".error" : ""}`, {}, content, close(key)));
  byId("notices").replaceChildren();
  show(byId("notices"), all);
}

/** @param {Partial<typeof work>} other */
export function replaceWork(other) {
  Object.assign(work, other);
  changed("sample");
}

/** It can be taken back until the next change. @param {string} done @param {() => void} action */
export function undoable(done, action) {
  const before = structuredClone(work);
  action();
  changed("sample");
  notify("undo", done, link("Undo", () => replaceWork(before)));
}

/** @param {string} kind A key of the server's `defaults` @param {Part} [fields] @returns {Part} */
export const newPart = (kind, fields = {}) => ({ ...structuredClone(setup.defaults[kind]), ...fields });

/** Throws an Error with words for the person. @param {string} action @param {Record<string, any>} fields @returns {Promise<Part>} */
export async function post(action, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.set(name, value ?? "");
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
  const headers = { "X-Requested-With": "fetch", "X-CSRFToken": token };
  const response = await fetch(setup.urls[action], { method: "POST", body, headers, signal: AbortSignal.timeout(120_000) }).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (response?.ok && answer) return answer;
  const cause = response ? "labcalc could not handle this; the server's log says why." : "The server cannot be reached.";
  throw new Error(answer?.errors?.[0].message ?? cause, { cause: response?.status });
}

/** @param {unknown} error As `post` throws it */
export function report(error) {
  const { message, cause } = /** @type {Error} */ (error);
  const signIn = cause === 401 && h("a", { href: setup.urls.signIn, target: "_blank" }, "Sign in, in another tab");
  notify("refusal", `${message} Your work is kept in this browser.`, signIn);
}
