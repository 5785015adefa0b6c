"""The formulas against the values that their authors printed."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import notchproof
from notchproof.compare.entry import Entry
from notchproof.compare.formulas import built_in, fatigue, noda_takase, ono
from notchproof.compare.published import published
from notchproof.meshes.specimens import specimen_named
from notchproof.solvers.cases.case import Case

from support import BAR, PLATE, ROOT, rows


def predicted(name, formula, **parameters):
    """Its value and whether the case is in its range, with no solve."""
    specimen = specimen_named(name).build(parameters)
    own = next(
        each for each in Entry(Case.build(specimen)).formulas(built_in()) if each.name == formula
    )
    return own.evaluate(specimen, {}, {}), own.valid(specimen, {})


def converged(file):
    for row in rows(ROOT / "tests" / "data" / f"{file}.csv"):
        values = {
            key: value if value.isalpha() else float(value) for key, value in row.items() if value
        }
        yield values.pop("kt", None) or values.pop("k1"), values


def table_cells():
    for row in published("noda_takase_tables_1_4.csv"):
        shape = {
            "large": 1,
            "small": 1 - float(row["two_h_over_large"]),
            "radius": float(row["two_radius_over_large"]) / 2,
        }
        yield row, shape | {"section": row["section"], "load": row["load"]}


def test_equations_1_to_6_give_the_tables_neuber_column():
    misses = sorted(
        abs(predicted("stepped-bar", "neuber-fillet", **bar)[0] / float(row["kt_neuber"]) - 1)
        for row, bar in table_cells()
    )
    assert misses[-2] < 5e-4  # printed to three decimals
    assert misses[-1] == pytest.approx(1.7e-3, abs=1e-4)  # one cell is misprinted


def test_corrected_equations_7_to_10_meet_the_tables_as_the_paper_claims():
    for row, bar in table_cells():
        value, in_range = predicted("stepped-bar", "noda-takase", **bar)
        assert in_range
        assert value == pytest.approx(float(row["kt"]), rel=0.0102)  # its 1 %, and the rounding
        assert predicted("stepped-bar", "noda-takase-table", **bar)[0] == float(row["kt"])


def test_equation_2_meets_table_5():
    for row in published("noda_takase_table_5.csv"):
        value, _ = predicted(
            "half-plane-step",
            "half-plane-fillet",
            height=float(row["height_over_radius"]),
            radius=1,
        )
        assert value == pytest.approx(float(row["kt"]), rel=0.0025)  # "about 0.2 %"


@pytest.mark.parametrize(
    ("name", "formula", "parameters"),
    [
        ("stepped-bar", "noda-takase", BAR | {"radius": 0.5}),
        ("stepped-bar", "noda-takase", BAR | {"poisson": 0.4}),
        ("stepped-bar", "pilkey", BAR | {"radius": 0.2}),
        ("holed-plate", "heywood", PLATE | {"semi_along": 0.5}),
        ("holed-plate", "lekhnitskii", PLATE | {"width": 100, "ikeda_e": 1, "ikeda_g": -2}),
        ("holed-plate", "lekhnitskii", PLATE | {"width": 100, "ikeda_e": 0.5, "ikeda_g": 0}),
        ("notched-bar", "roark", BAR | {"angle": 60}),
    ],
)
def test_outside_its_range_a_formula_is_evaluated_and_marked(name, formula, parameters):
    value, in_range = predicted(name, formula, **parameters)
    assert value > 1
    assert not in_range


def test_chiang_rests_on_the_isotropic_twin_and_carries_its_error():
    case = notchproof.solve("holed-plate", ikeda_e=12.53, ikeda_g=0, poisson=0.27, **PLATE)
    chiang = next(each for each in case.predictions if each.formula == "chiang")
    # From the converged rows: 2.1738 for the twin, and 5.5345 for this plate.
    assert chiang.value == pytest.approx(1 + 12.53**0.5 * 1.1738, abs=3e-4)
    assert chiang.deviation == pytest.approx(chiang.value / 5.5345 - 1, abs=1e-4)
    assert chiang.in_range
    assert 0 < chiang.error < 0.01


def test_ono_as_printed_where_that_can_be_reproduced():
    expected = {
        "No. 4": 1.56,
        "No. 5": 1.47,
        "No. 6": 1 + 0.31 + 0.76,
        "No. 7": 2.82,
        "45° V": 3.37,
    }
    for row in published("ono_table_1.csv"):
        shape = {
            k: float(v)
            for k, v in row.items()
            if k not in ("name", "photoelastic", "printed") and float(v)
        }
        value, _ = predicted("notched-bar", "ono", section="flat", load="bending", **shape)
        assert value == pytest.approx(expected[row["name"]], abs=0.012)  # two terms, each rounded


@pytest.mark.parametrize("phi", [0, 1e-3, 0.4])
def test_onos_equation_2_is_the_integral_that_it_comes_from(phi):
    a, h, rho = 4.3, 6.0, 0.5
    t0 = h - a - rho * (1 - math.sin(phi))
    l0 = (
        1.35
        + 0.1 * math.sqrt(1 - a / h)
        + 5 * a / h * (t0 / (h - a)) ** 2 * math.sin(math.pi / 4 - phi) ** 2
    ) * rho + t0 * math.tan(phi)

    def half_width(y):
        flank = y - (h - t0)
        return (
            rho * math.cos(phi) + flank * math.tan(phi)
            if flank > 0
            else math.sqrt(rho**2 - (a + rho - y) ** 2)
        )

    integral = quad(lambda y: y / (l0 - half_width(y)), a, h, points=[h - t0])[0]
    assert ono.notch_term(a, h, rho, phi) == pytest.approx(a**2 / h**3 * integral, rel=1e-7)


def test_the_product_rule_multiplies_two_solved_notches():
    case = notchproof.solve(
        "notched-bar",
        section="flat",
        load="bending",
        large=66,
        small=32,
        radius=7,
        outer_radius=10,
        outer_depth=10,
    )
    assert next(
        each.value for each in case.predictions if each.formula == "product-rule"
    ) == pytest.approx(2.84, abs=0.005)


def test_the_handbooks_span_of_errors_on_the_converged_shoulders():
    found = [
        (predicted("stepped-bar", book, **bar), kt)
        for kt, bar in converged("stepped_bar")
        for book in ("pilkey", "roark")
    ]
    deviations = [value / kt - 1 for (value, in_range), kt in found if in_range]
    assert (min(deviations), max(deviations)) == pytest.approx((-0.204, 0.107), abs=1e-3)


def test_weld_toe_formulas_on_the_converged_joints():
    joints = [
        (kt, weld)
        for kt, weld in converged("weld_joint")
        if (weld["load"], weld["sides"]) == ("bending", 2)
    ]
    for formula, (low, high) in {"anthes": (-0.065, -0.015), "kiyak": (-0.015, 0.095)}.items():
        assert all(
            low < predicted("weld-fillet", formula, **weld)[0] / kt - 1 < high
            for kt, weld in joints
        )


def test_tada_in_tension_is_close_but_in_bending_misses_its_claim():
    worst = {"tension": 0, "bending": 0}
    for k1, strip in converged("cracked_strip"):
        worst[strip["load"]] = max(
            worst[strip["load"]], abs(predicted("cracked-strip", "tada", **strip)[0] / k1 - 1)
        )
    assert worst["tension"] < 0.007
    assert worst["bending"] == pytest.approx(0.023, abs=1e-3)


REFITS = [("stepped-bar", "fillet-refit", 0.003), ("notched-bar", "groove-refit", 0.005)]


@pytest.mark.parametrize(("specimen", "name", "claim"), REFITS)
def test_the_refit_is_within_its_claim_on_the_converged_rows(specimen, name, claim):
    found = [
        (kt, *predicted(specimen, name, **bar)) for kt, bar in converged(specimen.replace("-", "_"))
    ]
    assert sum(in_range for *_, in_range in found) > 10
    assert max(abs(value / kt - 1) for kt, value, in_range in found if in_range) < claim


@pytest.mark.parametrize(("specimen", "name", "claim"), REFITS)
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12))]
)
def test_the_refit_is_within_its_claim_between_them(seed, specimen, name, claim):
    random = np.random.default_rng(seed)
    for section, load in (
        ("round", "tension"),
        ("round", "bending"),
        ("flat", "tension"),
        ("flat", "bending"),
        ("round", "torsion"),
    ):
        shape = {
            "large": 1,
            "small": 1 - random.uniform(0.05**0.5, 0.9**0.5) ** 2,
            "radius": 0.03 ** random.uniform() / 2,
        }
        case = notchproof.solve(specimen, section=section, load=load, solver="fem", **shape)
        assert (
            abs(next(each.deviation for each in case.predictions if each.formula == name)) < claim
        )


def test_a_long_square_projection_is_in_range_as_a_flat_bar():
    weld = {"thickness": 2, "height": 1, "radius": 0.2}
    bar = noda_takase.SteppedBar(section="flat", load="tension", large=4, small=2, radius=0.2)
    assert predicted("weld-fillet", "noda-takase", length=12, **weld) == (
        noda_takase.noda_takase(bar),
        True,
    )
    assert not predicted("weld-fillet", "noda-takase", length=1, **weld)[1]


def test_material_lengths_at_100_ksi():
    assert fatigue.peterson_length(689.476) == pytest.approx(0.1838, abs=1e-4)
    assert math.sqrt(fatigue.neuber_length(689.476) / 25.4) == pytest.approx(0.0623, abs=1e-4)
