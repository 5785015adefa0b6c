"""Each solver, alone, against results that we did not compute."""

import math

import pytest

import notchproof
from notchproof.meshes.specimens import specimen_named
from notchproof.solvers.cases.case import Case

from support import ROOT, rows

FILES = {
    **{
        "stepped_bar": "stepped-bar",
        "half_plane_step": "half-plane-step",
        "holed_plate": "holed-plate",
    },
    **{
        "weld_fillet": "weld-fillet",
        "weld_fillet_crack": "weld-fillet",
        "weld_joint": "weld-fillet",
    },
    **{"cracked_strip": "cracked-strip", "notched_bar": "notched-bar", "twin_notch": "notched-bar"},
    **{"spheroidal_cavity": "spheroidal-cavity", "toroidal_cavity": "toroidal-cavity"},
}
CRACKED = {"k1": ["k1"], "k_energy": ["k1", "k2"]}  # √(E·J) holds K_II too


def cases(quick_every, slow_every=1):
    """`make test` takes every nth row, CI every mth, and `make error-bars` the rest."""
    for file, name in FILES.items():
        kind = specimen_named(name)
        for number, row in enumerate(rows(ROOT / "tests" / "data" / f"{file}.csv")):
            parameters = {
                key: value for key, value in row.items() if key in kind.parameters() and value
            }
            known = {key: value for key, value in row.items() if key in (*kind.offered, "k_energy")}
            specimen = kind.build(
                {k: v if v.isalpha() else float(v) for k, v in parameters.items()}
            )
            every = quick_every * (3 if file in ("stepped_bar", "holed_plate") else 1)
            later = pytest.mark.sweep if number % slow_every else pytest.mark.slow
            marks = [later] * (number % every != 1)
            for solver in ("fem",) if file == "cracked_strip" else Case.build(specimen).solvers:
                yield pytest.param(
                    file, parameters, known, solver, id=f"{file}-{number + 2}-{solver}", marks=marks
                )


def found_and_known(file, parameters, known, solver, accuracy):
    known = {q: value for q, value in known.items() if solver == "fem" or q not in CRACKED}
    wanted = [name for q in known for name in CRACKED.get(q, [q])]
    case = notchproof.solve(
        FILES[file], solver=solver, accuracy=accuracy, quantities=wanted, **parameters
    )
    assert {each.status for each in case.results} == {"ok"}
    for quantity, expected in known.items():
        value = math.hypot(*(case[name].value for name in CRACKED.get(quantity, [quantity])))
        yield quantity, value, float(expected)


@pytest.mark.parametrize(("file", "parameters", "known", "solver"), list(cases(quick_every=6)))
def test_default_accuracy_meets_the_row(file, parameters, known, solver):
    for quantity, value, expected in found_and_known(file, parameters, known, solver, "0.1%"):
        # What the default accuracy promises: 0.5°, three times 0.1 % for a K, and 0.1 %.
        allowed = (
            0.5 if quantity == "peak_angle" else (1e-3 if "kt" in quantity else 3e-3) * expected
        )
        assert abs(value - expected) <= allowed


@pytest.mark.parametrize(
    ("file", "parameters", "known", "solver"),
    [each for each in cases(quick_every=14, slow_every=5) if "crack" not in each.id],
)
def test_a_tenth_of_that_meets_the_row_within_its_own_error(file, parameters, known, solver):
    blunt = "small" in parameters and float(parameters["radius"]) > float(parameters["small"])
    rows_own = 3e-4 if blunt or file in ("half_plane_step", "toroidal_cavity") else 1e-4
    known = {quantity: value for quantity, value in known.items() if quantity != "peak_angle"}
    for _, value, expected in found_and_known(file, parameters, known, solver, "0.01%"):
        assert abs(value / expected - 1) <= 1e-4 + rows_own


@pytest.mark.parametrize("load", ["tension", "bending"])
def test_the_strip_is_met_within_a_thousandth_when_asked(load):
    for row in rows(ROOT / "tests" / "data" / "cracked_strip.csv")[::3]:
        if row["load"] == load:
            expected = float(row.pop("k1"))
            k1 = notchproof.solve("cracked-strip", accuracy="0.03%", quantities="k1", **row)["k1"]
            assert k1.status == "ok"
            assert k1.value == pytest.approx(expected, rel=1e-3)
