// Turns an answer into elements.
import { byId, element, folded, image, items, table } from "./elements.js";

const span = (className, ...children) => element("span", { className }, ...children);
const heading = (text) => element("h2", {}, text);
const explained = (about, ...title) => folded(span("", ...title), element("small", {}, about));
// A cell is a text, or a text with more `about` it.
const plainTable = (label, [header, ...rows]) => table(label, header,
  rows.map((cells) => cells.map((cell) => (cell.about ? explained(cell.about, cell.text) : cell))));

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
  const marks = (row) => span("marks", span(`mark ${row.in_range ? "" : "outside"}`, row.range), " ",
    row.side && span(`mark ${row.side}`, row.verdict));
  const ranked = [...rows].sort((a, b) => b.in_range - a.in_range);
  return table("Formulas", ["Formula", "Value", "Off by", "Verdict"], ranked.map((row) => (
    [explained(row.about, row.name, " ", span("aside", row.symbol)), row.value, row.deviation, marks(row)])));
}

// The name is a button, so that the keyboard reaches a notch too.
function notches([header, ...rows], onNotch) {
  if (!rows.length) return [];
  if (!onNotch) return [table("Notches", header, rows)];
  const named = rows.map(([name, ...rest]) => [element("button", { className: "link" }, name), ...rest]);
  const made = table("Notches", header, named);
  const lines = [...made.querySelectorAll("tbody tr")];
  lines.forEach((line, n) => line.addEventListener("click", () => {
    for (const each of lines) each.ariaCurrent = each === line ? "true" : null;
    onNotch(rows[n][0]);
  }));
  return [made, element("p", { className: "aside screen" }, "Click a row to go to its notch.")];
}

const section = ({ key, title, tables, notes, workings = [] }) => element("section", { id: `assessed-${key}` }, heading(title),
  ...tables.map((rows) => plainTable(title, rows)), ...notes.map((note) => element("p", { className: "aside" }, note)),
  ...workings.map((each) => folded(each.title, plainTable(each.title, each.rows))));

export function showAnswer(answer, version, onNotch) {
  const titled = (title, content, isShown) => (isShown ? [heading(title), content()] : []);
  byId("inputs").textContent = `${answer.inputs}.`;
  byId("headline").textContent = answer.faults.length ? "Do not rely on the answer ↓" : `${answer.headline} ↓`;
  byId("nominal").textContent = answer.nominal;
  byId("terms").textContent = answer.terms.join(" ");
  byId("faults").replaceChildren(
    ...answer.faults.map((fault) => element("p", { className: "fault" }, `Do not rely on this: ${fault}`)));
  byId("notches").replaceChildren(...notches(answer.notches, onNotch),
    ...answer.section_loads.length ? [plainTable("Sections", answer.section_loads)] : []);
  byId("results-title").hidden = !(answer.notches.length || answer.sections.length);
  byId("results").replaceChildren(results(answer.results));
  byId("assessed").replaceChildren(...answer.sections.map(section),
    ...answer.plots.map((plot) => element("figure", {}, image(plot), element("figcaption", {}, plot.caption))));
  byId("notes").replaceChildren(...items(answer.notes));
  byId("resultants").replaceChildren(
    ...titled("Loads and reactions", () => plainTable("Loads and reactions", answer.loads), answer.loads.length));
  byId("formulas").replaceChildren(
    ...titled("Formulas", () => formulas(answer.formulas), answer.formulas.length || !answer.notches.length && !onNotch));
  const today = new Date().toLocaleDateString("sv");  // year first
  byId("colophon").textContent = `notchproof ${version}, ${today}. To repeat it: ${answer.command}`;
  const tabled = answer.sections.flatMap((each) => each.tables.flat()).length + answer.notches.length;
  const lines = 2 * answer.results.length + answer.formulas.length + 3 * answer.notes.length + tabled;
  byId("case").classList.toggle("long", lines > 16);  // it is then printed smaller, to fit one page
  byId("picture").replaceChildren();
  byId("answer").hidden = false;
  byId("answer").classList.remove("stale");
}

export function showExport(kind, text = "") {
  byId("export").hidden = !kind;
  byId("export").firstElementChild.textContent = text;
  byId("copy").textContent = "Copy";
  for (const each of ["command", "config"]) byId(`show-${each}`).ariaExpanded = each === kind;
}

export async function copyExport() {
  const shown = byId("export").firstElementChild;
  getSelection().selectAllChildren(shown);
  const copying = navigator.clipboard.writeText(shown.textContent);
  byId("copy").textContent = await copying.then(() => "Copied", () => "Press Ctrl-C");
}
