// Ties the address, the forms and the server together.
import { buildForms, chosenUnits, clearErrors, fill, read, showError, showUnits, suggestEnds } from "./form.js";
import { byId, element, image, showAnswer, showPicture, showSweep } from "./views.js";

const GONE = "The calculator does not answer. Is `notchproof serve` still running?";

// The server sends a line of JSON for each message. Aborting the request ends its job.
async function* messages(path, words, signal) {
  try {
    const response = await fetch(`api/${path}?${words}`, { signal });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let part; !(part = await reader.read()).done;) {
      const lines = (rest + part.value).split("\n");
      rest = lines.pop();
      for (const line of lines) if (!signal?.aborted) yield JSON.parse(line);
    }
    if (rest) yield JSON.parse(rest);
  } catch {
    if (!signal?.aborted) yield { error: GONE };
  }
}

// One kind of request, of which only the latest counts.
class Job {
  constructor(path, form, progress, status) {
    Object.assign(this, { path, form, progress, status });
    progress.querySelector("button").addEventListener("click", () => {
      this.cancel("Cancelled.");
      form.querySelector("button").focus();
    });
  }

  cancel(why = "") {
    this.controller?.abort();
    this.progress.hidden = true;
    this.status.textContent = why;
  }

  async run(words, onMessage) {
    this.cancel("Solving…");
    clearErrors(this.form);
    const { signal } = this.controller = new AbortController();
    const [bar, started] = [this.progress.querySelector("progress"), Date.now()];
    let doing = "solving";
    bar.removeAttribute("value");
    for await (const message of messages(this.path, words, signal)) {
      doing = message.answer ? "drawing the field" : message.progress ?? doing;
      if (Date.now() - started > 400) {
        this.progress.hidden = false;
        this.status.textContent = `${Math.round((Date.now() - started) / 1000)} s: ${doing}`;
      }
      if ("done" in message) bar.value = message.done;
      if (message.error) showError(this.form, message, true);
      onMessage(message);
    }
    if (!signal.aborted) this.cancel();
  }
}

async function showParts(specimens, asked) {
  byId("parts").hidden = false;
  if (asked) byId("unknown").textContent = `There is no part named ${asked} here.`;
  const frames = specimens.map(({ name, summary }) => {
    const frame = element("span", { className: "frame" });
    const link = element("a", { href: `?specimen=${name}`, title: summary }, frame, name.replaceAll("-", " "));
    byId("gallery").append(element("li", {}, link));
    return [name, frame];
  });
  for (const [name, frame] of frames) {
    for await (const { drawing } of messages("drawing", `specimen=${name}`)) {
      if (drawing) frame.append(image({ ...drawing, caption: "" }));
    }
  }
}

function showCase(specimen, { units, labels, version }, words) {
  const [form, sweepForm] = [byId("form"), byId("sweep-form")];
  const solving = new Job("answer", form, byId("progress"), byId("status"));
  const sweeping = new Job("sweep", sweepForm, byId("sweep-progress"), byId("sweep-status"));
  const sweepWords = () => new URLSearchParams([...read(form), ...read(sweepForm)]);
  const remember = (held) => history.replaceState(null, "", `?${held}`);
  let answer, drawing, pause, typedIn;
  let restating = Promise.resolve();

  // A change of unit keeps the physical case, so the numbers follow it. `typedIn` are their units.
  async function restate() {
    const [words, wanted] = [read(form), chosenUnits()];
    if (Object.keys(wanted).every((kind) => wanted[kind] === typedIn[kind])) return;
    const before = new URLSearchParams(words);
    for (const kind of Object.keys(wanted)) {
      words.set(`units.${kind}`, typedIn[kind]);
      words.set(`to.${kind}`, wanted[kind]);
    }
    for await (const message of messages("restated", words)) {
      if (message.fields) {
        // What was typed in the meantime is in the new unit already.
        const now = read(form);
        fill(Object.entries(message.fields).filter(([name]) => now.get(name) === before.get(name)));
        typedIn = wanted;
        suggestEnds();
      } else if (message.error) {
        for (const [kind, unit] of Object.entries(typedIn)) byId(`field-units.${kind}`).value = unit;
        showError(form, message, false);
      }
    }
    showUnits(specimen, labels);
  }

  async function draw() {
    drawing = new AbortController();
    for await (const message of messages("drawing", read(form), drawing.signal)) {
      if (message.error) {
        showError(form, message, false);
      } else if (message.drawing) {
        clearErrors(form);
        showPicture(byId("drawing"), message.drawing);
      }
    }
  }

  function solve() {
    remember(read(form));
    return solving.run(read(form), (message) => {
      if (message.answer) {
        showAnswer(answer = message.answer, version);
        byId("picture").replaceChildren();
        showExport(null);
      }
      if (message.picture) showPicture(byId("picture"), message.picture);
    });
  }

  function sweep() {
    remember(sweepWords());
    sweeping.run(sweepWords(), (message) => message.sweep && showSweep(message.sweep));
  }

  function showExport(kind) {
    byId("export").hidden = !kind;
    byId("export").firstChild.textContent = answer[kind] ?? "";
    byId("copy").textContent = "Copy";
    for (const each of ["command", "config"]) byId(`show-${each}`).ariaExpanded = each === kind;
  }

  document.title = `${specimen.name} · notchproof`;
  byId("name").textContent = specimen.name.replaceAll("-", " ");
  byId("summary").textContent = `${specimen.summary} The nominal stress is ${specimen.nominal}.`;
  buildForms(specimen, units);
  const isBare = [...words.keys()].length === 1;
  fill([...words].filter(([name]) => !name.startsWith("sweep.") || name === "sweep.over"));
  if (isBare) fill(Object.entries({ ...specimen.example, "units.length": "mm", "units.stress": "MPa" }));
  suggestEnds();
  fill([...words].filter(([name]) => name.startsWith("sweep.") && byId(`field-${name}`)));
  showUnits(specimen, labels);
  typedIn = chosenUnits();
  byId("case").hidden = false;

  // An answer to other numbers than those in the form must not pass for theirs.
  async function changed() {
    for (const job of [solving, sweeping]) job.cancel();
    drawing?.abort();
    for (const id of ["drawing", "answer", "curve"]) byId(id).classList.add("stale");
    clearTimeout(pause);
    await (restating = restating.then(restate));
    remember(read(form));
    showUnits(specimen, labels);
    clearTimeout(pause);
    pause = setTimeout(draw, 250);
  }
  form.addEventListener("input", changed);
  for (const kind of Object.keys(units)) byId(`field-units.${kind}`).addEventListener("change", changed);
  byId("field-sweep.over").addEventListener("input", suggestEnds);
  for (const [each, action] of [[form, solve], [sweepForm, sweep]]) {
    each.addEventListener("submit", (event) => { event.preventDefault(); restating.then(action); });
  }
  for (const kind of ["command", "config"]) byId(`show-${kind}`).addEventListener("click", () => showExport(kind));
  byId("copy").addEventListener("click", async () => {
    getSelection().selectAllChildren(byId("export").firstChild);
    const text = byId("export").firstChild.textContent;
    byId("copy").textContent = await navigator.clipboard.writeText(text).then(() => "Copied", () => "Press Ctrl-C");
  });
  byId("print").addEventListener("click", () => print());
  draw();
  solve();
  if (words.has("sweep.over")) sweep();
}

const declared = await (await fetch("api/forms")).json();
const words = new URLSearchParams(location.search);
const specimen = declared.specimens.find((each) => each.name === words.get("specimen"));
if (specimen) showCase(specimen, declared, words);
else showParts(declared.specimens, words.get("specimen"));
