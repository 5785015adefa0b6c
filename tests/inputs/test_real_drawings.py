"""What real drawings hold is repaired where it has one meaning, and else the choices are shown."""

import json
import math
import re

import ezdxf
import numpy as np
import pytest

import notchproof
from notchproof import BadInput
from notchproof.api.solving import prepare
from notchproof.meshes.geometry.curves import Arc, Line

from support import agree, here

CORNERS = [(-50, -100), (50, -100), (50, 100), (-50, 100)]
ENDS = [{"at": [0, 100], "normal": 1}, {"at": [0, -100], "normal": 1}]


def saved(folder, *steps):
    space = ezdxf.new(setup=["linetypes"]).modelspace()
    for draw in steps:
        draw(space)
    space.doc.saveas(path := folder / "a.dxf")
    return path


def entry(folder, *steps, **given):
    given = {"drawing": saved(folder, *steps), "edges": ENDS} | given
    return prepare("outline", {"set": given}).only_entry


def ring(points, shift=(0, 0), close=True):
    return lambda space: space.add_lwpolyline(np.add(points, shift).tolist(), close=close)


def circle(radius, centre=(0, 0)):
    return lambda space: space.add_circle(centre, radius)


def line(*ends):
    return lambda space: space.add_line(*ends)


def arc(radius, *angles):
    return lambda space: space.add_arc((0, 0), radius, *angles)


def facets(count, radii=(10, 10), digits=12, first=0.0, last=math.tau):
    turns = np.linspace(first, last, count + 1)
    return (np.column_stack([np.cos(turns), np.sin(turns)]) * radii).round(digits)


PLATE, HOLE = ring(CORNERS), circle(10)
FRAME = ring([(-90, -150), (200, -150), (200, 130), (-90, 130)])
SPLIT = ring([*CORNERS[:2], (50, 30), (50, 60), *CORNERS[2:], (-50, 60), (-50, 30)])
OVERLAPPING = [line(CORNERS[0], (50, -100)), line((50, -100), (50, 20)), line((50, -20), (50, 100))]


@pytest.mark.parametrize(
    ("drawn", "twin", "told"),
    [
        ([PLATE, HOLE, HOLE], [PLATE, HOLE], "Drawn twice"),
        ([PLATE, HOLE, arc(10.001, 20, 200), arc(10.001, 200, 20)], [PLATE, HOLE], "at most 0.001"),
        ([PLATE, HOLE, line((50, 0), (50, 100))], [PLATE, HOLE], "Drawn twice"),
        ([PLATE, HOLE, line((50, -100), (50, 140))], [PLATE, HOLE], "stray"),
        (
            [ring([*CORNERS[:2], (50, 99.98), *CORNERS[2:]]), HOLE],
            [PLATE, HOLE],
            "very short piece",
        ),
        ([PLATE, HOLE, arc(40, 30, 30.0015)], [PLATE, HOLE], "stray"),
        ([PLATE, HOLE, arc(40, 30, 80)], [PLATE, HOLE], "stray"),
        ([PLATE, HOLE, arc(12, 80, 350)], [PLATE, HOLE], "stray"),  # a thread's mark
        ([PLATE, HOLE, circle(12), circle(15)], [PLATE, HOLE], "countersink"),
        ([PLATE, HOLE, ring(CORNERS, (110, 0))], [PLATE, HOLE], r"region `part_at: \[-30, 0\]`"),
        (
            [PLATE, HOLE, FRAME, ring([(80, -150), (80, -120), (200, -120)], close=False)],
            [PLATE, HOLE],
            "1 other closed loop",
        ),
        (
            [SPLIT, HOLE, line((50, 30), (-50, 60)), line((50, 60), (-50, 30))],
            [SPLIT, HOLE],
            "2 straight lines .* as bend lines",
        ),
        (
            [
                ring([*CORNERS[:2], (50, 0), *CORNERS[2:], (-50, 0)]),
                arc(10, 0, 180),
                arc(10, 180, 0),
            ]
            + [line((10 * side, 0), (50 * side, 0)) for side in (1, -1)],
            [
                ring([*CORNERS[:2], (50, 0), *CORNERS[2:], (-50, 0)]),
                arc(10, 0, 180),
                arc(10, 180, 0),
            ],
            "as bend lines",
        ),
        (
            [*OVERLAPPING, ring([*CORNERS[2:], CORNERS[0]], close=False), HOLE],
            [ring([*CORNERS[:2], (50, -20), *CORNERS[2:]]), HOLE],
            "trimmed",
        ),
    ],
)
def test_what_has_one_meaning_is_repaired_with_a_note(drawn, twin, told, tmp_path):
    found, plain = entry(tmp_path, *drawn), entry(tmp_path, *twin)
    assert (found.case.id, plain.notes) == (plain.case.id, ())
    assert re.search(told, " ".join(found.notes))


