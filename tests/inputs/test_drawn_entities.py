"""A drawing is read as a CAD program shows it, and what is left out of it is told."""

import math

import ezdxf
import numpy as np
import pytest
import scipy
from ezdxf.math import closed_uniform_bspline

import notchproof
from notchproof import BadInput
from notchproof.api.solving import prepare
from notchproof.meshes.geometry.curves import polyline

CORNERS = [(-50, -100), (50, -100), (50, 100), (-50, 100)]
ENDS = [{"at": [0, 100], "normal": 1}, {"at": [0, -100], "normal": 1}]


def entry(folder, draw, version="R2010", **given):
    """Of a plate with one hole, and what `draw` adds."""
    document = ezdxf.new(version, setup=["linetypes"], units=0)
    space = document.modelspace()
    space.add_polyline2d(CORNERS, close=True)
    space.add_circle((0, 70), 5)
    draw(space)
    document.saveas(path := folder / "a.dxf")
    return (
        prepare("outline", {"set": {"drawing": path, "edges": ENDS} | given}).studies[0].entries[0]
    )


def in_blocks(space, draw, *placings):
    """From the innermost outward."""
    draw(inner := space.doc.blocks.new("0"))
    for n, placing in enumerate(placings, 1):
        outer = space if n == len(placings) else space.doc.blocks.new(str(n))
        outer.add_blockref(inner.name, (0, 0), placing)
        inner = outer


def circle(**attributes):
    return lambda space: space.add_circle((0, 0), 5, attributes)


def nested(draw, *placings):
    return lambda space: in_blocks(space, draw, *placings)


def ellipse(space):
    return space.add_ellipse((0, 0), (10, 0), 0.5)


def in_rows(space):
    space.doc.blocks.new("hole").add_circle((0, 0), 3)
    space.doc.blocks.new("row").add_blockref("hole", (-10, 0)).grid((1, 2), (0, 20))
    space.add_blockref("row", (0, 0), {"xscale": 2, "yscale": 2})


def with_marks(space):
    circle(layer="Center hole")(space)
    for end in ((9, 0), (0, 9), (-9, 0)):
        space.add_line((0, 0), end, {"layer": "Center hole"})


@pytest.mark.parametrize(
    ("draw", "twin"),
    [
        (nested(circle(), {"rotation": 45}, {"xscale": 2}), ellipse),
        (nested(circle(), {"rotation": 90}, {"xscale": -2}), ellipse),
        (nested(circle(), {"yscale": 2}, {"rotation": 30}, {"rotation": 60}), ellipse),
        (in_rows, lambda space: [space.add_circle((x, 0), 6) for x in (-20, 20)]),
        (lambda space: ellipse(space).dxf.set("end_param", float(np.float32(math.tau))), ellipse),
        (lambda space: space.add_arc((0, 0), 5, 0, 360.00001), circle()),
        (circle(layer="CENTER_HOLE"), circle()),
        (circle(layer="axis-pin"), circle()),
        (with_marks, circle()),
    ],
)
def test_it_is_its_plain_twin(draw, twin, tmp_path):
    one, other = (entry(tmp_path, each).case.specimen.drawing["holes"] for each in (draw, twin))
    assert sorted(one, key=str) == sorted(other, key=str)


def test_a_sheared_arc_keeps_its_ends(tmp_path):
    def slot(space):
        space.add_lwpolyline([(3, -6, 0), (3, 6, 1), (-3, 6, 0), (-3, -6, 1)], "xyb", close=True)

    drawn = entry(tmp_path, nested(slot, {"rotation": 30}, {"xscale": 2})).case.specimen.drawn
    loop = max(drawn.loops[1:], key=len)
    points = np.vstack([polyline(each.segment.curve) for each in loop]) / [2, 1]
    x, y = ((z := points @ [1, 1j] * np.exp(-1j * math.pi / 6)).real, z.imag)
    assert np.hypot(x, (np.abs(y) - 6).clip(0)) == pytest.approx(3, abs=1e-6)


def frozen(space):
    space.doc.layers.add("old").freeze()
    in_blocks(space, circle(layer="holes"), {"layer": "old"})


def own_dashes(space):
    space.doc.linetypes.add("Typ 3", [0.6, 0.5, -0.1])
    circle(linetype="Typ 3")(space)


