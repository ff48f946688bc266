// The run chart: readings in the order in which they were taken.

import { symbolText, valueAxis } from "./axes.js";
import { COLOURS, plot } from "./plot.js";

const MOST_POINTS = 2000;

/** Of a long run, the least and the greatest of each stretch, so that no spike is hidden. */
function thinned(points) {
  const stretch = Math.ceil((2 * points.length) / MOST_POINTS);
  if (stretch <= 2) return points;
  const kept = [];
  for (let start = 0; start < points.length; start += stretch) {
    const part = points.slice(start, start + stretch).sort((a, b) => a.value - b.value);
    kept.push(...[part[0], part.at(-1)].sort((a, b) => a.index - b.index));
  }
  return kept;
}

/**
 * `flagged` and `excluded` list indices, counted from 0; `onPick(index)` is called for a clicked reading.
 * Optional: `symbol` ([letters, index]) and `unit` for the axis, `breaks` (indices at which a series starts),
 * and `indices` with `mean` where `values` is only a selection of the readings.
 */
export async function runChart(element, values, options = {}) {
  const { flagged = [], excluded = [], onPick, symbol, unit = "", breaks = [], indices } = options;
  const points = values.map((value, i) => ({ value, index: indices ? indices[i] : i }));
  const [out, suspect] = [new Set(excluded), new Set(flagged)];
  const used = points.filter((point) => !out.has(point.index));
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0] ?? 0));
  const axis = valueAxis(low, high, symbol ? symbolText(symbol) : "Reading", unit);
  const mean = options.mean === undefined
    ? used.reduce((sum, point) => sum + axis.place(point.value), 0) / used.length
    : axis.place(options.mean);
  const trace = (name, part, style) => ({
    name, mode: "markers", cliponaxis: false,
    x: part.map((point) => point.index + 1),
    y: part.map((point) => axis.place(point.value)),
    text: part.map((point) => axis.text(point.value, false)),
    hovertemplate: "No. %{x:d}: %{text}<extra></extra>",
    ...style,
  });
  const last = (points.at(-1)?.index ?? 0) + 1;
  await plot(element, [
    trace("Readings", thinned(used), {
      mode: "lines+markers",
      line: { color: COLOURS.wash, width: 1.5 },
      marker: { color: COLOURS.accent, size: used.length > 200 ? 3 : 7 },
    }),
    {
      name: "Mean", mode: "lines", hoverinfo: "skip", x: [0.5, last + 0.5], y: [mean, mean],
      line: { color: COLOURS.muted, width: 1, dash: "dash" },
    },
    trace("Flagged", used.filter((point) => suspect.has(point.index)), {
      marker: { color: COLOURS.bad, size: 12, symbol: "diamond" },
    }),
    trace("Excluded", points.filter((point) => out.has(point.index)), {
      marker: { size: 9, symbol: "x-thin", line: { color: COLOURS.ink, width: 1.5 } },
    }),
  ], {
    showlegend: true,
    xaxis: { title: { text: "Number of the reading" }, tickformat: "d", dtick: last <= 12 ? 1 : undefined },
    yaxis: { title: axis.title },
    shapes: breaks.slice(0, 100).map((index) => ({
      type: "line", yref: "paper", x0: index + 0.5, x1: index + 0.5, y0: 0, y1: 1, line: { color: COLOURS.line, width: 1 },
    })),
  });
  element.removeAllListeners("plotly_click");
  if (onPick) element.on("plotly_click", (event) => onPick(event.points[0].x - 1));
}
