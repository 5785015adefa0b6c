"""Both solvers of K, each alone, against exact solutions and results that we did not compute."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import notchproof
from notchproof.solvers.dbem import integrals, kernels
from notchproof.solvers.dbem.panels import gauss

from support import ROOT, WELD, rows

both = pytest.mark.parametrize("solver", ["fem", "dbem"])
TABLES = {
    "strip_cracks": "cracked-strip",
    "cracked_hole": "holed-plate",
    "cracked_notch": "notched-bar",
}
TABLES |= {"cracked_strip": "cracked-strip", "weld_fillet_crack": "weld-fillet"}
HOLE = {"width": 6, "semi_across": 1, "semi_along": 1}
NOTCH = {"section": "flat", "load": "tension", "large": 10, "small": 6, "radius": 1}
STRIP = {"width": 2, "load": "tension"}
PLATE = [
    {"start": [-3, -12]},
    {"line": [3, -12], "normal": 1},
    {"line": [3, 12]},
    {"line": [-3, 12], "normal": 1},
    {"line": [-3, -12]},
]
WHOLE = {"boundary": PLATE, "holes": [{"centre": [0, 0], "radius": 1}]}
QUARTER = {
    "boundary": [
        {"start": [1, 0]},
        {"line": [3, 0], "support": "y"},
        {"line": [3, 12]},
        {"line": [0, 12], "normal": 1},
        {"line": [0, 1], "support": "x"},
        {"arc": [1, 0], "centre": [0, 0]},
    ]
}


def ks(specimen, solver, **parameters):
    case = notchproof.solve(specimen, solver=solver, quantities="k1,k2", **parameters)
    assert {each.status for each in case.results} == {"ok"}, case.results[0].note
    return case["k1"], case["k2"]


def table_rows():
    for file, specimen in TABLES.items():
        for number, row in enumerate(rows(ROOT / "tests" / "data" / f"{file}.csv")):
            marks = [pytest.mark.slow] * (number % 5 != 1)
            yield pytest.param(specimen, row, id=f"{file}-{number + 2}", marks=marks)


@both
@pytest.mark.parametrize(("specimen", "row"), list(table_rows()))
def test_a_converged_row_is_met_within_the_error_bar(specimen, row, solver):
    given = {name: value for name, value in row.items() if not name.startswith("k")}
    k1, k2 = ks(specimen, solver, **given)
    # The weld's rows hold K_II too. Each row's own error is in the data's README.
    found, known, own = (
        (k1.value, float(row["k1"]), 3e-4)
        if "k1" in row
        else (math.hypot(k1.value, k2.value), float(row["k_energy"]), 1e-3)
    )
    assert abs(found - known) <= min(k1.error + own * known, 3e-3 * known)


@both
@pytest.mark.parametrize("angle", [30, -60])
def test_a_slanted_crack_in_a_wide_plate(solver, angle):
    found = ks(
        "cracked-strip",
        solver,
        width=4000,
        crack=1,
        place="centre",
        angle=angle,
        load="tension",
        stress=2,
    )
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    for k, exact in zip(
        found, 2 * math.sqrt(math.pi) * np.array([cos * cos, sin * cos]), strict=True
    ):
        assert abs(k.value - exact) <= k.error <= 3e-3 * abs(exact) * 2


@both
def test_nafems_short_edge_cracked_plate(solver):
    k1, _ = ks("cracked-strip", solver, width=20, length=20, crack=10, load="tension")
    assert k1.value / math.sqrt(10 * math.pi) == pytest.approx(3.0, abs=0.05)  # its two digits


@both
def test_the_compact_specimen_meets_the_standard_and_scales_with_its_force(solver):
    k1, k2 = ks("compact-tension", solver, width=50, crack=30, force=400)
    assert k1.value * math.sqrt(50) / 400 == pytest.approx(13.654, rel=5e-3)  # E399's claim
    assert abs(k2.value) <= k2.error


def test_dbem_has_koiters_factor_for_a_crack_of_the_least_length():
    k1, _ = ks("cracked-strip", "dbem", width=1, crack=1e-5, load="tension", accuracy="0.001%")
    assert abs(k1.value - 1.1215222 * math.sqrt(math.pi * 1e-5)) <= k1.error


@pytest.mark.parametrize(
    ("specimen", "parameters"),
    [
        ("cracked-strip", {"width": 1, "crack": 0.5, "angle": 60, "load": "bending"}),
        ("cracked-strip", STRIP | {"crack": 0.7, "angle": -20, "place": "both-edges", "length": 2}),
        ("holed-plate", HOLE | {"offset": -1, "crack": 0.5, "cracks": 2, "biaxial": 0.5}),
        (
            "holed-plate",
            HOLE | {"width": 12, "pitch": 3, "row": "across", "crack": 0.9, "cracks": 2},
        ),
        ("holed-plate", HOLE | {"pitch": 3, "load": "bending", "crack": 0.5, "plane": "strain"}),
        ("notched-bar", NOTCH | {"sides": 1, "crack": 2, "angle": 60}),
        ("notched-bar", NOTCH | {"pitch": 3, "crack": 1}),
        ("lug", {"width": 1, "hole": 0.7, "end_distance": 0.4, "crack": 0.03, "cracks": 2}),
        ("weld-fillet", WELD | {"sides": 1, "load": "bending", "crack": 0.5}),
        (
            "outline",
            WHOLE
            | {
                "boundary": [PLATE[0], {"line": [3, -12], "support": "both"}, *PLATE[2:]],
                "crack": 2,
                "mouth": [-3, -11],
            },
        ),
    ],
)
def test_the_two_solvers_agree_within_their_error_bars(specimen, parameters):
    for one, other in zip(
        *(ks(specimen, each, **parameters) for each in ("fem", "dbem")), strict=True
    ):
        assert abs(one.value - other.value) <= one.error + other.error


@both
@pytest.mark.parametrize(
    ("outline", "known", "mirrored"),
    [
        (WHOLE, 2.90616, False),
        (WHOLE | {"mouth": [-1.001, 0], "direction": [-5, 0]}, 2.90616, False),
        (QUARTER, 3.47078, True),
    ],
)
def test_a_crack_in_an_outline_is_that_of_the_holed_plate(solver, outline, known, mirrored):
    case = notchproof.solve("outline", solver=solver, quantities="k1", crack=0.8, **outline)
    assert abs(case["k1"].value - known) <= case["k1"].error + 3e-4 * known
    assert any("has an image" in note for note in case.notes) == mirrored


def test_an_outline_needs_no_notch_for_a_crack_with_a_mouth():
    case = notchproof.solve(
        "outline", boundary=PLATE, crack=2, mouth=[3, 0], direction=[-1, -1], stress=5
    )
    assert {each.quantity for each in case.results} == {"k1", "k2"}
    for k in ks("cracked-strip", "dbem", width=6, length=24, crack=2, angle=45, load="tension"):
        assert abs(case[k.quantity].value - k.value) <= case[k.quantity].error + k.error


@both
def test_of_two_cracks_the_greater_k_is_given_and_a_closed_one_gets_a_note(solver):
    case = notchproof.solve(
        "cracked-strip", solver=solver, width=1, crack=0.2, place="centre", load="bending"
    )
    # In a wide plate K_I is ±σ(a/W)√(πa), and this width adds under 2 %.
    assert case["k1"].value == pytest.approx(0.2 * math.sqrt(math.pi * 0.2), rel=0.02)
    assert ["closes a crack" in note for note in case.notes] == [True]


@both
def test_a_crack_that_is_closed_at_its_mouth_alone_gets_a_note(solver):
    plate = HOLE | {"width": 40, "biaxial": 5, "quantities": "k1", "solver": solver}
    closed, partly = (notchproof.solve("holed-plate", crack=a, **plate) for a in (0.05, 0.5))
    assert closed["k1"].value < 0 < partly["k1"].value
    assert any("closes a crack" in note for note in closed.notes)
    assert any("behind its tip" in note for note in partly.notes)


def test_dbem_is_on_for_new_cases_alone_and_the_weight_function_is_no_result_at_a_notch():
    def found(specimen, **parameters):
        case = notchproof.solve(specimen, **parameters)
        return {
            (each.solver, each.quantity) for each in case.results if "k" in each.quantity[:1]
        }, case

    stored = {("fem", "k1"), ("fem", "k1_bueckner"), ("bem", "k1_bueckner")}
    assert found("cracked-strip", crack=0.5, **STRIP)[0] == stored
    results, case = found("notched-bar", crack=0.05, **NOTCH)
    assert {("dbem", "k1"), ("dbem", "k2")} <= results
    assert not any(quantity == "k1_bueckner" for _, quantity in results)
    (weighted,) = (each for each in case.predictions if each.formula == "bueckner")
    assert 0 < weighted.deviation < 0.05  # a short crack feels little of the notch's curve


def test_a_stored_config_keeps_its_own_k1_and_crack():
    formula = notchproof.Formula(lambda k1, crack: k1 + crack, name="own")
    study = notchproof.run_study(
        "holed-plate",
        set=HOLE,
        variables={"k1": 2, "crack": 0.5},
        formulas=[formula],
        solvers="fem",
    )
    (case,) = study.cases
    assert {each.quantity for each in case.results} == {"kt", "kt_gross"}
    assert next(each.value for each in case.predictions if each.formula == "own") == 2.5


@pytest.mark.parametrize(
    ("specimen", "parameters", "cause"),
    [
        (
            "holed-plate",
            HOLE | {"crack": 2},
            "out through the plate's edge. Make it shorter than 2",
        ),
        ("holed-plate", HOLE | {"offset": -1, "crack": 1.5, "cracks": 2}, "shorter than 1"),
        (
            "holed-plate",
            HOLE | {"width": 20, "pitch": 3, "row": "across", "crack": 1, "cracks": 2},
            "the other hole",
        ),
        ("holed-plate", HOLE | {"cracks": 2}, "Give their length"),
        ("holed-plate", HOLE | {"crack": 1, "cracks": 3}, "1 or 2"),
        ("holed-plate", HOLE | {"crack": 1, "ikeda_e": 2, "ikeda_g": 1}, "isotropic"),
        ("notched-bar", NOTCH | {"crack": 3, "cracks": 2}, "meets the other crack"),
        ("notched-bar", NOTCH | {"crack": 3, "section": "round"}, "reaches the axis"),
        ("notched-bar", NOTCH | {"crack": 1, "cracks": 2, "sides": 1}, "two notches"),
        ("cracked-strip", STRIP | {"crack": 1, "place": "centre"}, "half of a centre crack"),
        ("cracked-strip", STRIP | {"crack": 1, "place": "both-edges"}, "the other crack"),
        ("cracked-strip", STRIP | {"crack": 1, "angle": 60, "length": 1}, "the plate's end"),
        ("cracked-strip", STRIP | {"crack": 1, "angle": 90}, "angle must lie"),
        ("compact-tension", {"width": 50, "crack": 50}, "back edge"),
        ("compact-tension", {"width": 50, "crack": 20, "stress": 2}, "force sets the load"),
        (
            "lug",
            {"width": 40, "hole": 16, "end_distance": 30, "crack": 13},
            "leaves the body at .20, ",
        ),
        ("outline", WHOLE | {"crack": 2.5}, "leaves the body at .3, "),
        ("outline", WHOLE | {"crack": 2.5, "mouth": [3, 0]}, r"meets a hole at \(1, 0\)"),
        ("outline", WHOLE | {"crack": 1, "mouth": [2, 0.5]}, "not on the surface"),
        (
            "outline",
            WHOLE | {"crack": 1, "mouth": [3, 0], "direction": [1, 0]},
            "out of the material",
        ),
        ("outline", WHOLE | {"crack": 1, "direction": [0, 0]}, "some way"),
        ("outline", WHOLE | {"mouth": [3, 0]}, "Give its length"),
        ("outline", QUARTER | {"crack": 1, "mouth": [2, 0]}, "on a support"),
        ("outline", QUARTER | {"crack": 1, "mouth": [1, 0], "direction": [1, 1]}, "mirror image"),
        ("outline", QUARTER | {"crack": 4, "mouth": [3, 5]}, "meets its own mirror image at"),
    ],
)
def test_a_crack_that_does_not_fit(specimen, parameters, cause):
    with pytest.raises(notchproof.BadInput, match=cause):
        notchproof.solve(specimen, **parameters)


def test_the_finite_part_of_a_tips_shape_matches_quadrature():
    x, _ = gauss(7)
    found = integrals.finite_parts(7, 1.0) @ (np.sqrt(1 - x) * (1 + x))

    # By parts, it is the principal value of the slope over x − target, as the ends add nothing.
    def slope(s):
        return math.sqrt(1 - s) - (1 + s) / (2 * math.sqrt(1 - s))

    for target, value in zip(x[:5], found, strict=False):
        known = quad(slope, -1, 0.7, weight="cauchy", wvar=target)[0]
        known += quad(lambda s, t=target: slope(s) / (s - t), 0.7, 1)[0]
        assert value == pytest.approx(known, rel=1e-7)  # quad's own tolerance


def test_a_wrong_sign_in_a_kernel_of_dbem_is_caught(monkeypatch):
    true = kernels.force_traction
    monkeypatch.setattr(
        kernels, "force_traction", lambda *given: (true(*given)[0], -true(*given)[1])
    )
    assert notchproof.run_study("compact-tension", set={"width": 1, "crack": 0.5}).faults