@pytest.mark.parametrize(
    ("draw", "why"),
    [
        (circle(invisible=1), "1 circle marked invisible"),
        (nested(circle(), {}, {"invisible": 1}), "1 circle marked invisible"),
        (
            lambda s: s.add_lwpolyline([(-9, 0, 1), (9, 0, 1)], "xyb", close=True).dxf.set(
                "invisible", 1
            ),
            "1 polyline marked invisible",
        ),
        (nested(circle(linetype="BYBLOCK"), {"linetype": "CENTER"}), "line type CENTER"),
        (circle(linetype="DASHED"), "line type DASHED"),
        (own_dashes, "line type Typ 3"),
        (circle(layer="Centerline (ISO)"), "by its name"),
        (circle(layer="A-ANNO-DIMS"), "by its name"),
        (circle(layer="HIDDEN"), "by its name"),
        (frozen, "frozen layer old"),
        (lambda space: space.add_3dface([(0, 0), (1, 0), (1, 1)]), "1 3dface that we do not read"),
    ],
)
def test_what_is_left_out_is_told(draw, why, tmp_path):
    found = entry(tmp_path, draw)
    assert found.case.id == entry(tmp_path, lambda _: None).case.id
    (note,) = found.notes
    assert "Left out:" in note
    assert why in note


def test_dashes_are_read_where_the_outline_needs_them(tmp_path):
    def half_dashed(space):
        space.add_arc((0, 0), 5, 0, 180)
        space.add_arc((0, 0), 5, 180, 360, dxfattribs={"linetype": "DASHED"})

    found = entry(tmp_path, half_dashed)
    assert len(found.case.specimen.drawn.loops) == 3
    assert "are read too" in found.notes[0]


def test_a_region_is_refused(tmp_path):
    from ezdxf.acis import api as acis
    from ezdxf.render import forms

    def region(space):
        acis.export_dxf(space.add_region(), [acis.body_from_mesh(forms.cube())])

    with pytest.raises(BadInput, match="REGION on the layer 0, which may be a hole"):
        entry(tmp_path, region)


def test_a_layers_name_may_be_stored_in_escapes(tmp_path):
    def on_layer(space):
        for each in space:
            each.dxf.layer = "ΟΠΗ"

    assert (
        entry(tmp_path, on_layer, "R2000", layer="οπη").case.id == entry(tmp_path, on_layer).case.id
    )


def distance_of_hole(found, points):
    """The greatest, of points from the hole about the origin."""
    outline = found.case.specimen.drawn.outline
    return max(outline.nearest(each)[2] for each in points)


def test_a_spline_fit_polyline_is_its_spline(tmp_path):
    frame = [(15, 15), (-15, 15), (-15, -15), (15, -15)]
    curve = closed_uniform_bspline(frame, order=4)
    along = [each.vec2 for each in curve.points(np.linspace(*np.take(curve.knots(), [3, -4]), 33))]

    def draw(space):
        line = space.add_polyline2d([], close=True, dxfattribs={"flags": 4, "smooth_type": 6})
        line.append_vertices(frame[:1], {"flags": 16})
        line.append_vertices(along[:-1], {"flags": 8})
        line.append_vertices(frame[1:], {"flags": 16})

    assert distance_of_hole(entry(tmp_path, draw, "R12"), [*map(tuple, along)]) < 1e-5


@pytest.mark.parametrize("count", [3, 5])
def test_a_closed_spline_through_few_points_is_the_periodic_cubic(count, tmp_path):
    turns = np.arange(count + 1) % count * math.tau / count
    ring = 12 * np.column_stack([np.cos(turns), np.sin(turns)])
    cubic = scipy.interpolate.CubicSpline(range(count + 1), ring, bc_type="periodic")
    found = entry(tmp_path, lambda space: setattr(space.add_spline(ring[:-1]), "closed", True))
    assert distance_of_hole(found, cubic(np.linspace(0, count, 50))) < 1e-4


def test_a_drawing_far_from_the_origin_is_the_same_part(tmp_path):
    def peak(x):
        space = ezdxf.new().modelspace()
        space.add_lwpolyline([(x + a / 10, b / 10) for a, b in CORNERS], close=True)
        space.add_circle((x + 0.123456, 0), 0.3)
        space.doc.saveas(tmp_path / "a.dxf")
        ends = [{"at": [x, y], "normal": 1} for y in (10, -10)]
        return notchproof.solve("outline", drawing=tmp_path / "a.dxf", edges=ends, solver="fem")[
            "kt"
        ]

    near, far = peak(0), peak(1e8)
    assert abs(far.value - near.value) <= far.error
