// Makes elements. Text only ever goes in as text.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export function svg(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// As an image, a picture can run no script.
export function image({ svg: source, caption }) {
  return element("img", { src: `data:image/svg+xml,${encodeURIComponent(source)}`, alt: caption });
}

export function showPicture(figure, picture) {
  figure.replaceChildren(image(picture), element("figcaption", {}, picture.caption));
  figure.classList.remove("stale");
}

export const folded = (title, ...content) => element("details", {}, element("summary", {}, title), ...content);
export const items = (texts) => texts.map((text) => element("li", {}, text));

export function table(label, header, rows) {
  const row = (cells, isHeader) => element("tr", {}, ...cells.map((cell, column) => (
    isHeader || !column ? element("th", { scope: isHeader ? "col" : "row" }, cell) : element("td", {}, cell))));
  const body = element("tbody", {}, ...rows.map((cells) => row(cells, false)));
  const made = element("table", {}, element("thead", {}, row(header, true)), body);
  return element("div", { className: "scroll", tabIndex: 0, role: "region", ariaLabel: label }, made);
}

// Scrolls to it, unless its top is in the upper part of the window already.
export function bringIntoView(target, block = "start") {
  const { top } = target.getBoundingClientRect();
  if (top < 0 || top > 0.7 * innerHeight) target.scrollIntoView({ block });
}

export function download(name, content, type) {
  element("a", { href: URL.createObjectURL(new Blob([content], { type })), download: name }).click();
}
