// @ts-check
// Calibration curves: their points, typed or pasted, and the fit as the server makes it.

import { drawCharts } from "../charts/index.js";
import { checkBox, labelled, textArea, textBox, write } from "./controls.js";
import { byId, el, fill, focusOn, removeButton, rowOf, showRows } from "./dom.js";
import { spellGreek } from "./greek.js";
import { removeFrom } from "./notices.js";
import { patch } from "./patch.js";
import { elementOf, place } from "./places.js";
import { askForColumns, isTable, LISTS } from "./points.js";
import { isName, renameCalls, sameName } from "./renaming.js";
import { pause } from "./result.js";
import { changed, on, work } from "./state.js";

/** @typedef {Record<string, any>} Curve */

const list = el("div");
const names = el("datalist", { id: "curve-names" });
/** @type {WeakMap<Curve, HTMLElement>} */
const fits = new WeakMap();

const showCurves = () => showRows(list, work.sheet.curves, curveRow);

/** @param {string} name @param {Curve} [own] */
const isFree = (name, own) =>
  isName(name) && ![...work.sheet.inputs, ...work.sheet.curves].some((other) => other !== own && sameName(other.name ?? "", name));

/** Only a finished name goes into the equations. @param {Curve} curve */
function nameBox(curve) {
  let used = curve.name;
  function onchange() {
    const { model, inputs } = work.sheet;
    const name = curve.name.trim();
    if (!isFree(name, curve) || !isFree(used, curve)) return;
    model.forEach((/** @type {string} */ text, /** @type {number} */ i) => {
      write(model, i, renameCalls(renameCalls(text, `${used}_inverse`, `${name}_inverse`), used, name));
    });
    for (const source of inputs.flatMap((/** @type {Curve} */ input) => input.sources)) {
      if (sameName(source.curve ?? "", used)) write(source, "curve", name);
    }
    used = name;
    changed();
  }
  return box(curve, "name", "Name of the curve", { style: "symbol.figure.short", "aria-required": "true", oninput: spellGreek, onchange });
}

/** @param {Curve} curve @param {string} key @param {string} label @param {object} options */
const box = (curve, key, label, options) => labelled(textBox(curve, key, label, /** @type {any} */ (options)));

/** @param {Curve} curve @param {string} key @param {string} label @param {object} options */
const area = (curve, key, label, options) =>
  el("div.curve-list", { "data-messages": true }, labelled(textArea(curve, key, label, /** @type {any} */ (options))));

/** @param {Curve} curve @returns {HTMLElement} */
function curveRow(curve) {
  /** @param {Record<string, string>} columns */
  function use(columns) {
    for (const [key, text] of Object.entries(columns)) write(curve, key, text);
    further.open ||= "u_x" in columns;
    changed();
    focusOn(elementOf(curve, "x"));
  }
  /** @param {ClipboardEvent} event */
  function onpaste(event) {
    const text = event.clipboardData?.getData("text") ?? "";
    if (!isTable(text)) return;
    event.preventDefault();
    askForColumns(text, use);
  }
  const points = (/** @type {keyof typeof LISTS} */ key, /** @type {string} */ placeholder) =>
    area(curve, key, LISTS[key], { placeholder, onpaste, "aria-required": key.length === 1 && "true" });
  const matrix = { placeholder: "Instead of u: a line for each point" };
  const further = el("details.small", { open: ["u_x", "covariance_x", "covariance_y"].some((key) => curve[key]) },
    el("summary", {}, "Uncertainty of x, and covariances"),
    points("u_x", "One for all points, or one for each"),
    area(curve, "covariance_y", "Covariance of y", matrix),
    area(curve, "covariance_x", "Covariance of x", matrix));
  const fit = el("div.result.derived-fit", { "data-decimal-mark": work.sheet.marks[0] });
  fits.set(curve, fit);
  function remove() {
    removeFrom(work.sheet.curves, curve, `Curve ${curve.name}`, showCurves);
    byId("add-curve")?.focus();
  }
  return el("div.curve-row", { role: "group", "aria-label": "Curve" },
    place(curve, "", el("div.setting-row", { "data-messages": true },
      nameBox(curve),
      box(curve, "description", "Description of the curve", { prose: true }),
      removeButton("Remove the curve", remove))),
    el("div.setting-row", { "data-messages": true },
      box(curve, "x_unit", "Unit of x", { style: "figure.short" }),
      box(curve, "y_unit", "Unit of y", { style: "figure.short" }),
      box(curve, "degree", "Degree", { style: "figure.short", placeholder: "1" }),
      box(curve, "origin", "Origin of x", { style: "figure.short", placeholder: "0" }),
      checkBox(curve, "through_zero", "Through zero")),
    points("x", "Paste the columns x and y from a spreadsheet, or type the values"),
    points("y", ""),
    points("u_y", "One for all points, or one for each. Empty: from their scatter"),
    further, fit);
}

function addCurve() {
  let number = 1;
  const proposed = () => (number > 1 ? `f${number}` : "f");
  while (!isFree(proposed())) number += 1;
  const curve = { name: proposed(), x: "", y: "" };
  work.sheet.curves.push(curve);
  showCurves();
  changed();
  rowOf(curve).scrollIntoView({ block: "nearest" });
  focusOn(elementOf(curve, "x"));
}

byId("add-curve")?.addEventListener("click", addCurve);

on("replace", () => {
  fill(place(work.sheet, "curves", byId("curves")), list, names);
  showCurves();
});

on("change", () => {
  const { curves } = work.sheet;
  byId("curves-card")?.toggleAttribute("hidden", !curves.length);
  fill(names, curves.map((/** @type {Curve} */ { name }) => el("option", { value: name })));
});

on("answer", (/** @type {{fits?: string[]}} */ answer) => {
  work.sheet.curves.forEach((/** @type {Curve} */ curve, /** @type {number} */ i) => {
    patch(fits.get(curve), answer.fits?.[i] ?? "");
  });
  if (work.sheet.curves.length) drawCharts(list, { ready: () => pause(list) });
});
