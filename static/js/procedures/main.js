// @ts-check
// The editor of procedures: a tab for the general part and one for each section, beside the trial.
/** @import { Part } from "./state.js" */
import { completeBudget } from "./budget.js";
import { beginDrawing } from "./controls.js";
import { startDrafts } from "./drafts.js";
import { generalTab } from "./general.js";
import { startHelp } from "./help.js";
import { sampleView } from "./sample.js";
import { startSaving } from "./saving.js";
import { addSection, sectionTab } from "./section.js";
import { listeners, screen, setup, work } from "./state.js";
import { drawTrial, startTrial } from "./trial.js";
import { byId, h, show } from "./view.js";

function completeBudgets() {
  for (const section of work.sheet.procedure.sections) if (section.kind === "results") completeBudget(section.budget);
}

/** @param {string} words @param {number} position */
function tab(words, position) {
  const own = screen.notes.filter(({ path }) => path.startsWith("procedure") && Number(path.match(/^procedure\.sections\[(\d+)]/)?.[1] ?? -1) === position);
  const onclick = () => {
    screen.tab = position;
    screen.draw();
    byId("procedure").scrollTop = 0;
    document.getElementById(`section-${work.sheet.procedure.sections[position]?.name}`)?.scrollIntoView({ block: "nearest" });
  };
  const mark = own.some((note) => !note.isWarning) && h("span.has-faults", { role: "img", "aria-label": "has faults" }, " ✕");
  return h("button", { type: "button", "aria-current": screen.tab === position && "true", onclick }, words, mark);
}

screen.draw = () => {
  const { sections } = work.sheet.procedure;
  screen.tab = Math.min(screen.tab, sections.length - 1);
  completeBudgets();
  beginDrawing();
  const kinds = [["", "+ Section"], ...Object.entries(setup.choices.sections.kind)].map(([value, words]) => h("option", { value }, words));
  const onchange = (/** @type {any} */ { target }) => addSection(target.value);
  show(byId("procedure"),
    h("nav.parts", { "aria-label": "Parts of the procedure" },
      tab("General", -1),
      sections.map((/** @type {Part} */ x, /** @type {number} */ i) => tab(x.title || x.name, i)),
      h("select.menu", { "aria-label": "Add a section", value: "", onchange }, kinds)),
    h("div", {}, screen.tab < 0 ? generalTab() : sectionTab(screen.tab)));
  if (screen.view === "sample") show(byId("sample"), sampleView());
  drawTrial();
};

completeBudgets();
listeners.push(() => screen.draw());
startDrafts();
startTrial();
startSaving();
startHelp();
screen.draw();
