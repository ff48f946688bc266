/** An element with attributes and children. Strings become text, never markup. */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter((child) => child !== false && child != null && child !== ""));
  return element;
}

/** An input's name, as the server has set and escaped it. */
export function symbol(input) {
  const element = h("span");
  element.innerHTML = input.symbol;
  return element;
}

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
