"""One solve gives each notch the results that a solve of its own would."""

import json
import re

import numpy as np
import pytest

import notchproof
from notchproof import BadInput
from notchproof.api.solving import prepare
from notchproof.solvers.cases.results import _result
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate
from notchproof.solvers.interface.quantity import quantities

from support import agree, command, here, pulled, rectangle, rows, summary

MM = {"length": "mm", "stress": "MPa"}
LARGE, SMALL = {"centre": [0, 40], "radius": 6}, {"centre": [0, -40], "semi_axes": [3, 2]}
PLATE = {"boundary": pulled(100, 60, 240), "stress": 100}


def notches_of(**given):
    return prepare("outline", {"set": given}).only_entry.case.notches


@pytest.fixture(scope="module")
def named():
    holes = [LARGE | {"name": "eye"}, SMALL | {"name": "vent"}]
    fatigue = {"strength": 500, "critical_distance": 0.5}
    return notchproof.solve("outline", holes=holes, **PLATE, units=MM, fatigue=fatigue)


@pytest.mark.parametrize(("name", "place"), [("eye", 0), ("vent", 1)])
def test_a_named_notch_has_what_it_would_have_alone(named, name, place):
    holes = [each | {"notch": n == place} for n, each in enumerate((LARGE, SMALL))]
    fatigue = {"strength": 500, "critical_distance": 0.5}
    asked = {"quantities": "kt,peak_stress,least_stress", "solver": "fem"}
    alone = notchproof.solve("outline", holes=holes, **PLATE, units=MM, fatigue=fatigue, **asked)
    notch = named.notches[name]
    assert {each.solver for each in notch.results if each.status == "ok"} == {"fem", "bem"}
    assert all(
        agree(each, alone[each.quantity])
        for each in notch.results
        if each.quantity in asked["quantities"].split(",")
    )
    assert notch["peak_stress"].place.point[1] == pytest.approx(holes[place]["centre"][1], abs=0.1)
    assert [each.formula for each in notch.predictions] == [e.formula for e in alone.predictions]
    assert all(map(agree, notch.predictions, alone.predictions))


def test_the_cases_own_results_stay_those_of_the_whole_part(named):
    assert list(named.notches) == ["vent", "eye"]
    assert named["peak_stress"].value == pytest.approx(named.notches["vent"]["peak_stress"].value)
    assert len(named.results) == len({(each.solver, each.quantity) for each in named.results})
    printed = json.loads(json.dumps(named.to_dict()))["notches"]["eye"]
    assert printed["peak_stress"]["value"] == named.notches["eye"]["peak_stress"].value
    assert re.search(r"Notch +peak_stress by fem +peak_stress by bem +Peak at", str(named))
    assert re.search(r"kf at +critical-line", str(named))


def test_a_lightly_loaded_notch_converges_to_its_own_peak():
    bent = rectangle(60, 400, {"normal": [-1, 1]}, {"normal": [1, -1]})
    holes = [{"centre": [22, 90], "radius": 3}, {"centre": [0, -90], "radius": 0.6}]
    case = notchproof.solve("outline", boundary=bent, holes=holes, notches="all", quantities="kt")
    # On the neutral axis, Kirsch's hole has twice the bending stress at its edge.
    for each in case.notches["notch-2"].results:
        assert (each.status, each.error <= 1e-3 * each.value) == ("ok", True)
        assert each.value == pytest.approx(2 * 0.6 / 30, rel=2e-3)  # the plate is 50 holes wide


def test_a_notch_in_pure_compression_is_not_left_unconverged_by_rounding():
    case = prepare("outline", {"set": PLATE | {"holes": [LARGE]}}).only_entry.case
    for parts in np.random.default_rng(0).uniform(0, 2e-4, (200, 2)).tolist():
        zero = Estimate(0.0, ErrorParts(*parts), 0.7)
        result = _result(case, "fem", quantities()["peak_stress"], zero, "")
        assert (result.status, result.error) == ("ok", pytest.approx(result.allowed))


def test_which_pieces_make_a_notch():
    slot = [{"start": [-5, -2]}, {"line": [5, -2]}, {"arc": [5, 2], "radius": 2, "turn": "left"}]
    slot += [{"line": [-5, 2]}, {"arc": [-5, -2], "radius": 2, "turn": "left"}]
    rim = pulled(1, 60, 240)
    rim[2:3] = [{"line": [30, 0]}, {"line": [40, 0], "fillet": 2}, {"line": [40, 9], "fillet": 2}]
    rim[2], rim[5:5] = rim[2] | {"fillet": 2}, [{"line": [30, 9], "fillet": 2}, {"line": [30, 120]}]
    assert len(notches_of(boundary=rim, holes=[slot, LARGE], notches="all")) == 4  # not the convex
    twins = [each | {"name": "both"} for each in (LARGE, SMALL)]
    assert notches_of(**PLATE, holes=twins, notches="all") == ("both",)
    assert notches_of(**PLATE, holes=[[slot[0] | {"name": 7}, *slot[1:]]], notches="all") == ("7",)
    assert notches_of(**PLATE, holes=[LARGE, SMALL]) == ()
    one_end = {"set": PLATE | {"holes": [slot], "edges": [{"at": [7, 0], "name": "end"}]}}
    assert (
        "only a part of its hole" in prepare("outline", one_end).only_entry.case.specimen.notes()[0]
    )
    with pytest.raises(BadInput, match="a name makes it a notch, but it has `notch: false`"):
        notches_of(**PLATE, holes=[LARGE | {"name": "eye", "notch": False}])


