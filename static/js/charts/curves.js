// @ts-check
// The charts of a fitted curve, and of the global risks. budgets/presentation says what each is given.

import { valueAxis } from "./axes.js";
import { COLOURS, escapeText, plot } from "./plot.js";

/**
 * @typedef {{x: number[], y: number[], U: number[]}} Band
 * @typedef {{x: number[], y: number[], residuals: number[], u: number[] | null, band: Band, x_unit: string, y_unit: string, coverage: string}} Fit
 */

/** @param {number[]} values @param {string} quantity @param {string} unit */
const axisOf = (values, quantity, unit) => valueAxis(Math.min(...values), Math.max(...values), quantity, unit);

/**
 * Points about a line, with the fit's band around that line.
 * @param {HTMLElement} element @param {Fit} chart @param {number[]} points @param {number[]} line @param {string} quantity
 */
function withBand(element, { x, u, band, x_unit, y_unit, coverage }, points, line, quantity) {
  const [across, up] = [axisOf(x, "<i>x</i>", x_unit), axisOf(points, quantity, y_unit)];
  const along = { x: band.x.map(across.place), mode: "lines", hoverinfo: "skip" };
  const edge = (/** @type {number} */ side) => ({ ...along, y: line.map((y, i) => up.place(y) + side * band.U[i]), line: { width: 0 } });
  return plot(element, [
    { ...edge(-1), showlegend: false },
    { ...edge(1), name: `Band, ${escapeText(coverage)}`, fill: "tonexty", fillcolor: `${COLOURS.wash}99` },
    { ...along, name: "Fit", y: line.map(up.place), line: { color: COLOURS.accent, width: 1.5 } },
    {
      name: u ? "Points ± <i>u</i>" : "Points", mode: "markers", x: x.map(across.place), y: points.map(up.place),
      marker: { color: COLOURS.ink, size: x.length > 200 ? 3 : 6 },
      error_y: { visible: Boolean(u), array: u ?? [], color: COLOURS.muted, thickness: 1, width: 2 },
      text: x.map((at, i) => `No. ${i + 1}: ${across.text(at, false)}, ${up.text(points[i])}`),
      hovertemplate: "%{text}<extra></extra>",
    },
  ], { showlegend: true, xaxis: { title: across.title }, yaxis: { title: up.title } });
}

/** @param {HTMLElement} element @param {Fit} chart */
export const fit = (element, chart) => withBand(element, chart, chart.y, chart.band.y, "<i>y</i>");

/** @param {HTMLElement} element @param {Fit} chart */
export const residuals = (element, chart) => withBand(element, chart, chart.residuals, chart.band.y.map(() => 0), "Residual");

const RISK_LINES = [{ color: COLOURS.accent }, { color: COLOURS.accent, dash: "dot" }, { color: COLOURS.second }];

/**
 * On a logarithmic axis, because a guard band takes the two risks decades apart.
 * @param {HTMLElement} element @param {{r: number[], own: number, curves: {name: string, y: (number | null)[]}[]}} chart
 */
export function risk(element, { r, own, curves }) {
  const traces = curves.map(({ name, y }, i) => ({
    name, x: r, y, mode: "lines", line: { width: 2, ...RISK_LINES[i] },
    hovertemplate: `r = %{x:.2f}<br>${name}: %{y:.3g} %<extra></extra>`,
  }));
  return plot(element, traces, {
    showlegend: true,
    xaxis: { title: { text: "Guard band / <i>U</i>" } },
    yaxis: { title: { text: "Risk / %" }, type: "log", range: [-3, 2], dtick: 1, exponentformat: "none" },
    shapes: [{ type: "line", x0: own, x1: own, yref: "paper", y0: 0, y1: 1, line: { color: COLOURS.ink, width: 1, dash: "dot" } }],
    annotations: [{ x: own, yref: "paper", y: 0, yanchor: "bottom", xanchor: "left", text: "this rule", showarrow: false, font: { size: 11 } }],
  });
}
