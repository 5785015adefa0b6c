"""The calculator, through its own server on loopback, and in a real browser."""

import base64
import json
import re
import shlex
import shutil
import subprocess
import threading
import time
import urllib.parse

import psutil
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

import notchproof
from notchproof.calculator import answers, exports
from notchproof.calculator.completion import completed
from notchproof.calculator.forms import forms
from notchproof.calculator.page_units import restated
from notchproof.calculator.page_wording import reworded
from notchproof.calculator.query import Query, refusal
from notchproof.calculator.server import serving
from notchproof.calculator.sweep import Sweep
from notchproof.errors import BadInput
from notchproof.solvers.interface.request import Limits
from notchproof.wording import with_error

from browsers import is_on_screen, resize, shown
from calculator_user import asked, asking, type_in
from support import BAR, command, here, rows

CASE = {"specimen": "stepped-bar", **BAR}
LONG = {"specimen": "surface-crack", "width": 99, "thickness": 1.2, "crack": 1, "half_length": 9}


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
    assert "At small = 40: it is left out" in sweep["notes"][0]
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
        case = (
            completed(Query.of({"specimen": form["name"], **form["example"]}.items())).entry().case
        )
        assert len(case.solvers) >= 2 or "solid" in case.specimen.body_kind


@pytest.mark.parametrize(
    ("specimen", "change", "wanted"),
    [
        ("holed-plate", {"width": "100", "semi_across": "9"}, {"length": 400, "semi_along": 9}),
        ("notched-bar", {}, {"outer_radius": None, "outer_depth": None, "angle": 0}),
        ("lug", {"width": "100"}, {"end_distance": None}),
        ("load-carrying-joint", {"thickness": "30"}, {"gap": 30}),
        ("thick-plate", {}, {"sink_depth": 0}),
    ],
)
def test_no_feature_of_an_example_stays_behind_when_its_numbers_change(specimen, change, wanted):
    example = next(each["example"] for each in forms()["specimens"] if each["name"] == specimen)
    values = Query(specimen, example | change).entry().case.specimen.values()
    assert {name: values.get(name) for name in wanted} == wanted


def sent(job, words):
    """All of a job's messages in one, as the page gets them."""
    found = {}
    try:
        job(query := Query.of(words.items()), Limits(), found.update)
    except BadInput as error:
        found |= refusal(error, query)
    return reworded(found, None)


TYPED = {key: str(value) for key, value in CASE.items()}
MM = {"units.length": "mm", "units.stress": "MPa"}


def test_a_stress_brings_the_peak_stress_and_a_tick_removes_nothing():
    def quantities(**words):
        return completed(Query.of((TYPED | words).items())).entry().case.quantities

    usual = set(quantities())
    assert usual == {"kt", "peak_angle"}
    assert set(quantities(stress="100")) == usual | {"peak_stress"}
    assert set(quantities(quantities="gradient")) == usual | {"gradient"}


def test_a_sweep_reads_decimal_commas_and_tells_each_note_once():
    words = TYPED | MM | {"load": "combined", "force": "-20 kN"}
    ends = {"over": "radius", "from": "1,5", "to": "2,5", "count": "3"}
    sweep = sent(Sweep.of("stepped-bar", ends).run, words)["sweep"]
    assert [row[0] for row in sweep["rows"][1:]] == ["1.5", "2", "2.5"]
    assert sum("Converted from kN" in each for each in sweep["notes"]) == 1
    assert sum("also carries a compression" in each for each in sweep["notes"]) == 1
    assert Sweep.of("lug", ends | {"over": "hole", "from": "0,5 in", "to": "1 1/2 in"}).values == [
        "0.5 in",
        "1 in",
        "1.5 in",
    ]
    with pytest.raises(BadInput, match="ambiguous"):
        Sweep.of("stepped-bar", ends | {"to": "1,500"})


