// Builds the forms from a specimen's declaration, and reads them.
import { byId, element } from "./views.js";

const control = (name) => byId(`field-${name}`);

function field({ name, label = name.replaceAll("_", " "), meaning = "", choices = [], ...rest }) {
  const id = `field-${name}`;
  const input = choices.length
    ? element("select", {}, ...choices.map((each) => new Option(each, each === rest.default ? "" : each)))
    : element("input", { placeholder: rest.default ?? "", maxLength: 200, spellcheck: false, autocapitalize: "off" });
  Object.assign(input, { id, name });
  input.setAttribute("aria-describedby", `${id}-hint ${id}-error`);
  const unitLabel = element("span", { id: `${id}-unit`, className: "unit aside" });
  return element("div", { className: "field" },
    element("label", { htmlFor: id }, label, " ", unitLabel), input,
    element("small", { id: `${id}-hint` }, meaning),
    element("p", { id: `${id}-error`, className: "error", role: "alert" }));
}

export function buildForms(specimen, units) {
  for (const group of ["main", "more", "material"]) {
    const own = specimen.fields.filter((each) => each.group === group);
    byId(group).replaceChildren(...own.map(field));
    if (!own.length) byId(group).parentElement.hidden = true;
  }
  byId("main").append(...Object.entries(units).map(([kind, names]) => field({
    name: `units.${kind}`, label: `unit of ${kind}`, choices: ["any", ...names], default: "any",
    meaning: `a value may have its own, as ${kind === "length" ? "1.5 in" : "20 ksi"}`,
  })));
  byId("options").append(field({ name: "accuracy", meaning: "the widest error bar, as 0.1%" }));
  byId("quantities").append(...specimen.quantities.map(({ name, symbol, meaning }) => (
    element("label", { title: meaning }, element("input", { type: "checkbox", value: name }), ` ${symbol}`))));
  const swept = specimen.fields.filter((each) => each.sweeps);
  byId("sweep-fields").append(...[
    { name: "sweep.over", label: "parameter", choices: swept.map((each) => each.name) },
    { name: "sweep.from", label: "from" },
    { name: "sweep.to", label: "to" },
    { name: "sweep.count", label: "points", default: "9" },
    { name: "sweep.tolerance", label: "tolerance", meaning: "as 5%, for each formula's envelope" },
    { name: "sweep.quantity", label: "quantity", default: "the main one",
      choices: ["the main one", ...specimen.quantities.map((each) => each.name)] },
  ].map(field));
  control("sweep.over").value = swept.findLast((each) => each.name in specimen.example && !each.choices.length).name;
}

// What an address holds and the form has no field for is kept, so that the case stays the same.
export function fill(words) {
  for (const [name, value] of words) {
    const input = control(name);
    if (name === "quantities") {
      for (const box of byId("quantities").elements) box.checked = value.split(",").includes(box.value);
    } else if (!input) {
      [...byId("form").elements].find((each) => each.name === name)?.remove();
      byId("form").append(element("input", { type: "hidden", name, value }));
    } else {
      const option = [...input.options ?? []].find((each) => each.text === value);
      if (input.options && !option) input.add(new Option(value));
      input.value = option?.value ?? value;
      input.closest("details")?.setAttribute("open", "");
    }
  }
}

export function read(form) {
  const words = new URLSearchParams([...new FormData(form)].filter(([, value]) => value.trim()));
  const ticked = [...form.querySelectorAll("input:checked")].map((box) => box.value);
  if (ticked.length) words.set("quantities", ticked.join(","));
  return words;
}

export const chosenUnits = () => ({ length: control("units.length").value, stress: control("units.stress").value });

export function showUnits(specimen, labels) {
  const { length, stress } = chosenUnits();
  for (const { name, dimension, dimension_with: instead } of specimen.fields) {
    const other = Object.keys(instead).find((each) => control(each).value.trim());
    byId(`field-${name}-unit`).textContent = labels[instead[other] ?? dimension]?.[`${length} ${stress}`] ?? "";
  }
}

// Ends that lie round the present value. A choice has none, as all its values are tried.
export function suggestEnds() {
  const swept = control(control("sweep.over").value);
  const [, number, unit] = (swept?.value || swept?.placeholder || "").match(/^\s*([-+.\d]+(?:e[-+]?\d+)?)(.*)/) ?? [];
  for (const [end, factor] of [["from", 0.5], ["to", 1.5]]) {
    control(`sweep.${end}`).value = +number && !/^[\s\d]*[/*+-]/.test(unit) ? `${+(factor * number).toPrecision(3)}${unit}` : "";
  }
  for (const name of ["from", "to", "count"]) control(`sweep.${name}`).disabled = Boolean(swept?.options);
}

export function clearErrors(form) {
  for (const each of form.querySelectorAll(".error")) each.textContent = "";
  for (const each of form.elements) each.removeAttribute("aria-invalid");
}

export function showError(form, { error, field: name }, focus) {
  const input = control(name);
  clearErrors(form);
  (input ? byId(`${input.id}-error`) : form.querySelector(":scope > .error")).textContent = error;
  input?.setAttribute("aria-invalid", "true");
  input?.closest("details")?.setAttribute("open", "");
  if (focus) input?.focus();
}
