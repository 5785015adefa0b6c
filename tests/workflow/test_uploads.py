"""A user's own DXF and STEP file in the calculator: from the drop to the saved config."""

import io
import json
import math
import re
import shutil
import subprocess
import sys
import threading
import zipfile

import ezdxf
import pytest
from ruamel.yaml import YAML
from selenium.webdriver import ActionChains
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.support.wait import WebDriverWait

import notchproof
from notchproof.calculator import answers, exports
from notchproof.calculator.completion import completed
from notchproof.calculator.page_units import restated
from notchproof.calculator.query import Query, refusal
from notchproof.calculator.server import serving
from notchproof.calculator.uploads import LARGEST, MOST_KEPT, Uploads
from notchproof.errors import BadInput
from notchproof.solvers.interface.request import Limits
from notchproof.wording import with_error

from browsers import shown
from calculator_user import (
    asked,
    box_of,
    click_at,
    click_on,
    drop,
    give,
    load_bracket,
    load_lever,
    settle,
    type_in,
)
from step_models import cut, step
from support import ROOT, command, rows

MM = {"units.length": "mm", "units.stress": "MPa"}
MARKUP = "<img src=x onerror=alert(1)>"


def example(folder, script, name):
    subprocess.run([sys.executable, shutil.copy(ROOT / "examples" / script, folder)], check=True)
    return folder / name


def plate(draw=None, layer="0"):
    """A DXF file's content: 40 × 100, with a central hole of two arcs."""
    document = ezdxf.new(units=4)
    space, on_layer = document.modelspace(), {"layer": layer}
    space.add_lwpolyline([(0, 0), (40, 0), (40, 100), (0, 100)], close=True, dxfattribs=on_layer)
    for angles in ((0, 180), (180, 360)):
        space.add_arc((20, 50), 5, *angles, dxfattribs=on_layer)
    if draw:
        draw(space)
    document.write(text := io.StringIO())
    return text.getvalue().encode()


@pytest.fixture
def uploaded(tmp_path):
    """Gives the query of a file with those words."""
    uploads = Uploads(tmp_path / "uploads")

    def query(content, name="a.dxf", **words):
        key, upload = uploads.add(name, content)
        words = {k: v if isinstance(v, str) else json.dumps(v) for k, v in (MM | words).items()}
        return Query.of(
            {"specimen": upload.format.specimen, "upload": key, **words}.items(), uploads
        )

    return query


def sent(job, query):
    job(query, Limits(), (found := {}).update)
    return found


def targets_of(query):
    return {each["label"]: each for each in sent(answers.survey, query)["scene"]["targets"]}


def test_every_repair_is_marked_where_it_is(uploaded):
    def flaws(space):
        for centre in ((10, 20), (30, 80), (10, 20), (30, 80)):
            space.add_circle(centre, 3)
        space.add_line((50, 0), (50, 100))

    remarks = sent(answers.survey, uploaded(plate(flaws)))["scene"]["remarks"]
    marked = {each["note"].partition(":")[0]: each["points"] for each in remarks}
    copies = sorted(marked["Drawn twice, and read once"])
    assert [*map(math.dist, copies, [(10, 20), (30, 80)])] == pytest.approx([3, 3])
    assert marked["Passed over"] == [[50, 50]]


def test_an_open_outline_is_drawn_with_its_loose_ends(uploaded):
    document = ezdxf.new()
    document.modelspace().add_lwpolyline([(0, 0), (40, 0), (40, 100), (0, 100), (0, 3)])
    document.write(text := io.StringIO())
    scene = sent(answers.survey, uploaded(text.getvalue().encode()))["scene"]
    (fault,) = (each for each in scene["remarks"] if each["kind"] == "fault")
    assert sorted(fault["points"]) == [[0, 0], [0, 3]]
    assert (len(scene["geometry"]["strokes"]), scene["targets"]) == (4, [])


def test_a_click_on_a_hole_of_two_arcs_loads_all_of_it(uploaded):
    """Lamé's hoop stress at a small hole under pressure is that pressure, and a little more
    beside the plate's edges. Were one arc loaded, the plate would not be in equilibrium."""
    hole = targets_of(uploaded(plate()))["hole 1, of diameter 10"]
    query = uploaded(plate(), edges=[{"at": hole["at"], "normal": "-10"}])
    found = sent(answers.answer, query)
    peak = float(found["answer"]["results"][0]["solvers"][0]["value"].partition(" ")[0])
    assert 10 < peak < 12
    (mark,) = found["stress"]["peaks"]
    assert math.dist(mark["point"], (20, 50)) == pytest.approx(5, abs=0.05)
    assert found["stress"]["levels"][-2] < 1.005 * peak <= found["stress"]["levels"][-1]


