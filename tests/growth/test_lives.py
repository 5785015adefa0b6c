"""Paris's law, against closed forms and plain quadrature."""

import json
import math

import pytest
from growth_problems import CENTRE, PARIS, UNITS, grown
from scipy.integrate import quad
from scipy.optimize import brentq

import notchproof
from notchproof.api.solving import prepare
from notchproof.solvers.dbem import field

from support import command, here, rows

LIFE = {"first": 0.001, "last": 0.004, "c": 3e-13, "m": 3, "stress_range": 100}
BREAKING = {"first": 1, "toughness": 1500, "c": 3e-13, "m": 3, "stress_range": 100}
STEADY = PARIS | {"first": 0.01, "stress_range": 100}


def closed_form(first, last, m):
    integral = (
        math.log(last / first)
        if m == 2
        else (last ** (1 - m / 2) - first ** (1 - m / 2)) / (1 - m / 2)
    )
    return integral / (3e-13 * (130 * math.sqrt(math.pi)) ** m)


@pytest.mark.parametrize("m", [2, 3, 4.5])
def test_life_has_the_closed_form_for_a_constant_geometry_factor(m):
    keys, exact = STEADY | {"last": 4, "m": m}, closed_form(0.01, 4, m)
    life = grown(**keys)
    assert abs(life.cycles - exact) <= life.error < 1e-3 * exact
    added = grown(share=1e-3, **keys).error - life.error
    assert added == pytest.approx(m * 1e-3 * exact, rel=0.01)


@pytest.mark.parametrize(("ratio", "critical"), [(0, 3), (0.5, 3), (-1, 3), (0.1, 9)])
def test_it_ends_where_the_largest_k_reaches_the_toughness(ratio, critical):
    toughness = 130 / (1 - ratio) * math.sqrt(math.pi * critical)
    life = grown(share=1e-4, toughness=toughness, ratio=ratio, **STEADY)
    assert life.end == "toughness"
    assert abs(life.crack - critical) <= life.crack_error < 2e-3 * critical
    assert abs(life.cycles - closed_form(0.01, critical, 3)) <= life.error < 3e-3 * life.cycles


def test_of_a_last_depth_and_a_toughness_the_first_ends_it():
    toughness = 130 * math.sqrt(math.pi * 3)
    lives = [grown(last=last, toughness=toughness, **STEADY) for last in (2, 4)]
    assert [(each.end, round(each.crack, 3)) for each in lives] == [("last", 2), ("toughness", 3)]


def test_life_of_a_solved_shallow_crack():
    case = notchproof.solve(
        "cracked-strip", width=1, load="tension", stress=7, solver="fem", life=LIFE, units=UNITS
    )
    real = next(each for each in case.lives if each.quantity == "k1")
    exact = 2 * (0.001**-0.5 - 0.004**-0.5) / (3e-13 * (112.1522 * math.sqrt(math.pi)) ** 3)
    assert abs(real.cycles - exact) <= real.error + 3 * 2e-4 * exact  # F grows by under 0.02 % here
    assert "mm/cycle and ΔK in MPa·√mm" in str(case)
    assert "gives away 1." in str(case) or "gives away 2" in str(case)  # (1.1215 / 1.129)³


def test_a_centre_crack_lives_as_long_as_tadas_formula_says():
    def k(a):
        return (
            100
            * math.sqrt(math.pi * a / math.cos(math.pi * a / 40))
            * (1 - 0.025 * (a / 20) ** 2 + 0.06 * (a / 20) ** 4)
        )

    (life,) = notchproof.solve(
        "cracked-strip", life=BREAKING | {"ratio": 0.2}, stress=3, **CENTRE
    ).lives
    last = brentq(lambda a: k(a) / 0.8 - 1500, 1, 19.9)
    assert life.crack == pytest.approx(last, rel=1e-3)  # the formula's claim
    assert life.cycles == pytest.approx(quad(lambda a: k(a) ** -3 / 3e-13, 1, last)[0], rel=3e-3)


