// Unsaved entries live in this browser until the server says that they are saved.
import { attempt, stored } from "../storage.js";

const PREFIX = "labcalc-calibration:";

export const keep = (key, fields) => attempt(() => localStorage.setItem(PREFIX + key, JSON.stringify(fields)));
export const kept = (key) => stored(PREFIX + key);
export const forget = (key) => attempt(() => localStorage.removeItem(PREFIX + key));

export function forgetSaved() {
  const key = document.querySelector("[data-saved-draft]")?.dataset.savedDraft;
  if (key) forget(key);
}
