/** Sends the form with other values for some fields. Throws an Error with a message for people. */
export async function post(form, url, fields) {
  const body = new FormData(form);
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  let response;
  try {
    response = await fetch(url, { method: "POST", body, headers: { "X-Requested-With": "fetch" } });
  } catch {
    throw new Error("The server cannot be reached. Your entries are kept in this browser.");
  }
  if (response.status === 401 || response.status === 403) {
    throw new Error("You are signed out. Reload the page to sign in; your entries are kept in this browser.");
  }
  if (!response.ok) throw new Error(`The server could not answer (${response.status}). Your entries are kept.`);
  return response.json();
}
