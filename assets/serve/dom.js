// Building elements, and updating the page in place so that focus, typing and scrolling survive.

const HANDLERS = ["onclick", "onchange"];

/** h("td.total", {title: "…"}, children…). Text is always set as text, never as markup. */
export function h(name, attributes, ...children) {
  const [tag, ...classes] = name.split(".");
  const node = document.createElement(tag);
  for (const [key, value] of Object.entries(attributes ?? {})) {
    if (HANDLERS.includes(key)) node[key] = value;
    else if (key === "left" || key === "width") node.style[key] = value;
    else if (key === "class") classes.push(...(value ? value.split(" ") : []));
    else if (value !== false && value != null) node.setAttribute(key, value === true ? "" : value);
  }
  if (classes.length) node.classList.add(...classes);
  node.append(...present(children));
  return node;
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

export function show(parent, ...children) {
  patchChildren(parent, present(children));
}

function patchChildren(parent, wanted) {
  const existing = [...parent.childNodes];
  existing.slice(wanted.length).forEach((node) => node.remove());
  wanted.forEach((node, index) => (existing[index] ? patch(existing[index], node) : parent.append(node)));
}

function patch(node, wanted) {
  if (node.nodeName !== wanted.nodeName || node.dataset?.key !== wanted.dataset?.key) return node.replaceWith(wanted);
  if (node.nodeType === Node.TEXT_NODE) return void (node.data = wanted.data);
  for (const { name } of [...node.attributes]) if (!wanted.hasAttribute(name)) node.removeAttribute(name);
  for (const { name, value } of wanted.attributes) {
    if (name === "style") node.style.cssText = value;
    else if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  for (const handler of HANDLERS) node[handler] = wanted[handler];
  const { value, checked } = wanted;
  patchChildren(node, [...wanted.childNodes]);
  if (!node.matches("input, select")) return;
  node.checked = checked;
  if (!node.isBeingTyped && node.value !== value) node.value = value;
}

addEventListener("input", (event) => (event.target.isBeingTyped = true), true);
for (const name of ["change", "blur"]) addEventListener(name, (event) => (event.target.isBeingTyped = false), true);

export const capitalized = (text) => text[0].toUpperCase() + text.slice(1);
