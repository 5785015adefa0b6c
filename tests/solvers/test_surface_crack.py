"""Elliptical cracks against converged results and Irwin's solution, and their lives."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from growth_problems import problem
from scipy.integrate import solve_ivp

import notchproof
from notchproof.compare.formulas.ellipses import irwin, newman_raju
from notchproof.compare.growth.ellipse import EllipseGrowth
from notchproof.meshes.meshing.crack_front.tube import Tube
from notchproof.meshes.specimens.surface_crack import SurfaceCrack
from notchproof.solvers.cases.case import Case
from notchproof.solvers.cases.result import Result
from notchproof.solvers.fem.solid.space import GEOMETRY, build_solid_space, tetrahedron_rule
from notchproof.solvers.interface.request import Limits
from notchproof.studies.solving import in_this_process

from support import ROOT, here, rows

ROWS = rows(ROOT / "tests" / "data" / "surface_crack.csv")
PLATE = {"width": 50, "thickness": 5, "crack": 1, "half_length": 1}
UNITS = {"length": "mm", "stress": "MPa"}
results = in_this_process(Limits())


def k1(**given):
    return results(Case.build(SurfaceCrack.build(given)))[0]


def meets(row):
    given = {name: value if name == "load" else float(value) for name, value in row.items()}
    expected, found = given.pop("k1"), k1(**given)
    assert found.status == "ok"
    assert abs(found.value - expected) <= min(0.01 * expected, found.error + 3e-3 * expected)
    opened, opening_error = (float(each) for each in found.note.split()[-3::2])
    assert abs(opened - expected) <= opening_error + 3e-3 * expected  # the row is good to 0.3 %


@pytest.mark.slow
def test_one_solve_meets_the_rows_of_both_loads_and_all_angles():
    cases = [
        SurfaceCrack.build(PLATE | {"phi": p, "load": s})
        for p, s in ((9, "bending"), (90, "tension"))
    ]
    assert len({task.key for each in cases for task in Case.build(each).tasks}) == 1
    for row in ROWS[:4]:
        meets(row)
    assert k1(**PLATE, phi=135).value == k1(**PLATE, phi=45).value
    assert k1(**PLATE, phi=0).value == k1(**PLATE, phi=3).value
    assert "3°" in SurfaceCrack.build(PLATE | {"phi": 180}).notes()[0]
    assert not SurfaceCrack.build(PLATE | {"phi": 6}).notes()


@pytest.mark.slow
@pytest.mark.parametrize("row", ROWS[4::2], ids=lambda row: row["width"])
def test_longer_cracks_meet_their_rows(row):
    for each in ROWS[ROWS.index(row) :][:2]:
        meets(each)


@pytest.mark.slow
def test_a_buried_circle_meets_sneddon_in_tension_and_kassir_and_sih_in_bending():
    """Under a stress of z/a, K = (4/3π)·√(πa)·sin φ."""
    plate = {"width": 200, "thickness": 200, "crack": 1, "half_length": 1, "place": "buried"}
    for phi in (0, 30, 90, 250):
        bent = 4 / 3 * math.sin(math.radians(phi)) / 100
        for load, exact in (("tension", 2), ("bending", bent)):
            found = k1(**plate, phi=phi, load=load)
            assert abs(found.value - exact / math.sqrt(math.pi)) <= found.error <= found.allowed
    assert "closes a part" in found.remarks[0]


@pytest.mark.parametrize(
    "given",
    [
        {"half_length": 0.2, "thickness": 1.02},
        {"place": "buried"},
        {"half_length": 4.9, "width": 10},
    ],
)
def test_the_elements_fill_the_plate_once(given):
    plate = SurfaceCrack.build(PLATE | given).solid()
    space = build_solid_space(mesh := plate.mesh(Tube(plate)))
    weights, slopes = tetrahedron_rule(5)
    jacobians = np.einsum("ckn,nap->cpka", space.geometry, slopes[GEOMETRY])
    volume = (np.abs(np.linalg.det(jacobians)) @ weights).sum()
    assert volume == pytest.approx(
        plate.half_width * plate.thickness * mesh.points[:, 1].max(), rel=1e-9
    )
    assert space.scaled_jacobians.min() > 0.05
    corners = mesh.points[mesh.facets]
    assert (np.ptp(corners, axis=1).min(1) < 1e-9).all()  # no side lies inside it


def test_the_formulas_meet_the_converged_rows_as_published():
    """Newman and Raju are known to be −0.1 to +4.1 % off on them."""
    cracks = [
        SurfaceCrack.build({k: v if k == "load" else float(v) for k, v in row.items() if k != "k1"})
        for row in ROWS
    ]
    off = [
        newman_raju(crack) / float(row["k1"]) - 1 for crack, row in zip(cracks, ROWS, strict=True)
    ]
    assert (min(off), max(off)) == pytest.approx((-0.001, 0.041), abs=6e-4)
    tall, long = (
        SurfaceCrack.build(PLATE | each) for each in ({"crack": 2}, {"half_length": 2, "phi": 0})
    )
    assert irwin(tall) == pytest.approx(irwin(long))


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"crack": 5}, "reaches the back face"),
        ({"crack": 2.5, "place": "buried"}, "reaches the plate's faces"),
        ({"half_length": 24.9, "crack": 2}, "all but reaches the plate's edges"),
        ({"phi": -5}, "between 0 and 180"),
        (
            {
                "life": {"first": 1, "last": 4.9, "c": 1e-12, "m": 3, "stress_range": 9},
                "units": UNITS,
            },
            "back face",
        ),
    ],
)
def test_a_crack_that_does_not_fit_gets_one_message(given, said):
    with pytest.raises(notchproof.BadInput, match=said):
        notchproof.solve("surface-crack", **PLATE | given)


@pytest.mark.parametrize(
    ("load", "last", "toughness"),
    [("tension", 4, None), ("bending", 2.5, None), ("tension", None, 300)],
)
def test_a_life_on_a_known_k_meets_a_direct_integration_within_its_error_bar(load, last, toughness):
    """The known K is a smooth one that differs from the formula's by some percent."""
    first = SurfaceCrack.build(PLATE | {"crack": 0.5, "half_length": 0.8, "load": load})

    def known(crack):
        return newman_raju(crack) * (0.95 + 0.0006 * crack.phi + 0.01 * crack.crack)

    def ranges(axes):
        return 100 * np.array(
            [known(replace(first, crack=axes[0], half_length=axes[1], phi=p)) for p in (90, 0)]
        )

    def ended(_, axes):
        return axes[0] - last if last else ranges(axes).max() - toughness

    ended.terminal = True
    direct = solve_ivp(
        lambda _, axes: 1e-12 * ranges(axes) ** 3,
        (0, 1e8),
        [0.5, 0.8],
        events=ended,
        rtol=1e-9,
        max_step=2e4,
    )
    growth = EllipseGrowth(
        Case.build(first),
        problem(first=0.5, last=last, c=1e-12, m=3, stress_range=100, toughness=toughness),
    )
    life, by_formula = growth.lives(lambda c: (Result("fem", "k1", known(c.specimen), 0, "ok"),))
    assert life.end == ("last" if last else "toughness")
    assert abs(life.cycles - direct.t[-1]) <= life.error < 0.02 * life.cycles
    assert abs(life.half_length - direct.y[1, -1]) <= life.half_length_error
    assert by_formula.cycles < life.cycles - life.error


@pytest.mark.slow
def test_a_life_on_solved_cracks_is_near_the_formulas(capsys):
    words = (
        "surface-crack width=50 thickness=5 half_length=1.3 --first 1 --last 1.5 --c 1e-12 --m 3"
    )
    units = "--stress-range 100 --length-unit mm --stress-unit MPa --json"
    ours, theirs = json.loads(here(capsys, "life", *words.split(), *units.split()).out)["lives"]
    assert (ours["quantity"], theirs["quantity"], ours["crack"]) == ("k1", "newman-raju", 1.5)
    # The formula claims 5 % on K, which is 16 % on a life.
    assert abs(theirs["cycles"] / ours["cycles"] - 1) < 0.16
    assert 0 < ours["error"] < 0.035 * ours["cycles"]  # three times K's 1 %, and the interpolation
