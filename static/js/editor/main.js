// The budget editor. Each part draws itself on "replace"; this file joins them to the server's answers.

import "./about.js";
import "./curves.js";
import "./functions.js";
import "./keys.js";
import "./result.js";
import "./settings.js";

import { byId } from "./dom.js";
import { keepDraft, recoverDraft } from "./drafts.js";
import { followEquation } from "./inputs.js";
import { followResult, showTypeset } from "./model.js";
import { dismiss } from "./notices.js";
import { place, showFacts } from "./places.js";
import { goToNextFault, showProblems } from "./problems.js";
import { save } from "./saving.js";
import { on, replaceWork, work } from "./state.js";

on("replace", () => {
  place(work.sheet, "", byId("about"));
  dismiss("undo"); // it would act on a sheet that is gone
});
on("change", keepDraft);
on("reading", showTypeset);
on("current", (answer) => followEquation(answer) || followResult(answer));
on("answer", (answer) => {
  showFacts(answer.facts);
  showProblems(answer);
});

addEventListener("keydown", (event) => {
  if (document.querySelector("dialog[open]")) return;
  if ((event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase() === "s") save();
  else if (event.key === "F8") goToNextFault();
  else return;
  event.preventDefault();
});

// The bar stays at the top, and grows with its notices; what sticks or scrolls into view must clear it.
const bar = document.querySelector(".editor-bar");
new ResizeObserver(() => document.documentElement.style.setProperty("--bar", `${bar.offsetHeight}px`)).observe(bar);

replaceWork(recoverDraft());
