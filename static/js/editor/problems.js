// Faults, warnings and remarks, each at its field; and the list of what stands between the sheet and a result.

import { labelOf } from "./controls.js";
import { button, byId, el, fill, focusOn, newId } from "./dom.js";
import { locate } from "./places.js";
import { answerList } from "./questions.js";
import { changed, work } from "./state.js";

const CONTROL = "input, select, textarea";
const isBlank = (element) => element.matches("input, textarea") && !element.value.trim();

let [undo, faulty, insistent] = [[], [], false];

/** A fault of a whole source, or of a field that it does not show, belongs to its first empty field. */
function elementFor(path) {
  const element = locate(path);
  if (!element.matches(".source-row")) return element;
  return [...element.querySelectorAll(".source-body [aria-required]")].find(isBlank) ?? element;
}

function wording(element, { path, message }) {
  if (!isBlank(element)) return message;
  if (element.dataset.key === "value") return "A value is needed: 0 for a correction, or readings as a source.";
  if (element.matches(".reading-list")) return "Readings are needed.";
  const plain = element.hasAttribute("aria-required") && !path.startsWith("model");
  return plain ? `${labelOf(element).replace(" ±", "")} is needed.` : message;
}

/** A field that the person has not come to yet is marked, but not complained about. */
function isStillAhead(element) {
  const typed = (part) => [...part?.querySelectorAll(".source-body :is(input, textarea):not([type])") ?? []].some((box) => !isBlank(box));
  return !insistent && (isBlank(element) || element.matches(".source-row")) && !typed(element.closest(".source-row"));
}

function setAttribute(element, name, value) {
  const before = element.getAttribute(name);
  element.setAttribute(name, name === "aria-describedby" && before ? `${before} ${value}` : value);
  undo.push(() => (before === null ? element.removeAttribute(name) : element.setAttribute(name, before)));
}

function say(element, tone, text, { answer, question } = {}) {
  const accept = () => {
    if (!work.sheet.marks.includes(answer.mark)) work.sheet.marks += answer.mark;
    element.focus();
    changed();
  };
  const message = el(`p.message.${question ? "question" : tone}`, { id: newId() }, text,
    answer && button(answer.label, accept, ""), question?.answers.length > 0 && answerList(question));
  element.closest("[data-messages]").append(message);
  undo.push(() => message.remove());
  if (element.matches(CONTROL)) setAttribute(element, "aria-describedby", message.id);
}

function whereIs(path) {
  const [, section, i] = path.match(/^(\w*)(?:\[(\d+)\])?/);
  return section === "inputs" && i ? work.sheet.inputs[i]?.name : "";
}

export function showProblems({ errors, warnings = [], remarks = [] }) {
  for (const step of undo.reverse()) step();
  undo = [];
  faulty = errors.map((error) => {
    const element = elementFor(error.path);
    const [text, ahead] = error.question ? [error.message, false] : [wording(element, error), isStillAhead(element)];
    if (element.matches(CONTROL)) setAttribute(element, ahead ? "data-needed" : "aria-invalid", "true");
    if (!ahead) say(element, "error", text, error);
    return { element, text, ahead, asked: Boolean(error.question), where: whereIs(error.path) };
  });
  faulty.sort((a, b) => (a.element.compareDocumentPosition(b.element) & Node.DOCUMENT_POSITION_PRECEDING ? 1 : -1));
  for (const warning of warnings) say(locate(warning.path), "warning", warning.message, warning);
  for (const { path, message } of remarks) say(locate(path), "remark", message);
  const listed = faulty.filter(({ element }) => !element.closest("#save-form"));
  byId("to-do").hidden = !listed.length;
  fill(byId("to-do"),
    el("h3", {}, listed.every(({ ahead }) => ahead) ? "Still to fill in" : listed.every(({ asked }) => asked) ? "To answer" : "To mend"),
    el("ul", {}, listed.slice(0, 12).map(({ element, text, where }) =>
      el("li", {}, button([where && el("var", {}, where), el("span", {}, text)], () => focusOn(element), "link")))),
    listed.length > 12 && el("p.muted", {}, `And ${listed.length - 12} more.`));
}

/** After a refused save, every fault is spelled out. */
export function insist(errors) {
  insistent = true;
  showProblems({ errors });
  focusOn(faulty[0].element);
}

export function goToNextFault() {
  const isAfter = ({ element }) => document.activeElement.compareDocumentPosition(element) & Node.DOCUMENT_POSITION_FOLLOWING;
  const next = faulty.find(isAfter) ?? faulty[0];
  if (next) focusOn(next.element);
}
