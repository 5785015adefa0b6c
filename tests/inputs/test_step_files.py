"""A user's own solid, from STEP files as gmsh's OpenCASCADE writes them."""

import itertools
import json
import math
import re

import numpy as np
import pytest

import notchproof
from notchproof.api.solving import prepare
from notchproof.meshes.geometry.cad_shape import Shape
from notchproof.meshes.geometry.quadrature import lattice
from notchproof.meshes.meshing.solid_sizes import Sizes
from notchproof.meshes.meshing.tetrahedra import tetrahedra
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.fem.solid.space import TRIANGLE, build_solid_space

from step_models import step
from support import here

PULLED = [{"at": [0, 0, end], "normal": 1} for end in (0, 6)]


def rod(occ):
    return occ.addCylinder(0, 0, 0, 0, 0, 6, 1)


def test_the_faces_are_listed_in_the_files_unit_or_the_users(capsys, tmp_path):
    part = step(tmp_path, rod)
    part.write_text(part.read_text().replace(".MILLI.,.METRE.", ".CENTI.,.METRE."))
    for flags, unit, radius in (((), "cm", 1), (("--unit", "in"), "in", 1 / 2.54)):
        listed = json.loads(here(capsys, "faces", part, "--json", *flags).out)
        areas = sorted(each["area"] / math.pi / radius**2 for each in listed["faces"])
        assert (listed["unit"], areas) == (unit, pytest.approx([1, 1, 12], rel=1e-3))


@pytest.mark.parametrize(
    ("draw", "faces", "said"),
    [
        (lambda occ: occ.addDisk(0, 0, 0, 1, 1), PULLED, "holds no solid, only surfaces"),
        (lambda occ: (rod(occ), occ.addSphere(9, 0, 0, 1)), PULLED, "holds 2 solids"),
        (rod, PULLED[:1], r"nothing holds the part against a force of \(0, 0, -3.142\)"),
        (rod, [{"at": [0, 0, 600], "normal": 1}], "far from the part"),
    ],
    ids=["none", "two", "unheld", "far"],
)
def test_a_part_that_cannot_be_solved_gets_one_message(tmp_path, draw, faces, said):
    with pytest.raises(notchproof.BadInput, match=said):
        notchproof.solve("solid", model=step(tmp_path, draw), faces=faces)


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    part = step(tmp_path, rod)
    part.write_bytes(part.read_bytes()[:2500])
    with pytest.raises(notchproof.BadInput, match=r"part\.step: it (is damaged|holds no solid)"):
        notchproof.solve("solid", model=part, faces=PULLED)


@pytest.mark.slow
def test_balanced_forces_and_moments_give_a_rods_exact_stress(tmp_path):
    """Each is spread over its end as beam theory has it, so that is exact throughout."""
    loads = [
        {"at": [0, 0, z], "force": [0, 0, 3 * s], "moment": [2 * s, 0, 5 * s]}
        for z, s in ((0, -1), (6, 1))
    ]
    case = notchproof.solve("solid", model=step(tmp_path, rod), faces=loads)
    sigma, tau = (3 + 4 * 2) / math.pi, 2 * 5 / math.pi
    exact = {
        "peak_stress": sigma / 2 + math.hypot(sigma / 2, tau),
        "peak_mises": math.hypot(sigma, 3**0.5 * tau),
    }
    for name, value in exact.items():
        assert abs(case[name].value - value) <= case[name].error <= 5e-3 * value


@pytest.mark.slow
def test_a_pressed_bore_meets_lame(tmp_path):
    def ring(occ):
        occ.cut([(3, occ.addCylinder(0, 0, 0, 0, 0, 1, 2))], [(3, rod(occ))])

    faces = [{"at": [1, 0, 0.5], "normal": -3}]
    peak = notchproof.solve("solid", model=step(tmp_path, ring), faces=faces)["peak_stress"]
    assert abs(peak.value - 5) <= peak.error <= 0.025


def shoulder(occ):
    """Diameters 4 and 2, and a fillet of radius 0.6."""
    collar = occ.addCylinder(0, 0, 0, 0, 0, 2.6, 1.6)
    (fillet,), _ = occ.cut([(3, collar)], [(3, occ.addTorus(0, 0, 2.6, 1.6, 0.6))])
    occ.fuse([(3, rod(occ))], [fillet, (3, occ.addCylinder(0, 0, -4, 0, 0, 6, 2))])


