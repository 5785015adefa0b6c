"""A part from a DXF file, or through measured points, is the part that was typed."""

import itertools
import json
import math
import random
import re

import ezdxf
import numpy as np
import pytest

import notchproof
from notchproof import BadInput
from notchproof.api.solving import prepare
from notchproof.inputs.dxf.survey import survey

from support import command, rows

ENDS = [{"at": [0, 40], "normal": 1}, {"at": [0, -40], "normal": 1}]
CORNERS = [(-10, -40), (10, -40), (10, 40), (-10, 40)]
PLATE = {"width": 20, "semi_across": 4, "semi_along": 2, "length": 80}
FRAME = [{"start": [-10, -40]}, *({"line": [*each]} for each in CORNERS[1:] + CORNERS[:1])]
SHOULDER = [{"start": [0, -30]}, {"line": [10, -30], "support": "y"}, {"line": [10, 0]}]
SHOULDER += [{"line": [6, 0], "fillet": 2}, {"line": [6, 30]}, {"line": [0, 30], "normal": 1}]
SHOULDER += [{"line": [0, -30], "support": "x"}]
HELD = [
    {"at": [5, -30], "support": "y"},
    {"at": [0, 0], "support": "x"},
    {"at": [3, 30], "normal": 1},
]


def saved(path, draw):
    document = ezdxf.new(setup=True)
    draw(document.modelspace())
    document.saveas(path)
    return path


def case_of(**given):
    return prepare("outline", {"set": given}).studies[0].entries[0]


def agrees(case, known):
    """Both solvers, within their error bars and 1e-4 for a curve that only runs through points."""
    found = [each for each in case.results if each.quantity == "kt"]
    assert [each.status for each in found] == ["ok"] * 2
    return all(
        abs(each.value - known.value) <= each.error + known.error + 1e-4 * known.value
        for each in found
    )


@pytest.fixture(scope="module")
def ellipse():
    return notchproof.solve("holed-plate", accuracy="0.01%", solver="fem", **PLATE)["kt_gross"]


def shoulder(space, how="lines", seed=0, jitter=0.0):
    random_ = random.Random(seed)
    points = [(8, 0), (10, 0), (10, -30), (0, -30), (0, 30), (6, 30), (6, 2)]
    if how == "polyline":
        space.add_lwpolyline([*points[:-1], (6, 2, math.tan(math.pi / 8))], "xyb", close=True)
        return
    lines = [random_.sample(pair, 2) for pair in itertools.pairwise(points)]
    for start, end in random_.sample(lines, len(lines)):
        space.add_line(start, [each + random_.uniform(-jitter, jitter) for each in end])
    if how == "from below":
        space.add_arc((-8, 2), 2, 270, 360, dxfattribs={"extrusion": (0, 0, -1)})
    else:
        space.add_arc((8, 2), 2, 180, 270)


def in_a_block(space):
    shoulder(space.doc.blocks.new("part", base_point=(0, 0)), "polyline")
    space.doc.blocks.new("mirrored").add_blockref("part", (4, 1), {"xscale": -2, "yscale": 2})
    space.add_blockref("mirrored", (2, -0.5), {"xscale": -0.5, "yscale": 0.5})


def annotated(space):
    shoulder(space, seed=3)
    space.add_line((10, 0), (10, -30))  # a second time
    space.add_text("Ø20")
    space.add_linear_dim((0, -35), (0, -30), (10, -30)).render()
    space.add_hatch().paths.add_polyline_path([(1, 1), (2, 1), (2, 2)])
    space.add_line((0, -40), (0, 40), {"linetype": "CENTER"})
    space.add_line((-5, 5), (15, 5))
    space.doc.layers.add("old").off()
    space.add_circle((3, 3), 1, {"layer": "old"})


@pytest.mark.parametrize(
    "draw",
    [
        lambda space: shoulder(space, seed=1),
        lambda space: shoulder(space, "polyline"),
        lambda space: shoulder(space, "from below"),
        lambda space: shoulder(space, seed=2, jitter=0.004),
        in_a_block,
        annotated,
    ],
)
def test_a_shape_has_one_id_however_it_is_drawn(draw, tmp_path):
    one, other = (
        case_of(drawing=saved(tmp_path / f"{n}.dxf", each), edges=HELD)
        for n, each in enumerate((shoulder, draw))
    )
    assert one.case.id == other.case.id


def test_a_drawn_shoulder_is_the_typed_one_and_closed_gaps_are_told(tmp_path):
    path = saved(tmp_path / "a.dxf", lambda space: shoulder(space, jitter=0.004))
    case = notchproof.solve("outline", drawing=path, edges=HELD)
    assert agrees(case, notchproof.solve("outline", boundary=SHOULDER)["kt"])
    assert re.search(
        r"Gaps of rounding size were closed. An end moved by at most 0\.00", case.notes[0]
    )


