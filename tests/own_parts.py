"""Works the calculator's page for a user's own part, as its user would."""

import base64

from selenium.webdriver import ActionChains
from selenium.webdriver.support.select import Select

from browsers import shown

DROP = """
const [name, content] = arguments;
const dataTransfer = new DataTransfer();
dataTransfer.items.add(new File([Uint8Array.from(atob(content), (e) => e.charCodeAt(0))], name));
document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
"""
# Moves the pointer over the view, and gives the middle one of the places where it reads that label.
SEEK = """
const [stage, label] = [document.getElementById("stage"), new RegExp(arguments[0])];
const { left, top, width, height } = stage.getBoundingClientRect();
for (const step of [24, 7]) {
  const found = [];
  for (let x = step; x < width; x += step) for (let y = step; y < height; y += step) {
    const [clientX, clientY] = [Math.round(left + x), Math.round(top + y)];
    stage.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY }));
    if (label.test(document.getElementById("pointed").textContent)) found.push([clientX, clientY]);
  }
  if (found.length) return found[found.length >> 1];
}
"""


def drop(browser, name, content):
    shown(browser, "#drop")
    browser.execute_script(DROP, name, base64.b64encode(content).decode())


def click(browser, x, y):
    actions = ActionChains(browser, duration=0)
    actions.w3c_actions.pointer_action.move_to_location(round(x), round(y)).click()
    actions.perform()


def box_of(browser, selector):
    script = "return document.querySelector(arguments[0]).getBoundingClientRect().toJSON()"
    return browser.execute_script(script, selector)


def settle(browser):
    """Until the view has been drawn."""
    browser.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")


def click_on(browser, label):
    shown(browser, "#stage:not(.stale) .axes")
    settle(browser)
    place = browser.execute_script(SEEK, label)
    assert place, f"{label} is not in sight"
    click(browser, *place)


def click_at(browser, point, size):
    """In a drawing whose chosen region runs from (0, 0) to `size`."""
    settle(browser)
    box = box_of(browser, ".region.chosen")
    x, y = (each / whole for each, whole in zip(point, size, strict=True))
    click(browser, box["left"] + x * box["width"], box["bottom"] - y * box["height"])


def give(browser, role="", **typed):
    """To the edge or the face that was picked last."""
    row = shown(browser, ".entry.selected")
    if role:
        Select(row.find_element("class name", "role")).select_by_visible_text(role)
    for name, text in typed.items():
        row.find_element("class name", name.replace("_", "-")).send_keys(text)


def type_in(browser, name, text):
    field = browser.find_element("id", f"field-{name}")
    browser.execute_script("arguments[0].closest('details')?.setAttribute('open', '')", field)
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", field)
    if field.tag_name == "select":
        Select(field).select_by_visible_text(text)
    else:
        field.clear()
        field.send_keys(text)


def load_bracket(browser):
    """As examples/drawing.yaml has it. Its frame is a region too."""
    click_on(browser, "region 1")
    shown(browser, "#loads")
    for point, role, typed in (
        ((20, 15), "Held by a pin, free to turn", {"name": "lower-bolt"}),
        ((25, 70), "Held by a pin, free to turn", {"name": "upper-bolt"}),
        ((105, 15), "A pin's force", {"pin_y": "-2 kN", "name": "eye"}),
        ((42.3, 32.3), "", {"name": "knee"}),
    ):
        click_at(browser, point, (120, 90))
        give(browser, role, **typed)
    type_in(browser, "thickness", "6")


def load_lever(browser):
    """As examples/lever.yaml has it."""
    click_on(browser, "50 × 92 × 8")
    shown(browser, "#loads")
    click_on(browser, "area 400, facing −y")
    give(browser, "Clamped")
    click_on(browser, "bore of radius 5")
    give(browser, "A pin's force", pin_x="1000", pin_y="4 kN", name="eye")
    type_in(browser, "accuracy", "2%")