def split_bore(occ):
    """A bore in four faces: two halves, each parted along its length."""
    body = cut(occ, occ.addBox(-20, -20, 0, 40, 40, 10), occ.addCylinder(0, 0, -1, 0, 0, 12, 5))
    lines = [
        occ.addLine(occ.addPoint(-5, 0, 0), occ.addPoint(-5, 0, 10)),
        occ.addCircle(0, 0, 4, 5),
    ]
    occ.fragment([(3, body)], [(1, each) for each in lines])


def test_a_click_takes_both_halves_of_a_bore_but_not_the_seat_beside_them(uploaded, tmp_path):
    targets = targets_of(uploaded(step(tmp_path, split_bore).read_bytes(), "a.STP"))
    bores = [each for label, each in targets.items() if "bore of radius 5" in label]
    assert sorted([z < 4 for _, _, z in each["at"]] for each in bores) == [[False] * 2, [True] * 2]
    assert all(len(each["pinned_with"]) == 2 for each in bores)
    assert sum("facing" in label for label in targets) == 6


@pytest.mark.parametrize(
    ("entries", "said", "entry"),
    [
        ([], "no load yet", None),
        (
            [{"at": [20, 0], "support": "both"}, {"at": [20, 100], "force": ["", " "]}],
            "type its",
            1,
        ),
        (
            [{"at": [20, 0], "support": "both"}, {"at": [20, 100], "force": ["", "3 mm"]}],
            "force",
            None,
        ),
        ([{"at": [20, 0], "normal": "1"}, {"at": [20, 100], "normal": "x"}], "x", None),
        ([{"at": [20, 100], "force": ["", "5"]}], "not in equilibrium", None),
        ("[{", "cannot be read", None),
    ],
)
def test_a_bad_entry_gets_one_message(uploaded, entries, said, entry):
    with pytest.raises(BadInput, match=said) as refused:
        completed(query := uploaded(plate(), edges=entries))
    assert entry is None or refusal(refused.value, query)["entry"] == entry


PULLED = [{"at": [20, y], "force": ["", f"{sign}4000"]} for y, sign in ((0, "-"), (100, ""))]


@pytest.mark.parametrize("units", [("mm", "ksi"), ("in", "ksi"), ("m", "Pa")])
def test_a_change_of_unit_keeps_the_forces_and_the_thickness(uploaded, units):
    """The drawing's own numbers are then read in the new unit, as its user has asked."""
    query = uploaded(plate(), edges=PULLED, thickness="2")
    chosen = dict(zip(("length", "stress"), units, strict=True))
    query = query.plus(**restated(query, chosen), **{f"units.{k}": v for k, v in chosen.items()})
    specimen = completed(query).entry().case.specimen
    mm = {"mm": 1, "in": 25.4, "m": 1000}[units[0]]
    newtons = {"ksi": 6.894757, "Pa": 1e-6}[units[1]] * mm**2
    assert specimen.thickness * mm == pytest.approx(2)
    assert specimen.resultants()[1].force_y * newtons == pytest.approx(4000, rel=1e-6)
    assert "stress" not in query.words


def test_the_saved_config_keeps_names_as_text(uploaded, tmp_path, monkeypatch):
    entries = [*PULLED, {"at": [20, 55], "name": "007"}]
    query = completed(uploaded(plate(layer="1e3"), "../x.dxf", edges=entries, layer="1e3"))
    with zipfile.ZipFile(io.BytesIO(exports.archive(query))) as files:
        assert files.namelist() == ["part.dxf", "config.yaml"]
        files.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    study = YAML(typ="safe").load(tmp_path / "config.yaml")["studies"]["outline"]
    (case,) = notchproof.run_study(**study).cases
    assert (case.parameters, [*case.notches]) == (query.entry().case.specimen.shown(), ["007"])


def test_files_are_kept_under_our_own_names_and_only_the_latest(tmp_path):
    uploads = Uploads(tmp_path)
    keys = [uploads.add(f"../../{n}.DXF", b"%d" % n)[0] for n in range(MOST_KEPT + 1)]
    assert [each.name for each in tmp_path.rglob("*.*")] == ["part.dxf"] * MOST_KEPT
    assert uploads.find(keys[1]).path.read_bytes() == b"1"
    for key in (keys[0], "2", str(uploads.find(keys[1]).path)):
        with pytest.raises(BadInput, match="no longer has"):
            uploads.find(key)


