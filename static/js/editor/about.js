// The budget's title and instrument.

import { labelled, textBox } from "./controls.js";
import { button, byId, el, fill, removeButton } from "./dom.js";
import { pick } from "./picker.js";
import { place } from "./places.js";
import { changed, on, work } from "./state.js";

const instrument = el("span.control.instrument");

function setInstrument(chosen) {
  work.instrument = chosen && { id: chosen.id, label: chosen.label };
  work.instrument_chosen = true;
  showInstrument();
  changed();
  instrument.firstChild.focus();
}

function showInstrument() {
  const choose = () => pick("instruments", "Choose the instrument", "No instrument is registered yet. Add one under Instruments.", setInstrument);
  const label = work.instrument?.label ?? "Choose…";
  fill(instrument,
    place(work, "instrument", button(label, choose, "", { "aria-label": `Instrument: ${label}`, title: label })),
    work.instrument && removeButton("Remove the instrument", () => setInstrument(null)));
}

byId("copy")?.addEventListener("click", () => pick("budgets", "Start from a copy", "No budget is saved yet.", ({ address }) => {
  location.assign(work.instrument ? `${address}&instrument=${work.instrument.id}` : address);
}));

on("replace", () => {
  fill(byId("about"),
    labelled(textBox(work.sheet, "title", "Title", { prose: true, style: "title", placeholder: "What is calibrated, and at which point" })),
    el("div.labelled", {}, el("span.label", { "aria-hidden": "true" }, "Instrument"), instrument));
  showInstrument();
});
