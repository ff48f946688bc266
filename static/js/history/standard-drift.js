// @ts-check
// One value of a standard over the years: its certificates, the fitted line with its band, and its limits.
import { COLOURS, escapeText, plot, valueAxis } from "../charts/index.js";

/** @typedef {{day: string, value: number, U: number}} Mark */

/** @type {{name: string, unit: string, certified: Mark[], line: Mark[], today: Mark, limits: Record<string, number[]>}} */
const { name, unit, certified, line, today, limits } = JSON.parse(document.getElementById("own-drift-data")?.textContent ?? "");
const ends = [...certified, ...line].flatMap(({ value, U }) => [value - U, value + U]).concat(Object.values(limits).flat());
const axis = valueAxis(Math.min(...ends), Math.max(...ends), "Value", unit);

/** @param {Mark[]} marks @param {number} [side] In units of U */
const trace = (marks, side = 0) => ({ x: marks.map(({ day }) => day), y: marks.map(({ value, U }) => axis.place(value + side * U)), mode: "lines", hoverinfo: "skip" });

/** @param {Mark[]} marks @param {string} title @param {string} color @param {string} symbol */
const bars = (marks, title, color, symbol) => ({
  ...trace(marks),
  name: title,
  mode: "markers",
  marker: { color, symbol, size: 8 },
  error_y: { array: marks.map(({ U }) => U), color, thickness: 1.2, width: 3 },
  hoverinfo: "text",
  hovertext: marks.map(({ day, value }) => `${day}: ${axis.text(value)}`),
});

// The drift limit runs from the last certificate on.
const limitLines = Object.entries(limits).map(([kind, [lower, upper]]) => {
  const days = [(kind === "drift" ? certified.at(-1) : line[0])?.day, line.at(-1)?.day];
  const [y, title] = [[lower, lower, null, upper, upper].map((x) => (x === null ? x : axis.place(x))), kind === "drift" ? "Drift limit" : "MPE"];
  return { x: [...days, null, ...days], y, name: title, mode: "lines", hoverinfo: "skip", line: { color: COLOURS.bad, width: 1, dash: kind === "drift" ? "dot" : "dash" } };
});

plot(
  document.querySelector("#own-drift .drift"),
  [
    { ...trace(line, -1), line: { width: 0 }, showlegend: false },
    { ...trace(line, 1), line: { width: 0 }, showlegend: false, fill: "tonexty", fillcolor: "#14568f1c" },
    { ...trace(line), name: "Fitted line", line: { color: COLOURS.accent, width: 1.5 } },
    bars(certified, `${escapeText(name)}, as certified`, COLOURS.accent, "circle"),
    bars([today], "Today", COLOURS.second, "diamond"),
    ...limitLines,
  ],
  { showlegend: true, xaxis: { type: "date" }, yaxis: { title: axis.title } },
);
