"""An outline that was read off a drawing is the part that the drawing shows."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import notchproof
from notchproof import BadInput
from notchproof.meshes.specimens.user_outline import UserOutline


def notch(radius=3, flank=30, digits=None, by="centre"):
    """A V notch's quarter. Its flank, at that angle to x, is tangent to its root."""
    cos, sin = math.cos(math.radians(flank)), math.sin(math.radians(flank))
    x, y = 15 + radius * (1 - sin), radius * cos
    tangent, mouth = [x, y], [30, y + (30 - x) * sin / cos]
    if digits:
        tangent, mouth = ([round(each, digits) for each in point] for point in (tangent, mouth))
    arc = {"centre": [15 + radius, 0]} if by == "centre" else {"radius": radius, "turn": "right"}
    return [
        {"start": [0, 0]},
        {"line": [15, 0], "support": "y"},
        {"arc": tangent} | arc,
        {"line": mouth},
        {"line": [30, 120]},
        {"line": [0, 120], "normal": 1},
        {"line": [0, 0], "support": "x"},
    ]


@pytest.mark.parametrize(("by", "flank"), [("centre", 30), ("radius", 28)])
def test_a_rounded_notch_has_the_exact_ones_factor_and_a_note(by, flank):
    exact = notchproof.solve("outline", boundary=notch(flank=flank), solver="fem")
    rounded = notchproof.solve(
        "outline", boundary=notch(flank=flank, digits=2, by=by), solver="fem"
    )
    # The flank's angle moves by 0.02°, to which K_t is all but blind.
    assert abs(rounded["kt"].value - exact["kt"].value) <= exact["kt"].error + rounded["kt"].error
    assert not exact.notes
    assert "The end of piece 3 of the boundary was moved by 0.00" in rounded.notes[0]


@given(
    radius=st.sampled_from([2, 2.5, 3, 5, 8]),
    flank=st.integers(5, 60),
    digits=st.integers(1, 3),
    by=st.sampled_from(["centre", "radius"]),
)
def test_a_repaired_arc_keeps_its_radius_and_its_tangents(radius, flank, digits, by):
    drawing = UserOutline.build({"boundary": notch(radius, flank, digits, by)}).drawn
    ((_, arc),) = drawing.outline.notch_segments
    if drawing.notes:
        turns = [each.turn for each in drawing.outline.joints() if arc in (each.before, each.after)]
        assert turns == pytest.approx([math.pi / 2, 0], abs=1e-9)
        assert arc.curve.semi_axes[0] == pytest.approx(radius, rel=1e-9)


def test_two_arcs_a_rounded_centre_and_a_hole():
    """An S bend whose radii are 3 and 4, and a slanted slot."""
    edge = [{"start": [0, -20]}, {"line": [12, -20], "support": "y"}, {"line": [12, 0]}]
    edge += [{"arc": [11.14, 2.1], "centre": [9, 0]}, {"arc": [10, 4.9], "centre": [14, 4.9]}]
    edge += [{"line": [10, 30]}, {"line": [0, 30], "normal": 1}, {"line": [0, -20], "support": "x"}]
    slot = [{"start": [4.5, -9.87]}, {"line": [6.23, -8.87]}]
    slot += [{"arc": [5.23, -7.13], "centre": [5.73, -8], "turn": "left"}, {"line": [3.5, -8.13]}]
    slot += [{"arc": [4.5, -9.87], "centre": [4, -9], "turn": "left"}]
    drawing = UserOutline.build({"boundary": edge, "holes": [slot]}).drawn
    smooth = [
        each.turn for each in drawing.outline.joints() if each.before.notch or each.after.notch
    ]
    assert smooth == pytest.approx([0] * 7, abs=1e-9)
    radii = sorted(each.curve.semi_axes[0] for _, each in drawing.outline.notch_segments)
    assert radii == pytest.approx([1, 1, 3, 4], abs=0.01)


@pytest.mark.parametrize(
    ("end", "repaired"), [([16.4975, 2.6025], True), ([16.48, 2.62], False), ([17, 3], False)]
)
def test_a_miss_is_repaired_up_to_two_thousandths_of_the_radius(end, repaired):
    (edge := notch())[2]["arc"] = end
    if repaired:
        assert UserOutline.build({"boundary": edge}).notes()
    else:
        with pytest.raises(BadInput, match=r"piece 3 .* misses the arc .* more than rounding"):
            UserOutline.build({"boundary": edge})


def test_a_real_corner_stays_one():
    (edge := notch(digits=2))[3]["line"] = [30, 2.6 + 13.5 * math.tan(math.radians(20))]
    with pytest.raises(BadInput, match="sharp and re-entrant"):
        UserOutline.build({"boundary": edge})
