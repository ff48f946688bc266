// A sketch of each distribution, on a 48 × 26 grid.

const curve = (height) => {
  const points = Array.from({ length: 45 }, (_, i) => `${2 + i} ${(24 - 21 * height((i - 22) / 22)).toFixed(1)}`);
  return `M2 24L${points.join("L")}L46 24`;
};

const OUTLINES = {
  normal: curve((x) => Math.exp(-5 * x * x)),
  student: curve((x) => (1 + 9 * x * x) ** -1.1),
  rectangular: "M9 24V7H39V24",
  triangular: "M6 24L24 3L42 24",
  trapezoidal: "M5 24L16 6H32L43 24",
  arcsine: "M8 24V3C10 17 14 18 24 18S38 17 40 3V24",
  two_point: "M9 24V4H11V24M37 24V4H39V24",
  curvilinear_trapezoid: "M5 24Q12 19 14 7H34Q36 19 43 24",
  rectangular_normal: curve((x) => 0.85 / (1 + Math.exp((Math.abs(x) - 0.6) * 11))),
  exponential: curve((x) => Math.exp(-2.2 * (x + 1))),
  gamma: curve((x) => 3.5 * (x + 1) * Math.exp(1 - 3.5 * (x + 1))),
  lognormal: curve((x) => Math.exp(-1.4 * Math.log(2.2 * (x + 1)) ** 2)),
  skewed_triangular: "M6 24L14 3L42 24",
};

function shapeOf(source) {
  switch (source.kind) {
    case "readings": case "series": case "curve_scatter": return "student";
    case "triangular": return "mode" in source ? "skewed_triangular" : "triangular";
    case "normal": return source.dof?.trim() || source.reliability?.trim() ? "student" : "normal";
    case "resolution": return source.differential ? "triangular" : "rectangular";
    case "bias": return source.treatment === "quadrature" ? "normal" : "rectangular_normal";
    default: return source.kind in OUTLINES ? source.kind : "rectangular";
  }
}

export function sketch(source) {
  const shape = shapeOf(source);
  const template = document.createElement("template");
  template.innerHTML = `<svg class="sketch" viewBox="0 0 48 26" role="img" aria-label="${shape.replace("_", " ")} distribution">`
    + `<path d="${OUTLINES[shape]}"/><path class="ground" d="M0 24H48"/></svg>`;
  return template.content.firstChild;
}
