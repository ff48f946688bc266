// The sources of uncertainty in the lab's words, and the fields of each.
//
// A type's `layout` lists field names and choices. A choice's options bring fields of their own, and may set the
// source's `kind`. Which option holds is read from the source itself.

const amount = (label, more) => ({ label, inUnit: true, required: true, ...more });
const plain = (label, more) => ({ label, required: true, ...more });
const optional = { required: false };

export const FIELDS = {
  u: amount("Standard uncertainty u"),
  U: amount("Expanded uncertainty U"),
  k: plain("Coverage factor k", { short: true }),
  p: plain("Coverage probability p", { short: true, example: "%" }),
  half_width: amount("Half-width ±"),
  low: amount("Lower limit"),
  high: amount("Upper limit"),
  mode: amount("Most likely"),
  curve: plain("Curve", { short: true, list: "curve-names" }),
  n: plain("Mean of n readings", { ...optional, short: true, example: "1" }),
  beta: plain("Top over base β", { short: true, example: "0 to 1" }),
  d: amount("Limits known to ±"),
  step: amount("Step"),
  differential: { label: "Zeroed, then read", flag: true },
  class: plain("Class", { short: true }),
  range: amount("Range"),
  of_reading: plain("Part of the reading", { ...optional, example: "% or ppm" }),
  of_range: plain("Part of the range", { ...optional, example: "% or ppm" }),
  digits: plain("Digits", { ...optional, short: true }),
  plus: amount("Fixed part", optional),
  e: amount("Bias e"),
  treatment: { label: "Treatment", options: [["randomised", "Randomised"], ["quadrature", "In quadrature"]] },
  time_constant: plain("Time constant", { unit: "s" }),
  natural_frequency: plain("Natural frequency", { unit: "Hz" }),
  damping: plain("Damping ratio", { short: true }),
  after: plain("Read after", { unit: "s" }),
  amplitude: amount("Amplitude"),
  frequency: plain("Frequency", { unit: "Hz" }),
  between_series: { label: "Include the scatter between series", flag: true },
  pooled_s: amount("Pooled s", optional),
  pooled_dof: plain("Its degrees of freedom", { ...optional, short: true }),
  dof: plain("Degrees of freedom", { ...optional, short: true }),
  reliability: plain("Relative uncertainty of u", { ...optional, short: true, example: "%" }),
};

const choice = (label, ...options) => ({ label, options });
const option = (label, fields, kind) => ({ label, fields, kind });

const SHAPE = choice("Distribution",
  option("Rectangular", [], "rectangular"),
  option("Triangular", [], "triangular"),
  option("U-shaped", [], "arcsine"),
  option("Trapezoidal", ["beta"], "trapezoidal"),
  option("Two-point", [], "two_point"),
  option("Inexact limits", ["d"], "curvilinear_trapezoid"));
const SKEWED = choice("Distribution",
  option("Lognormal", ["u"], "lognormal"),
  option("Gamma", ["u"], "gamma"),
  option("Exponential", [], "exponential"),
  option("Triangular", ["low", "mode", "high"], "triangular"));
const statedAs = (...options) => ({ ...choice("Stated as", ...options), trailing: true });
const EXTENT = statedAs(option("±a", ["half_width"]), option("From, to", ["low", "high"]), option("u", ["u"]));
const FACTOR = statedAs(option("U, k", ["k"]), option("U, p", ["p"]));
const SHAPE_HELP = {
  triangular: "Values near the middle are the most likely: u = a/√6.",
  arcsine: "It cycles between the limits, as a thermostat does: u = a/√2.",
  trapezoidal: "A flat top with sloping sides: u = a·√((1 + β²)/6).",
  two_point: "It is at one limit or the other, as with backlash: u = a.",
  curvilinear_trapezoid: "A rectangle whose limits are themselves in doubt by d: u = √(a²/3 + d²/9).",
};

