// Plotly with the application's look. The library is large, so it is fetched when a page first draws.

export const COLOURS = {
  ink: "#1b2430", muted: "#566171", grid: "#e8ebef", line: "#8591a1",
  accent: "#14568f", wash: "#a9c8e4", pale: "#cdd3db", second: "#b4500f", bad: "#a8231d",
};

const CONFIG = {
  displaylogo: false,
  showSendToCloud: false,
  modeBarButtons: [["toImage", "resetScale2d"]],
  toImageButtonOptions: { filename: "chart", scale: 3 },
  showTips: false,
};

const AXIS = {
  automargin: true, zeroline: false, gridcolor: COLOURS.grid, linecolor: COLOURS.line, tickcolor: COLOURS.line,
  exponentformat: "power", minexponent: 4, separatethousands: false,
};

let library;

function plotly() {
  library ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: "/assets/plotly.min.js" });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      library = undefined; // the next chart tries again
      script.remove();
      reject(new Error("Plotly could not be loaded."));
    };
    document.head.append(script);
  });
  return library;
}

const resizing = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    const drawn = target._fullLayout?.width;
    if (target.isConnected && drawn && contentRect.width && Math.abs(contentRect.width - drawn) > 1) {
      window.Plotly.relayout(target, { autosize: true });
    }
  }
});

/** Plotly reads tags, entities and %{…} in its labels, so users' text goes through this. */
export function escapeText(text) {
  return String(text).replace(/[&<>%]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** That of the result on the page. */
export const decimalMark = () => document.querySelector("[data-decimal-mark]")?.dataset.decimalMark ?? ".";

/** Draw in `element`, or update what it shows. Labels must be escaped already. */
export async function plot(element, traces, layout = {}) {
  const Plotly = await plotly();
  const styled = (base, own = {}) => ({ ...AXIS, ...base, ...own, title: { standoff: 8, ...own.title } });
  await Plotly.react(element, traces, {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: COLOURS.ink },
    margin: { l: 10, r: 14, t: 28, b: 10 },
    colorway: [COLOURS.accent, COLOURS.second, COLOURS.muted],
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal" },
    hoverlabel: { bgcolor: "#fff", bordercolor: COLOURS.line, font: { color: COLOURS.ink } },
    hovermode: "closest",
    separators: `${decimalMark()} `,
    ...layout,
    xaxis: styled({ showline: true, ticks: "outside", ticklen: 4, showgrid: false }, layout.xaxis),
    yaxis: styled({ ticklabelstandoff: 4 }, layout.yaxis),
  }, CONFIG);
  resizing.observe(element);
  return element;
}

/** Free a chart that has left the page. */
export function discard(element) {
  resizing.unobserve(element);
  window.Plotly?.purge(element);
}
