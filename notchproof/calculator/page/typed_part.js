// A part that numbers describe. Its drawing follows them as they are typed.
import { bringIntoView, byId, showPicture } from "./elements.js";
import { clearErrors, fill, read, showError, showLoadFields } from "./form.js";
import { messages } from "./requests.js";

export class TypedPart {
  form = byId("form");
  isReady = true;

  constructor(specimen) {
    this.specimen = specimen;
    document.title = `${specimen.name} · notchproof`;
    byId("name").textContent = specimen.name.replaceAll("-", " ");
    byId("summary").textContent = `${specimen.summary} The nominal stress is ${specimen.nominal}.`;
  }

  restore(isBare) {
    if (isBare) fill(Object.entries({ ...this.specimen.example, "units.length": "mm", "units.stress": "MPa" }));
    showLoadFields(this.specimen, true);
    this.#draw();
  }

  changed() {
    this.drawing?.abort();
    clearTimeout(this.pause);
    byId("drawing").classList.add("stale");
    const awaited = showLoadFields(this.specimen);
    if (awaited.length) {
      clearErrors(this.form);
      byId("status").textContent = `Now give one or more of ${awaited.join(", ")}.`;
    } else {
      this.pause = setTimeout(() => this.#draw(), 250);
    }
  }

  reveal(answer) {
    bringIntoView(answer);
  }

  show({ picture }) {
    if (picture) showPicture(byId("picture"), picture);
  }

  async #draw() {
    this.drawing?.abort();
    this.drawing = new AbortController();
    for await (const message of messages("drawing", read(this.form), this.drawing.signal)) {
      if (message.error) showError(this.form, message, false);
      if (message.drawing) showPicture(byId("drawing"), message.drawing);
    }
  }
}
