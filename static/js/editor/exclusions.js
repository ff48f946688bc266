// The run chart of a source's readings, where one can be excluded with a reason.

import { runChart } from "../charts/index.js";
import { unitOf } from "./amounts.js";
import { labelled, textBox } from "./controls.js";
import { openDialog } from "./dialog.js";
import { button, el, fill, showRows } from "./dom.js";
import { settled } from "./live.js";
import { place } from "./places.js";
import { changed, on, work } from "./state.js";

const shown = (value) => String(value).replace(".", work.sheet.marks[0]);
const factsOf = (answer, source) => {
  const i = work.sheet.inputs.findIndex((input) => input.sources.includes(source));
  return answer?.facts[`inputs[${i}].sources[${work.sheet.inputs[i]?.sources.indexOf(source)}]`] ?? {};
};
const valueAt = (facts, index) => facts.values?.[index] ?? facts.flagged?.find((item) => item.index === index)?.value;
const isExcluded = (source, index) => source.exclude?.some((item) => Number(item.index) === index);

/** Readings that were taken together stand or fall together. */
function takenTogether(source, input) {
  const names = work.sheet.simultaneous.find((group) => group.includes(input.name)) ?? [];
  const others = work.sheet.inputs.filter((other) => other !== input && names.includes(other.name));
  return [source, ...others.flatMap((other) => other.sources.filter(({ kind }) => kind === "readings"))];
}

async function askToExclude(source, input, index, done) {
  const answer = await settled();
  const facts = factsOf(answer, source);
  const sources = takenTogether(source, input);
  const number = el("input.figure.short", { "aria-label": "Number of the reading", inputmode: "numeric", autofocus: index === undefined });
  const reason = el("input", { "aria-label": "Reason for excluding it", autocomplete: "off", autofocus: index !== undefined });
  const [value, fault] = [el("span.suffix"), el("p.message.error", { role: "alert" })];
  const position = () => (/^\d+$/.test(number.value.trim()) ? number.value - 1 : -1);
  const showValue = () => {
    const found = valueAt(facts, position());
    value.textContent = found === undefined ? "" : `is ${shown(found)} ${unitOf(input)}`;
  };

  function refuse(control, message) {
    fault.textContent = message;
    control.focus();
  }

  function exclude() {
    const at = position();
    if (valueAt(facts, at) === undefined) return refuse(number, "There is no reading with this number.");
    if (isExcluded(source, at)) return refuse(number, "This reading is excluded already.");
    if (!reason.value.trim()) return refuse(reason, "A reason is needed. It is kept with the budget.");
    for (const each of sources) {
      const reading = valueAt(factsOf(answer, each), at);
      if (reading === undefined || isExcluded(each, at)) continue;
      (each.exclude ??= []).push({ index: String(at), reason: reason.value.trim(), reading });
    }
    dialog.close();
    changed();
    done();
  }

  number.value = index === undefined ? "" : index + 1;
  number.addEventListener("input", showValue);
  showValue();
  const dialog = openDialog("Exclude a reading", [
    el("p", {}, "The reading stays in the record, with the reason, and is left out of the mean and of s.",
      sources.length > 1 && " The readings that were taken together with it are excluded too."),
    labelled(number, value), labelled(reason), fault,
  ], { style: "exclude", actions: el("button.primary", {}, "Exclude"), onsubmit: exclude });
}

const lists = new WeakMap();
on("change", () => work.sheet.inputs.forEach((input) => input.sources.forEach((source) => lists.get(source)?.())));

export function exclusionsPart(source, input) {
  const [chart, suspects, excluded] = [el("div.run-chart"), el("div.suspects"), el("div")];
  const ask = (index) => askToExclude(source, input, index, () => chartButton.focus());
  const panel = el("div.run", { hidden: true }, chart,
    el("div.readings-foot", {}, el("span.muted.summary", {}, "Click a point to exclude it."), button("Exclude a reading…", () => ask())));
  const chartButton = button("Run chart", () => { chosen = true; open(panel.hidden); }, "quiet", { "aria-expanded": "false" });
  let [facts, drawn, chosen, offered] = [{}, "", false, ""];

  function open(wanted) {
    panel.hidden = !wanted;
    chartButton.setAttribute("aria-expanded", wanted);
    draw();
  }

  function draw() {
    chart.classList.toggle("outdated", !facts.values);
    if (panel.hidden || !facts.values) return;
    const options = {
      flagged: facts.flagged.map(({ index }) => index),
      excluded: (source.exclude ?? []).map(({ index }) => Number(index)),
      unit: unitOf(input),
    };
    const wanted = JSON.stringify([facts.values, options]);
    if (wanted === drawn) return;
    drawn = wanted;
    runChart(chart, facts.values, { ...options, onPick: ask }).catch(() => { drawn = ""; });
  }

  function putBack(item) {
    for (const each of takenTogether(source, input)) each.exclude = each.exclude?.filter(({ index }) => index !== item.index) ?? [];
    changed();
    chartButton.focus();
  }

  const row = (item) => place(item, "", el("div.excluded", { "data-messages": true },
    el("span", {}, `No. ${Number(item.index) + 1}, `, el("del", {}, shown(item.reading)), ", is excluded:"),
    textBox(item, "reason", `Reason for excluding reading ${Number(item.index) + 1}`, { prose: true, "aria-required": "true" }),
    button("Put back", () => putBack(item))));
  const showList = () => showRows(excluded, source.exclude ?? [], row);

  lists.set(source, showList);
  showList();
  return {
    element: [panel, suspects, excluded],
    chartButton,
    showFacts(latest) {
      facts = latest;
      const flagged = (facts.flagged ?? []).slice(0, 5);
      if (offered !== JSON.stringify(flagged)) {
        offered = JSON.stringify(flagged);
        fill(suspects, flagged.map(({ index, value, tests }) => el("div.excluded", {},
          button(`Exclude no. ${index + 1}…`, () => ask(index), ""),
          el("span.muted.tests", {}, `${shown(value)} is flagged by ${tests.join(", ")}.`))));
      }
      // Half a number looks like an outlier, so the chart opens only once the typing is over.
      const typing = panel.parentElement.querySelector("textarea") === document.activeElement;
      if (flagged.length && !chosen && !typing) open(true);
      else draw();
    },
  };
}