@pytest.mark.slow
def test_the_new_routes_refuse_what_they_must(server, tmp_path):
    named = {"name": "secret name.dxf"}
    status, file = asked(server, "upload", named, plate())
    assert status == 200
    assert not [*server.scratch.rglob("*secret*")]
    for header in ({"Host": "other.invalid"}, {"Origin": "http://other.invalid"}):
        assert asked(server, "upload", named, b"0", **header)[0] == 403
        for route in ("survey", "answer", "archive", "restated"):
            assert asked(server, route, file, **header)[0] == 403
    assert asked(server, "upload", named)[0] == 405
    status, reply = asked(server, "upload", named, b"", **{"Content-Length": str(LARGEST + 1)})
    assert (status, "20 MB" in reply["error"]) == (413, True)
    assert asked(server, "upload", {"name": "part.dwg"}, b"0")[0] == 400
    (path := tmp_path / "other.dxf").write_bytes(plate())
    for change in ({"drawing": path}, {"upload": path}, {"specimen": "solid"}):
        assert asked(server, "survey", file | change)[0] == 400
    for name in ("a.dxf", "a.step"):
        damaged = asked(server, "upload", {"name": name}, b"This is no CAD file.")[1]
        error = asked(server, "survey", damaged)[1]["error"]
        assert f"is not a {name[2:].upper()} file" in error
        assert str(server.scratch) not in error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("limits", "said"), [(Limits(seconds=0.05), "0.05 s"), (Limits(max_memory=0.02), "0.02 GB")]
)
def test_reading_a_file_is_stopped_at_the_limits(limits, said, tmp_path):
    with serving(0, limits) as own:
        threading.Thread(target=own.serve_forever).start()
        file = asked(own, "upload", {"name": "a.step"}, step(tmp_path, split_bore).read_bytes())[1]
        error = asked(own, "survey", file)[1]["error"]
        own.shutdown()
    assert f"the calculator's limit of {said}" in error


def notch_table(browser):
    """Each notch's peak stress by FEM, once the field is drawn."""
    shown(browser, ".bands")
    lines = browser.find_elements("css selector", "#notches tbody tr")
    cells = ([e.text for e in each.find_elements("css selector", "th, td")] for each in lines)
    return {name: peak.removesuffix(" MPa") for name, peak, *_ in cells}


def assert_the_saved_config_repeats(browser, table, archive):
    browser.find_element("id", "save").click()
    WebDriverWait(browser, 60).until(lambda _: zipfile.is_zipfile(archive))
    shutil.unpack_archive(archive, folder := archive.with_suffix(""))
    assert "Verdict: PASS" in command(folder, "run")
    found = (each for each in rows(folder / "results" / "notches.csv") if each["solver"] == "fem")
    assert {e["notch"]: with_error(float(e["value"]), float(e["error"])) for e in found} == table


def assert_a_row_goes_to_its_notch(browser, name):
    browser.find_element("xpath", f"//div[@id='notches']//tr[th='{name}']/td").click()
    settle(browser)
    stage = box_of(browser, "#stage")
    rings = "[...document.querySelectorAll('.peak .ring')]"
    centre = "(ring) => [ring.cx.baseVal.value, ring.cy.baseVal.value]"
    centres = browser.execute_script(f"return {rings}.map({centre})")
    middle = stage["width"] / 2, stage["height"] / 2
    assert min(math.dist(each, middle) for each in centres) < 3
    assert shown(browser, "#pointed").text.startswith(name)


def assert_it_asked_only_its_server(browser, server):
    asked_for = "return performance.getEntriesByType('resource').map((each) => each.name)"
    assert all(each.startswith(server.home) for each in browser.execute_script(asked_for))
    if browser.name != "firefox":  # whose driver keeps no log
        assert [e for e in browser.get_log("browser") if e["level"] == "SEVERE"] == []


@pytest.mark.slow
def test_a_drawing_from_its_drop_to_its_saved_config(server, any_browser, tmp_path):
    (browser := any_browser).get(server.home)
    drop(browser, "bracket.dxf", example(tmp_path, "draw_bracket.py", "bracket.dxf").read_bytes())
    load_bracket(browser)
    assert len(browser.find_elements("css selector", ".marks .repair")) == 2
    browser.find_element("id", "solve").click()
    assert "sharp and re-entrant" in shown(browser, "#field-sharp_corners-error").text
    type_in(browser, "sharp_corners", "exclude\n")
    table = notch_table(browser)
    assert [*table] == ["knee", "lower-bolt", "upper-bolt", "notch-1", "eye"]
    typed = YAML(typ="safe").load(ROOT / "examples" / "drawing.yaml")["studies"]["bracket"]["set"]
    case = notchproof.solve(
        "outline", **typed | {"drawing": tmp_path / "bracket.dxf"}, solver="fem"
    )
    for name, shown_peak in table.items():  # the same part, so the meshes differ little
        peak = case.notches[name]["peak_stress"].value
        assert float(shown_peak.partition(" ")[0]) == pytest.approx(peak, rel=1e-3)
    whole = box_of(browser, ".region.chosen")["width"]
    assert_a_row_goes_to_its_notch(browser, "notch-1")
    assert box_of(browser, ".region.chosen")["width"] > 3 * whole
    assert_the_saved_config_repeats(browser, table, tmp_path / "bracket.zip")

    type_in(browser, "thickness", "12\n")
    assert float(notch_table(browser)["knee"].partition(" ")[0]) == pytest.approx(131.41, abs=0.02)
    browser.back()
    WebDriverWait(browser, 60).until(lambda _: "262.8" in shown(browser, "#notches").text)
    browser.refresh()
    assert notch_table(browser) == table
    assert_it_asked_only_its_server(browser, server)


