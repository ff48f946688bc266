// @ts-check
// The editor is drawn anew from the worksheet after each change, and the page is then brought up to that drawing.
// Elements stay in place, and with them the focus and the caret.

const HANDLERS = /** @type {const} */ (["onclick", "oninput", "onchange", "onkeydown", "onpaste"]);

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * h("button.quiet", { onclick }, …children). A child that is left out keeps its position, so its neighbours keep theirs.
 * @param {string} selector @param {Record<string, any>} [attributes] @param {...any} children
 */
export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(" ");
  element.append(...children.flat(3).map((child) => child || document.createComment("")));
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on") || name === "value" || name === "checked") Object.assign(element, { [name]: value });
    else if (value) element.setAttribute(name, value === true ? "" : value);
  }
  return element;
}

/** @param {any} old @param {any} next */
function update(old, next) {
  if (old.nodeName !== next.nodeName || old.type !== next.type) return old.replaceWith(next);
  if (!(old instanceof Element)) {
    if (old.data !== next.data) old.data = next.data;
    return;
  }
  const [value, isSame] = [next.value, old.getAttribute("data-path") === next.getAttribute("data-path")];
  for (const name of old.getAttributeNames()) if (!next.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of next.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  Object.assign(old, Object.fromEntries(HANDLERS.map((name) => [name, next[name]])));
  updateChildren(old, [...next.childNodes]);
  const isBeingTyped = isSame && old === document.activeElement && !(old instanceof HTMLSelectElement);
  if (old instanceof HTMLInputElement && old.type === "checkbox") old.checked = next.checked;
  else if (old.matches("input, textarea, select") && !isBeingTyped) Object.assign(old, { value });
}

/** @param {Element} parent @param {Node[]} wanted */
function updateChildren(parent, wanted) {
  const have = [...parent.childNodes];
  for (const [i, node] of wanted.entries()) have[i] ? update(have[i], node) : parent.append(node);
  for (const node of have.slice(wanted.length)) node.remove();
}

/** @param {string} path @returns {HTMLInputElement | null} */
export const controlAt = (path) => document.querySelector(`:is(#procedure, #sample) [data-path="${CSS.escape(path)}"]`);

/** @param {HTMLElement} root @param {...any} children */
export function show(root, ...children) {
  const path = root.contains(document.activeElement) && document.activeElement?.getAttribute("data-path");
  updateChildren(root, [...h("div", {}, children).childNodes]);
  if (path && document.activeElement?.getAttribute("data-path") !== path) controlAt(path)?.focus();
}

/** @param {string} text @param {() => void} onclick @param {Record<string, any>} [more] */
export const link = (text, onclick, more = {}) => h("button.quiet", { type: "button", onclick, ...more }, text);
