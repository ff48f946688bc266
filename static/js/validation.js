// A validation takes some seconds, so the page says that it has begun, and a second click starts no second one.
const form = document.getElementById("validate");

function setBusy(busy) {
  form.querySelector("button").disabled = busy;
  form.querySelector("[role=status]").textContent = busy ? "Recomputing…" : "";
}

form.addEventListener("submit", () => setBusy(true));
addEventListener("pageshow", () => setBusy(false));