@pytest.mark.slow
def test_a_step_assembly_from_its_file_to_its_saved_config(server, any_browser, tmp_path):
    def axes():
        settle(browser)
        return browser.execute_script("return document.querySelector('.axes').innerHTML")

    (browser := any_browser).get(server.home)
    shown(browser, "#file").send_keys(str(example(tmp_path, "draw_lever.py", "lever.step")))
    load_lever(browser)
    before = axes()
    ActionChains(browser).drag_and_drop_by_offset(shown(browser, "#stage"), 40, 10).perform()
    assert axes() != before
    assert len(browser.find_elements("class name", "entry")) == 2  # a drag picks nothing
    mark = box_of(browser, ".marks .support")
    ActionChains(browser).scroll_from_origin(
        ScrollOrigin.from_element(shown(browser, "#stage")), 0, 300
    ).perform()
    WebDriverWait(browser, 60).until(lambda _: box_of(browser, ".marks .support") != mark)

    browser.find_element("id", "solve").click()
    WebDriverWait(browser, 60).until(lambda _: re.match(r"\d+ s: ", shown(browser, "#status").text))
    shown(browser, "#progress button").click()
    assert shown(browser, "#status").text == "Cancelled."
    browser.find_element("id", "solve").click()
    table = notch_table(browser)
    assert len(table) == 4
    assert_a_row_goes_to_its_notch(browser, "eye")
    assert_the_saved_config_repeats(browser, table, tmp_path / "lever.zip")
    assert_it_asked_only_its_server(browser, server)


@pytest.mark.slow
def test_names_stay_text_and_a_file_that_is_too_large_is_told_its_limit(server, browser, tmp_path):
    def more(space):
        space.add_line((50, 0), (50, 100))

    browser.get(server.home)
    (large := tmp_path / "large.dxf").write_bytes(bytes(LARGEST + 1))
    shown(browser, "#file").send_keys(str(large))
    assert "the limit is 20 MB" in shown(browser, "#drop-error").text
    # ezdxf refuses to write such a layer's name.
    drop(browser, f"{MARKUP}.dxf", plate(more, "MARKUP").replace(b"MARKUP", MARKUP.encode()))
    shown(browser, "#loads")
    assert shown(browser, "#name").text == f"{MARKUP}.dxf"
    type_in(browser, "layer", MARKUP)
    assert MARKUP in WebDriverWait(browser, 60).until(
        lambda _: "other layers" in (text := shown(browser, "#remarks").text) and text
    )
    for point, role, typed in (
        ((20, 0), "Normal stress. A pressure is negative", {"normal_": "1"}),
        ((20, 100), "Normal stress that varies linearly", {"normal_0": "1", "normal_1": "1"}),
        ((20, 50), "", {"name": MARKUP}),
    ):
        click_at(browser, point, (40, 100))
        give(browser, role, **typed)
    browser.find_element("id", "solve").click()
    assert [*notch_table(browser)] == [MARKUP]
    browser.refresh()
    assert [*notch_table(browser)] == [MARKUP]
    assert len(browser.find_elements("css selector", ".entry .loads input")) == 3
    assert not browser.find_elements("css selector", "img")

    named = step(tmp_path, two_blocks).read_text()
    named = re.sub(r"Open CASCADE STEP\s+translator", MARKUP, named)
    browser.get(server.home)
    drop(browser, "blocks.step", named.encode())
    click_on(browser, "onerror")
    shown(browser, "#loads")
    assert MARKUP in shown(browser, "#field-part_at").text
    assert not browser.find_elements("css selector", "img")


def two_blocks(occ):
    occ.addBox(0, 0, 0, 10, 10, 10)
    occ.addBox(20, 0, 0, 10, 10, 5)