@pytest.mark.slow
def test_a_whole_twisted_shoulder_feels_nothing_of_what_holds_it(tmp_path):
    loads = [{"at": [0, 0, z], "moment": [0, 0, s * math.pi / 2]} for z, s in ((-4, -1), (6, 1))]
    asked = {"model": step(tmp_path, shoulder), "faces": loads, "quantities": "peak_stress"}
    found = notchproof.solve("solid", accuracy="1%", **asked)["peak_stress"]
    bar = {"section": "round", "load": "torsion", "large": 4, "small": 2, "radius": 0.6}
    body_forces = notchproof.solve("stepped-bar", solver="bfm", **bar)["kt"]
    assert abs(found.value - body_forces.value) <= found.error <= 0.01 * found.value


def test_curved_sides_follow_a_cylinder():
    """Evenly spaced nodes leave 4e-5 of the radius on an arc of one radian. gmsh's leave 3e-4."""
    sizes = Sizes(np.empty((0, 3)), np.empty(0), np.empty(0), growth=1, largest=0.8)
    space = build_solid_space(tetrahedra(Solid(Shape(rod, ()), ()), sizes, 5000)[0])
    points = TRIANGLE.shapes(lattice(9)[0].T)[0] @ space.nodes[space.facet_nodes]
    on_wall = points[np.ptp(points[..., 2], axis=1) > 1e-6]
    assert np.abs(np.hypot(on_wall[..., 0], on_wall[..., 1]) - 1).max() < 4e-5


def porous(occ):
    occ.cut([(3, rod(occ))], [(3, occ.addSphere(0, 0, 3, 0.4))])


@pytest.mark.parametrize(
    ("old", "new"),
    [(r"#\d+ = SPHERICAL_SURFACE[^;]*;", ""), ("SPHERICAL_SURFACE", "SPHERICAL_SURFCE")],
)
def test_a_file_that_would_lose_a_cavity_is_refused(old, new, tmp_path):
    part = step(tmp_path, porous)
    part.write_text(re.sub(old, new, part.read_text()))
    with pytest.raises(notchproof.BadInput, match=r"part\.step: it is damaged"):
        notchproof.solve("solid", model=part, faces=PULLED)


def test_the_inch_may_be_a_bare_number(capsys, tmp_path):
    inch = (
        r"\1( CONVERSION_BASED_UNIT('INCH',#9001) LENGTH_UNIT() NAMED_UNIT(#9003) );"
        "#9001 = LENGTH_MEASURE_WITH_UNIT(25.4,#9002);"
        "#9002 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );"
        "#9003 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);"
    )
    part = step(tmp_path, rod)
    part.write_text(re.sub(r"(#\d+ = )\( LENGTH_UNIT\(\)[^;]*;", inch, part.read_text()))
    listed = json.loads(here(capsys, "faces", part, "--json", "--unit", "mm").out)
    least = min(each["area"] for each in listed["faces"])
    assert least == pytest.approx(math.pi * 25.4**2, rel=1e-3)


def test_loads_and_supports_that_may_not_be_what_was_meant(tmp_path):
    def holed(occ):
        occ.cut([(3, occ.addBox(-3, -3, 0, 6, 6, 1))], [(3, rod(occ))])

    def notes(*faces):
        given = {"model": part, "faces": [*faces]}
        return " ".join(
            prepare("solid", {"set": given}).studies[0].entries[0].case.specimen.notes()
        )

    part, end = step(tmp_path, holed), {"at": [0, -3, 0.5], "force": [0, -5, 0]}
    assert "half of that load pulls on the bore" in notes(
        end, {"at": [1, 0, 0.5], "force": [0, 5, 0]}
    )
    assert "is 1 from the nearest face" in notes(end, {"at": [0, 4, 0.5], "force": [0, 5, 0]})
    assert notes(end, {"at": [0, 3, 0.5], "force": [0, 5, 0]}) == ""
    for points in itertools.permutations([[-3, 0, 0.5], [2, 2, 0]]):
        with pytest.raises(notchproof.BadInput, match="every face must be of constant x"):
            notes(end, {"at": [*points], "support": "x"}, {"at": [0, 3, 0.5], "support": "y"})