def test_a_compact_specimens_range_is_of_its_force(capsys):
    flags = ["--first", 20, "--toughness", "50 MPa√m", "--ratio", 0.1, "--c", 3e-13, "--m", 3]
    flags += [
        "--stress-range",
        "0.5 kN/mm",
        "--length-unit",
        "mm",
        "--stress-unit",
        "MPa",
        "--json",
    ]
    printed, _ = here(
        capsys, "life", "compact-tension", "width=50", "force=7", "solver=dbem", *flags
    )
    (life,) = json.loads(printed)["lives"]
    at_end = notchproof.solve(
        "compact-tension", width=50, crack=life["crack"], force=500 / 0.9, solver="fem"
    )["k1"]
    assert abs(at_end.value - 50 * math.sqrt(1000)) <= at_end.error + 1e-3 * at_end.value


@pytest.mark.parametrize(
    ("toughness", "end", "said"),
    [(100, "critical", "already critical"), (1e6, "ligament", "ligament ends before")],
)
def test_a_life_that_the_toughness_does_not_end_says_so(toughness, end, said):
    case = notchproof.solve(
        "cracked-strip", life=BREAKING | {"first": 10, "toughness": toughness}, **CENTRE
    )
    assert (case.lives[0].end, case.lives[0].cycles > 0) == (end, end == "ligament")
    assert [said in note for note in case.notes] == [True] + [False] * (end == "ligament")


def test_a_toughness_switches_the_second_method_on_where_a_stored_life_has_none():
    def solvers(life):
        project = prepare("cracked-strip", {"set": strip, "life": life, "units": UNITS})
        return project.studies[0].entries[0].case.solvers

    strip = {"width": 40, "load": "tension"}
    assert "dbem" in solvers(BREAKING)
    assert "dbem" not in solvers(LIFE)


def test_a_closed_crack_has_no_life():
    plate = {"width": 40, "semi_across": 1, "semi_along": 1, "biaxial": 5, "quantities": "k1"}
    case = notchproof.solve(
        "holed-plate",
        life=LIFE | {"first": 0.01, "last": 0.05},
        units=UNITS,
        solver="dbem",
        **plate,
    )
    assert math.isnan(case.lives[0].cycles)
    assert "There is no life" in case.notes[-1]


def test_the_other_solver_checks_the_end_of_the_curve(monkeypatch):
    true = field.Field.intensities
    monkeypatch.setattr(
        field.Field,
        "intensities",
        lambda own, tip: true(own, tip) * (1.02 if tip.point[0] > 0.09 else 1),
    )
    given = {"width": 40, "place": "centre", "load": "tension"}
    study = notchproof.run_study(
        "cracked-strip", set=given, life=LIFE | {"first": 2, "last": 4}, units=UNITS
    )
    assert ["disputed" in each for each in study.faults] == [True]


@pytest.mark.parametrize(
    ("life", "cause"),
    [
        ({"toughness": None}, "last is missing"),
        ({"ratio": 1}, "less than 1"),
        ({"toughness": "40 MPa"}, "but MPa is the unit of a stress"),
        ({"last": 25}, "runs through the strip"),
    ],
)
def test_a_bad_life(life, cause):
    with pytest.raises(notchproof.BadInput, match=cause):
        notchproof.solve("cracked-strip", life=BREAKING | life, **CENTRE)


@pytest.mark.slow
def test_the_workflow_finds_a_lugs_ligament_and_writes_how_its_life_ended(tmp_path):
    study = {
        "specimen": "lug",
        "set": {"width": 40, "hole": 16, "end_distance": 30},
        "life": BREAKING,
    }
    (tmp_path / "config.yaml").write_text(
        json.dumps({"units": UNITS, "studies": {"lug": study | {"quantities": ["k1"]}}})
    )
    command(tmp_path, "run")
    (row,) = rows(tmp_path / "results" / "lives.csv")
    assert (row["life:end"], row["paris:last"]) == ("toughness", "")
    assert 10 < float(row["life:crack"]) < 12
