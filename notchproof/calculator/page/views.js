// Turns the server's messages into elements. Text only ever goes in as text.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

// As an image, a picture can run no script.
export function image({ svg, caption }) {
  return element("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: caption });
}

export function showPicture(figure, picture) {
  figure.replaceChildren(image(picture), element("figcaption", {}, picture.caption));
  figure.classList.remove("stale");
}

function table(label, header, rows) {
  const row = (cells, isHeader) => element("tr", {}, ...cells.map((cell, column) => (
    isHeader || !column ? element("th", { scope: isHeader ? "col" : "row" }, cell) : element("td", {}, cell))));
  const body = element("tbody", {}, ...rows.map((cells) => row(cells, false)));
  const made = element("table", {}, element("thead", {}, row(header, true)), body);
  return element("div", { className: "scroll", tabIndex: 0, role: "region", ariaLabel: label }, made);
}

const span = (className, ...children) => element("span", { className }, ...children);
const items = (texts) => texts.map((text) => element("li", {}, text));

function results(rows) {
  const solvers = [...new Set(rows.flatMap((row) => row.solvers.map((each) => each.solver)))];
  const cell = (row, solver) => {
    const found = row.solvers.find((each) => each.solver === solver);
    const [value, bar] = found?.value.split(" ± ") ?? ["–"];
    return span("reading", span("value", value), " ", bar && span("", `±\u00a0${bar}`), " ",
      found && found.status !== "ok" && span("mark unsafe", found.status));
  };
  const name = (row) => span("", span("value", row.symbol), row.unit && ` in ${row.unit}`,
    row.uncracked && span("aside", ", uncracked"));
  const made = table("Results", ["Quantity", ...solvers.map((each) => each.toUpperCase())],
    rows.map((row) => [name(row), ...solvers.map((solver) => cell(row, solver))]));
  made.querySelectorAll("tbody tr").forEach((line, n) => {
    const about = element("small", {}, rows[n].uncracked && "Of the uncracked part. ", rows[n].meaning,
      rows[n].place && ` It lies at ${rows[n].place}.`);
    line.after(element("tr", { className: "about" }, element("td", { colSpan: solvers.length + 1 }, about)));
  });
  return made;
}

function formulas(rows) {
  if (!rows.length) return element("p", { className: "aside" }, "We know of no formula for this case.");
  const name = (row) => element("details", {},
    element("summary", {}, row.name, " ", span("aside", row.symbol)), element("small", {}, row.about));
  const marks = (row) => span("marks",
    span(`mark ${row.in_range ? "" : "outside"}`, row.in_range ? "in range" : "out of range"), " ",
    row.side && span(`mark ${row.side}`, row.verdict));
  const ranked = [...rows].sort((a, b) => b.in_range - a.in_range);
  return table("Formulas", ["Formula", "Value", "Off by", "Verdict"],
    ranked.map((row) => [name(row), row.value, row.deviation, marks(row)]));
}

export function showAnswer(answer, version) {
  byId("inputs").textContent = `${answer.inputs}.`;
  byId("nominal").textContent = answer.nominal;
  byId("faults").replaceChildren(
    ...answer.faults.map((fault) => element("p", { className: "fault" }, `Do not rely on this: ${fault}`)));
  byId("results").replaceChildren(results(answer.results));
  byId("notes").replaceChildren(...items(answer.notes));
  byId("formulas").replaceChildren(formulas(answer.formulas));
  const today = new Date().toLocaleDateString("sv");  // year first
  byId("colophon").textContent = `notchproof ${version}, ${today}. To repeat it: ${answer.command}`;
  const lines = 2 * answer.results.length + answer.formulas.length + 3 * answer.notes.length;
  byId("case").classList.toggle("long", lines > 20);  // it is then printed smaller, to fit one page
  byId("answer").hidden = false;
  byId("answer").classList.remove("stale");
}

export function showSweep(sweep) {
  const figure = element("figure");
  const folded = (title, content) => element("details", {}, element("summary", {}, title), content);
  showPicture(figure, sweep);
  byId("curve").replaceChildren(figure, element("ul", {}, ...items(sweep.envelopes)), element("ul", { className: "notes" }, ...items(sweep.notes)),
    folded("The numbers", table("The sweep", sweep.rows[0], sweep.rows.slice(1))),
    folded("This sweep as a study", element("pre", { tabIndex: 0 }, sweep.config)));
  byId("curve").classList.remove("stale");
}
