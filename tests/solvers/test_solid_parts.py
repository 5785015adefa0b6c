"""A whole solid's notches, singular zones and pins."""

import functools
import json
import math
import re
import sys

import numpy as np
import pytest

import notchproof
from notchproof.api.solving import prepare
from notchproof.workflow.job_list import JobList

from step_models import PULLED_PLATE, cut, fuse, holed_plate, step
from support import ROOT, agree, command, rectangle, rows


def solid_of(tmp_path, draw, faces, **more):
    given = {"model": step(tmp_path, draw), "faces": faces} | more
    return prepare("solid", {"set": given}).only_entry.case.specimen


def solved(tmp_path, draw, faces, accuracy="2%", **more):
    asked = {"quantities": "peak_stress", "accuracy": accuracy}
    return notchproof.solve("solid", model=step(tmp_path, draw), faces=faces, **asked, **more)


def two_holes(occ):
    """Of which the larger is two half cylinders, as many programs export it."""
    plate = cut(occ, occ.addBox(-20, -40, 0, 40, 80, 4), occ.addCylinder(8, 25, -1, 0, 0, 6, 3))
    halves = [occ.addCylinder(0, 0, -1, 0, 0, 6, 8, angle=math.pi) for _ in range(2)]
    occ.rotate([(3, halves[1])], 0, 0, 0, 0, 0, 1, math.pi)
    for each in halves:
        plate = cut(occ, plate, each)


EYE = {"at": [0, 8, 2], "name": "eye"}


def test_a_name_takes_its_whole_bore_and_other_hollow_faces_are_numbered(tmp_path):
    specimen = solid_of(tmp_path, two_holes, [*PULLED_PLATE, EYE])
    assert specimen.own_notches == ("eye",)
    solid = specimen.solid()
    area = solid.surface.quadrature(solid.notches["eye"].regions)[2].sum() * specimen.size**2
    assert area == pytest.approx(2 * math.pi * 8 * 4, rel=1e-4)
    assert len(solid_of(tmp_path, two_holes, PULLED_PLATE, notches="all").own_notches) == 2


@pytest.mark.slow
def test_each_notch_has_the_plane_plates_peak_when_nothing_contracts(tmp_path):
    """With a Poisson's ratio of 0, plane stress is exact at any thickness."""
    case = solved(tmp_path, two_holes, [*PULLED_PLATE, EYE], "0.5%", notches="all", poisson=0)
    holes = [{"centre": [0, 0], "radius": 8, "name": "eye"}, {"centre": [8, 25], "radius": 3}]
    boundary = rectangle(40, 80, {"normal": 1}, {"normal": 1})
    plane = notchproof.solve("outline", boundary=boundary, holes=holes, notches="all", solver="bem")
    assert [*case.notches] == ["eye", "notch-1"]
    for name, notch in case.notches.items():
        assert notch["peak_stress"].status == "ok"
        assert agree(notch["peak_stress"], plane.notches[name]["peak_stress"])
    assert case["peak_stress"].value == case.notches["eye"]["peak_stress"].value


def lug(turn, occ):
    """Along y, with its hole's seam turned that far."""
    hole = occ.addCylinder(0, 0, -1, 0, 0, 6, 7.5)
    occ.rotate([(3, hole)], 0, 0, 0, 0, 0, 1, turn)
    cut(
        occ,
        fuse(occ, occ.addBox(-15, -60, 0, 30, 60, 4), occ.addCylinder(0, 0, 0, 0, 0, 4, 15)),
        hole,
    )


PINNED = [{"at": [0, -7.5, 2], "pin": [0, 60, 0]}, {"at": [0, -60, 2], "force": [0, -60, 0]}]


