"""Each kind of load on each kind of section, against the statics of a hand calculation."""

from math import pi

import numpy as np
import pytest

import notchproof
from notchproof.meshes.specimens import specimen_named
from notchproof.solvers.fem.formulations import formulation_of
from notchproof.solvers.fem.plane.first_mesh import first_mesh
from notchproof.solvers.fem.plane.space import SectionTopology, build_space
from notchproof.solvers.fem.plane.system import load_vector
from notchproof.solvers.interface.request import Limits, Request

R, L, A = 2, 10, 4  # the end's half width, its y, and the length of the loaded side below it
AREA, TRIANGLE = pi * R**2, 2 * pi * R * A


def post(section, load, **loads):
    """A clamped post with a shoulder. Its end is drawn inward, and its side upward."""
    boundary = [{"start": [0, -4]}, {"line": [3, -4], "support": "both"}, {"line": [3, 0]}]
    boundary += [{"line": [R, 0], "fillet": 0.5}, {"line": [R, L - A]}]
    boundary += [{"line": [R, L]} | loads.get("side", {}), {"line": [0, L]} | loads.get("end", {})]
    parameters = {"section": section, "load": load, "boundary": [*boundary, {"line": [0, -4]}]}
    return specimen_named("outline").build(parameters)


# The force in x and y, the moment about (0, 0), and the torque.
BY_HAND = [
    ("flat", "tension", "end", {"normal": 3}, (0, 3 * R, 3 * R**2 / 2, 0)),
    ("flat", "tension", "end", {"normal": [1, -1]}, (0, 0, R**2 / 6, 0)),
    ("flat", "tension", "end", {"traction": [1, 0]}, (R, 0, -R * L, 0)),
    ("flat", "tension", "side", {"normal": -1}, (-A, 0, A * (L - A / 2), 0)),
    ("flat", "tension", "side", {"traction": [0, 1]}, (0, A, A * R, 0)),
    ("round", "tension", "end", {"normal": 3}, (0, 3 * AREA, 0, 0)),
    ("round", "tension", "end", {"normal": [1, 0]}, (0, 2 * AREA / 3, 0, 0)),
    ("round", "tension", "end", {"traction": [1, 2]}, (0, 2 * AREA, 0, 0)),
    ("round", "tension", "side", {"normal": 1}, (0, 0, 0, 0)),
    ("round", "tension", "side", {"traction": [0, 1]}, (0, TRIANGLE, 0, 0)),
    ("round", "bending", "end", {"normal": [1, 0]}, (0, 0, pi * R**3 / 4, 0)),
    ("round", "bending", "end", {"traction": [1, 0]}, (AREA, 0, -AREA * L, 0)),
    ("round", "bending", "end", {"traction": [0, 1]}, (0, 0, pi * R**3 / 3, 0)),
    ("round", "bending", "side", {"normal": 1}, (TRIANGLE / 2, 0, -TRIANGLE / 2 * (L - A / 2), 0)),
    ("round", "bending", "side", {"traction": [1, 0]}, (TRIANGLE, 0, -TRIANGLE * (L - A / 2), 0)),
    ("round", "bending", "side", {"traction": [0, 1]}, (0, 0, TRIANGLE * R / 2, 0)),
    ("round", "torsion", "end", {"twist": [1, 0]}, (0, 0, 0, pi * R**3 / 2)),
    ("round", "torsion", "side", {"twist": 1}, (0, 0, 0, TRIANGLE * R)),
]


@pytest.mark.parametrize(("section", "load", "place", "given", "by_hand"), BY_HAND)
def test_a_load_is_shown_and_applied_as_statics_says(section, load, place, given, by_hand):
    specimen = post(section, load, **{place: given})
    (shown,) = specimen.resultants()
    close = {"rel": 1e-9, "abs": 1e-9}  # Gauss's rule is exact on these, so only rounding is left
    assert list(vars(shown).values())[1:] == pytest.approx(by_hand, **close)

    # The work of FEM's nodal loads in each rigid motion is a resultant too.
    model = specimen.to_model()
    mesh = first_mesh(model, Request(), Limits())[0]
    space = build_space(SectionTopology(model.body.outline, mesh), 3)
    formulation, size = formulation_of(model), specimen.size
    loads, vertices = load_vector(space, model.body, formulation), space.orders == 1
    work = loads[vertices].ravel() @ formulation.rigid_motions(size * space.nodes[vertices])
    parts, round_the_axis = {
        ("flat", "tension"): ([0, 1, 2], 1 / size),
        ("round", "tension"): ([1], 2 * pi),
        ("round", "bending"): ([0, 2], pi),
        ("round", "torsion"): ([3], 2 * pi),
    }[section, load]
    applied = np.multiply(work, round_the_axis * size**2)
    assert applied == pytest.approx(np.take(by_hand, parts), **close)


def shaft(foot, end, stress):
    boundary = [{"start": [0, -80]}, {"line": [22.5, -80]} | foot, {"line": [22.5, 0]}]
    boundary += [{"line": [15, 0], "fillet": 3}, {"line": [15, 400]}, {"line": [0, 400]} | end]
    boundary += [{"line": [0, -80]}]
    return {"section": "round", "load": "bending", "boundary": boundary, "stress": stress}


def test_a_force_across_a_long_shaft_bends_it_as_its_moment_does():
    pushed = {"traction": [1, 0]}, 4 * (400 - 3) / 15
    bent = notchproof.solve(
        "stepped-bar", section="round", load="bending", large=45, small=30, radius=3
    )
    clamped = notchproof.solve("outline", **shaft({"support": "both"}, *pushed))
    # The shear, and the moment's rise along the fillet, are each about ρ / L of the stress.
    assert clamped["kt"].value == pytest.approx(bent["kt"].value, rel=2 * 3 / 400)
    assert clamped.resultants[0].force_x == pytest.approx(pi * 15**2)
    assert "706.8" in str(clamped)

    # With loads that balance in place of the clamp, the body force method can check it.
    force, moment = pi * 15**2, pi * 15**2 * 480
    foot = {"traction": [-force / (pi * 22.5**2), 0], "normal": [0, -moment / (pi * 22.5**3 / 4)]}
    study = notchproof.run_study("outline", set=shaft(foot, *pushed))
    assert not study.faults
    assert {each.solver for each in study.cases[0].results} == {"fem", "bfm"}
    assert study.cases[0]["kt"].value == pytest.approx(
        clamped["kt"].value, rel=2e-3
    )  # both error bars


@pytest.mark.parametrize(("load", "traction"), [("tension", [1, 1]), ("bending", [1, 1])])
def test_a_traction_that_cancels_round_the_axis_gets_a_note(load, traction):
    (note,) = post("round", load, end={"traction": traction}).notes()
    assert "no force" in note
    assert not post("flat", "tension", end={"traction": traction}).notes()
