import { forgetSaved } from "./drafts.js";

forgetSaved();

// Issuing takes a moment, and a second press would only be refused.
let sent = false;
addEventListener("pageshow", () => {
  sent = false;
  if (!history.state?.stepTaken) return;
  // Back would show the calibration as it was before the step.
  history.replaceState(null, "");
  location.reload();
});
for (const form of document.querySelectorAll("form.step")) {
  form.addEventListener("submit", (event) => {
    if (sent) event.preventDefault();
    sent = true;
    history.replaceState({ stepTaken: true }, "");
    event.submitter?.setAttribute("aria-busy", "true");
  });
}
