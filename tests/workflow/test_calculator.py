"""The calculator, through its own server on loopback, and in a real browser."""

import base64
import contextlib
import http.client
import json
import re
import shlex
import threading
import time
import urllib.parse

import psutil
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

from notchproof.calculator.forms import forms
from notchproof.calculator.query import Query
from notchproof.calculator.server import serving
from notchproof.solvers.interface.request import Limits

from browsers import resize, shown
from support import BAR, command, here, rows, start

CASE = {"specimen": "stepped-bar", **BAR}
LONG = {"specimen": "surface-crack", "width": 99, "thickness": 1.2, "crack": 1, "half_length": 9}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    process = start(tmp_path_factory.mktemp("served"), "serve", "--port", "0", "--no-browser")
    process.port = int(re.search(r"127\.0\.0\.1:(\d+)", process.stdout.readline())[1])
    yield process
    workers = psutil.Process(process.pid).children()
    process.terminate()
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert not psutil.wait_procs(workers, 30)[1] or all(
        e.status() == "zombie" for e in workers if e.is_running()
    )


@contextlib.contextmanager
def asking(server, path, words, **headers):
    with contextlib.closing(
        http.client.HTTPConnection("127.0.0.1", server.port, timeout=200)
    ) as link:
        link.request("GET", f"/api/{path}?{urllib.parse.urlencode(words)}", headers=headers)
        with link.getresponse() as response:
            yield response


def asked(server, path, words, **headers):
    """The status, and all the messages in one."""
    with asking(server, path, words, **headers) as response:
        return response.status, {k: v for line in response for k, v in json.loads(line).items()}


@pytest.mark.slow
def test_the_api_answers_as_solve_does_and_refuses_what_it_must(server, capsys):
    """One test, as the server takes seconds to start."""
    printed = here(capsys, "solve", "stepped-bar", *(f"{k}={v}" for k, v in BAR.items()), "--json")
    assert asked(server, "solve", CASE) == (200, json.loads(printed.out))
    for change, field, said in (
        ({"small": 50}, "small", "must be less than large"),
        ({"radius": "2 MPa"}, "radius", "is a length"),
        ({"radius": ""}, "radius", "is missing"),
        ({"drawing": "part.dxf"}, "drawing", "unknown stepped-bar parameter"),
        ({"specimen": "solid", "model": "part.step"}, "specimen", "takes no file"),
        ({"radius": "2" * 3000}, None, "too large"),
    ):
        status, answer = asked(server, "solve", CASE | change)
        assert (status, answer["field"]) == (400, field)
        assert said in answer["error"]
    for name, value in (
        ("Host", "other.invalid"),
        ("Origin", "http://other.invalid"),
        ("Sec-Fetch-Site", "cross-site"),
    ):
        assert asked(server, "solve", CASE, **{name: value})[0] == 403
    span = {"sweep.over": "small", "sweep.from": 20, "sweep.to": 40}
    assert asked(server, "sweep", CASE | span | {"sweep.count": 9999})[0] == 400
    sweep = asked(server, "sweep", CASE | span | {"sweep.count": 3})[1]["sweep"]
    assert [row[0] for row in sweep["rows"]] == ["small", "20", "30"]
    assert "small = 40 is left out" in sweep["notes"][0]
    tested = asked(server, "sweep", CASE | span | {"sweep.count": 3, "sweep.tolerance": "0.3%"})
    assert {
        "fillet-refit is within 0.3 % at 2 of the 2 points in a row: small = 20 to 30.",
        "din-743 is within 0.3 % at 0 of the 2 points.",
    } <= set(tested[1]["sweep"]["envelopes"])
    chosen = span | {"sweep.count": 2, "sweep.to": 30, "sweep.quantity": "gradient"}
    assert asked(server, "sweep", CASE | chosen)[1]["sweep"]["rows"][0][1] == "gradient"
    combined = CASE | {"load": "combined", "torque": 1} | chosen | {"sweep.quantity": "kt"}
    assert asked(server, "sweep", combined)[1]["field"] == "sweep.quantity"
    question = asked(server, "answer", CASE | {"accuracy": 0.1})[1]
    assert (question["field"], "0.1% or 10%?" in question["error"]) == ("accuracy", True)
    loose = asked(server, "answer", CASE | {"accuracy": "10%"})[1]["answer"]
    assert "agrees within 10 %" in {each["verdict"] for each in loose["formulas"]}
    listening = psutil.Process(server.pid).net_connections()
    assert {each.laddr.ip for each in listening} == {"127.0.0.1"}


def test_every_form_starts_from_a_case_that_both_solvers_take():
    for form in forms()["specimens"]:
        query = Query.of({"specimen": form["name"], **form["example"]}.items()).by_all_solvers()
        case = query.project().studies[0].entries[0].case
        assert len(case.solvers) >= 2 or "solid" in case.specimen.body_kind


@pytest.mark.slow
def test_the_line_and_the_study_repeat_the_answer(server, tmp_path):
    words = CASE | {"radius": "0.1 in", "units.length": "mm", "quantities": "kt,peak_mises"}
    answer = asked(server, "answer", words)[1]["answer"]
    repeated = json.loads(
        command(tmp_path, *shlex.split(answer["command"])[1:], "--json").splitlines()[0]
    )
    assert repeated["case"]["radius"] == 2.54
    (tmp_path / "config.yaml").write_text(answer["config"], "utf-8")
    command(tmp_path, "run")
    assert {row["case"] for row in rows(tmp_path / "results" / "results.csv")} == {repeated["id"]}