export const TYPES = [
  {
    id: "readings", label: "Repeated readings", start: { kind: "readings", values: "" },
    help: "The mean is the value, and u = s/√n. Separate them by spaces, semicolons or lines.",
    layout: () => [], more: ["pooled_s", "pooled_dof"],
  },
  {
    id: "certificate", label: "From a certificate", start: { kind: "normal", U: "", k: "" },
    help: "The expanded uncertainty as the certificate prints it: u = U/k.",
    matches: (source) => source.kind === "normal" && "U" in source,
    layout: () => ["U", FACTOR],
  },
  {
    id: "resolution", label: "Resolution", start: { kind: "resolution", step: "" },
    help: "The last digit or scale interval: u = step/√12, or step/√6 if zeroed and then read.",
    layout: () => ["step", "differential"],
  },
  {
    id: "specification", label: "Data sheet", start: { kind: "specification" },
    help: "Fill in the terms that the maker states. They add up to rectangular limits.",
    layout: () => ["of_reading", "of_range", "range", "digits", "step", "plus"],
    fields: { range: optional, step: { ...optional, label: "One digit" } },
  },
  {
    id: "limits", label: "Limits", start: { kind: "rectangular", half_width: "" },
    help: "Any value between the limits is equally likely: u = a/√3.",
    helpFor: (source) => SHAPE_HELP[source.kind],
    matches: (source) => SHAPE.options.some(({ kind }) => kind === source.kind) && !("mode" in source),
    layout: (source) => [source.kind === "curvilinear_trapezoid" ? "half_width" : EXTENT, SHAPE],
  },
  {
    id: "bias", label: "Uncorrected bias", start: { kind: "bias", e: "", u: "" },
    help: "A known error that is not corrected for, and so widens the interval.",
    layout: () => ["e", "u", "treatment"], fields: { u: { label: "Its uncertainty u(e)" } },
  },
  {
    id: "stated", label: "Standard uncertainty", start: { kind: "normal", u: "" },
    help: "A standard uncertainty that is known already, such as one from an earlier study.",
    matches: (source) => ["normal", "student"].includes(source.kind),
    layout: () => ["u", choice("Distribution", option("Normal", [], "normal"), option("Student", ["dof"], "student"))],
  },
  {
    id: "class", label: "Accuracy class", start: { kind: "accuracy_class", class: "", range: "" },
    help: "Limits of ±class % of the range, as on a pressure gauge or an analogue meter.",
    layout: () => ["class", "range"],
  },
  {
    id: "series", label: "Several series", start: { kind: "series", values: ["", ""] },
    help: "Readings from several days or operators. The mean of the series' means is the value.",
    layout: () => ["between_series"],
  },
  {
    id: "dynamic", label: "Dynamic error", start: { kind: "dynamic", time_constant: "", step: "", after: "" },
    help: "The instrument lags: what is left of a step, or the amplitude error at a frequency.",
    layout: () => [
      choice("Instrument", option("First order", ["time_constant"]), option("Second order", ["natural_frequency", "damping"])),
      choice("Signal", option("A step", ["step", "after"]), option("A sine", ["amplitude", "frequency"])),
    ],
  },
  {
    id: "skewed", label: "Skewed quantity", key: "K", start: { kind: "lognormal", u: "" },
    help: "Lognormal, gamma, exponential or a lopsided triangle. The input's value is the mean.",
    helpFor: (source) => (source.kind === "triangular" ? "The limits and the most likely value give the mean, which is the input's value." : undefined),
    matches: (source) => SKEWED.options.some(({ kind }) => kind === source.kind),
    layout: () => [SKEWED],
  },
  {
    id: "scatter", label: "Scatter about a curve", key: "C", start: { kind: "curve_scatter", curve: "", n: "" },
    help: "New readings of a curve's y that scatter as its points do: u = s/√n.",
    layout: () => ["curve", "n"],
  },
];

export const typeOf = (source) => TYPES.find((type) => type.matches?.(source) ?? type.start.kind === source.kind);

export const chosen = (source, { options }) =>
  options.find(({ kind, fields }) => (kind ? kind === source.kind : fields[0] in source)) ?? options[0];

/** The choices and the names of the fields that the source shows now, in order. */
export const layoutOf = (source) =>
  typeOf(source).layout(source).flatMap((item) => {
    if (!item.options) return item;
    // Figures come first, so that the usual way of stating a source is typed with no menu in between.
    return item.trailing ? [...chosen(source, item).fields, item] : [item, ...chosen(source, item).fields];
  });

const COMMON = ["kind", "name", "note", "aside"];

// What a change of type or option hides is put aside, not lost; the server ignores `aside`.

export function chooseOption(source, wanted, picked) {
  const aside = source.aside ??= {};
  const before = layoutOf(source);
  const putAside = (key) => {
    aside[key] = source[key];
    delete source[key];
    delete source.kept?.[key];
  };
  chosen(source, wanted).fields.forEach(putAside);
  source.kind = picked.kind ?? source.kind;
  for (const key of picked.fields) source[key] ??= aside[key] ?? "";
  const after = layoutOf(source);
  for (const key of before) if (key in source && !after.includes(key)) putAside(key);
  for (const key of after) if (!key.options && !before.includes(key)) source[key] ??= aside[key] ?? "";
}

export function chooseType(source, type) {
  const aside = source.aside ??= {};
  const own = aside[`type ${typeOf(source).id}`] = { kind: source.kind };
  for (const key of Object.keys(source).filter((name) => !COMMON.includes(name))) {
    own[key] = source[key];
    delete source[key];
  }
  Object.assign(source, aside[`type ${type.id}`] ?? structuredClone(type.start));
}
