// Which element shows which part of the sheet. Parts are known by identity, so rows can move without renumbering.

import { work } from "./state.js";

const elements = new WeakMap();
const watchers = new WeakMap();

/** `element` shows owner[key]; with the key "", the whole of `owner`. */
export function place(owner, key, element) {
  if (!elements.has(owner)) elements.set(owner, new Map());
  elements.get(owner).set(String(key), element);
  return element;
}

export function elementOf(owner, key = "") {
  const element = elements.get(owner)?.get(key);
  return element?.isConnected ? element : undefined;
}

/** The element for a path such as inputs[2].sources[0].k, or else for the nearest part that holds it. */
export function locate(path) {
  let owner = work.sheet;
  let found = elementOf(work, path) ?? elementOf(owner);
  for (const key of path.match(/\w+/g) ?? []) {
    found = elementOf(owner, key) ?? found;
    owner = owner[key];
    if (typeof owner !== "object" || !owner) break;
    found = elementOf(owner) ?? found;
  }
  return found;
}

/** `watcher` is given the server's figures for this input or source after each answer. */
export const watchFacts = (owner, watcher) => watchers.set(owner, watcher);

export function showFacts(facts) {
  work.sheet.inputs.forEach((input, i) => {
    watchers.get(input)?.(facts[`inputs[${i}]`] ?? {});
    input.sources.forEach((source, j) => watchers.get(source)?.(facts[`inputs[${i}].sources[${j}]`] ?? {}));
  });
}
