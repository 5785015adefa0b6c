// A part from the user's file: its choice of region or solid, its picked edges or faces, and its stress.
import { bringIntoView, byId, download, element } from "./elements.js";
import { Entries } from "./entries.js";
import { control, field, fill, read } from "./form.js";
import { PlaneView } from "./plane_view.js";
import { SolidView } from "./solid_view.js";

const ALL_LAYERS = "all that are on";
const USUAL_STRESS = { in: "ksi", ft: "ksi" };
const PREFIXES = { k: 1e3, M: 1e6 };
const rounded = (number) => `${+number.toPrecision(5)}`;

export class OwnPart {
  form = byId("form");
  setAside = new Map();  // the entries of the regions that were left, until their user comes back to them

  constructor(specimen, labels, job) {
    Object.assign(this, { specimen, job });
    const isSolid = specimen.format === "STEP";
    byId("case").classList.add("own");
    byId("drawing").hidden = true;
    for (const id of ["viewer", "picking", "loads", "save", "export-hint"]) byId(id).hidden = false;
    byId("name").textContent = `Your ${specimen.format} file`;
    this.partWord = isSolid ? "solid" : "region";
    byId("choices").append(field({ name: "part_at", label: this.partWord, choices: [""] }));
    if (!isSolid) {
      control("layer").parentElement.remove();
      byId("choices").append(field({ name: "layer", choices: [ALL_LAYERS], default: ALL_LAYERS }));
    }
    byId("field-units.length-hint").textContent = isSolid ? "the file's own" : "that the drawing's numbers are in";
    this.entries = new Entries(specimen, labels, () => this.#paint());
    this.view = new (isSolid ? SolidView : PlaneView)(byId("stage"), (number) => this.#picked(number), (number, point) => {
      const placed = (number) => +number.toFixed(Math.max(0, Math.ceil(Math.log10(this.view.scale)) + 1));
      const over = (this.#isChosen ? this.scene.targets : this.scene.choices)[number];
      byId("pointed").textContent = [point && `(${point.map(placed).join(", ")})`, over?.label].filter(Boolean).join(" ");
    });
    byId("zoom-in").addEventListener("click", () => this.view.zoom(1.6));
    byId("zoom-out").addEventListener("click", () => this.view.zoom(1 / 1.6));
    byId("fit").addEventListener("click", () => this.scene && this.view.fit(this.scene.part_box ?? this.scene.box));
    byId("show-stress").addEventListener("input", () => this.#paint());
  }

  get #isChosen() { return (this.scene?.chosen ?? null) !== null; }

  get #place() { return `${control("layer")?.value} ${control("part_at").value}`; }

  get isReady() { return this.#isChosen && this.entries.active.length > 0; }

  async restore(isBare) {
    this.stress = null;
    if (isBare) fill(Object.entries({ ...this.specimen.example, "units.length": "mm", "units.stress": "MPa" }));
    if (this.scene && this.#place === this.surveyed.place) this.#showScene(false, isBare);
    else await this.#survey(isBare);
  }

  changed() {
    this.stress = null;
    if (this.#place !== this.surveyed.place) {
      const { entries: key } = this.specimen;
      if (control("layer")?.value !== this.surveyed.layer) control("part_at").value = "";
      this.setAside.set(this.surveyed.place, control(key)?.value ?? "");
      fill([[key, this.setAside.get(this.#place) ?? ""]]);
      this.#survey(false);
    }
    this.#paint();
  }

  restated() {
    this.setAside.clear();  // their numbers are in the old unit
    this.entries.show();
  }

  // It may be in the window, and yet under the view.
  reveal(answer) {
    answer.scrollIntoView();
  }

  show({ stress }) {
    if (!stress) return;
    this.stress = stress;
    this.view.setStress(stress);
    byId("show-stress").firstChild.checked = true;
    this.#paint();
  }

  goTo(name) {
    const peak = this.stress?.peaks.find((each) => each.name === name);
    if (!peak) return;
    byId("show-stress").firstChild.checked = true;
    this.#paint();
    this.view.lookAt(peak.point, peak.reach, peak.toward);
    byId("pointed").textContent = `${name}, at (${peak.point.join(", ")})`;
    bringIntoView(byId("viewer"));
  }

  #picked(number) {
    if (this.#isChosen) return this.entries.pick(number, true);
    const { at } = this.scene.choices[number];
    if (!at) return;
    control("part_at").value = JSON.stringify(at);
    control("part_at").dispatchEvent(new Event("input", { bubbles: true }));
  }

  #survey(choosesUnits) {
    const asked = [...read(this.form)].filter(([name]) => ["specimen", "upload", "layer", "part_at"].includes(name));
    this.scene = null;
    this.surveyed = { place: this.#place, layer: control("layer")?.value };
    this.view.clear();
    byId("case").classList.remove("has-part");
    byId("remarks").replaceChildren();
    return this.job.run("survey", new URLSearchParams(asked), "reading the file", ({ title, scene, error }) => {
      if (title) document.title = `${byId("name").textContent = title} · notchproof`;
      if (error) byId("drop").hidden = false;
      if (!scene) return;
      this.scene = scene;
      this.#showScene(true, choosesUnits);
    });
  }

  // A solid is in its file's unit. A drawing's stated unit is often a program's default, so only these two are believed.
  #showUnit(chooses) {
    const { unit } = this.scene;
    const isFixed = this.partWord === "solid";
    if (isFixed) control("units.length").replaceChildren(new Option(unit));
    if (chooses && (isFixed || ["mm", "in"].includes(unit))) {
      fill([["units.length", unit], ["units.stress", USUAL_STRESS[unit] ?? "MPa"]]);
    }
  }

  #showScene(isNew, choosesUnits) {
    this.#showUnit(choosesUnits);
    const { choices, chosen, layers, remarks, targets } = this.scene;
    const options = choices.map(({ label, at }) => Object.assign(new Option(label, JSON.stringify(at)), { disabled: !at }));
    control("part_at").replaceChildren(...choices.length > 1 ? [new Option("Click it, or pick it here", "")] : [], ...options);
    control("part_at").value = options[chosen]?.value ?? "";
    control("part_at").parentElement.hidden = choices.length < 2;
    if (control("layer")) {
      const layer = control("layer").value;
      control("layer").replaceChildren(new Option(ALL_LAYERS, ""), ...layers.map((each) => new Option(each, each)));
      fill([["layer", layer]]);
      control("layer").parentElement.hidden = layers.length < 2 && !layer;
      control("sharp_corners").parentElement.hidden = !(remarks.some((each) => each.kind === "corner") || control("sharp_corners").value);
    }
    this.surveyed.place = this.#place;
    let repairs = 0;
    for (const each of remarks) each.tag = { repair: () => `R${++repairs}`, corner: () => "×", fault: () => "!" }[each.kind]?.();
    byId("remarks").replaceChildren(...remarks.map((each) => this.#remark(each)));
    byId("case").classList.toggle("has-part", targets.length > 0);
    byId("choices").hidden = false;
    this.entries.show(targets);
    if (isNew) this.view.setScene(this.scene);
    this.#paint();
  }

  // Each click on its tag goes to the next of its places.
  #remark({ note, kind, tag, points }) {
    const [low, high] = this.scene.box;
    let next = 0;
    const onclick = () => {
      this.view.lookAt(points[next++ % points.length], 0.08 * Math.max(...high.map((each, n) => each - low[n])));
      bringIntoView(byId("viewer"));
    };
    const button = points.length && element("button", { type: "button", className: "tag", title: "Show where", onclick }, tag);
    return element("li", { className: kind }, button, " ", note);
  }

  #paint() {
    const isStressed = Boolean(this.stress) && byId("show-stress").firstChild.checked;
    byId("show-stress").hidden = !this.stress;
    byId("scale").replaceChildren(...isStressed ? scale(this.stress) : []);
    if (!this.scene) return;
    const { targets, remarks } = this.scene;
    const kinds = new Map();
    for (const row of this.entries.active.filter((each) => each.target)) {
      const others = "pin" in row.entry ? row.target.pinned_with : [];
      for (const number of [targets.indexOf(row.target), ...others]) kinds.set(number, row.role.kind);
    }
    const { selected } = this.entries;
    if (selected && !selected.isActive) kinds.set(targets.indexOf(selected.target), "selected");
    const remarked = remarks.filter((each) => !isStressed || each.kind === "corner").flatMap(({ kind, tag, points }) => (
      points.map((point) => ({ kind, point, text: kind === "repair" ? tag : "" }))));
    const peaks = isStressed ? this.stress.peaks.map(({ name, point }) => ({ kind: "peak", point, text: name || "peak" })) : [];
    const rows = this.entries.active.filter((each) => each.target && !(isStressed && each.role.kind === "notch"))
      .map((row) => markOf(row, isStressed));
    this.view.paint(kinds, isStressed, [...rows, ...peaks, ...remarked]);
    this.#summarise();
  }

  #summarise() {
    const box = this.scene.part_box;
    const size = box?.[1].map((high, n) => rounded(+(high - box[0][n]).toPrecision(4))).join(" × ");
    const [unit, stated] = [control("units.length").value, this.scene.unit];
    const other = stated && stated !== unit ? ` The file says that it is in ${stated}: check the unit of length.` : "";
    const moving = this.partWord === "solid" ? "Drag to turn it, and scroll to zoom." : "Drag to move it, and scroll to zoom.";
    const choosing = this.scene.choices.length ? `Click the ${this.partWord} that is your part. ` : "";
    byId("summary").textContent = `${box ? `The part is ${size} ${unit}.${other} ` : choosing}${moving}`;
  }

  save() {
    this.job.run("archive", read(this.form), "saving", ({ archive }) => {
      if (!archive) return;
      const name = `${byId("name").textContent.replace(/\.\w+$/, "")}.zip`;
      download(name, Uint8Array.from(atob(archive), (each) => each.charCodeAt(0)), "application/zip");
      setTimeout(() => { byId("status").textContent = `Unpack ${name}, and run notchproof run in its folder.`; });
    });
  }
}

// The way that a typed load points. It has none if a component is an expression, or if their units differ by more
// than a prefix. `unit` is that of a bare number.
function directionOf(components, unit) {
  const parts = [components].flat().map((each) => `${each}`.trim().replace("−", "-").replace(/,(?!\d{3})/, "."))
    .map((each) => (each || "0").match(/^([-+]?[\d.]+(?:e[-+]?\d+)?)\s*(\p{L}\S*)?$/iu));
  if (!parts.every(Boolean)) return null;
  const sized = parts.map(([, number, own = unit]) => [number * (PREFIXES[own[0]] ?? 1), own.replace(/^[kM]/, "")]);
  return new Set(sized.filter(([size]) => size).map(([, base]) => base)).size === 1 ? sized.map(([size]) => size) : null;
}

function markOf(row, isStressed) {
  const { target, role, entry, title } = row;
  const isPin = "pin" in entry || entry.support === "pin";
  const direction = (key) => (key in role.typed ? directionOf(entry[key], row.unitOf(key)) : null);
  const normal = direction("normal")?.reduce((sum, each) => sum + each);
  return {
    kind: role.kind,
    point: isPin ? target.centre ?? target.point : target.point,
    isInside: isPin,
    text: isStressed ? "" : entry.name ?? title,
    isPinned: entry.support === "pin",
    arrow: normal ? target.normal.map((each) => each * normal) : direction("pin") ?? direction("force") ?? direction("traction"),
    moment: direction("moment"),
    outward: isPin ? null : target.normal,
  };
}

function scale({ title, levels, colours }) {
  const every = Math.ceil((levels.length - 1) / 5);
  const bands = colours.map((colour, n) => {
    const band = element("span", {}, n % every && n < colours.length - 1 ? "" : element("i", {}, rounded(levels[n])));
    band.style.background = colour;
    return band;
  });
  const caption = `${title}. Compression shows as 0, and red is above the scale.`;
  return [element("div", { className: "bands" }, ...bands), caption];
}
