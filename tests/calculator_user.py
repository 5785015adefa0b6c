"""Starts the calculator, asks it, and works its page as a user would."""

import base64
import contextlib
import http.client
import json
import re
import urllib.parse

import psutil
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

from browsers import shown
from support import start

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


@contextlib.contextmanager
def serving(folder, **environment):
    """Its temporary files are in that folder too, and none may be left."""
    (scratch := folder / "scratch").mkdir()
    words = "serve", "--port", "0", "--no-browser"
    process = start(folder, *words, env=environment | {"TMPDIR": str(scratch)})
    process.port = int(re.search(r"127\.0\.0\.1:(\d+)", process.stdout.readline())[1])
    process.home, process.scratch = f"http://127.0.0.1:{process.port}/", scratch
    try:
        yield process
    finally:
        workers = psutil.Process(process.pid).children()
        process.terminate()
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert not psutil.wait_procs(workers, 30)[1] or all(
        e.status() == "zombie" for e in workers if e.is_running()
    )
    assert not [*scratch.glob("notchproof-*")]


@contextlib.contextmanager
def asking(server, path, words, body=None, **headers):
    link = http.client.HTTPConnection("127.0.0.1", server.port, timeout=200)
    with contextlib.closing(link):
        method = "GET" if body is None else "POST"
        link.request(method, f"/api/{path}?{urllib.parse.urlencode(words)}", body, headers)
        with link.getresponse() as response:
            yield response


def asked(server, path, words, body=None, **headers):
    """The status, and all the messages in one."""
    with asking(server, path, words, body, **headers) as response:
        return response.status, {k: v for line in response for k, v in json.loads(line).items()}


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
    browser.execute_script("document.getElementById('stage').scrollIntoView({block: 'nearest'})")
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
    """A line break is the Enter key."""
    shown(browser, "#case")
    field = browser.find_element("id", f"field-{name}")
    browser.execute_script("arguments[0].closest('details')?.setAttribute('open', '')", field)
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", field)
    if field.tag_name == "select":
        Select(field).select_by_visible_text(text)
    else:
        field.clear()
        field.send_keys(text.replace("\n", Keys.ENTER))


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
