// The charts of one output. budgets/presentation/chart_data.py says what each is given.

import { overUnit, symbolText, valueAxis } from "./axes.js";
import { COLOURS, escapeText, plot } from "./plot.js";

const LINES = {
  exact: { color: COLOURS.accent, width: 2 },
  monte_carlo: { color: COLOURS.accent, width: 2 },
  gum: { color: COLOURS.second, width: 1.5, dash: "5px,3px" },
};

const ticks = (room) => ({ nticks: Math.max(4, Math.min(9, Math.round(room / 70))), tickangle: 0 });

function frame(element, { range, symbol, unit }) {
  const axis = valueAxis(range[0], range[1], symbolText(symbol), unit);
  return [axis, { title: axis.title, range: range.map(axis.place), ...ticks(element.clientWidth) }];
}

function curve(axis, { kind, name, x, y }, format) {
  return {
    name, x: x.map(axis.place), y, mode: "lines", line: LINES[kind], text: x.map((number) => axis.text(number)),
    hovertemplate: `%{text}<br>${name}: %{y:${format}}<extra></extra>`,
  };
}

/** Vertical lines with a label each: the ends of the coverage interval, and tolerance limits. */
function markers(axis, { ends, limits }) {
  const lines = [
    ...ends.map((end, i) => ({ ...end, colour: COLOURS.ink, dash: "dot", side: i ? "left" : "right" })),
    ...limits.map((limit) => ({ ...limit, colour: COLOURS.bad, dash: "solid" })),
  ];
  return {
    shapes: lines.map(({ at, colour, dash }) => ({
      type: "line", x0: axis.place(at), x1: axis.place(at), yref: "paper", y0: 0, y1: 1,
      line: { color: colour, width: 1, dash },
    })),
    annotations: lines.map(({ at, text, colour, side }) => ({
      x: axis.place(at), yref: "paper", xanchor: side, text: escapeText(text), showarrow: false,
      font: { size: 11, color: colour },
      ...(text.length > 10 ? { y: 0.52, yanchor: "middle", textangle: -90 } : { y: 1, yanchor: "top" }),
    })),
  };
}

export function density(element, chart) {
  const [axis, xaxis] = frame(element, chart);
  const traces = chart.curves.map((each) => curve(axis, each, ".4~g"));
  if (chart.histogram) {
    const { edges, density: y } = chart.histogram;
    const bars = y.map((height, i) => ({ height, width: edges[i + 1] - edges[i], x: (edges[i] + edges[i + 1]) / 2 }));
    const inside = ({ x }) => x >= chart.ends[0].at && x <= chart.ends[1].at;
    const trace = (part, color, showlegend) => ({
      type: "bar", name: "Monte Carlo", legendgroup: "bars", showlegend,
      x: part.map((bar) => axis.place(bar.x)), y: part.map((bar) => bar.height), width: part.map((bar) => bar.width),
      marker: { color, line: { color: "#fff", width: 0.4 } },
      hovertext: part.map((bar) => axis.text(bar.x)),
      hovertemplate: "%{hovertext}<br>Monte Carlo: %{y:.4~g}<extra></extra>",
    });
    traces.unshift(trace(bars.filter(inside), COLOURS.wash, true), trace(bars.filter((bar) => !inside(bar)), COLOURS.pale, false));
  }
  const per = chart.unit && `Density per ${escapeText(chart.unit)}`;
  return plot(element, traces, {
    xaxis, yaxis: { title: { text: per || "Density" }, range: [0, chart.top] },
    showlegend: true, barmode: "overlay", ...markers(axis, chart),
  });
}

export function cdf(element, chart) {
  const [axis, xaxis] = frame(element, chart);
  const { shapes, annotations } = markers(axis, chart);
  const [x0, x1] = chart.ends.map((end) => axis.place(end.at));
  shapes.push({ type: "rect", x0, x1, yref: "paper", y0: 0, y1: 1, fillcolor: "#14568f14", line: { width: 0 }, layer: "below" });
  annotations.push({
    x: (x0 + x1) / 2, yref: "paper", y: 1, yanchor: "top", text: escapeText(chart.coverage), showarrow: false,
    font: { size: 11, color: COLOURS.accent },
  });
  return plot(element, chart.curves.map((each) => curve(axis, each, ".4f")), {
    xaxis, yaxis: { title: { text: "Cumulative probability" }, range: [0, 1.13], tickvals: [0, 0.25, 0.5, 0.75, 1] },
    showlegend: true, shapes, annotations,
  });
}

export function ranking(element, { bars, unit }) {
  const rows = bars.map((_, i) => i);
  const longest = element.clientWidth < 520 ? 16 : 36;
  const label = ({ symbol, source }, most = longest) => {
    const letters = [...source];
    const text = escapeText(letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : source);
    return symbol ? `${symbolText(symbol)}: ${text}` : text;
  };
  return plot(element, [{
    type: "bar", orientation: "h", y: rows, x: bars.map((bar) => bar.contribution), cliponaxis: false,
    marker: { color: bars.map((bar) => (bar.symbol ? COLOURS.accent : COLOURS.line)) },
    text: bars.map((bar) => escapeText(bar.share)), textposition: "outside",
    hovertext: bars.map((bar) => `${label(bar, 100)}<br>${escapeText(bar.text)}`),
    hovertemplate: "%{hovertext}<extra></extra>",
  }], {
    margin: { l: 10, r: 50, t: 22, b: 50 }, bargap: 0.35, showlegend: false,
    xaxis: { title: { text: overUnit("Contribution |<i>c</i>| <i>u</i>", unit) }, showgrid: true, fixedrange: true, ...ticks(element.clientWidth - 200) },
    yaxis: { tickvals: rows, ticktext: bars.map((bar) => label(bar)), autorange: "reversed", showgrid: false, fixedrange: true },
  });
}
