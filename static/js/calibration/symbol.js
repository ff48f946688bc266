import { el } from "../dom.js";

/** An input's name, as the server has set and escaped it. */
export const symbol = (input) => Object.assign(el("span"), { innerHTML: input.symbol });
