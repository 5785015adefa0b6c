"""Only a zone round a singular point is left out of the search, and sharp corners are the user's
to exclude or to round."""

import math
import re

import pytest

import notchproof
from notchproof import BadInput
from notchproof.api.solving import prepare

from support import agree, pulled, rectangle

HOLE = {"centre": [0, 0], "radius": 10}
PEAK = {"quantities": "peak_stress"}
VEE = [{"start": [0, -40]}, {"line": [20, -40], "normal": 1}, {"line": [20, 40]}]
VEE += [{"line": [0, 40], "normal": 1}, {"line": [0, 2]}, {"line": [2, 0]}, {"line": [0, -2]}]
VEE += [{"line": [0, -40]}]


def square(side, x, y):
    return rectangle(side, side, {}, {}, x, y)


def specimen_of(**given):
    return prepare("outline", {"set": given}).only_entry.case.specimen


def test_the_refusal_lists_every_corner_and_names_both_choices():
    with pytest.raises(BadInput, match=r"`sharp_corners: exclude`.*`sharp_corners: R`") as refusal:
        specimen_of(boundary=pulled(1, 100, 200), holes=[HOLE, square(2, 41, 81)])
    assert all(f"({x}, {y})" in str(refusal.value) for x in (40, 42) for y in (80, 82))
    with pytest.raises(BadInput, match=r"unknown sharp_corners 'exlude'. Did you mean 'exclude'"):
        specimen_of(boundary=VEE, sharp_corners="exlude")


def test_far_corners_are_excluded_and_ranked():
    plate = {"boundary": pulled(1, 100, 400), "sharp_corners": "exclude"} | PEAK
    known = notchproof.solve("outline", holes=[HOLE], **plate)
    # One lies in the hole's shadow. So small a square changes the hole's stress by under 1e-4.
    case = notchproof.solve(
        "outline", holes=[HOLE, square(0.2, 0, 14), square(0.2, 0, 150)], **plate
    )
    assert [each.status for each in case.results] == ["ok", "ok"]
    assert all(
        each.value == pytest.approx(known["peak_stress"].value, rel=1e-3) for each in case.results
    )
    heights = [
        float(each) for each in re.findall(r"radius of 0.02 from \(\S+ (\S+)\)", case.notes[0])
    ]
    assert ([each > 100 for each in heights], known.notes) == ([True] * 4 + [False] * 4, ())


def test_rounded_corners_are_the_fillets_that_could_be_typed():
    plate = {"boundary": pulled(1, 100, 200), "solver": "fem"} | PEAK
    filleted = [each | {"fillet": 2} if "line" in each else each for each in square(12, 0, 0)]
    typed = notchproof.solve("outline", holes=[filleted], **plate)
    edges = [{"at": [6, 6], "name": "corner"}]
    case = notchproof.solve(
        "outline", holes=[square(12, 0, 0)], sharp_corners=2, edges=edges, **plate
    )
    assert agree(case.notches["corner"]["peak_stress"], typed["peak_stress"])
    assert "Rounded with a radius of 2: 4 sharp corners." in case.notes
    with pytest.raises(BadInput, match=r"no room for a fillet of radius 7.*A radius of \S+ fits"):
        specimen_of(boundary=plate["boundary"], holes=[square(12, 0, 0)], sharp_corners=7)


def test_a_corner_is_rounded_between_arcs_beside_a_mirror_and_under_a_pressure():
    lens = [
        {"start": [-4, 0]},
        *({"arc": [x, 0], "radius": 5, "turn": "left", "normal": -1} for x in (4, -4)),
    ]
    drawn = specimen_of(
        boundary=rectangle(40, 40, {}, {}), holes=[lens], sharp_corners="1 / 2"
    ).drawn
    assert max(abs(each.turn) for each in drawn.outline.joints()[4:]) < 1e-8
    assert {each.segment.traction.normal for each in drawn.loops[1]} == {(-1, -1)}
    half = [{"start": [2, 0]}, {"line": [20, 0], "support": "y"}, *VEE[2:6]]
    whole, mirrored = (
        notchproof.solve("outline", boundary=each, sharp_corners=0.5, solver="fem", **PEAK)
        for each in (VEE, half)
    )
    assert agree(whole["peak_stress"], mirrored["peak_stress"])


