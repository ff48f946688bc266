// Axes that stay readable when the scatter is tiny beside the value.

import { decimalMark, escapeText } from "./plot.js";

/** The value over the span from which ticks get too long. Those with a power of ten have less room for digits. */
const longestTick = (value) => (value < 1e-4 || value >= 1e5 ? 200 : 2e4);

const written = (number) => String(number).replace(/^-/, "−").replace(".", decimalMark());

/** A name in italics, with its index. `symbol` is [letters, index]. */
export function symbolText([letters, index]) {
  return `<i>${escapeText(letters)}</i>${index ? `<sub>${escapeText(index)}</sub>` : ""}`;
}

/** A quantity over its unit, as ISO 80000-1 labels an axis. */
export function overUnit(quantity, unit) {
  if (!unit) return quantity;
  return `${quantity} / ${escapeText(/[/·* ]/.test(unit) ? `(${unit})` : unit)}`;
}

/**
 * An axis for numbers from `low` to `high`. Where they share many leading digits, a round number is taken off
 * them all and named in the title. `place` moves a number onto the axis; `text` spells it in full.
 */
export function valueAxis(low, high, quantity, unit) {
  const span = high - low;
  const middle = low + span / 2;
  const power = Math.floor(Math.log10(span || Math.abs(middle) || 1));
  const spell = (number, last) => {
    const digits = Math.min(Math.max(Math.floor(Math.log10(Math.abs(number) || 1)) - last + 1, 1), 17);
    return Number(number.toPrecision(digits));
  };
  // A round number in view becomes the zero; otherwise the ticks read as the values' last digits.
  const nearest = spell(middle, power + 1);
  const round = Math.abs(nearest - middle) <= span ? nearest : spell(middle - Math.sign(middle) * 5 * 10 ** power, power + 1);
  const offset = span > 0 && Math.abs(middle) > longestTick(Math.abs(middle)) * span ? round : 0;
  const suffix = unit ? ` ${escapeText(unit)}` : "";
  const shifted = `${quantity} ${offset < 0 ? "+" : "−"} ${written(Math.abs(offset))}${suffix}`;
  return {
    title: { text: overUnit(offset ? (unit ? `(${shifted})` : shifted) : quantity, unit) },
    place: (number) => number - offset,
    text: (number, rounded = true) => written(rounded ? spell(number, power - 3) : number) + suffix,
  };
}
