"""What ends a life, what it tells an inspector, and the table of β."""

import csv
import io
import json
import math

import numpy as np
import pytest
from growth_problems import CENTRE, PARIS, ROD, UNITS, grown, problem

import notchproof
from notchproof.calculator import answers
from notchproof.calculator.page_units import as_labelled, restated
from notchproof.calculator.query import Query
from notchproof.compare.formulas.ellipses import front_formula
from notchproof.compare.growth.ellipse import EllipseGrowth
from notchproof.meshes.specimens import specimen_named
from notchproof.solvers.cases.case import Case
from notchproof.solvers.cases.crack_fit import cracks_of
from notchproof.solvers.cases.result import Result
from notchproof.solvers.interface.request import Limits

from support import command, here, pulled, rectangle, rows

STEADY = PARIS | {"first": 1, "stress_range": 100}
LUG = {"width": 40, "hole": 16, "solver": "dbem", "units": UNITS}
QUARTER = [
    {"start": [5, 0]},
    {"line": [20, 0], "support": "y"},
    {"line": [20, 60]},
    {"line": [0, 60], "normal": 1},
    {"line": [0, 5], "support": "x"},
    {"arc": [5, 0], "centre": [0, 0], "turn": "right"},
]


def test_steps_and_the_cycles_from_a_detectable_crack_have_the_closed_form():
    def cycles(first, last):
        return 2 * (first**-0.5 - last**-0.5) / (3e-13 * (130 * math.sqrt(math.pi)) ** 3)

    life = grown(last=4, detectable=2.5, **STEADY)
    assert (life.steps[0], life.steps[-1]) == ((0, 1), (life.cycles, 4))
    assert [n for n, _ in life.steps] == pytest.approx([cycles(1, a) for _, a in life.steps], 1e-5)
    assert abs(life.from_detectable - cycles(2.5, 4)) <= life.from_detectable_error
    assert grown(last=4, detectable=5, **STEADY).from_detectable == 0


@pytest.mark.parametrize(
    ("specimen", "given", "expected"),
    [
        ("cracked-strip", {"width": 10, "load": "tension"}, 10 / 8),
        ("cracked-strip", {"width": 10, "load": "bending"}, (10 / 8) ** 2),
        ("cracked-strip", {"width": 10, "load": "tension", "place": "centre", "angle": 60}, 10 / 8),
        ("cracked-strip", {"width": 10, "load": "bending", "place": "centre"}, 1 / (1 - 0.4**3)),
        ("lug", {"width": 40, "hole": 16}, 12 / 10),
        (
            "holed-plate",
            {"width": 40, "semi_across": 5, "semi_along": 5, "cracks": 2, "bearing": 2},
            60 / 26,
        ),
        # ASTM E647's reference stress, 2P(2W + a)/B(W − a)²
        ("compact-tension", {"width": 10, "thickness": 4}, 2 * 22 / 4 / 64),
        (
            "notched-bar",
            {
                "section": "round",
                "load": "tension",
                "large": 20,
                "small": 16,
                "bore": 8,
                "radius": 1,
            },
            48 / 20,
        ),
        ("outline", {"boundary": QUARTER, "mouth": [5, 0]}, 20 / 13),
        ("outline", {"boundary": QUARTER, "stress": 4}, 5 / 13),
        ("outline", {"boundary": QUARTER, "mouth": [5, 0], "crack_pressure": 3}, 26 / 13),
        (
            "outline",
            {"boundary": ROD, "section": "round", "mouth": [10, 0], "stress": 100},
            100 / 64,
        ),
        # The wall from 4 to 10 has a mean stress of 0.7, times 1000 / 936 for the hole.
        (
            "outline",
            {
                "boundary": rectangle(20, 80, {"support": "both"}, {"normal": [1, -1]}),
                "holes": [{"centre": [0, 0], "radius": 4}],
                "mouth": [4, 0],
            },
            0.7 / 0.936 * 6 / 4,
        ),
        (
            "outline",
            {
                "boundary": rectangle(10, 60, {"support": "both"}, {"normal": [1, -1]}),
                "mouth": [5, 0],
            },
            (10 / 8) ** 2,
        ),
    ],
)
def test_the_net_stress_with_a_crack_of_2(specimen, given, expected):
    built = specimen_named(specimen).build(given | {"crack": 2})
    assert built.net_section(lambda: cracks_of(built)[0]).stress(2).nominal == pytest.approx(
        expected, 1e-4
    )


