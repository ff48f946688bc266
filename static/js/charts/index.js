// Charts for pages. A result's HTML holds a [data-chart] element, with its data, for each chart.

import { fit, residuals, risk } from "./curves.js";
import { discard } from "./plot.js";
import { cdf, density, ranking } from "./result.js";
import { runChart } from "./run.js";

export { valueAxis } from "./axes.js";
export { COLOURS, escapeText, plot } from "./plot.js";
export { runChart };

function run(element, chart) {
  const onPick = (index) => element.dispatchEvent(new CustomEvent("reading-picked", { bubbles: true, detail: index }));
  return runChart(element, chart.values, { ...chart, onPick });
}

const KINDS = { cdf, density, fit, ranking, residuals, risk, run };
const states = new WeakMap();

function stateOf(root) {
  if (!states.has(root)) {
    const state = { plots: new Map(), open: new Map(), turn: 0 };
    states.set(root, state);
    root.addEventListener("toggle", ({ target }) => {
      if (!target.dataset.key) return;
      state.open.set(target.dataset.key, target.open);
      if (target.open) drawCharts(root);
    }, true);
  }
  return states.get(root);
}

/** Plots from before the HTML was replaced move to their new places, so that nothing flickers as one types. */
function placePlots(holders, state) {
  const plots = new Map();
  for (const holder of holders) {
    const plot = state.plots.get(holder.dataset.key) ?? { element: document.createElement("div") };
    if (plot.element.parentNode !== holder) holder.replaceChildren(plot.element);
    plots.set(holder.dataset.key, plot);
  }
  for (const [key, plot] of state.plots) if (!plots.has(key)) discard(plot.element);
  state.plots = plots;
}

const onScreen = (element) => {
  const box = element.getBoundingClientRect();
  return box.bottom > 0 && box.top < innerHeight;
};

/**
 * Draw the charts under `root`, those on screen first. Call it again whenever its content has been replaced.
 * `ready` is awaited before each chart, so that typing can have its turn.
 */
export async function drawCharts(root, { ready = () => new Promise((resolve) => setTimeout(resolve)) } = {}) {
  const state = stateOf(root);
  const turn = ++state.turn;
  for (const details of root.querySelectorAll("details[data-key]")) {
    details.open = state.open.get(details.dataset.key) ?? details.open;
  }
  const holders = [...root.querySelectorAll("[data-chart]")];
  placePlots(holders, state);
  for (const holder of holders.sort((a, b) => onScreen(b) - onScreen(a))) {
    const plot = state.plots.get(holder.dataset.key);
    const { chart, spec } = holder.dataset;
    if (holder.closest("details:not([open])") || !holder.offsetWidth) continue;
    if (plot.spec !== spec) {
      await ready();
      if (turn !== state.turn) return;
      try {
        plot.spec = undefined;
        await KINDS[chart](plot.element, JSON.parse(spec));
        if (turn !== state.turn) return;
        plot.spec = spec;
      } catch (error) {
        console.warn(error);
        holder.textContent = "The chart could not be drawn. Check the connection, and reload the page.";
        continue;
      }
    }
    holder.dataset.drawn = "";
  }
}
