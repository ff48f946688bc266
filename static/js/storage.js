/** The browser's storage may be full or forbidden. Gives false then, and true for an action with no result. */
export function attempt(action) {
  try {
    return action() ?? true;
  } catch {
    return false;
  }
}

/** What was stored as JSON under the key, or false. */
export const stored = (key) => attempt(() => JSON.parse(localStorage.getItem(key)) ?? false);
