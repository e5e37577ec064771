// Builds elements. Strings only ever become text, so nothing that a user sent can be markup.

export const byId = (id) => document.getElementById(id);

export const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const badge = (tone, text) => html("span", { class: `badge ${tone}` }, text);

export const toned = (tone, text) => html("span", { class: `toned ${tone}` }, text);

export const muted = (text) => html("span", { class: "muted" }, text);

export const empty = (text) => html("p", { class: "empty" }, text);

/** A column is a heading, a function from an item to its cell, and perhaps a class. */
export function table(columns, items) {
  const head = columns.map(([title, , style]) => html("th", { scope: "col", class: style }, title));
  const row = (item) =>
    html("tr", {}, columns.map(([, cell, style]) => html("td", { class: style }, cell(item))));
  return html("table", { class: "rows" },
    html("thead", {}, html("tr", {}, head)),
    html("tbody", {}, items.map(row)));
}

/** Replaces an element's content if that changes it, and spares a click or a focus within. */
export function show(target, ...children) {
  const next = fill(target.cloneNode(false), {}, children);
  if (next.isEqualNode(target) || target.querySelector("button:active")) {
    return;
  }
  const focused = target.contains(document.activeElement) ? document.activeElement : target;
  target.replaceChildren(...next.childNodes);
  if (focused !== target) {
    const same = target.querySelector(`[data-request="${focused.dataset.request}"]`);
    (same ?? target).focus({ preventScroll: true });
  }
}

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) {
      element.setAttribute(name, value);
    }
  }
  element.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return element;
}
