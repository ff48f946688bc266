// Choosing one of the lab's instruments, budgets or values of standards, by searching.

import { arrowsMoveThrough, openDialog } from "./dialog.js";
import { button, el, fill } from "./dom.js";
import { get } from "./server.js";

export function pick(list, title, whenEmpty, onPick) {
  const search = el("input", { type: "search", "aria-label": "Search", placeholder: "Search", autocomplete: "off" });
  const found = el("div.choices");
  const state = el("p.muted", { role: "status" });
  let latest;

  function entry(choice) {
    const content = el("span", {},
      el("strong", {}, choice.label), choice.flag && el("span.badge.bad", {}, choice.flag), el("span.muted", {}, choice.detail));
    return button(content, () => { dialog.close(); onPick(choice); }, "choice");
  }

  function load() {
    const request = latest = get("choices", { of: list, q: search.value }).then(({ choices, more }) => {
      if (request !== latest) return;
      fill(found, choices.map(entry));
      const nothing = search.value.trim() ? "Nothing matches." : whenEmpty;
      state.textContent = more ? "There are more. Type to narrow the list." : choices.length ? "" : nothing;
    }, (error) => {
      fill(found);
      state.textContent = error.message;
    });
  }

  async function takeFirst() {
    await latest;
    found.querySelector("button")?.click();
  }

  const dialog = openDialog(title, [search, found, state], { style: "picker", onsubmit: takeFirst });
  arrowsMoveThrough(dialog, "input, .choice");
  search.addEventListener("input", load);
  load();
}
