// Builds the form from a specimen's declaration, and reads it.
import { bringIntoView, byId, element, folded } from "./elements.js";

export const control = (name) => byId(`field-${name}`);

export function field({ name, label = name.replaceAll("_", " "), meaning = "", choices = [], suggestions = [], ...rest }) {
  const id = `field-${name}`;
  const input = choices.length
    ? element("select", {}, ...choices.map((each) => new Option(each, each === rest.default ? "" : each)))
    : element("input", { placeholder: rest.default ?? "", maxLength: rest.longest ?? 200, spellcheck: false, autocapitalize: "off" });
  Object.assign(input, { id, name });
  // What a reset of the form comes back to.
  for (const option of input.options ?? []) option.defaultSelected = !option.value;
  input.setAttribute("aria-describedby", `${id}-hint ${id}-error`);
  if (suggestions.length) input.setAttribute("list", `${id}-words`);
  const unitLabel = element("span", { id: `${id}-unit`, className: "unit aside" });
  return element("div", { className: "field" },
    element("label", { htmlFor: id }, label, " ", unitLabel), input,
    suggestions.length && element("datalist", { id: `${id}-words` }, ...suggestions.map((each) => new Option(each))),
    element("small", { id: `${id}-hint` }, meaning),
    element("p", { id: `${id}-error`, className: "error", role: "alert" }));
}

export function buildForm(specimen, units, furtherSolvers) {
  for (const group of ["main", "more", "material"]) {
    const own = specimen.fields.filter((each) => each.group === group);
    byId(group).replaceChildren(...own.map(field));
    if (!own.length && group !== "main") byId(group).parentElement.hidden = true;
  }
  // A file's numbers and a click's force mean nothing without their units.
  byId("main").append(...Object.entries(units).map(([kind, names]) => field({
    name: `units.${kind}`, label: `unit of ${kind}`, choices: specimen.format ? names : ["any", ...names], default: "any",
    meaning: `a value may have its own, as ${kind === "length" ? "1.5 in" : "20 ksi"}`,
  })));
  byId("sections").append(...specimen.sections.map(({ key, title, about, fields }) => Object.assign(folded(title,
    element("p", { className: "aside" }, about, " Leave it blank to go without."),
    element("div", { className: "fields" }, ...fields.map(field))), { id: `section-${key}` })));
  byId("options").append(field({ name: "accuracy", meaning: "the widest error bar, as 0.1%" }), field({
    name: "solvers_if_installed", label: "also solve by", choices: ["no other", ...furtherSolvers], default: "no other",
    meaning: "another program, if it is installed. A solid can take minutes",
  }));
  control("quantities").append(...specimen.quantities.map(({ name, symbol, meaning }) => (
    element("label", { title: meaning }, element("input", { type: "checkbox", value: name }), ` ${symbol.replaceAll("_", " ")}`))));
}

// Once for each edit. A list that a program or an aid sets may send only `change`, and a user's sends `input` before it.
export function onEdit(parent, handle) {
  let last;
  parent.addEventListener("input", (event) => {
    last = event.target;
    handle(event);
  });
  parent.addEventListener("change", (event) => {
    if (event.target.options && event.target !== last) handle(event);
    last = null;
  });
}

export function reset(form) {
  for (const each of form.querySelectorAll("input[type=hidden]")) each.remove();
  for (const each of form.querySelectorAll("input, select")) each.disabled = false;
  form.reset();
  clearErrors(form);
}

// What an address holds and the form has no field for is kept, so that the case stays the same.
export function fill(words) {
  for (const [name, value] of words) {
    const input = control(name);
    if (name === "quantities") {
      for (const box of input.elements) box.checked = value.split(",").includes(box.value);
    } else if (!input) {
      byId("form").append(element("input", { type: "hidden", id: `field-${name}`, name, value }));
    } else {
      const option = [...input.options ?? []].find((each) => each.text === value || each.value === value);
      if (input.options && !option) input.add(new Option(value));
      input.value = option?.value ?? value;
      input.closest("details")?.setAttribute("open", "");
    }
  }
}

export function read(form) {
  const words = new URLSearchParams([...new FormData(form)].filter(([, value]) => value.trim()));
  const ticked = [...form.querySelectorAll("input[type=checkbox]:checked")].map((box) => box.value);
  if (ticked.length) words.set("quantities", ticked.join(","));
  return words;
}

export const chosenUnits = () => ({ length: control("units.length").value, stress: control("units.stress").value });

export function unitLabel(labels, dimension) {
  const { length, stress } = chosenUnits();
  return labels[dimension]?.[`${length} ${stress}`] ?? "";
}

export function showUnits(specimen, labels) {
  const fields = [specimen, ...specimen.sections].flatMap((each) => each.fields);
  for (const { name, dimension, dimension_with: instead } of fields) {
    const other = Object.keys(instead).find((each) => control(each)?.value.trim());
    byId(`field-${name}-unit`).textContent = unitLabel(labels, instead[other] ?? dimension);
  }
}

// Shows the fields that set the size of the chosen load. The others keep their text, and are not read. An address may
// hold one of those, which then `stays`, to be refused. Gives the shown ones if the user has yet to fill any.
export function showLoadFields({ loads_of: loadsOf, loaded_by: usual }, stays = false) {
  const own = loadsOf[control("load")?.value];
  for (const name of Object.keys(loadsOf).length ? [usual, ...Object.values(loadsOf).flat()] : []) {
    const input = control(name);
    input.disabled = !(own ?? [usual]).includes(name) && !(stays && input.value);
    input.parentElement.hidden = input.disabled;
  }
  return own?.some((name) => control(name).value.trim()) ? [] : own ?? [];
}

// Before their labels change. The server restates only the fields that are read, so the others take their unit along.
export function pinUnitsOfUnread(form) {
  for (const input of form.querySelectorAll("input:disabled")) {
    const isNumber = /^\s*[-+]?[\d.,]+(e[-+]?\d+)?\s*$/i.test(input.value);
    if (isNumber) input.value = `${input.value.trim()} ${byId(`${input.id}-unit`).textContent}`.trim();
    else if (!/\d\s*\p{L}[^\d]*$/u.test(input.value)) input.value = "";  // an expression cannot take one
  }
}

export function clearErrors(form) {
  for (const each of form.querySelectorAll(".error")) each.textContent = "";
  for (const each of form.querySelectorAll("[aria-invalid]")) each.removeAttribute("aria-invalid");
}

// It stands at its field. On a narrow screen that may be out of sight, so it is by the button too.
export function showError(form, { error, field: name, row }, focus) {
  const input = byId(row) ?? control(name);
  input?.closest("details")?.setAttribute("open", "");
  const place = (input?.closest(".list") ?? input)?.offsetParent && byId(`${input.id}-error`);  // a hidden field has none
  const general = form.querySelector(".form-error");
  clearErrors(form);
  general.textContent = error;
  general.classList.toggle("narrow", Boolean(place));
  if (place) {
    place.textContent = error;
    input.setAttribute("aria-invalid", "true");
  }
  if (focus && place) input.focus({ preventScroll: true });
  if (focus) bringIntoView(place || general, "center");
}
