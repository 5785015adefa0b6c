"""The practice for real shafts, and the notch factor at every notch."""

import json

import numpy as np
import pytest

import notchproof
from notchproof import BadInput

from support import BAR, here

KIRSCH = {"width": 2e4, "semi_across": 1, "semi_along": 1}
STEEL = {"units": {"length": "mm", "stress": "MPa"}, "solver": "fem"}


def by_formula(case):
    return {each.formula: each for each in case.predictions}


def kirsch(depth):
    return 1 + (1 + depth) ** -2 / 2 + 3 * (1 + depth) ** -4 / 2


def test_din_743_by_hand():
    found = by_formula(
        notchproof.solve(
            "stepped-bar",
            solver="fem",
            quantities="kt,gradient",
            **BAR | {"large": 50, "small": 42, "radius": 5},
        )
    )
    root = 0.62 * 5 / 4 + 11.6 * 5 / 42 * (1 + 10 / 42) ** 2 + 0.2 * (5 / 4) ** 3 * 42 / 50
    assert found["din-743"].value == pytest.approx(1 + root**-0.5)
    assert found["din-gradient"].value == pytest.approx(2.3 / 5 * (1 + 1 / (4 * 0.8**0.5 + 2)))
    # Too gentle a gradient gives too little support, which is safe.
    assert found["din-gradient"].unsafe == (found["din-gradient"].deviation > 0)


def test_the_textbook_is_off_by_what_the_converged_rows_show():
    """Mainly because it leaves out the hoop stress."""
    case = notchproof.solve(
        "stepped-bar", moment=3e5, torque=2e5, solver="fem", **BAR | {"load": "combined"}
    )
    textbook = np.hypot(226.971, 3**0.5 * 55.9238)
    assert by_formula(case)["shigley-combined"].deviation == pytest.approx(
        textbook / 227.911 - 1, abs=1e-3
    )


def test_a_solid_bars_formulas_are_out_of_range_for_a_tube():
    tube = by_formula(
        notchproof.solve("stepped-bar", bore=24, solver="fem", quantities="kt", **BAR)
    )
    solid = notchproof.solve("stepped-bar", solver="fem", **BAR)
    assert tube.pop("solid-chart").value == pytest.approx(solid["kt"].value, abs=solid["kt"].error)
    assert not any(each.in_range for each in tube.values())
    assert by_formula(solid)["pilkey"].in_range


def test_support_factors_rest_on_the_solved_gradient_and_one_is_marked_unconfirmed():
    case = notchproof.solve(
        "holed-plate", fatigue={"strength": 600, "yield_strength": 400}, **KIRSCH, **STEEL
    )
    found, gradient = by_formula(case), 7 / 3
    stieler = 1 + 10 ** -(0.5 + 600 / 2700) * gradient**0.25
    assert found["stieler"].value == pytest.approx(3 / stieler, rel=1e-3)
    din = 1 + gradient**0.5 * 10 ** -(0.33 + 400 / 712)
    assert found["din-support"].value == pytest.approx(3 / din, rel=1e-3)
    assert "stieler (unconfirmed)" in str(case)
    assert {each.quantity for each in case.results} == {"kt", "kt_gross"}


def test_a_tiny_sharp_hole_does_not_hide_a_large_one():
    edges = [{"start": [-500, -500]}, {"line": [500, -500], "normal": 1}, {"line": [500, 500]}]
    edges += [{"line": [-500, 500], "normal": 1}, {"line": [-500, -500]}]
    holes = [{"centre": [0, 0], "radius": 1}, {"centre": [100, 0], "semi_axes": [0.08, 0.04]}]
    fatigue = {"critical_distance": 0.4, "strength": 600}
    case = notchproof.solve("outline", boundary=edges, holes=holes, fatigue=fatigue, **STEEL)
    found = by_formula(case)
    assert case["kt"].value == pytest.approx(5, rel=2e-3)
    assert found["critical-point"].value == pytest.approx(kirsch(0.2), rel=3e-3)
    assert found["critical-line"].value == pytest.approx(
        kirsch(np.linspace(0, 0.8, 10_001)).mean(), rel=3e-3
    )
    length = 0.0254 * (2070 / 600) ** 1.8
    assert found["peterson"].value == pytest.approx(1 + 2 / (1 + length / 1), rel=2e-3)


def test_the_critical_distance_of_kirschs_hole():
    found = notchproof.critical_distance(
        "holed-plate", plain=100 * kirsch(0.2), notched=100, **KIRSCH
    )
    # kt is on the net section, which is 1e-4 smaller, and moves L by six times that.
    assert abs(found["point"].value - 0.4) <= found["point"].error + 3e-4
    assert found["point"].error < 0.01
    mean = kirsch(np.linspace(0, 2 * found["line"].value, 10_001)).mean()
    assert mean == pytest.approx(kirsch(0.2), rel=3e-3)


def test_the_critical_distance_of_a_path_from_another_program(tmp_path, capsys):
    depths = np.linspace(0, 3, 61)
    path = tmp_path / "path.csv"
    path.write_text("depth,stress\n" + "".join(f"{d},{50 * kirsch(d)}\n" for d in depths))
    words = ["critical-distance", "--table", path, "--nominal", 50, "--notched", 100]
    found = json.loads(here(capsys, *words, "--plain", 100 * kirsch(0.22), "--json").out)
    assert abs(found["point"]["value"] - 0.44) <= found["point"]["error"] < 0.01
    mean = kirsch(np.linspace(0, 2 * found["line"]["value"], 10_001)).mean()
    assert mean == pytest.approx(kirsch(0.22), rel=2e-3)
    assert "no depth on the path" in here(capsys, *words, "--plain", 101, status=1).out
    assert "not below K_t" in here(capsys, *words, "--plain", 301, status=2).err


def test_limits_that_no_distance_fits_are_refused():
    with pytest.raises(BadInput, match="not below K_t"):
        notchproof.critical_distance("holed-plate", plain=310, notched=100, **KIRSCH)
    with pytest.raises(BadInput, match="swapped"):
        notchproof.critical_distance("holed-plate", plain=100, notched=200, **KIRSCH)