def test_an_ellipses_net_section_against_counting_its_area():
    x, z = np.meshgrid((np.arange(2000) + 0.5) / 100 - 10, (np.arange(500) + 0.5) / 100)
    left = z[np.hypot(x / 6, z / 3) > 1]
    modulus = left.var() * left.size / 1e4 / left.mean()
    plate = {"width": 20, "thickness": 5, "crack": 3, "half_length": 6}
    for load, expected in (("tension", z.size / left.size), ("bending", 20 * 25 / 6 / modulus)):
        section = specimen_named("surface-crack").build(plate | {"load": load}).net_section(None)
        assert section.stress(3, 6).nominal == pytest.approx(expected, 1e-3)


@pytest.mark.slow
def test_a_lug_that_loses_its_ligament_gets_a_note_or_yields():
    life = {"first": 0.5, "toughness": 1000, "ratio": 0.1, "c": 3e-12, "m": 3, "stress_range": 50}
    thin = notchproof.solve("lug", life=life, **LUG)
    assert thin.lives[0].crack == pytest.approx(12 - 0.45, abs=0.01)
    assert "passes twice its first value at a crack of 6.2" in thin.notes[0]
    ended = notchproof.solve("lug", life=life | {"yield_strength": 300}, **LUG)
    assert (ended.lives[0].end, ended.lives[0].crack) == (
        "yield",
        pytest.approx(12 * (1 - 50 / 0.9 / 300)),
    )
    short = notchproof.solve("lug", life=life | {"last": 6}, **LUG)
    assert not any("net stress" in each for each in (*ended.notes, *short.notes))


def test_the_bending_that_an_edge_cracks_net_stress_leaves_out_gets_a_note():
    strip = CENTRE | {"place": "edge"}
    case = notchproof.solve("cracked-strip", life=STEADY | {"yield_strength": 200}, **strip)
    assert case.lives[0].crack == pytest.approx(20)
    assert "That bends it by 600" in " ".join(case.notes)
    at_once = notchproof.solve("cracked-strip", life=STEADY | {"yield_strength": 90}, **strip)
    assert (at_once.lives[0].end, at_once.lives[0].cycles) == ("yield", 0)


def test_a_section_between_two_supports_has_no_net_stress():
    boundary = rectangle(10, 60, {"support": "both"}, {"support": "both"})
    boundary[2] |= {"normal": 1}
    with pytest.raises(notchproof.BadInput, match="statics does not give the load"):
        notchproof.solve(
            "outline",
            boundary=boundary,
            mouth=[-5, 0],
            life=STEADY | {"yield_strength": 9},
            units=UNITS,
        )


@pytest.mark.parametrize(
    ("keys", "end"),
    [
        ({"last_half_length": 3}, "last_half_length"),
        ({"yield_strength": 103}, "yield"),
        ({"last": 4, "threshold": 500}, "threshold"),
        ({"law": "forman", "toughness": 300, "c": 1e-10}, "toughness"),
        (
            {
                "last": 4,
                "threshold": 110,
                "stress_range": None,
                "spectrum": [[60, 0, 9e5], [100, 20, 9e4]],
            },
            "last",
        ),
    ],
)
@pytest.mark.slow
def test_an_ellipse_takes_the_same_laws_and_ends(keys, end):
    """With Newman and Raju's K in place of the solved one, both of its lives are the same."""
    first = specimen_named("surface-crack").build(
        {"width": 60, "thickness": 8, "crack": 1, "half_length": 2}
    )
    formula = front_formula(first)[1]
    growth = EllipseGrowth(Case.build(first), problem(**STEADY | keys))
    ours, theirs = growth.lives(
        lambda case: (Result("fem", "k1", formula(case.specimen), 0, "ok"),)
    )
    assert ours.end == theirs.end == end
    assert (
        ours.cycles == theirs.cycles
        or abs(ours.cycles - theirs.cycles) <= ours.error < 0.05 * ours.cycles
    )
    if end == "yield":
        assert math.pi / 2 * ours.crack * ours.half_length == pytest.approx(480 * 3 / 103)
    if end == "last_half_length":
        assert ours.half_length == pytest.approx(3)


