// Requests to labcalc. A failure that is not the budget's fault is an Unreachable, with words for the person.

import { setup } from "./state.js";

class Unreachable extends Error {
  constructor(message, { signedOut = false, passing = false } = {}) {
    super(message);
    Object.assign(this, { signedOut, passing });
  }
}

// Read each time, because signing in again renews it.
const token = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

const LONGEST_WAIT_MS = 120_000;

async function request(address, options, stop) {
  let response, answer;
  try {
    const signal = AbortSignal.any?.([AbortSignal.timeout(LONGEST_WAIT_MS), stop].filter(Boolean)) ?? stop;
    response = await fetch(address, { ...options, signal, headers: { "X-Requested-With": "fetch", "X-CSRFToken": token() } });
    answer = await response.json();
  } catch {
    if (response?.status === 500) throw new Unreachable("labcalc could not handle this; the server's log says why.");
    if (response?.status === 413) throw new Unreachable("This is too large for the server to take.");
    throw new Unreachable("The server cannot be reached.", { passing: true });
  }
  if (response.status === 401) throw new Unreachable("You are signed out.", { signedOut: true, passing: true });
  if (!response.ok) throw new Unreachable(answer.errors?.[0].message ?? "The server refused this.");
  return answer;
}

export const post = (name, body, signal) =>
  request(setup.urls[name], { method: "POST", body: body instanceof FormData ? body : JSON.stringify(body) }, signal);

export const get = (name, query) => request(`${setup.urls[name]}?${new URLSearchParams(query)}`, {});

export const signInAddress = () => `${setup.urls["sign-in"]}?${new URLSearchParams({ next: location.pathname + location.search })}`;
