// Follows each simulation on the page, and reloads the page when one ends.
import { ask, pause } from "./poll.js";

const SIGNED_OUT = "You are signed out. The simulation goes on; sign in again to follow it.";
const NO_ANSWER = "The server does not answer. The simulation's progress is saved, and this page keeps trying.";

async function follow(figures) {
  const trouble = figures.parentElement.querySelector("[data-trouble]");
  for (;;) {
    await pause(document.hidden ? 5000 : 700);
    const { status, text } = await ask(figures.dataset.progress);
    if (status === 204) return location.reload();
    if (status === 200) figures.innerHTML = text;
    const message = { 200: "", 401: SIGNED_OUT }[status] ?? NO_ANSWER;
    if (trouble.textContent !== message) trouble.textContent = message;
    trouble.hidden = !message;
  }
}

document.querySelectorAll("[data-progress]").forEach(follow);
