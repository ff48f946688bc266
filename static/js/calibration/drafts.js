// Unsaved entries live in this browser until the server says that they are saved.
const PREFIX = "labcalc-calibration:";

function attempt(action) {
  try {
    return action();
  } catch {
    return null; // storage may be full or turned off
  }
}

export const keep = (key, fields) => attempt(() => (localStorage.setItem(PREFIX + key, JSON.stringify(fields)), true));
export const kept = (key) => attempt(() => JSON.parse(localStorage.getItem(PREFIX + key)));
export const forget = (key) => attempt(() => localStorage.removeItem(PREFIX + key));

export function forgetSaved() {
  const key = document.querySelector("[data-saved-draft]")?.dataset.savedDraft;
  if (key) forget(key);
}
