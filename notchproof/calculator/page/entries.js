// The rows that say what acts on each picked edge or face. A hidden field holds them, as a config lists them.
import { byId, element } from "./elements.js";
import { control, field, fill, onEdit, unitLabel } from "./form.js";

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const text = (value) => element("input", { value, maxLength: 200, spellcheck: false, autocapitalize: "off" });
const labelled = (title, input) => element("label", { className: "field" }, title, input);

class Row {
  // One that no edge or face of the part has is kept as it is, so that the case stays the same.
  constructor({ roles }, labels, target, entry, onRemove) {
    Object.assign(this, { labels, target, at: entry.at });
    const has = ({ fixed, typed }) => Object.entries(fixed).some(([key, value]) => entry[key] === value)
      || Object.entries(typed).some(([key, axes]) => key in entry && Array.isArray(entry[key]) === axes.length > 0);
    this.roles = roles.filter((each) => has(each) || each.on_bore !== !target?.centre);
    this.choice = element("select", { className: "role" }, ...this.roles.map((each) => new Option(each.label)));
    this.choice.selectedIndex = Math.max(this.roles.findIndex(has), 0);
    this.name = Object.assign(text(entry.name ?? ""), { className: "name" });
    this.loads = element("div", { className: "loads" });
    this.number = element("strong");
    this.error = element("p", { className: "error", role: "alert" });
    const remove = element("button", { type: "button", className: "link", onclick: () => onRemove(this) }, "Remove");
    this.element = element("fieldset", { className: "entry", tabIndex: -1 },
      element("legend", {}, this.number, target?.label ?? `at ${JSON.stringify(entry.at)}`, " ", remove),
      element("div", { className: "kind" }, labelled("what acts on it", this.choice), labelled("name", this.name)),
      this.loads, this.error);
    onEdit(this.choice, () => this.#showLoads({}));
    this.#showLoads(entry);
  }

  get role() { return this.roles[this.choice.selectedIndex]; }

  // A free edge with no name says nothing, and is only the present selection.
  get isActive() { return this.role.kind !== "notch" || Boolean(this.name.value.trim()); }

  get entry() {
    const typed = Object.entries(this.inputs).filter(([key]) => key in this.role.typed).map(([key, inputs]) => (
      [key, inputs.length > 1 ? inputs.map((each) => each.value) : inputs[0].value]));
    const name = this.name.value.trim();
    return { at: this.at, ...this.role.fixed, ...Object.fromEntries(typed), ...name && { name } };
  }

  unitOf(key) {
    return unitLabel(this.labels, this.role.dimensions[key]);
  }

  #showLoads(entry) {
    this.inputs = {};
    this.loads.replaceChildren(...Object.entries(this.role.typed).flatMap(([key, axes]) => {
      this.inputs[key] = (axes.length ? axes : [""]).map((axis, n) => Object.assign(
        text([entry[key]].flat()[n] ?? ""), { className: `${key}-${axis.length > 1 ? n : axis}`, placeholder: axis && "0" }));
      const unit = this.unitOf(key);
      return this.inputs[key].map((input, n) => (
        labelled(element("span", {}, `${key} ${axes[n] ?? ""} `, element("span", { className: "aside" }, unit)), input)));
    }));
  }
}

export class Entries {
  rows = [];
  targets = [];
  selected = null;

  // `onSelect` is called when only the selection has changed.
  constructor(specimen, labels, onSelect) {
    Object.assign(this, { specimen, labels, onSelect });
    const { entries: key } = specimen;
    byId("adding").append(field({ name: "adding", label: `Click the part's ${key}, or pick one here`, choices: [""] }));
    control("adding").removeAttribute("name");
    control("adding").addEventListener("input", (event) => event.stopPropagation());
    control("adding").addEventListener("change", (event) => {
      event.stopPropagation();
      if (event.target.selectedIndex) this.pick(event.target.selectedIndex - 1, false);
    });
    onEdit(byId("entries"), () => this.#write());
    byId("entries").addEventListener("focusin", ({ target }) => {
      this.#select(this.rows.find((each) => each.element.contains(target)));
    });
  }

  get active() { return this.rows.filter((each) => each.isActive); }

  // From the hidden field.
  show(targets = this.targets) {
    this.targets = targets;
    control("adding").replaceChildren(new Option(""), ...targets.map((each) => new Option(each.label)));
    let entries = [];
    try {
      entries = [...JSON.parse(control(this.specimen.entries)?.value || "[]")].filter((each) => each?.at);
    } catch {}  // the field keeps its text, which the server refuses
    this.rows = entries.map((entry) => this.#row(targets.find((each) => same(each.at, entry.at)), entry));
    this.selected = null;
    byId("entries").replaceChildren(...this.rows.map((each) => each.element));
    this.#number();
  }

  pick(number, wasClicked) {
    const target = this.targets[number];
    for (const each of this.rows.filter((row) => !row.isActive && row.target !== target)) this.#drop(each);
    let row = this.rows.find((each) => each.target === target);
    if (!row) {
      this.rows.push(row = this.#row(target, { at: target.at }));
      byId("entries").append(row.element);
    }
    this.#select(row);
    if (wasClicked) {
      control("adding").selectedIndex = 0;
      row.choice.focus({ preventScroll: true });
    }
    row.element.scrollIntoView({ block: "nearest" });
  }

  #row(target, entry) {
    return new Row(this.specimen, this.labels, target, entry, (row) => {
      this.#drop(row);
      if (row.isActive) byId("entries").dispatchEvent(new Event("input", { bubbles: true }));
      control("adding").selectedIndex = 0;
      control("adding").focus();
      this.#select(null);
    });
  }

  #drop(row) {
    this.rows = this.rows.filter((each) => each !== row);
    row.element.remove();
  }

  #select(row) {
    this.selected = row;
    for (const each of this.rows) each.element.classList.toggle("selected", each === row);
    this.onSelect();
  }

  #write() {
    const entries = this.active.map((each) => each.entry);
    fill([[this.specimen.entries, entries.length ? JSON.stringify(entries) : ""]]);
    this.#number();
  }

  // As the server's messages count them.
  #number() {
    for (const row of this.rows) {
      const place = this.active.indexOf(row);
      row.title = place < 0 ? "" : `${this.specimen.entry} ${place + 1}`;
      row.number.textContent = row.title && `${row.title} · `;
      row.element.id = place < 0 ? "" : `entry-${place}`;
      row.error.id = row.title && `${row.element.id}-error`;
    }
  }
}
