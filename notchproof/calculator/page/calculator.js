// Ties the address, the forms and the server together.
import { amend, rememberEdit, rememberSolve, wasOnlyEdited } from "./address.js";
import { acceptFiles } from "./drop.js";
import { byId, download, element, image } from "./elements.js";
import {
  buildForm, chosenUnits, clearErrors, control, fill, onEdit, pinUnitsOfUnread, read, reset, showError, showUnits,
} from "./form.js";
import { Job, messages } from "./requests.js";
import { Sweep } from "./sweep.js";
import { TypedPart } from "./typed_part.js";
import { copyExport, showAnswer, showExport } from "./views.js";

const MOST_KEPT = 6;  // answers, so that Back need not solve a solid again

async function showGallery(specimens, asked) {
  byId("drop").hidden = byId("parts").hidden = false;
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

// `Part` is TypedPart or OwnPart.
function showCase(specimen, { units, labels, version, further_solvers: furtherSolvers }, Part) {
  const form = byId("form");
  buildForm(specimen, units, furtherSolvers);
  const job = new Job(form, byId("progress"), byId("status"));
  const part = new Part(specimen, labels, job);
  const sweep = specimen.format ? null : new Sweep(specimen);
  const address = () => new URLSearchParams([...read(form), ...sweep?.asked ?? []]);
  const kept = new Map();
  let answer, typedIn;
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
        pinUnitsOfUnread(form);
        typedIn = wanted;
        sweep?.unitsChanged();
        part.restated?.();
      } else if (message.error) {
        for (const [kind, unit] of Object.entries(typedIn)) control(`units.${kind}`).value = unit;
        showError(form, message, false);
      }
    }
  }

  function show(message) {
    if (message.answer) {
      showAnswer(answer = message.answer, version, part.goTo?.bind(part));
      showExport(null);
      rememberSolve(address());
    }
    part.show(message);
  }

  function solve(isAsked) {
    const [words, received] = [read(form), []];
    if (!isAsked && kept.has(`${words}`)) return kept.get(`${words}`).forEach(show);
    return job.run("answer", words, "solving", (message) => {
      show(message);
      if (message.answer && isAsked) part.reveal(byId("answer"));
      if (message.answer || message.picture || message.stress) received.push(message);
      if (received.length === 2) kept.set(`${words}`, received);
      if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value);
    });
  }

  function saveDeck() {
    job.run("deck", read(form), "writing the deck", ({ deck }) => {
      if (!deck) return;
      download(`${specimen.name}.inp`, deck.text, "text/plain");
      byId("deck-notes").replaceChildren(...deck.notes.map((each) => element("li", {}, each)));
    });
  }

  // An answer to other numbers than those in the form must not pass for theirs.
  function outdate() {
    job.cancel();
    byId("answer").classList.add("stale");
    byId("headline").textContent = "";
    byId("deck-notes").replaceChildren();
  }

  async function changed() {
    outdate();
    clearErrors(form);
    await (restating = restating.then(restate));
    part.changed();
    sweep?.changed();
    showUnits(specimen, labels);
    rememberEdit(address());
  }

  async function restore() {
    const words = new URLSearchParams(location.search);
    outdate();
    reset(form);
    fill([...words].filter(([name]) => !name.startsWith("sweep.")));
    typedIn = chosenUnits();
    const opening = part.restore([...words.keys()].length === 1 + words.has("upload"));
    sweep?.restore(words);
    showUnits(specimen, labels);
    await opening;
    typedIn = chosenUnits();
    showUnits(specimen, labels);
    if (part.isReady && !(specimen.format && wasOnlyEdited())) solve(false);
    if (words.has("sweep.over")) sweep?.run(read(form));
  }

  function onSubmit(submitted, action) {
    submitted?.addEventListener("submit", (event) => {
      event.preventDefault();
      restating.then(action);
    });
  }

  onEdit(form, changed);
  onSubmit(form, () => solve(true));
  onSubmit(sweep?.form, () => {
    sweep.run(read(form));
    amend(address());
  });
  for (const kind of ["command", "config"]) {
    byId(`show-${kind}`).addEventListener("click", () => showExport(kind, answer[kind]));
  }
  byId("save").addEventListener("click", () => restating.then(() => part.save()));
  byId("deck").addEventListener("click", () => restating.then(saveDeck));
  byId("headline").addEventListener("click", () => byId("answer").scrollIntoView());
  byId("copy").addEventListener("click", copyExport);
  byId("print").addEventListener("click", () => print());
  addEventListener("popstate", restore);
  byId("case").hidden = false;
  restore();
}

const declared = await (await fetch("api/forms")).json();
const words = new URLSearchParams(location.search);
const named = (each) => each.name === words.get("specimen");
const [typed, own] = [declared.specimens.find(named), words.has("upload") && declared.files.find(named)];
acceptFiles(declared);
if (typed) showCase(typed, declared, TypedPart);
else if (own) showCase(own, declared, (await import("./own_part.js")).OwnPart);
else showGallery(declared.specimens, !declared.files.some(named) && words.get("specimen"));
