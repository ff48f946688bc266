// Bring an element up to new HTML by changing only what differs. From one key to the next that is a few figures, so
// the browser has little to lay out, and the scroll position, the focus and opened sections stay as they are.

function patchNode(old, next) {
  if (old.nodeName !== next.nodeName || old.dataset?.key !== next.dataset?.key) return old.replaceWith(next);
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== next.data) old.data = next.data;
    return;
  }
  for (const name of old.getAttributeNames()) if (name !== "open" && !next.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of next.attributes) if (name !== "open" && old.getAttribute(name) !== value) old.setAttribute(name, value);
  if (!next.hasAttribute("data-chart")) patchChildren(old, next); // a chart's content is Plotly's
}

function patchChildren(old, next) {
  const [have, wanted] = [[...old.childNodes], [...next.childNodes]];
  wanted.forEach((node, i) => (have[i] ? patchNode(have[i], node) : old.append(node)));
  for (const node of have.slice(wanted.length)) node.remove();
}

export function patch(element, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  patchChildren(element, template.content);
}