@pytest.mark.parametrize(
    ("drawn", "given", "message"),
    [
        ([PLATE, HOLE, arc(40, 0, 200)], {}, "open at"),  # too large for a thread's mark
        ([PLATE, circle(5, (0, 50)), arc(10, 0, 350)], {}, "open at"),
        (
            [PLATE, circle(5, (0, 50)), ring([(0, 0), (9, 0), (9, 9), (0, 9)], close=False)],
            {},
            "open",
        ),
        ([PLATE, HOLE, lambda s: s.add_arc((55, 50), 10, 120, 240)], {}, "open at"),  # not trimmed
        ([ring(CORNERS, close=False), HOLE], {}, r"open at \(-50, -?100\)"),
        ([ring(CORNERS, close=False), HOLE, FRAME], {}, r"open at \(-50, -?100\)"),
        (
            [PLATE, HOLE],
            {"part_at": [70, 0]},
            r"lies in no closed region. Choose `part_at: \[-30, 0\]`",
        ),
        ([PLATE, HOLE, ring(CORNERS, (110, 0))], {"part_at": [110, 0]}, "on another region"),
        (
            [PLATE, HOLE, ring(CORNERS, (110, 0))],
            {"edges": [ENDS[0], {"at": [110, -100], "normal": 1}]},
            r"more than one. Choose `part_at: \[\S+, 0\]` \(100 × 200, . holes?\), or `part_at",
        ),
    ],
)
def test_what_has_two_is_refused_with_the_choices(drawn, given, message, tmp_path):
    with pytest.raises(BadInput, match=message):
        entry(tmp_path, *drawn, **given)


def test_the_loads_or_part_at_pick_a_part_that_has_no_holes_out_of_its_frame(tmp_path):
    def waisted(space):
        side = [(20, -100, 0), (20, -10, -0.4), (20, 10, 0), (20, 100, 0)]
        space.add_lwpolyline([*side, *((-x, -y, b) for x, y, b in side)], "xyb", close=True)

    alone = entry(tmp_path, waisted).case.id
    assert entry(tmp_path, waisted, FRAME).case.id == alone
    assert entry(tmp_path, waisted, FRAME, part_at=["0 mm", "2 + 3"]).case.id == alone
    pressed = entry(tmp_path, PLATE, HOLE, FRAME, edges=[{"at": [10, 0], "normal": -1}])
    assert pressed.case.specimen.size == 200


def test_a_fault_in_a_piece_of_a_file_is_placed_at_the_drawing(tmp_path):
    with pytest.raises(BadInput, match=r"^set\.drawing: .*sharp and re-entrant"):
        entry(tmp_path, PLATE, HOLE, ring([(-9, 50), (9, 50), (9, 55), (-9, 55)]))


def test_a_narrow_slit_is_not_one_line_drawn_twice(tmp_path):
    slit = ring([(-9, 50), (9, 50), (9, 50.02), (-9, 50.02)])
    found = entry(tmp_path, PLATE, HOLE, slit, sharp_corners="exclude")
    assert ([*map(len, found.case.specimen.drawn.loops)], found.notes) == ([4, 4, 2], ())


@pytest.mark.parametrize(("count", "digits"), [(16, 12), (72, 12), (72, 2), (720, 4)])
def test_a_faceted_circle_becomes_its_circle(count, digits, tmp_path):
    found = entry(tmp_path, PLATE, ring(facets(count, digits=digits)[:-1]))
    (hole,), rounding = found.case.specimen.drawing["holes"], max(10.0**-digits, 1e-6)
    assert [*hole["centre"], hole["radius"]] == pytest.approx([0, 0, 10], abs=rounding)
    moved = float(re.search(r"moved by at most (\S+), at", found.notes[-1])[1])
    assert moved == pytest.approx(10 * (1 - math.cos(math.pi / count)), rel=0.05, abs=rounding)


@pytest.mark.parametrize("count", [6, 8, 12])
def test_a_polygon_stays_one(count, tmp_path):
    with pytest.raises(BadInput, match="sharp and re-entrant"):
        entry(tmp_path, PLATE, ring(facets(count)[:-1]))


