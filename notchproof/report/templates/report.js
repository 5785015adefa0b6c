"use strict";
// Sorting, filtering, the menu and printing. Without scripts the page still reads.

const numberIn = (text) => parseFloat(text.replace(/,(?=\d{3})/g, "").replace("−", "-"));
const NUMBER = /^[-+−]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const TESTS = {
  "=": (a, b) => a === b, "!=": (a, b) => a !== b,
  "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b,
};

// Each term of a filter is a word, or a name compared with a value. Gives a test of a row's cells.
function parseFilter(text, headers) {
  const spelt = text.replace(/≤/g, "<=").replace(/≥/g, ">=").replace(/==/g, "=");
  const terms = spelt.matchAll(/([^\s,=<>!]+)\s*([<>!]?=|<|>)\s*([^\s,]*)|[^\s,]+/g);
  const tests = [...terms].map(([word, name, sign, value]) => {
    const lower = word.toLowerCase();
    if (lower === "unsafe") return (cells) => cells.some((cell) => cell.isShown && /▼|unsafe/.test(cell.text));
    if (!sign) return (cells) => cells.some((cell) => cell.text.toLowerCase().includes(lower));
    if (!value) return () => true; // it is still being typed
    const holds = (found) => (NUMBER.test(value)
      ? !isNaN(numberIn(found)) && TESTS[sign](numberIn(found), numberIn(value))
      : TESTS[sign](found.toLowerCase(), value.toLowerCase()));
    // D is not d, but a capital need not be typed. A header may have more words after its name.
    const column = [(each) => each === name, (each) => each.toLowerCase().split(" ")[0] === name.toLowerCase()]
      .map((isIt) => headers.findIndex(isIt)).find((place) => place >= 0);
    // A cell may also hold the name itself, as the label "g = 0" does.
    const named = (cell) => [...cell.text.matchAll(/([^\s,]+) = ([^\s,]+)/g)].filter((each) => each[1] === name);
    return (cells) => (column !== undefined && holds(cells[column].text))
      || cells.some((cell) => named(cell).some((each) => holds(each[2])));
  });
  return (cells) => tests.every((test) => test(cells));
}

// A listing's tables have the same rows, and each of its `lines` is one row of them all.
for (const listing of document.querySelectorAll(".listing")) {
  const bodies = [...listing.querySelectorAll("tbody")];
  const headers = [...listing.querySelectorAll("th:not(.repeat)")];
  const lines = [...bodies[0].rows].map((_, place) => bodies.map((body) => body.rows[place]));
  const cellsOf = (line) => line.flatMap((row) => [...row.cells].filter((cell) => !cell.matches(".repeat")));

  const sortBy = (column) => {
    const sign = headers[column].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headers.forEach((header) => header.removeAttribute("aria-sort"));
    headers[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keyed = lines.map((line) => {
      const text = cellsOf(line)[column].textContent;
      return { line, text, number: numberIn(text) };
    });
    // Cells without a number go last, either way.
    keyed.sort((a, b) => isNaN(a.number) - isNaN(b.number)
      || sign * (a.number - b.number || a.text.localeCompare(b.text)));
    bodies.forEach((body, table) => body.append(...keyed.map(({ line }) => line[table])));
  };
  headers.forEach((header, column) => {
    const button = document.createElement("button");
    // A long name may break after an underscore.
    button.append(...header.textContent.split(/(?<=_)/).flatMap((part) => [part, document.createElement("wbr")]));
    header.replaceChildren(button);
    header.addEventListener("click", () => sortBy(column));
  });

  const filter = listing.querySelector(".filter");
  if (filter) {
    const [input, stated] = [filter.querySelector("input"), listing.querySelector(".filtered")];
    const apply = () => {
      const test = parseFilter(input.value, headers.map((header) => header.textContent));
      let shown = 0;
      for (const line of lines) {
        const cells = cellsOf(line).map((cell) => ({ text: cell.textContent, isShown: !cell.closest("details:not([open])") }));
        const isKept = test(cells);
        for (const row of line) row.hidden = !isKept;
        shown += isKept;
      }
      const tally = filter.querySelector("output").value = `${shown} of ${lines.length} rows`;
      stated.textContent = `Filter: ${input.value}. It keeps ${tally}.`;
      stated.hidden = !input.value.trim();
    };
    filter.hidden = false;
    input.addEventListener("input", apply);
    listing.querySelector(".folded")?.addEventListener("toggle", () => input.value && apply());
    addEventListener("pageshow", () => input.value && apply()); // a browser may restore what was typed
  }
}

const menu = document.querySelector("nav details");
addEventListener("click", ({ target }) => { if (!target.closest("nav summary")) menu.open = false; });
addEventListener("keydown", ({ key }) => { if (key === "Escape") menu.open = false; });

addEventListener("beforeprint", () => {
  const closed = document.querySelectorAll(".export:not([open])");
  for (const each of closed) each.open = true;
  addEventListener("afterprint", () => closed.forEach((each) => { each.open = false; }), { once: true });
});
