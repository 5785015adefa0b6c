"""Awkward solids mesh, and those that cannot say where."""

import functools
import math

import numpy as np
import pytest

import notchproof
from notchproof.api.solving import prepare
from notchproof.meshes.meshing import gmsh_session
from notchproof.meshes.meshing.crossings import crossings
from notchproof.solvers.fem.solid.first_mesh import meshed, starting_sizes
from notchproof.solvers.fem.solid.space import GEOMETRY, tetrahedron_rule
from notchproof.solvers.interface.request import Limits, Request

from step_models import PULLED_PLATE, cut, fuse, holed_plate, stalling, step
from support import agree


def first_mesh(tmp_path, draw, faces):
    given = {"model": step(tmp_path, draw), "faces": faces}
    specimen = prepare("solid", {"set": given}).only_entry.case.specimen
    solid = specimen.solid()
    return specimen, meshed(solid, starting_sizes(solid, Request(0.02)), Limits())[0]


def volume(specimen, space):
    weights, slopes = tetrahedron_rule(6)
    jacobians = np.einsum("ekn,nap->epka", space.geometry, slopes[GEOMETRY])
    return (np.abs(np.linalg.det(jacobians)) @ weights).sum() * specimen.size**3


def long_rod(occ):
    cut(occ, occ.addCylinder(0, 0, 0, 0, 0, 400, 10), occ.addCylinder(0, -11, 100, 0, 22, 0, 2.5))


def hole_touches_rib(occ):
    body = fuse(occ, holed_plate(occ), occ.addBox(17, -30, 4, 3, 60, 6))
    cut(occ, body, occ.addCylinder(15, 22, -1, 0, 0, 5, 2))


def thin_tube(occ):
    cut(occ, occ.addCylinder(0, 0, 0, 0, 0, 60, 20), occ.addCylinder(0, 0, -1, 0, 0, 62, 19.5))


@pytest.mark.parametrize(
    ("draw", "ends", "exact"),
    [
        # The cross hole is a little shorter than the diameter, by d²/(8·D²) of it.
        (long_rod, ([0, 0, 0], [0, 0, 400]), math.pi * (40_000 - 125 * (1 - 1 / 128))),
        (hole_touches_rib, ([0, -40, 2], [0, 40, 2]), 12_800 + 1080 - math.pi * (100 + 16)),
        (thin_tube, ([19.75, 0, 0], [19.75, 0, 60]), math.pi * 60 * (400 - 19.5**2)),
    ],
)
def test_no_element_is_inverted_and_they_fill_the_part(tmp_path, draw, ends, exact):
    """Overlapping elements would have too much volume. The tolerance is a quartic's on an arc."""
    specimen, space = first_mesh(tmp_path, draw, [{"at": each, "normal": 1} for each in ends])
    assert space.scaled_jacobians.min() > 0.01
    assert volume(specimen, space) == pytest.approx(exact, rel=3e-4)
    assert "sliver" not in " ".join(specimen.notes())


def with_step(height, occ):
    fuse(occ, holed_plate(occ), occ.addBox(-20, 25, 0, 40, 10, 4 + height))


def test_a_sliver_is_healed_with_a_note_and_a_real_step_is_kept(tmp_path):
    for height, is_healed in ((0.002, True), (0.2, False)):
        specimen, space = first_mesh(tmp_path, functools.partial(with_step, height), PULLED_PLATE)
        notes, solid = " ".join(specimen.notes()), specimen.solid()
        assert ("moves the surface by at most 0.034" in notes) == is_healed
        kept = np.unique(space.topology.mesh.facet_regions)
        assert len(solid.surface.kinds) - len(kept) == 2 * is_healed


def test_a_small_fillet_is_not_healed_away(tmp_path):
    def pinhole(occ):  # less than the tolerance across
        cut(occ, occ.addBox(-20, -40, 0, 40, 80, 40), occ.addSphere(0, 0, 40, 0.04))

    specimen, space = first_mesh(tmp_path, pinhole, PULLED_PLATE)
    assert specimen.solid().surface.tolerance * specimen.size > 0.08
    assert len(space.topology.facets_of(*specimen.solid().surface.curved)) > 12
    assert "sliver" not in " ".join(specimen.notes())


@pytest.mark.slow
def test_a_healed_part_has_its_clean_twins_peak(tmp_path):
    asked = {"faces": PULLED_PLATE, "quantities": "peak_stress"}
    healed, clean = (
        notchproof.solve("solid", model=step(tmp_path, draw), **asked)["peak_stress"]
        for draw in (functools.partial(with_step, 0.002), holed_plate)
    )
    assert healed.status == "ok"
    assert agree(healed, clean)


@pytest.mark.slow
def test_a_long_rod_has_the_drilled_bars_peak(tmp_path):
    faces = [{"at": [0, 0, z], "normal": 1} for z in (0, 400)]
    found = notchproof.solve("solid", model=step(tmp_path, long_rod), faces=faces, accuracy="2%")
    bar = notchproof.solve("drilled-bar", diameter=20, hole=5, load="tension")
    assert found["peak_stress"].status == "ok"
    assert agree(found["peak_stress"], bar["peak_stress"])


def test_a_part_that_will_not_mesh_says_where(tmp_path):
    def no_ligament(occ):
        cut(occ, occ.addBox(-1, -2, 0, 4, 4, 4), occ.addCylinder(0, 0, 0, 0, 0, 6, 1))

    faces = [{"at": [1, y, 2], "normal": 1} for y in (-2, 2)]
    case = notchproof.solve("solid", model=step(tmp_path, no_ligament), faces=faces)
    assert {each.status for each in case.results} == {"failed"}
    assert "will not mesh near (-1, 0, " in case.results[0].note


def test_facets_that_cut_each_other_are_found_and_neighbours_are_not():
    points = np.array([[0, 0, 0], [4, 0, 0], [0, 4, 0], [1, 1, -1], [1, 1, 3], [9, 9, 3.0]])
    places, lengths = crossings(points, np.array([[0, 1, 2], [3, 4, 5]]))
    assert [each for each in np.c_[places, lengths].tolist() if each[0] == 1] == [[1, 1, 0, 4]]
    assert not len(crossings(points, np.array([[0, 1, 2], [1, 2, 4]]))[0])


def test_gmsh_is_stopped_when_it_stalls():
    with pytest.raises(RuntimeError, match="no progress"):
        gmsh_session.apart(stalling)
