// @ts-check
// Answering a question about the budget, and upgrading it. The server makes the change and sends the sheet back.

import { button, byId, el, fill } from "./dom.js";
import { notify, reportUnreachable } from "./notices.js";
import { post } from "./server.js";
import { on, replaceWork, work } from "./state.js";

/** @typedef {{ meaning: string, label: string, action: string, result: string }} Answer */
/** @typedef {{ asks: string, answers: Answer[] }} Question */

let edits = 0;
on("change", () => { edits += 1; });

/**
 * @param {{ asks?: string, meaning?: string }} choice Empty for the upgrade alone.
 * @param {string} done What the notice says.
 */
async function choose(choice, done) {
  const [before, seen] = [work.sheet, edits];
  const reply = await post("preview", { sheet: before, choice }, undefined).catch((error) => reportUnreachable(error, "Try again in a moment."));
  if (!reply?.sheet || edits !== seen) return; // what was typed meanwhile counts for more
  const upgraded = reply.sheet.format !== before.format && choice.asks ? " The budget now has format 2." : "";
  replaceWork({ sheet: reply.sheet });
  notify("undo", done + upgraded, { actions: { Undo: () => replaceWork({ sheet: before }) } });
  byId("save")?.focus();
}

/** @param {Question} question */
export function answerList({ asks, answers }) {
  return el("span.answers", { role: "group", "aria-label": "Answers" }, answers.map(({ meaning, label, action, result }) =>
    button(
      [el("b", {}, label), el("span.gives", {}, result), el("small", {}, action)],
      () => choose({ asks, meaning }, `Answered: ${meaning}.`),
      "answer",
    )));
}

on("answer", (/** @type {{ upgrade?: { before: string, after: string } }} */ { upgrade }) => {
  const card = /** @type {HTMLElement} */ (byId("upgrade"));
  card.hidden = work.sheet.format === "2";
  if (card.hidden) return;
  const row = (/** @type {string} */ name, /** @type {string} */ text) => [el("dt", {}, name), el("dd", {}, text)];
  fill(byId("upgrade-results"), upgrade && [row("As it is", upgrade.before), row("Upgraded", upgrade.after)]);
  byId("upgrade-now")?.toggleAttribute("disabled", !upgrade);
});

byId("upgrade-now")?.addEventListener("click", () => choose({}, "The budget now has format 2."));