def test_the_sections_give_what_python_does():
    plate = {"width": 40, "semi_across": 5, "semi_along": 5}
    life = {"first": 0.5, "last": 2, "c": 1e-13, "m": 3.5, "stress_range": 80}
    words = {"specimen": "holed-plate", **plate, "solver": "fem,dbem", "fatigue.strength": 600}
    words |= {f"life.{key}": each for key, each in life.items()} | {"life.m": "3,5"}
    answer = sent(answers.answer, {k: str(v) for k, v in words.items()} | MM)["answer"]
    units, steel = {"length": "mm", "stress": "MPa"}, {"strength": 600}
    case = notchproof.solve(
        "holed-plate", **plate, solver="fem,dbem", units=units, life=life, fatigue=steel
    )
    tables = {each["key"]: each["tables"][0] for each in answer["sections"]}
    assert tables["life"][1][1] == with_error(case.lives[0].cycles, case.lives[0].error)
    peterson = next(each for each in case.predictions if each.formula == "peterson")
    assert (peterson.shown, "in range") in [e[1:] for e in tables["fatigue"][1:]]


@pytest.mark.parametrize(
    ("change", "field", "said"),
    [
        ({"fatigue.strength": "600"}, "units.length", "Choose the units"),
        (MM | {"fatigue.strength": "0.6"}, "fatigue.strength", "Check the unit of stress"),
        (MM | {"fatigue.yield_strength": "-1"}, "fatigue.yield_strength", "greater than 0"),
        ({"quantities": "k1"}, "quantities", "Untick it"),
        ({"radius": "[1, 2]"}, "radius", "[1, 2]"),
    ],
)
def test_a_message_stands_at_its_field_and_names_no_key_of_a_config(change, field, said):
    found = sent(answers.answer, TYPED | change)
    assert (found["field"], said in found["error"]) == (field, True)
    assert not re.search(r"`|config|study|units:", found["error"])


def test_a_solve_that_meets_a_limit_names_no_setting_that_the_page_lacks():
    found = {}
    words = {"specimen": "holed-plate", "width": "40", "semi_across": "5", "semi_along": "1"}
    for most in (5, 60):
        answers.answer(Query.of(words.items()), Limits(max_elements=most), found.update)
        assert "max_elements" in str(found["answer"]["faults"])
        assert not re.search("max_elements|solvers", str(reworded(found, None)["answer"]["faults"]))


@pytest.mark.parametrize("key", ["fatigue.tests", "life.encoding", "cases", "units.file"])
def test_an_address_takes_no_key_that_could_name_a_file(key):
    with pytest.raises(BadInput, match="unknown"):
        Query.of((TYPED | {key: "tests.csv"}).items())


@pytest.mark.slow
def test_the_copied_line_runs_where_notchproof_is_not_on_the_path(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    line = exports.command(Query.of(TYPED.items()))
    done = subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "fem" in done.stdout) == (0, True), done.stderr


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
    assert is_on_screen(browser, "#headline")
    tab_to(name="radius")
    press("<img src=x>", Keys.ENTER)
    assert "<img src=x>" in shown(browser, "#field-radius-error").text
    assert is_on_screen(browser, "#actions .error")
    assert shown(browser, "#answer.stale")
    browser.switch_to.active_element.clear()
    browser.find_element("id", "field-radius").send_keys("0.1 in")
    assert shown(browser, "#drawing:not(.stale) img").get_attribute("src") != drawn
    press(Keys.ENTER)
    answer = shown(browser, "#answer:not(.stale) #results").text
    assert is_on_screen(browser, "#results")
    assert re.search(r"FEM\s+BFM", answer)
    assert "BFM: The body force method" in shown(browser, "#terms").text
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


def solved_text(browser):
    return shown(browser, "#answer:not(.stale) #results").text


