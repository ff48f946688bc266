// Keeps the server's answer up with the typing. Only an answer to the sheet as it is now is ever shown.

import { dismiss, reportUnreachable } from "./notices.js";
import { post } from "./server.js";
import { emit, on, work } from "./state.js";

const PATIENCE_MS = 600; // a request that is later than this no longer holds up a newer one
const RETRY_MS = 3000;

let version = 0;
let answered = { version: -1 };
let pending = null;
let timer;
let usual = 0; // how long the last answer took, so that a heavy budget does not pile requests up on the server
const waiting = [];

function schedule(delay) {
  clearTimeout(timer);
  timer = setTimeout(ask, delay);
}

function release(answer) {
  for (const resolve of waiting.splice(0)) resolve(answer);
}

async function ask() {
  pending?.stop.abort();
  const request = pending = { version, since: performance.now(), stop: new AbortController() };
  let answer, failure;
  try {
    answer = await post("preview", { sheet: work.sheet }, request.stop.signal);
  } catch (error) {
    failure = error;
  }
  if (request !== pending) return;
  pending = null;
  if (answer) usual = performance.now() - request.since;
  if (answer) emit("reading", answer);
  if (request.version === version && answer) emit("current", answer); // rows may follow the equation, a further change
  if (request.version !== version) return schedule(0);
  if (failure) {
    reportUnreachable(failure, "You can go on typing: your work is kept in this browser.");
    emit("failure", failure);
    if (failure.passing) schedule(RETRY_MS);
  } else {
    dismiss("server");
    answered = { version, answer };
    emit("answer", answer);
  }
  release(answer);
}

/** The answer to the sheet as it is now, once there is one; nothing if the server cannot give it. */
export function settled() {
  if (answered.version === version) return Promise.resolve(answered.answer);
  if (!pending) schedule(0);
  return new Promise((resolve) => waiting.push(resolve));
}

on("change", () => {
  version += 1;
  schedule(pending ? pending.since + PATIENCE_MS + 2 * usual - performance.now() : 0);
});
addEventListener("online", settled);