@pytest.mark.parametrize(("digits", "offset"), [(12, 0), (3, 0), (12, 0.1)])
def test_a_faceted_slot_becomes_two_arcs_and_their_tangents(digits, offset, tmp_path):
    """With an offset its lines leave the arcs beside the points of tangency, as a hull's do."""
    end = np.add(facets(12, (4, 4), 12, offset - math.pi / 2, math.pi / 2 + offset), [7.3, 0])
    hole = entry(
        tmp_path, PLATE, ring(np.vstack([end, -end]).round(digits))
    ).case.specimen.drawn.loops[1]
    curves = [each.segment.curve for each in hole]
    radii = [each.semi_axes[0] for each in curves if isinstance(each, Arc)]
    assert sum(isinstance(each, Line) for each in curves) == 2
    assert radii == pytest.approx([4] * len(radii), abs=2e-3)


def test_a_faceted_ellipse_becomes_a_spline_with_its_factor(tmp_path):
    asked = {"solver": "fem", "quantities": "kt_gross"}
    known = notchproof.solve(
        "holed-plate", width=100, length=200, semi_across=12, semi_along=8, **asked
    )
    path = saved(tmp_path, PLATE, ring(facets(64, (12, 8))[:-1]))
    case = notchproof.solve("outline", drawing=path, edges=ENDS, solver="fem", quantities="kt")
    assert "64 short lines became 1 spline" in case.notes[0]
    assert case["kt"].value == pytest.approx(known["kt_gross"].value, rel=1e-3)  # its accuracy


def test_a_pin_takes_a_circle_however_it_is_drawn(tmp_path):
    def as_spline(space):
        space.add_spline().apply_construction_tool(ezdxf.math.rational_bspline_from_arc(radius=10))

    edges = [{"at": [0, -100], "support": "y"}, {"at": [10, 0], "pin": [0, 50], "name": "eye"}]
    first, *others = (
        notchproof.solve(
            "outline",
            drawing=saved(tmp_path, PLATE, *hole),
            edges=edges,
            solver="fem",
            quantities="kt",
        )
        for hole in ([HOLE], [arc(10, 0, 180), arc(10, 180, 0)], [as_spline])
    )
    assert all(agree(each.notches["eye"]["kt"], first["kt"]) for each in others)


@pytest.mark.slow
def test_an_outline_may_have_5000_pieces():
    rim = [{"start": [100, 0]}, *({"line": [*each]} for each in facets(4999, (100, 100))[1:])]
    given = {"boundary": rim, "holes": [{"centre": [0, 0], "radius": 9, "normal": -1}]}
    assert len(prepare("outline", {"set": given}).only_entry.case.specimen.drawn.pieces) == 5001
    with pytest.raises(BadInput, match="5,001 pieces, which is more than the limit of 5,000"):
        prepare("outline", {"set": given | {"holes": given["holes"] * 2}})


def test_edges_lists_points_that_pick_their_pieces(tmp_path, capsys):
    path = saved(tmp_path, PLATE, HOLE, HOLE, FRAME, ring([(40, 80), (42, 80), (42, 82), (40, 82)]))
    found = json.loads(here(capsys, "edges", path, "--json", "--picture", tmp_path / "a.svg").out)
    part, frame = found["regions"]
    assert (part["size"], frame["size"], len(part["sharp_corners"])) == ([100, 200], [290, 280], 4)
    assert (
        "Drawn twice" in found["notes"][0],
        "hole 2" in (tmp_path / "a.svg").read_text("utf-8"),
    ) == (True, True)
    edges = [{"at": each["at"], "normal": each["piece"]} for each in part["pieces"]]
    edges[1:] = [
        {"at": part["pieces"][2]["at"], "support": "y"},
        {"at": part["holes"][0]["at"], "name": "eye"},
    ]
    given = {
        "drawing": path,
        "part_at": part["part_at"],
        "edges": edges,
        "sharp_corners": "exclude",
    }
    specimen = prepare("outline", {"set": given}).only_entry.case.specimen
    assert (specimen.resultants()[0].force_y, specimen.own_notches, specimen.notes()) == (
        -200,
        ("eye",),
        [],
    )


def test_edges_shows_a_drawing_that_is_no_outline(tmp_path, capsys):
    path = saved(tmp_path, ring(CORNERS, close=False))
    printed = here(capsys, "edges", path, "--picture", tmp_path / "a.png", status=2)
    assert "loose ends at (-50, -100), (-50, 100)" in printed.out
    assert (tmp_path / "a.png").stat().st_size
