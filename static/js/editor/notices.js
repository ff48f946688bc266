// Short messages under the bar. Each has a name, and replaces the last one of that name.

import { button, byId, el, removeButton } from "./dom.js";
import { signInAddress } from "./server.js";
import { changed } from "./state.js";

const shown = new Map();

export function dismiss(name) {
  shown.get(name)?.remove();
  shown.delete(name);
}

/** `actions` maps labels to functions, or to addresses. */
export function notify(name, text, { tone = "", actions = {} } = {}) {
  if (shown.get(name)?.firstChild.textContent === text && tone) return; // not announced again at each retry
  dismiss(name);
  const controls = Object.entries(actions).map(([label, action]) =>
    typeof action === "string"
      ? el("a", { href: action }, label)
      : button(label, () => { dismiss(name); action(); }, "link"));
  const notice = el(`div.notice${tone && `.${tone}`}`, {}, el("span", {}, text), controls, removeButton("Dismiss", () => dismiss(name)));
  shown.set(name, notice);
  byId("notices").append(notice);
}

export function reportUnreachable(error, consequence) {
  const actions = error.signedOut ? { "Sign in again": signInAddress() } : {};
  notify("server", `${error.message} ${consequence}`, { tone: "warning", actions });
}

/** Take an item out of its list, with the offer to put it back. */
export function removeFrom(list, item, what, show) {
  const index = list.indexOf(item);
  const splice = (...how) => {
    list.splice(index, ...how);
    show();
    changed();
  };
  splice(1);
  notify("undo", `${what} was removed.`, { actions: { Undo: () => splice(0, item) } });
}