@pytest.mark.parametrize(
    ("specimen", "given", "formula", "factor"),
    [
        ("lug", {"width": 20, "hole": 10, "crack": 1.25}, "nasgro-lug", 2.3184),
        ("lug", {"width": 40, "hole": 10, "crack": 7.5, "stress": 1 / 3}, "nasgro-lug", 0.4398),
        ("holed-plate", {"crack": 5}, "nasgro-loaded-hole", 1.4051),
        ("holed-plate", {"crack": 5, "stress": 0, "bearing": 1}, "nasgro-loaded-hole", 0.3548),
        ("holed-plate", {"crack": 2.5, "offset": 10}, "nasgro-loaded-hole", 1.9827),
    ],
)
def test_nasgros_solutions_meet_their_check_values(specimen, given, formula, factor):
    plate = {"width": 50, "semi_across": 5, "semi_along": 5} if specimen == "holed-plate" else {}
    case = notchproof.solve(specimen, solver="dbem", **plate | given)
    (own,) = (each for each in case.predictions if each.formula == formula)
    assert own.value / math.sqrt(math.pi * given["crack"]) == pytest.approx(factor, abs=5e-5)


def test_a_formula_gets_a_life_of_its_own():
    case = notchproof.solve(
        "cracked-strip", life=STEADY | {"last": 10, "formulas": "tada-centre"}, **CENTRE
    )
    ours, tadas = case.lives
    assert tadas.quantity == "tada-centre"
    assert tadas.cycles == pytest.approx(ours.cycles, 3e-3)  # it claims 0.1 % of K


@pytest.mark.parametrize(
    ("words", "stress"),
    [
        ("holed-plate width=40 semi_across=5 semi_along=5 stress=80", 80),
        ("compact-tension width=20 force=300 thickness=3", 5),
    ],
)
@pytest.mark.slow
def test_straight_lines_between_betas_rows_keep_to_the_allowance(capsys, words, stress):
    specimen, *pairs = words.split()
    printed = here(capsys, "beta", specimen, *pairs, "solver=dbem", "--first", 0.5, "--last", 14)
    header, *table = csv.reader(io.StringIO(printed.out))
    cracks, betas, errors = np.array(table, float).T
    assert (header, cracks[0], cracks[-1]) == (["crack", "beta", "error"], 0.5, 14)
    assert (errors < 2e-3 * betas).all()
    given = dict(each.split("=") for each in pairs)
    for crack in ((cracks[1:] + cracks[:-1]) / 2)[:: len(cracks) // 3]:
        k = notchproof.solve(specimen, crack=crack, solver="fem", quantities="k1", **given)["k1"]
        found = np.interp(crack, cracks, betas) * stress * math.sqrt(math.pi * crack)
        assert abs(found - k.value) <= 3e-3 * k.value


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("cracked-strip width=4 load=tension --first 1 --last 5", "runs through the strip"),
        ("cracked-strip width=4 load=tension --first 2 --last 1", "must be less than last"),
        (
            "surface-crack width=40 thickness=4 half_length=2 --first 1 --last 2",
            "depends on its shape too",
        ),
        (
            "holed-plate width=40 semi_across=1 semi_along=1 biaxial=5 solver=dbem --first .01 "
            "--last .02",
            "closes a crack",
        ),
    ],
)
def test_a_bad_beta(capsys, words, said):
    assert said in here(capsys, "beta", *words.split(), status=2).err


PAGE = {
    "specimen": "cracked-strip",
    "width": "40",
    "load": "tension",
    "solver": "dbem",
    "units.length": "mm",
    "units.stress": "MPa",
}
PAGE |= {
    "life.first": "1",
    "life.last": "2",
    "life.c": "3e-13",
    "life.m": "3",
    "life.spectrum": "[[100, 0, 5], [60, 20, 50]]",
    "residual": "[[0, 50], [40, -50]]",
}