def with_its_pin(occ):
    occ.cut([(3, occ.addBox(-3, -3, 0, 6, 6, 1))], [(3, rod(occ))])
    occ.addCylinder(0, 0, -1, 0, 0, 3, 0.9)


def entry_of(model, **given):
    faces = [{"at": [0, y, 0.5], "normal": 1} for y in (-3, 3)]
    return prepare("solid", {"set": {"model": model, "faces": faces} | given}).only_entry


def test_part_at_picks_one_solid_and_a_refusal_lists_a_point_in_each(tmp_path):
    part = step(tmp_path, with_its_pin)
    with pytest.raises(notchproof.BadInput, match="holds 2 solids") as refusal:
        entry_of(part)
    in_plate, in_pin = map(json.loads, re.findall(r"part_at: (\[.*?\])", str(refusal.value)))
    assert math.hypot(*in_plate[:2]) > 1 > math.hypot(*in_pin[:2])
    plate = entry_of(part, part_at=in_plate)
    assert plate.case.specimen.size == 6
    assert "Of its 2 solids, only the one at part_at is read" in " ".join(plate.notes)
    assert entry_of(part, part_at=["1 + 1", 2, 0.5]).case.id == plate.case.id
    with pytest.raises(notchproof.BadInput, match=r"\[0.95, 0, 0.5\], is in none"):
        entry_of(part, part_at=[0.95, 0, 0.5])
    with pytest.raises(notchproof.BadInput, match="three numbers"):
        entry_of(part, part_at=[2, 2])


def test_the_faces_of_one_solid_are_listed(capsys, tmp_path):
    part = step(tmp_path, with_its_pin)
    assert "--part-at 0 0 0.5" in here(capsys, "faces", part, status=2).err
    listed = json.loads(here(capsys, "faces", part, "--json", "--part-at", 0, 0, -0.5).out)
    assert len(listed["faces"]) == 3


def test_an_assembly_that_would_lose_a_cavity_is_refused(tmp_path):
    part = step(tmp_path, lambda occ: (porous(occ), occ.addBox(5, 0, 0, 1, 1, 1)))
    part.write_text(part.read_text().replace("SPHERICAL_SURFACE", "SPHERICAL_SURFCE"))
    with pytest.raises(notchproof.BadInput, match="it is damaged"):
        notchproof.solve("solid", model=part, faces=PULLED, part_at=[0, 0, 1])


# A tetrahedron's facets, as AP242 has them, in a shape that is tied to the file's own.
TESSELLATION = """\
#9001 = COORDINATES_LIST('',4,((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)));
#9002 = TRIANGULATED_FACE('',#9001,4,(),$,(1,2,3,4),((1,3,2),(1,2,4),(2,3,4),(3,1,4)));
#9003 = TESSELLATED_SOLID('a; name',(#9002),$);
#9004 = TESSELLATED_SHAPE_REPRESENTATION('',(#9003),{context});
#9005 = {link};
"""


@pytest.mark.parametrize(
    "link",
    [
        "SHAPE_REPRESENTATION_RELATIONSHIP('','',#10,#9004)",
        "SHAPE_DEFINITION_REPRESENTATION(#4,#9004)",
    ],
)
def test_a_tessellation_is_ignored_beside_its_solid_and_refused_alone(capsys, tmp_path, link):
    part = step(tmp_path, rod)
    text = part.read_text()
    solid, context = re.search(r"#10 = ADVANCED_BREP\w+\('',\(#11(,#\d+)\),(#\d+)", text).groups()
    head, _, tail = text.rpartition("ENDSEC;")
    part.write_text(both := f"{head}{TESSELLATION.format(context=context, link=link)}ENDSEC;{tail}")
    printed = here(capsys, "faces", part)
    assert "has 3 faces" in printed.out
    assert "tessellation is ignored" in printed.err
    part.write_text(both.replace(f"(#11{solid})", "(#11)"))
    assert "only a tessellation" in here(capsys, "faces", part, status=2).err