def as_spline(space):
    space.add_spline().apply_construction_tool(
        ezdxf.math.rational_bspline_from_ellipse(
            ezdxf.math.ConstructionEllipse((0, 0), (4, 0), ratio=0.5)
        )
    )


def by_fit_points(space):
    angles = np.linspace(0, 2 * np.pi, 36, endpoint=False)
    space.add_spline(np.column_stack([4 * np.cos(angles), 2 * np.sin(angles)])).closed = True


def in_a_stretched_block(space):
    space.doc.blocks.new("hole").add_circle((0, 0), 1)
    space.add_blockref("hole", (0, 0), {"xscale": 2, "yscale": 4, "rotation": 90})


def in_two_arcs(space):
    space.add_ellipse((0, 0), (4, 0), 0.5, 1, 2)
    space.add_ellipse((0, 0), (4, 0), 0.5, -1, 2 * math.pi - 2, {"extrusion": (0, 0, -1)})


@pytest.mark.parametrize(
    "hole",
    [
        lambda space: space.add_ellipse((0, 0), (4, 0), 0.5),
        as_spline,
        by_fit_points,
        in_a_stretched_block,
        in_two_arcs,
    ],
)
def test_an_elliptical_hole(hole, ellipse, tmp_path):
    path = saved(
        tmp_path / "a.dxf", lambda space: (space.add_lwpolyline(CORNERS, close=True), hole(space))
    )
    assert agrees(notchproof.solve("outline", drawing=path, edges=ENDS, quantities="kt"), ellipse)


def test_an_edge_takes_a_whole_circle_and_a_load_that_varies_runs_from_the_least_x(tmp_path):
    path = saved(
        tmp_path / "a.dxf",
        lambda space: (space.add_circle((0, 0), 20), space.add_circle((0, 0), 10)),
    )
    tube = notchproof.solve(
        "outline",
        drawing=path,
        edges=[{"at": [10, 0], "normal": -30}],
        solver="bem",
        quantities="kt",
    )["kt"]
    assert abs(tube.value - 50) <= tube.error  # Lamé
    bent = [each | {"normal": [-1, 1]} for each in ENDS]
    specimen = case_of(
        boundary=FRAME, holes=[{"centre": [0, 0], "radius": 1}], edges=bent
    ).case.specimen
    assert [each.moment for each in specimen.resultants()] == pytest.approx([400 / 6, -400 / 6])


@pytest.mark.parametrize(("count", "digits"), [(40, 15), (160, 4)])
def test_points_on_a_smooth_hole_give_its_factor(count, digits, ellipse):
    angles = np.linspace(0.3, 0.3 + 2 * np.pi, count, endpoint=False)
    points = np.column_stack([4 * np.cos(angles), 2 * np.sin(angles)]).round(digits)
    case = notchproof.solve(
        "outline", boundary=FRAME, holes=[{"curve": points}], edges=ENDS, quantities="kt"
    )
    assert not case.notes
    # Rounding to 4 digits leaves the curvature at the tip open by about a part in 1,000.
    assert (
        agrees(case, ellipse)
        if digits > 9
        else case["kt"].value == pytest.approx(ellipse.value, rel=1e-3)
    )


def test_a_curve_meets_its_neighbours_and_its_mirror_image_smoothly(ellipse):
    angles = np.linspace(np.pi / 2, 0, 16)
    quarter = [
        {"start": [0, 2]},
        {"curve": np.column_stack([4 * np.cos(angles), 2 * np.sin(angles)])[1:].round(12)},
    ]
    quarter += [
        {"line": [10, 0], "support": "y"},
        {"line": [10, 40]},
        {"line": [0, 40], "normal": 1},
    ]
    assert agrees(
        notchproof.solve("outline", boundary=[*quarter, {"line": [0, 2], "support": "x"}]), ellipse
    )

    angles = np.linspace(0, np.pi / 2, 12)[1:]
    fillet = np.column_stack([8 - 2 * np.sin(angles), 2 - 2 * np.cos(angles)]).round(12)
    measured = [*SHOULDER[:3], {"line": [8, 0]}, {"curve": fillet}, *SHOULDER[4:]]
    for section in ("flat", "round"):
        known = notchproof.solve("outline", boundary=SHOULDER, section=section)["kt"]
        assert agrees(notchproof.solve("outline", boundary=measured, section=section), known)