@pytest.mark.parametrize("turn", [0, pytest.param(0.6, marks=pytest.mark.slow)])
def test_a_pin_gives_the_plane_lugs_peak_wherever_the_seam_is(tmp_path, turn):
    case = solved(tmp_path, functools.partial(lug, turn), PINNED, "0.5%", poisson=0)
    boundary = [{"start": [-15, -60]}, {"line": [15, -60], "force": [0, -60]}, {"line": [15, 0]}]
    boundary += [{"arc": [-15, 0], "centre": [0, 0], "turn": "left"}, {"line": [-15, -60]}]
    hole = {"centre": [0, 0], "radius": 7.5, "pin": [0, 60]}
    plane = notchproof.solve(
        "outline", boundary=boundary, holes=[hole], thickness=4, poisson=0, solver="bem"
    )
    assert case["peak_stress"].status == "ok"
    assert agree(case["peak_stress"], plane["peak_stress"])
    assert "pulls on the bore" not in " ".join(case.notes)


def test_a_pin_only_presses_and_adds_up_to_its_force(tmp_path):
    faces = [{"at": [0, 8, 2], "pin": [30, -40, 0]}, {"at": [0, 40, 2], "support": "all"}]
    specimen = solid_of(tmp_path, two_holes, faces)
    solid = specimen.solid()
    parts = zip(*map(solid.on_face, solid.loaded_regions), strict=True)
    tractions, _, normals, areas = map(np.concatenate, parts)
    assert areas @ tractions * specimen.size**2 == pytest.approx([30, -40, 0], abs=1e-6)
    pressures = -(tractions * normals).sum(1)
    assert pressures.min() > -1e-9
    assert pressures.max() == pytest.approx(2 * 50 / (math.pi * 8 * 4), rel=1e-3)
    assert [each.what for each in solid.zones] == ["a clamp's edge"] * 4


def half_plate(occ):
    cut(occ, holed_plate(occ), occ.addBox(0, -50, -1, -30, 100, 6))


@pytest.mark.parametrize(
    ("draw", "entry", "said"),
    [
        (holed_plate, {"at": [10, 20, 4], "pin": [1, 0, 0]}, "needs one cylindrical bore"),
        (holed_plate, {"at": [5, 0, 2], "pin": [1, 0, 1]}, "only presses across its bore"),
        (holed_plate, {"at": [5, 0, 2], "pin": [1, 0]}, "three numbers"),
        (holed_plate, {"at": [5, 0, 2], "pin": [1, 0, 0], "normal": 1}, "takes no other load"),
        (holed_plate, {"at": [5, 0, 2], "support": "pin"}, "give the pin's force"),
        (holed_plate, {"at": [5, 0, 2], "name": "a", "notch": False}, "Keep one of those"),
        (half_plate, {"at": [4, 3, 2], "pin": [0, 1, 0]}, "some of that half is not there"),
    ],
)
def test_an_entry_that_cannot_be_gets_one_message(tmp_path, draw, entry, said):
    with pytest.raises(notchproof.BadInput, match=f"entry 2 of faces: .*{said}"):
        solid_of(tmp_path, draw, [{"at": [10, 40, 2], "support": "all"}, entry])


def blind_hole(occ):
    cut(occ, occ.addCylinder(0, 0, 0, 0, 0, 80, 10), occ.addCylinder(0, 7, 40, 0, 5, 0, 2.5))


PULLED_ROD = [{"at": [0, 0, z], "normal": 1} for z in (0, 80)]


def test_only_a_zone_is_left_out_of_a_face_that_touches_a_sharp_edge(tmp_path):
    case = solved(tmp_path, blind_hole, [*PULLED_ROD, {"at": [2.5, 8.5, 40], "notch": True}])
    x, y, z = case["peak_stress"].place.point
    assert (case["peak_stress"].status, abs(x), z) == ("ok", 2.5, pytest.approx(40, abs=0.3))
    assert 7.3 < y < 9.7
    assert 2.5 < case["peak_stress"].value < 3.3  # near Kirsch's 3, as the hole is shallow
    assert "leaves out a zone of radius 0.3 " in " ".join(case.notes)  # the wall is 3 high


