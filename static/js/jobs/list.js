// Keeps the list's status and result cells up to date. The links stay in place, so the focus does too.
import { ask, pause } from "./poll.js";

let live = document.querySelector("#jobs[data-live]");
while (live) {
  await pause(2000);
  const { status, text } = await ask(location.href);
  if (status !== 200) continue;
  const fresh = new DOMParser().parseFromString(text, "text/html");
  const ids = (page) => [...page.querySelectorAll("#jobs tbody tr")].map((row) => row.id).join();
  if (ids(fresh) === ids(document)) {
    const cells = fresh.querySelectorAll("[data-changing]");
    document.querySelectorAll("[data-changing]").forEach((cell, i) => cell.replaceWith(cells[i]));
  } else {
    document.querySelector("#jobs tbody").replaceChildren(...fresh.querySelectorAll("#jobs tbody tr"));
  }
  live = fresh.querySelector("#jobs[data-live]");
}
