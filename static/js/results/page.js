// The budget's page: its charts, the download menu, and excluding a reading by a click on it.

import { drawCharts } from "../charts/index.js";

const result = document.getElementById("result");
const menu = document.querySelector(".menu");

if (result) drawCharts(result);

document.addEventListener("reading-picked", ({ target, detail: index }) => {
  const section = target.closest("[data-exclude]");
  if (!section) return;
  const { excluded } = JSON.parse(target.closest("[data-chart]").dataset.spec);
  location.assign(`${section.dataset.exclude}&reading=${index + 1}${excluded.includes(index) ? "&undo" : ""}`);
});

document.addEventListener("click", ({ target }) => {
  if (!target.closest(".menu summary")) menu.open = false;
});

menu.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  menu.open = false;
  menu.querySelector("summary").focus();
});