@pytest.mark.slow
def test_back_returns_to_the_previous_solve_and_a_solve_keeps_the_sweep(server, any_browser):
    def value(name):
        return any_browser.find_element("id", f"field-{name}").get_attribute("value")

    (browser := any_browser).get(f"http://127.0.0.1:{server.port}/?specimen=notched-bar")
    first = solved_text(browser)
    type_in(browser, "radius", "1,6\n")
    second = solved_text(browser)
    assert second != first
    assert (value("sweep.from"), value("sweep.to")) == ("0.8", "2.4")
    type_in(browser, "sweep.count", "2\n")
    shown(browser, "#curve:not(.stale) img")
    type_in(browser, "sweep.to", "3")
    shown(browser, "#curve.stale")
    type_in(browser, "large", "50\n")
    assert solved_text(browser) != second
    assert "sweep.count=2" in browser.current_url
    for text, numbers in ((second, ("40", "1,6")), (first, ("40", "2"))):
        browser.back()
        WebDriverWait(browser, 60).until(lambda _, text=text: solved_text(browser) == text)
        assert (value("large"), value("radius")) == numbers
    assert "sweep" not in browser.current_url


@pytest.mark.slow
def test_a_combined_load_shows_its_fields_and_no_error_and_then_its_sum(server, browser):
    def errors():
        return [e.text for e in browser.find_elements("css selector", ".error") if e.text]

    browser.get(f"http://127.0.0.1:{server.port}/?specimen=stepped-bar")
    type_in(browser, "stress", "100\n")
    assert "peak stress in MPa" in solved_text(browser)
    assert not browser.find_element("id", "field-torque").is_displayed()
    type_in(browser, "load", "combined")
    assert "force, moment, torque" in shown(browser, "#status").text
    assert not browser.find_element("id", "field-stress").is_displayed()
    assert not errors()
    type_in(browser, "moment", "200 N m")
    type_in(browser, "torque", "3e5\n")
    peak = float(re.search(r"peak stress in MPa\s+([\d.]+)", solved_text(browser))[1])
    picture = urllib.parse.unquote(shown(browser, "#picture img").get_attribute("src"))
    assert float(re.search(r"peak: ([\d.]+)", picture)[1]) == pytest.approx(peak, rel=1e-3)
    assert "θ is the angle round the axis" in shown(browser, "#terms").text
    assert not errors()
    # The hidden stress keeps its size through a change of unit.
    type_in(browser, "units.stress", "ksi")
    WebDriverWait(browser, 60).until(lambda _: "ksi" in browser.current_url)
    type_in(browser, "load", "tension")
    assert shown(browser, "#field-stress").get_attribute("value") == "100 MPa"


@pytest.mark.slow
def test_the_page_judges_a_mesh_study_asks_calculix_and_saves_a_deck(server, any_browser, tmp_path):
    (browser := any_browser).get(
        f"{server.home}?specimen=holed-plate&width=40&semi_across=2&semi_along=2"
    )
    shown(browser, "#answer")
    type_in(browser, "solvers_if_installed", "calculix")
    for name, text in (("quantity", "kt"), ("sizes", "4, 2, 1"), ("values", "2,5; 2,68; 2,72\n")):
        type_in(browser, f"mesh_study.{name}", text)
    WebDriverWait(browser, 60).until(lambda _: "converging" in shown(browser, "#answer").text)
    said = shown(browser, "#answer").text
    assert "2.7314" in said
    assert ("CALCULIX" if shutil.which("ccx") else "calculix-ccx") in said
    browser.find_element("id", "deck").click()
    assert "Abaqus was not tried" in shown(browser, "#deck-notes li").text
    deck = tmp_path / "holed-plate.inp"
    WebDriverWait(browser, 60).until(lambda _: deck.exists() and "*END STEP" in deck.read_text())


def test_a_mesh_studys_values_keep_their_meaning_through_a_change_of_unit():
    words = {"width": "40", "semi_across": "2", "semi_along": "2", "units.length": "mm"}
    words |= {"units.stress": "MPa", "mesh_study.quantity": "peak_stress"}
    query = Query("holed-plate", words | {"mesh_study.values": "281,5, 297, 0.3 GPa"})
    found = restated(query, {"length": "mm", "stress": "ksi"})
    assert found["mesh_study.values"] == "281,5 MPa; 297 MPa; 0.3 GPa"