def test_a_closed_spline_keeps_its_corner(tmp_path):
    def drop(space):
        space.add_lwpolyline(CORNERS, close=True)
        space.add_open_spline([(4, 0), (0, 3), (-4, 2), (-4, -2), (0, -3), (4, 0)])

    with pytest.raises(BadInput, match=r"the corner at \(4, 0\) is sharp and re-entrant"):
        case_of(drawing=saved(tmp_path / "a.dxf", drop), edges=ENDS)


def test_coarsely_rounded_points_get_a_note():
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    hole = {"curve": np.column_stack([4 * np.cos(angles), 2 * np.sin(angles)]).round(2)}
    assert (
        "rounded to 0.01"
        in case_of(boundary=FRAME, holes=[hole], edges=ENDS).case.specimen.notes()[0]
    )


def test_too_few_points_get_a_note():
    hole = {"curve": [[4, 0], [1, 2], [-4, 0], [-1, -1], [2, -2]]}
    assert (
        "too few or too noisy"
        in case_of(boundary=FRAME, holes=[hole], edges=ENDS).case.specimen.notes()[0]
    )


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (
            lambda space: space.add_lwpolyline(CORNERS),
            r"the outline is open at \(-10, -?40\), \(-10, -?40\)",
        ),
        (
            lambda space: space.add_lwpolyline([(0, 0), (4, 4), (4, 0), (0, 4)], close=True),
            r"crosses or touches itself at \(2, 2\)",
        ),
        (
            lambda space: (
                shoulder(space),
                space.add_arc((4, -15), 2, 0, 300, True, {"layer": "B"}),
            ),
            r"open at \(6, -15\).*layers 0, B",
        ),
        (
            lambda space: (shoulder(space), space.add_circle((10, -15), 2)),
            r"crosses or touches itself at \(10, -1[37]",
        ),
    ],
)
def test_a_drawing_that_is_no_outline_gets_coordinates_and_a_picture(draw, message, tmp_path):
    (tmp_path / "a.faults.svg").write_text("the user's own")
    with pytest.raises(BadInput, match=rf"a\.dxf: .*{message}.*a\.faults-2\.svg"):
        case_of(drawing=saved(tmp_path / "a.dxf", draw), edges=HELD)
    assert "<circle" in (tmp_path / "a.faults-2.svg").read_text()
    assert (tmp_path / "a.faults.svg").read_text() == "the user's own"


def test_other_bad_drawings(tmp_path):
    with pytest.raises(BadInput, match="cannot read this drawing") as missing:
        survey(tmp_path / "gone.dxf", None)
    assert str(missing.value).count("gone.dxf") == 1
    path = saved(
        tmp_path / "a.dxf",
        lambda space: (shoulder(space), space.add_circle((50, 0), 1, {"layer": "B"})),
    )
    (tmp_path / "b.dxf").write_text("no drawing")
    assert case_of(drawing=path, layer=0, edges=HELD)
    for given, message in (
        ({"layer": "C"}, "unknown layer 'C'"),
        ({"layer": "0", "boundary": SHOULDER}, "but not both"),
        (
            {"layer": "0", "edges": [{"at": [10, 0], "normal": 1}]},
            "edge 1: .* as near to one piece as to another",
        ),
        ({"layer": "0", "edges": [*HELD, HELD[2]]}, "edge 4: .* already has its load"),
        ({"drawing": tmp_path / "b.dxf"}, "b.dxf: (this is not a DXF file|it has no lines)"),
        ({"drawing": tmp_path / "c.dxf"}, "there is no file"),
    ):
        with pytest.raises(BadInput, match=message):
            case_of(**{"drawing": path, "edges": HELD} | given)


@pytest.mark.slow
def test_a_changed_drawing_reruns_and_a_moved_one_does_not(tmp_path):
    def run(file):
        study = {"specimen": "outline", "set": {"edges": HELD}, "sweep": {"drawing": [file]}}
        study |= {"solvers": "fem", "quantities": "kt"}
        (tmp_path / "config.yaml").write_text(json.dumps({"studies": {"part": study}}))
        command(tmp_path, "run")
        (row,) = rows(tmp_path / "results" / "results.csv")
        return row["case"], float(row["value"])

    saved(tmp_path / "a.dxf", shoulder)
    first = run("a.dxf")
    (tmp_path / "parts").mkdir()
    (tmp_path / "a.dxf").rename(tmp_path / "parts" / "b.dxf")
    assert run("parts/b.dxf") == first
    saved(
        tmp_path / "parts" / "b.dxf", lambda space: (shoulder(space), space.add_circle((3, 15), 1))
    )
    assert run("parts/b.dxf")[1] > 1.5 * first[1]