def test_a_given_zone_takes_all_that_lies_in_it(tmp_path):
    for given, taken in (({}, [1, 0, 0]), ({"singular_zone": 3.5}, [1, 1, 1])):
        specimen = solid_of(tmp_path, blind_hole, PULLED_ROD, **given)
        solid, points = specimen.solid(), np.array([[0, 7.2, 42.5], [0, 8, 42.5], [0, 10, 43]])
        distances = (solid.surface.distances(each / specimen.size) for each in points)
        faces = np.array([min(each, key=each.get) for each in distances])
        assert (solid.zones_at(faces, points[:, None] / specimen.size)[:, 0] + 1).tolist() == taken


def bent_strip(occ):
    tube = cut(
        occ, occ.addCylinder(-4, 34, 0, 0, 0, 20, 10), occ.addCylinder(-4, 34, 0, 0, 0, 20, 7)
    )
    bend = occ.intersect([(3, tube)], [(3, occ.addBox(-4, 34, 0, 10, 10, 20))])[0][0][1]
    body = fuse(occ, bend, occ.addBox(-34, 41, 0, 30, 3, 20), occ.addBox(3, -40, 0, 3, 74, 20))
    cut(occ, body, occ.addCylinder(0, -10, 10, 9, 0, 0, 2))


@pytest.mark.slow
def test_a_stress_that_only_rises_to_a_clamp_is_no_peak_and_gets_a_note(tmp_path):
    faces = [{"at": [-20, 44, 10], "support": "all"}, {"at": [5, -40, 10], "force": [0, -100, 0]}]
    case = solved(tmp_path, bent_strip, faces)
    assert case["peak_stress"].status == "ok"
    assert case["peak_stress"].place.point[1] == pytest.approx(-10, abs=0.3)  # at the hole
    rise = re.search(
        r"it is about ([\d.]+) at a radius of 1.5\d* from a clamp", " ".join(case.notes)
    )
    # Beam theory gives 28 at the clamp's edge, and a curved beam less on its outside.
    assert 17 < float(rise[1]) < 28


@pytest.mark.slow
def test_a_part_whose_zones_cover_its_notch_fails_and_says_so(tmp_path):
    case = solved(tmp_path, blind_hole, PULLED_ROD, singular_zone=100)
    assert {each.status for each in case.results} == {"failed"}
    assert "Give a smaller singular_zone" in case.results[0].note


@pytest.mark.slow
def test_a_run_writes_a_solids_notches_and_gives_the_same_on_any_cores(tmp_path):
    step(tmp_path, two_holes)
    given = {"model": "part.step", "faces": [*PULLED_PLATE, EYE], "notches": "all"}
    study = {"specimen": "solid", "set": given, "quantities": ["peak_stress"], "accuracy": "2%"}
    (tmp_path / "config.yaml").write_text(json.dumps({"studies": {"plate": study}}))
    command(tmp_path, "run", "--cores", "2")
    state = next((tmp_path / "results" / ".notchproof" / "batches").iterdir())
    written = {row["notch"]: float(row["value"]) for row in rows(tmp_path / "results/notches.csv")}
    alone = solved(tmp_path, two_holes, given["faces"], notches="all").notches
    assert written == pytest.approx({k: v["peak_stress"].value for k, v in alone.items()}, rel=1e-6)
    assert JobList.read(state.parent.parent).threads(state.stem) == 2
    assert "notch-1" in (tmp_path / "results" / "report.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="the benchmark measures memory as Unix does")
def test_a_seeded_bracket_converges_within_its_error_bar(tmp_path):
    sys.path.append(str(ROOT / "benchmarks"))
    import large_solids

    trials, _ = large_solids.bracket_trials(tmp_path, 1, 12)
    for each in trials:
        assert each.result.status == "ok"
        assert each.decided
        assert each.excess <= 1
