import { forgetSaved } from "./drafts.js";

forgetSaved();

// Issuing takes a moment, and a second press would only be refused.
let sent = false;
addEventListener("pageshow", () => (sent = false));
for (const form of document.querySelectorAll("form.step")) {
  form.addEventListener("submit", (event) => {
    if (sent) event.preventDefault();
    sent = true;
    event.submitter?.setAttribute("aria-busy", "true");
  });
}
