// Elements are built from nodes and text, never from markup, so any name stays text.

export const byId = (id) => document.getElementById(id);

function filledIn(element, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(key, value);
    else element.setAttribute(key, value);
  }
  return fill(element, children);
}

/** Replaces an element's children. Lists are flattened, and false or empty items left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

/** An attribute whose value is a function listens to the event of that name. */
export const html = (tag, attributes, ...children) =>
  filledIn(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  filledIn(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const notice = (text) => html("p", { class: "notice" }, text);
export const footnote = (text) => html("p", { class: "note" }, text);

/** A swatch and its meaning, for a legend. */
export const legendKey = (swatch, text) => html("span", { class: "key" }, html("i", swatch), text);
