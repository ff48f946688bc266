// @ts-check
// The Import button of a list of records.
import { openImport } from "../importing.js";

const button = /** @type {HTMLElement} */ (document.querySelector("[data-import-register]"));
const { importRegister: url = "", title = "", help = "" } = button.dataset;

/** @param {string} commit @returns {(result: unknown, send: import("../importing.js").Send) => Promise<void>} */
const store = (commit) => async (_, send) => {
  await send({ commit });
  location.assign(location.pathname);
};

button.addEventListener("click", () => {
  const uses = { Import: store("keep"), "Import, and replace what differs": store("replace") };
  openImport({ title, url, uses, help: `${help} If any row has a fault, nothing is imported. Records that exist are not added again.` });
});