@pytest.mark.parametrize("direction", [{}, {"direction": [1, 0]}])
def test_a_crack_may_start_at_a_sharp_vee(direction):
    given = {"boundary": VEE, "mouth": [2, 0], "crack": 6} | direction
    results = notchproof.solve("outline", **given, quantities="k1").results
    assert [each.value for each in results] == pytest.approx([10.58] * 2, abs=0.01)  # as NGSolve's
    with pytest.raises(BadInput, match=r"sharp and re-entrant.*For K alone"):
        specimen_of(**given, holes=[{"centre": [10, 20], "radius": 1}])


def waist(radius):
    """Two arcs that run from the ends of a clamp."""
    side = {"radius": radius, "turn": "right"}
    rim = [{"start": [-20, 0]}, {"line": [20, 0], "support": "both"}, {"arc": [20, 40]} | side]
    return [
        *rim,
        {"line": [20, 80]},
        {"line": [-20, 80], "normal": 1},
        {"line": [-20, 40]},
        {"arc": [-20, 0]} | side,
    ]


def test_an_arc_that_ends_at_a_clamp_is_searched_outside_the_zone():
    case = notchproof.solve("outline", boundary=waist(30), **PEAK)
    assert agree(*case.results)
    assert 15 < case["peak_stress"].place.point[1] < 25  # at the waist
    assert "within 4 of a clamp's end at (-20, 0)" in case.notes[0]


def test_a_stress_that_only_rises_toward_a_zone_is_no_peak():
    """A beam whose sides are all but straight has its greatest stress at the clamp."""
    rim = waist(2000)
    rim[4] = {"line": [-20, 80], "force": [10, 0]}
    rim[-1] |= {"name": "side"}
    hole = {"centre": [0, 60], "radius": 1, "name": "vent"}
    for radius in (4, 1):
        case = notchproof.solve(
            "outline", boundary=rim, holes=[hole], singular_zone=radius, solver="fem", **PEAK
        )
        (note,) = (each for each in case.notes if "rises toward a singular point, which" in each)
        beside = float(
            re.search(rf"about (\S+) at a radius of {radius} from a clamp's end", note)[1]
        )
        assert beside > 1.5 * case["peak_stress"].value
        assert case["peak_stress"].place.point[1] > 30


def test_a_loaded_arc_with_a_step_at_each_end_has_its_peak_found():
    """Half of a hole is pulled outward, and its peak lies in the middle of that half."""
    half = {"centre": [0, 0], "turn": "left"}
    hole = [{"start": [1, 0]}, {"arc": [-1, 0], "normal": -1} | half, {"arc": [1, 0]} | half]
    rim = rectangle(8, 11.2, {"support": "y"}, {}, y=-4.4)
    case = notchproof.solve("outline", boundary=rim, holes=[hole], accuracy="1%", **PEAK)
    assert agree(*case.results)
    assert case["peak_stress"].place.point[1] > 0.1
    assert f"within {math.pi / 10:.3g} of a step in the load" in case.notes[0]


def test_a_round_body_with_a_sharp_corner_is_left_to_fem():
    rim = [
        {"start": [0, -9]},
        {"line": [9, -9], "support": "y"},
        {"line": [9, -4]},
        {"line": [7, -4]},
    ]
    rim += [{"line": [7, 0]}, {"line": [4, 0], "fillet": 1}, {"line": [4, 9]}]
    rim += [{"line": [0, 9], "normal": 1}, {"line": [0, -9]}]
    case = notchproof.solve(
        "outline", boundary=rim, section="round", sharp_corners="exclude", **PEAK
    )
    assert [each.solver for each in case.results] == ["fem"]
    assert any("FEM stands alone" in each for each in case.notes)
