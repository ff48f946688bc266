// An instrument's results: every point side by side, and the chosen one over the years.

import { COLOURS, escapeText, plot, valueAxis } from "../charts/index.js";

const SHADES = [COLOURS.accent, "#3f83bd", "#7aa9d1", COLOURS.line, "#aab3bf"]; // the newest calibration first
const TOLERANCE = { name: "Tolerance", hoverinfo: "skip", line: { color: COLOURS.bad, width: 1, dash: "dash" } };

const card = document.querySelector("#drift");
const series = JSON.parse(document.querySelector("#drift-data").textContent);
const menu = card.querySelector("select");
const [pointsView, yearsView] = card.querySelectorAll("[data-view]");
const severalOutputs = new Set(series.map((point) => point.output)).size > 1;
const nameOf = (point) => (severalOutputs ? `${point.output} at ${point.name}` : point.name);

function axisFor(point, results) {
  const ends = results.flatMap(({ low, high, lower, upper }) => [low, high, lower, upper]).filter((end) => end !== null);
  return valueAxis(Math.min(...ends), Math.max(...ends), `<i>${escapeText(point.output)}</i>`, point.unit);
}

/** `marks` is a list of {x, point, result}. */
function bars(marks, axis, colour, more) {
  const describe = ({ point, result }) =>
    `${escapeText(nameOf(point))}${result.found ? ", as found" : ""}<br>${axis.text(result.value, false)}, ` +
    `<i>U</i> = ${axis.text(result.U, false)}<br>${escapeText(result.certificate)}, ${result.date}`;
  return {
    x: marks.map(({ x }) => x),
    y: marks.map(({ result }) => axis.place(result.value)),
    customdata: marks.map(({ point }) => series.indexOf(point)),
    hovertext: marks.map(describe),
    hoverinfo: "text",
    mode: "markers",
    marker: { color: colour, size: 7, symbol: marks.map(({ result }) => (result.found ? "circle-open" : "circle")) },
    error_y: {
      array: marks.map(({ result }) => result.high - result.value),
      arrayminus: marks.map(({ result }) => result.value - result.low),
      symmetric: false, color: colour, thickness: 1.2, width: 3,
    },
    ...more,
  };
}

function limits(marks, axis) {
  const sides = ["lower", "upper"].filter((side) => marks.some(({ result }) => result[side] !== null));
  return sides.map((side, i) => ({
    ...TOLERANCE,
    x: marks.map(({ x }) => x),
    y: marks.map(({ result }) => (result[side] === null ? null : axis.place(result[side]))),
    mode: new Set(marks.map(({ x }) => x)).size > 1 && marks.every(({ result }) => result[side] !== null) ? "lines" : "markers",
    marker: { symbol: "line-ew-open", size: 40, color: COLOURS.bad },
    legendgroup: "tolerance",
    showlegend: i === 0,
  }));
}

function drawYears(point) {
  const axis = axisFor(point, point.results);
  const marks = point.results.map((result) => ({ x: result.date, point, result }));
  const [first, last] = [marks[0], marks.at(-1)].map(({ x }) => Date.parse(x));
  const margin = Math.max((last - first) * 0.06, 60 * 864e5);
  const line = { name: escapeText(nameOf(point)), mode: "lines+markers", line: { color: COLOURS.wash, width: 1.5 } };
  return plot(yearsView, [bars(marks, axis, COLOURS.accent, line), ...limits(marks, axis)], {
    showlegend: true,
    xaxis: { type: "date", range: [first - margin, last + margin] },
    yaxis: { title: axis.title },
  });
}

function drawPoints(chosen) {
  const points = series.filter((point) => point.unit === chosen.unit && point.output === chosen.output);
  pointsView.hidden = points.length < 2;
  if (pointsView.hidden) return undefined;
  const marks = points.flatMap((point, x) => point.results.map((result) => ({ x, point, result })));
  const days = [...new Set(marks.map(({ result }) => result.date))].sort().reverse().slice(0, SHADES.length);
  const shown = marks.filter(({ result }) => days.includes(result.date));
  const axis = axisFor(chosen, shown.map(({ result }) => result));
  const traces = days.map((day, age) => {
    const shift = ((days.length - 1) / 2 - age) * 0.12;
    const own = shown.filter(({ result }) => result.date === day).map((mark) => ({ ...mark, x: mark.x + shift }));
    return bars(own, axis, SHADES[age], { name: day });
  });
  const latest = points.map((point, x) => ({ x, result: point.results.at(-1) }));
  const ticks = latest.map(({ x }) => x).filter((x) => x % Math.ceil(points.length / 12) === 0);
  // What all the names share, such as their table's title, would crowd out what tells them apart.
  const parts = points.map((point) => point.name.split(", "));
  const tick = (x) => parts[x].filter((part) => !parts.every((other) => other.includes(part))).join(", ") || points[x].name;
  const at = points.indexOf(chosen);
  return plot(pointsView, [...traces.reverse(), ...limits(latest, axis)], {
    showlegend: true,
    xaxis: { tickvals: ticks, ticktext: ticks.map((x) => escapeText(tick(x).length > 24 ? `…${tick(x).slice(-23)}` : tick(x))) },
    yaxis: { title: axis.title },
    shapes: [{ type: "rect", x0: at - 0.45, x1: at + 0.45, yref: "paper", y0: 0, y1: 1, layer: "below", line: { width: 0 }, fillcolor: "#14568f12" }],
  });
}

async function draw() {
  const point = series[menu.selectedIndex];
  await Promise.all([drawPoints(point), drawYears(point)]);
  pointsView.removeAllListeners?.("plotly_click");
  pointsView.on?.("plotly_click", ({ points: [{ customdata }] }) => {
    menu.selectedIndex = customdata;
    draw();
  });
}

menu.append(...series.map((point) => new Option(nameOf(point))));
menu.addEventListener("change", draw);
draw();
