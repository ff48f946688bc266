// @ts-check
// Follows a long PDF or export, and opens this address again, for the file, when it is ready.

const card = /** @type {HTMLElement} */ (document.querySelector("[data-progress]"));

/** @param {string} selector */
const part = (selector) => /** @type {HTMLElement} */ (card.querySelector(selector));

/** @returns {Promise<{state: "working" | "ready" | "failed", message: string}>} */
async function ask() {
  try {
    const response = await fetch(card.dataset.progress ?? "", { headers: { "X-Requested-With": "fetch" } });
    const answer = await response.json();
    return response.ok ? answer : { state: "failed", message: answer.errors[0].message };
  } catch {
    return { state: "failed", message: "The server does not answer." };
  }
}

// The server holds each answer back for a second. A timer here would be slowed down in a hidden tab.
let answer;
do {
  answer = await ask();
  part("[role=status]").textContent = answer.message;
} while (answer.state === "working");

part("h1").textContent = answer.state === "ready" ? "The document is ready" : "No document was made";
part("progress").remove();
part("[data-while]").hidden = true;
part("[data-after]").hidden = false;
if (answer.state === "ready") location.reload();