def solving_process(server):
    workers = psutil.Process(server.pid).children()
    for each in workers:
        each.cpu_percent()
    time.sleep(1)
    return max(workers, key=lambda each: (each.cpu_percent() > 10, each.memory_info().rss))


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["crash", "cancel"])
def test_a_long_solve_shows_progress_blocks_nothing_and_can_end_early(server, ending):
    with asking(server, "answer", LONG) as response:
        assert any(
            "degrees of freedom" in json.loads(line).get("progress", "") for line in response
        )
        assert asked(server, "solve", CASE)[0] == 200
        worker = solving_process(server)
        if ending == "crash":
            worker.kill()
            assert "crashed" in json.loads([*response][-1])["error"]
    worker.wait(30)
    assert asked(server, "solve", CASE)[0] == 200


@pytest.mark.slow
@pytest.mark.parametrize(
    ("limits", "said"),
    [(Limits(seconds=1), "time_limit (1 s)"), (Limits(max_memory=0.02), "max_memory (0.02 GB)")],
)
def test_a_solve_is_stopped_at_its_limits(limits, said):
    with serving(0, limits) as own:
        threading.Thread(target=own.serve_forever).start()
        status, answer = asked(own, "solve", LONG)
        own.shutdown()
    assert (status, said in answer["error"]) == (503, True)


@pytest.mark.slow
def test_a_case_by_keyboard_at_a_phones_width(server, browser):
    def press(*keys):
        ActionChains(browser).send_keys(*keys).perform()

    def tab_to(**wanted):
        for _ in range(60):
            press(Keys.TAB)
            focused = browser.switch_to.active_element
            if all(focused.get_attribute(k) == v for k, v in wanted.items()):
                return
        pytest.fail(f"no way to {wanted}")

    resize(browser, 375, 700)
    browser.get(home := f"http://127.0.0.1:{server.port}/")
    shown(browser, ".frame img")
    tab_to(text="stepped bar")
    press(Keys.ENTER)
    drawn = shown(browser, "#drawing img").get_attribute("src")
    shown(browser, "#picture img")
    tab_to(name="radius")
    press("<img src=x>", Keys.ENTER)
    assert "<img src=x>" in shown(browser, "#field-radius-error").text
    assert shown(browser, "#answer.stale")
    browser.switch_to.active_element.clear()
    browser.find_element("id", "field-radius").send_keys("0.1 in")
    assert shown(browser, "#drawing:not(.stale) img").get_attribute("src") != drawn
    press(Keys.ENTER)
    answer = shown(browser, "#answer:not(.stale) #results").text
    assert re.search(r"FEM\s+BFM", answer)
    assert re.search(r"pilkey.*\s.*\s*in range\s+unsafe", shown(browser, "#formulas").text)
    tab_to(id="show-command")
    press(Keys.ENTER)
    assert "'radius=0.1 in'" in shown(browser, "#export pre").text
    tab_to(name="sweep.count")
    press("3", Keys.ENTER)
    shown(browser, "#curve img")
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 375

    browser.get(browser.current_url)
    shown(browser, "#curve img")
    shown(browser, "#picture img")
    assert shown(browser, "#results").text == answer
    sheet = base64.b64decode(browser.execute_cdp_cmd("Page.printToPDF", {})["data"])
    assert len(re.findall(rb"/Type\s*/Page\b", sheet)) == 1
    events = (json.loads(each["message"])["message"] for each in browser.get_log("performance"))
    sent = [
        e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"
    ]
    assert all(url.startswith((home, "data:")) for url in sent)
    assert browser.get_log("browser") == []

    browser.get(f"{home}?{urllib.parse.urlencode(LONG)}")
    shown(browser, "#progress button").send_keys(Keys.ENTER)
    assert shown(browser, "#status").text == "Cancelled."


@pytest.mark.slow
def test_a_phone_shows_every_formulas_verdict_whole(server, browser):
    resize(browser, 375, 700)
    browser.get(f"http://127.0.0.1:{server.port}/?specimen=lug&width=40&hole=16&crack=2")
    assert "out of range" in shown(browser, "#formulas").text
    rights = "[...document.querySelectorAll('.mark')].map((e) => e.getBoundingClientRect().right)"
    assert max(browser.execute_script(f"return {rights}")) <= 375 - 16  # the page's margin


@pytest.mark.slow
def test_a_change_of_unit_keeps_the_case(server, browser):
    def field(name):
        return browser.find_element("id", f"field-{name}")

    def peak():
        field("large").send_keys(Keys.ENTER)
        text = shown(browser, "#answer:not(.stale) #results").text
        return re.search(r"in (\w+)\s+([\d.]+)", text).groups()

    case = CASE | {"load": "combined", "small": "large - 10", "torque": 3e5}
    case |= {"quantities": "peak_mises", "units.length": "mm", "units.stress": "MPa"}
    browser.get(f"http://127.0.0.1:{server.port}/?{urllib.parse.urlencode(case)}")
    shown(browser, "#picture img")
    unit, in_mpa = peak()
    assert (unit, field("torque-unit").text, field("force-unit").text) == ("MPa", "N·mm", "N")
    for kind, choice, label in (("stress", "ksi", "N·mm"), ("length", "in", "kip·in")):
        Select(field(f"units.{kind}")).select_by_visible_text(choice)
        unit, in_ksi = peak()
        assert (unit, field("torque-unit").text) == ("ksi", label)
        assert 6.894757 * float(in_ksi) == pytest.approx(float(in_mpa), rel=1e-3)
    assert browser.get_log("browser") == []