@pytest.mark.slow
def test_a_number_does_not_take_a_users_name_and_a_higher_unnamed_peak_is_told():
    given = PLATE | {"holes": [LARGE | {"name": "notch-1"}, SMALL], "solver": "fem"}
    case = notchproof.solve("outline", **given, quantities="peak_stress", notches="all")
    assert list(case.notches) == ["notch-2", "notch-1"]
    assert "higher than that of any notch" in notchproof.solve("outline", **given).notes[0]
    line = notchproof.critical_distance(
        "outline", plain=300, notched=110, notch="notch-1", holes=given["holes"], **PLATE
    )["point"]
    kf = notchproof.solve(
        "outline", **given, quantities="kt", units=MM, fatigue={"critical_distance": line.value}
    ).notches["notch-1"]
    assert kf.predictions[1].value == pytest.approx(300 / 110, rel=1e-3)


@pytest.mark.parametrize(
    ("load", "end"), [("tension", {"normal": 1}), ("torsion", {"twist": [1, 0]})]
)
def test_a_round_outline_has_them_from_both_its_solvers(load, end):
    rim = [{"start": [0, -40]}, {"line": [20, -40], "support": "y"}, {"line": [20, -15]}]
    rim += [{"line": [15, -15], "fillet": 1, "name": "rear"}, {"line": [15, 0]}]
    rim += [{"line": [10, 0], "fillet": 2, "name": "front"}, {"line": [10, 40]}]
    rim += [{"line": [0, 40]} | end, {"line": [0, -40]}]
    given = {"boundary": rim, "section": "round", "load": load}
    study = notchproof.run_study("outline", set=given, quantities=["peak_stress"])
    assert not study.faults
    assert [(each["notch"], each["solver"]) for each in study.notches] == [
        *(("front", "fem"), ("front", "bfm"), ("rear", "fem"), ("rear", "bfm"))
    ]


def many_holes():
    holes = [
        {"centre": [x, y], "radius": 1} for x in range(-20, 21, 10) for y in range(-25, 26, 10)
    ]
    return {"boundary": pulled(1, 60, 80), "holes": holes}


@pytest.mark.slow
def test_fem_stands_alone_where_the_dense_matrix_will_not_fit_unless_that_is_named():
    study = notchproof.run_study("outline", set=many_holes() | {"notches": "all"})
    assert (study.faults, {each["solver"] for each in study.notches}) == ((), {"fem"})
    assert any("FEM stands alone" in each for each in study.notes)
    peaks = [each["peak_stress"] for each in study.cases[0].notches.values()]
    assert [each.value for each in peaks] == sorted((each.value for each in peaks), reverse=True)
    # By symmetry, the four holes in the corners have one peak.
    corners = [e for e in peaks if np.allclose(np.abs(e.place.point), [20, 25], atol=1.1)]
    assert (len(peaks), len(corners), all(agree(corners[0], e) for e in corners)) == (30, 4, True)
    (fault,) = notchproof.run_study("outline", set=many_holes(), solvers=["fem", "bem"]).faults
    assert "bem failed (kt): the mesh needs more than max_elements" in fault


def test_a_part_stands_as_it_was_drawn_with_its_notches_marked(named):
    axes = named.plot().axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("x", "y")
    places = {each.get_text(): each.xy for each in axes.texts}
    assert (places["eye"][1], places["vent"][1]) == pytest.approx((40, -40), abs=0.1)


def test_the_command_line_takes_lists(capsys):
    rim = "boundary=[{start: [0, 0]}, {line: [8, 0]}, {line: [8, 20]}, {line: [0, 20]}, "
    rim += "{line: [0, 0]}]"
    edges = (
        "edges=[{at: [4, 0], normal: 1}, {at: [4, 20], force: [0, 8]}, {at: [5, 10], name: 007}]"
    )
    words = "solve", "outline", rim, "holes=[{centre: [4, 10], radius: 1}]", "solver=fem"
    assert list(json.loads(here(capsys, *words, edges, "--json").out)["notches"]) == ["007"]
    assert "edges, line 1, column" in here(capsys, *words, "edges=[{at: [4", status=2).err


@pytest.mark.slow
def test_a_run_writes_them_and_its_baseline_holds_them(tmp_path):
    name = "=1+1 <b>"
    study = {"specimen": "outline", "set": PLATE | {"holes": [LARGE | {"name": name}, SMALL]}}
    study |= {"quantities": ["peak_stress"], "variables": {"notch": 3}}
    (tmp_path / "config.yaml").write_text(json.dumps({"studies": {"plate": study}}))
    assert name in command(tmp_path, "run")
    written = rows(tmp_path / "results" / "notches.csv")
    assert [(each["notch"], each["variable:notch"]) for each in written] == [("'" + name, "3")] * 2
    assert "=1+1 &lt;b&gt;" in (tmp_path / "results" / "report.html").read_text("utf-8")
    command(tmp_path, "accept")
    command(tmp_path, "diff", "baseline.csv", "results/notches.csv", "--strict")
    stored = (tmp_path / "baseline.csv").read_text("utf-8")
    (tmp_path / "baseline.csv").write_text(stored.replace(written[0]["value"], "300"), "utf-8")
    command(tmp_path, "run", status=1)
    (change,) = summary(tmp_path / "results")["changes"]
    assert change["title"] == f"peak_stress at {name} by fem"