@pytest.mark.slow
def test_the_calculator_plots_a_life_and_keeps_it_through_a_change_of_units():
    before, sent = Query.of(PAGE.items()), []
    answers.answer(before, Limits(), sent.append)
    assert [each["slug"] for each in sent[0]["answer"]["plots"]] == ["growth"]
    changed = restated(before, {"length": "in", "stress": "ksi"})
    after = before.plus(**changed, **{"units.length": "in", "units.stress": "ksi"})
    entry = as_labelled(after).entry()
    assert 6.894757 * entry.assessments[0].problem.rate.spectrum.lows == pytest.approx([0, 20])
    assert np.multiply(entry.case.specimen.residual_stress[1], [25.4, 6.894757]) == pytest.approx(
        [40, -50]
    )


@pytest.mark.parametrize("key", ["life.spectrum", "life.rates", "life.measured", "residual"])
@pytest.mark.parametrize("text", ["load.csv", "{table: load.csv}"])
def test_the_calculator_opens_no_file_for_a_table(key, text):
    with pytest.raises(notchproof.BadInput, match="reads no table from a file"):
        Query.of((PAGE | {key: text}).items())


@pytest.mark.slow
def test_a_run_writes_every_lifes_steps_and_keeps_them_under_regression(tmp_path):
    (tmp_path / "load.csv").write_text("stress\n" + "0\n100\n20\n60\n" * 100)
    (tmp_path / "line.csv").write_text("depth,stress\n0,30\n40,-30\n")
    strip = {
        "specimen": "cracked-strip",
        "set": {"width": 40, "load": "tension", "residual": "line.csv"},
    }
    life = PARIS | {
        "first": 1,
        "last": 4,
        "spectrum": "load.csv",
        "scale": "s",
        "threshold": 63,
        "detectable": 2,
    }
    pins = [{"centre": [x, y], "radius": 4, "support": "pin"} for x, y in ((-8, -30), (5, 30))]
    held = {
        "boundary": pulled(1, 40, 100),
        "holes": pins,
        "mouth": [20, 0],
        "crack": 15,
        "residual": [[0, -3], [20, 1]],
    }
    studies = {
        "flight": strip
        | {"variables": {"s": [1, 0.1]}, "life": life, "beta": {"first": 1, "last": 0.7 * 14}},
        "held": {"specimen": "outline", "set": held, "quantities": ["k1", "k1_residual"]},
    }

    def run(*words, status=0):
        (tmp_path / "config.yaml").write_text(json.dumps({"units": UNITS, "studies": studies}))
        return command(tmp_path, *words, status=status)

    run("run")
    lives = [e for e in rows(tmp_path / "results" / "lives.csv") if e["quantity"] == "k1"][::-1]
    assert [(each["life:end"], each["value"] == "inf") for each in lives] == [
        ("threshold", True),
        ("last", False),
    ]
    steps = [e for e in rows(tmp_path / "results" / "growth.csv") if e["quantity"] == "k1"]
    assert float(steps[-2]["growth:cycles"]) == pytest.approx(float(lives[1]["value"]))
    assert steps[-2]["growth:crack"] == "4"
    assert rows(tmp_path / "results" / "betas.csv")[0]["beta:crack"] == "1"
    assert "Every step of the growth on k1" in (tmp_path / "results" / "report.html").read_text(
        "utf-8"
    )
    run("accept")
    (tmp_path / "load.csv").write_text("stress\n0\n110\n20\n60\n")
    assert "from_detectable on k1 (s = 1)" in run("run", status=1)
    studies["flight"]["life"] = {
        "first": 1,
        "last": 4,
        "stress_range": "200 * s",
        "law": "table",
        "rates": [[1, 1e-9], [99, 1e-5]],
    }
    refusal = run("run", status=2)
    assert "studies.flight.life.rates: at a crack of 1, ΔK is " in refusal
    assert "(With s = 1.)" in refusal
