"""The whole stress state, against exact solutions and converged results."""

import math
import re

import numpy as np
import pytest

import notchproof
from notchproof import BadInput
from notchproof.inputs.config_file import read_config

from support import BAR, ROOT, rows

DATA = ROOT / "tests" / "data"
STATE = ["peak_stress", "least_stress", "peak_mises", "gradient"]
SHAFT = BAR | {"load": "combined"}
# The plate is 10,000 radii wide, which raises each stress by under 1e-6.
KIRSCH = {"width": 2e4, "semi_across": 2, "semi_along": 2}


def outline(name):
    (study,) = read_config(DATA / f"{name}.yaml").config.studies.values()
    return study.set


def meets(case, exact, slack=1e-6):
    """Each solver converged, and its error bar covers the exact value."""
    for each in case.results:
        if each.quantity in exact:
            assert each.status == "ok"
            assert abs(each.value - exact[each.quantity]) <= each.error + slack * max(
                map(abs, exact.values())
            ), each
    return {each.quantity for each in case.results} >= exact.keys()


def converged():
    for file, name in (("combined_shoulder", "stepped-bar"), ("combined_groove", "notched-bar")):
        for number, row in enumerate(rows(DATA / f"{file}.csv")):
            marks = [pytest.mark.slow] * (number not in (1, 5))
            yield pytest.param(name, row, id=f"{file}-{number + 2}", marks=marks)


@pytest.mark.parametrize("solver", ["fem", "bfm"])
@pytest.mark.parametrize(("name", "row"), list(converged()))
def test_each_solver_meets_the_combined_rows(name, row, solver):
    known = {key: float(row[key]) for key in ("peak_stress", "peak_mises")}
    given = {key: value for key, value in row.items() if value and key not in known}
    case = notchproof.solve(name, solver=solver, **given)
    assert {each.status for each in case.results} == {"ok"}
    assert not {"kt", "kt_mises", "stress"} & {
        *case.parameters,
        *(r.quantity for r in case.results),
    }
    for quantity, value in known.items():
        assert case[quantity].error <= 1e-3 * value
        # The rows are good to 0.03 %.
        assert abs(case[quantity].value - value) <= min(
            case[quantity].error + 3e-4 * value, 1e-3 * value
        )


def test_kirschs_hole():
    case = notchproof.solve("holed-plate", stress=10, quantities=[*STATE, "kt_mises"], **KIRSCH)
    exact = {"peak_stress": 30, "least_stress": -10, "peak_mises": 30, "kt_mises": 3}
    assert meets(case, exact | {"gradient": 7 / (3 * 2)})
    assert case["peak_stress"].place.point == pytest.approx((2, 0), abs=0.02)
    assert case["least_stress"].place.point == pytest.approx((0, 2), abs=0.02)


def test_the_gradient_at_ingliss_ellipse():
    """It is (2 + 1/K_t)/ρ, and ρ = b²/a."""
    case = notchproof.solve(
        "holed-plate", width=2e4, semi_across=2, semi_along=1, quantities="gradient"
    )
    assert meets(case, {"gradient": (2 + 1 / 5) / 0.5})


@pytest.mark.parametrize(("load", "gradient"), [("tension", 52.5 / 22.5), ("torsion", 0)])
def test_the_gradient_at_a_sphere(load, gradient):
    """At ν = 0.3 the stress is 1 + (2.5/r³ + 9/r⁵)/11 in tension, and r + 1/(4r⁴) in torsion."""
    case = notchproof.solve(
        "spheroidal-cavity", semi_radial=1, semi_axial=1, load=load, quantities="gradient"
    )
    assert meets(case, {"gradient": gradient}, slack=0)


@pytest.mark.parametrize("load", ["tension", "torsion"])
def test_the_solvers_agree_on_the_gradient_at_a_blunt_grooves_root(load):
    """The body force method's slope is smoothed across the plane of symmetry there, over much of
    the arc."""
    groove = {"section": "round", "load": load, "large": 1, "small": 0.5, "radius": 0.75}
    fem, bfm = notchproof.solve("notched-bar", quantities="gradient", **groove).results
    assert (fem.status, bfm.status) == ("ok", "ok")
    assert abs(fem.value - bfm.value) <= fem.error + bfm.error


@pytest.mark.parametrize(("small", "radius"), [(38, 10), (36, 3)])
def test_a_blunt_fillets_compression_at_or_beside_its_outer_corner(small, radius):
    """Only the hoop stress is left in the corner. Beside a steep one, there is a little more."""
    bar = {"section": "round", "load": "tension", "large": 40, "small": small, "radius": radius}
    usual = notchproof.solve("stepped-bar", quantities="least_stress", **bar).results
    fine = notchproof.solve(
        "stepped-bar", quantities="least_stress", solver="fem", accuracy=3e-5, **bar
    )
    for each in usual:
        assert each.status == "ok"
        assert (
            abs(each.value - fine["least_stress"].value) <= each.error + fine["least_stress"].error
        )
        assert each.place.point[0] == pytest.approx(20, abs=0.2)


def test_plane_strain_adds_the_stress_through_the_thickness():
    case = notchproof.solve("holed-plate", plane="strain", **KIRSCH)
    assert meets(case, {"kt_gross": 3, "peak_mises": 3 * math.sqrt(1 - 0.3 + 0.09)})
    assert meets(notchproof.solve("holed-plate", plane="stress", **KIRSCH), {"peak_mises": 3})


def test_plane_strain_is_plane_stress_with_another_poisson_where_a_clamp_feels_it():
    def least(**material):
        bracket = outline("bracket-closing") | material
        bracket["boundary"][4:6] = [{"line": [20, 25]}, {"line": [0, 25], "support": "both"}]
        study = notchproof.run_study(
            "outline", set=bracket, quantities=["least_stress"], mesh={"tip": 20, "order": 4}
        )
        return study.cases[0]["least_stress"].value

    # One mesh serves all three, so only rounding parts the first two.
    strain = least(plane="strain", poisson=0.25)
    assert strain == pytest.approx(least(poisson=1 / 3), rel=1e-8)
    assert strain != pytest.approx(least(poisson=0.25), rel=1e-6)


def test_lames_tube_is_searched_on_its_loaded_bore():
    case = notchproof.solve("outline", quantities=["kt", *STATE], **outline("pressurised-bore"))
    # The hoop stress is 10 + 4000/r².
    exact = {"kt": 50, "peak_stress": 50, "least_stress": -30, "peak_mises": 70}
    assert meets(case, exact)
    assert meets(case, {"gradient": 8 / 50})
    assert math.hypot(*case["kt"].place.point) == pytest.approx(10, rel=0.02)
    assert not case.notes


def test_a_round_tube_under_pressure_meets_lame_too():
    """Its ends are constrained, so it is in plane strain."""
    wall = [{"start": [10, 0]}, {"line": [20, 0], "support": "y"}, {"line": [20, 9]}]
    wall += [{"line": [10, 9], "support": "y"}, {"line": [10, 0], "normal": -30, "notch": True}]
    case = notchproof.solve("outline", section="round", boundary=wall, quantities=STATE)
    mises = math.sqrt((80**2 + 44**2 + 36**2) / 2)  # from 50, 6 and −30
    assert meets(case, {"peak_stress": 50, "least_stress": -30, "peak_mises": mises})
    assert meets(case, {"gradient": 8 / 50})


def test_marked_pieces_rule_and_a_higher_stress_elsewhere_gets_a_note():
    tube = outline("pressurised-bore")
    tube["boundary"][2]["notch"] = True
    case = notchproof.solve("outline", **tube)
    assert meets(case, {"kt": 20})
    assert "higher somewhere that was not searched: about 50 at" in case.notes[0]


@pytest.mark.parametrize("load", ["tension", "bending", "torsion"])
def test_a_plain_tube_under_each_load(load):
    applied = {
        "tension": {"normal": 1},
        "bending": {"normal": [1, 0.5]},
        "torsion": {"twist": [1, 0.5]},
    }
    tube = [{"start": [1, 0]}, {"line": [2, 0], "support": "y"}, {"line": [2, 2]}]
    tube += [
        {"line": [2, 4], "notch": True},
        {"line": [2, 6]},
        {"line": [1, 6]} | applied[load],
        {"line": [1, 0]},
    ]
    case = notchproof.solve(
        "outline", section="round", load=load, boundary=tube, quantities=[*STATE, "kt_mises"]
    )
    least, gradient = (0, 0) if load == "tension" else (-1, 1 / 2)
    assert meets(
        case, {"peak_stress": 1, "least_stress": least, "kt_mises": 1, "gradient": gradient}
    )


def test_a_nearly_plain_tube_under_all_three_loads():
    """Its groove is 1e-4 deep at a radius of 1000, so K_t is within 2√(h/ρ) = 6e-4 of 1."""
    tube = SHAFT | {"large": 1.0002, "small": 1, "radius": 1000, "bore": 0.6, "solver": "fem"}
    case = notchproof.solve("notched-bar", force=-1, moment=0.3, torque=0.4, **tube)
    axial, bending = -1 / (math.pi / 4 * 0.64), 0.3 / (math.pi / 32 * (1 - 0.6**4))
    shear = 0.4 / (math.pi / 16 * (1 - 0.6**4))
    high, low = axial + bending, axial - bending
    for quantity, exact, theta in (
        ("peak_stress", high / 2 + math.hypot(high / 2, shear), 0),
        ("least_stress", low / 2 - math.hypot(low / 2, shear), 180),
        ("peak_mises", math.hypot(low, math.sqrt(3) * shear), 180),
    ):
        assert case[quantity].value == pytest.approx(exact, rel=1e-3)
        assert abs(case[quantity].place.theta) == pytest.approx(theta, abs=1)


def test_the_peak_is_sought_all_round_the_bar():
    """Bending twists a fillet's flanks, which adds to the torque's shear on one side alone."""
    one, other = (
        notchproof.solve("stepped-bar", moment=1e4, torque=sign * 4e5, solver="fem", **SHAFT)
        for sign in (1, -1)
    )
    assert 1 < abs(one["peak_stress"].place.theta) < 90
    assert other["peak_stress"].place.theta == -one["peak_stress"].place.theta
    assert other["peak_stress"].value == pytest.approx(one["peak_stress"].value, rel=1e-9)


def test_one_load_given_as_combined_is_its_factor_times_the_tubes_nominal_stress():
    tube = BAR | {"bore": 20, "solver": "fem"}
    kt = notchproof.solve("stepped-bar", **tube)["kt"]
    peak = notchproof.solve("stepped-bar", **tube | {"load": "combined", "moment": 1e5})[
        "peak_stress"
    ]
    nominal = 1e5 * 32 * 30 / (math.pi * (30**4 - 20**4))
    assert abs(peak.value - kt.value * nominal) <= peak.error + kt.error * nominal


def test_a_table_of_loads_solves_each_unit_load_once(monkeypatch):
    from notchproof.studies import solving

    solved, real = [], solving.run_task
    monkeypatch.setattr(solving, "run_task", lambda *given: solved.append(given) or real(*given))
    loads = [{"force": 100 * n, "moment": 5e4, "torque": 3e3 * n} for n in range(1, 30)]
    study = notchproof.run_study("stepped-bar", set=SHAFT, cases=loads, solvers="fem")
    assert not study.faults
    assert len(solved) <= 6  # three for the sum, and three for the textbook's factors


@pytest.mark.slow
def test_any_mix_of_loads_converges_and_the_solvers_agree():
    """Where compression rules, the tension peaks at the fillet's very end, in a kink."""
    loads = np.random.default_rng(1).uniform(-1, 1, (150, 3)) * [5e4, 3e5, 4e5]
    cases = [dict(zip(("force", "moment", "torque"), each, strict=True)) for each in loads.tolist()]
    study = notchproof.run_study("stepped-bar", set=SHAFT, cases=cases)
    assert not study.faults
    assert {round(case["peak_stress"].place.angle) for case in study.cases} >= {0, 90}
    for case in study.cases:
        for quantity in STATE[:3]:
            fem, bfm = (each for each in case.results if each.quantity == quantity)
            assert abs(fem.value - bfm.value) <= fem.error + bfm.error


def test_a_greater_compression_gets_a_note():
    strut = notchproof.solve("outline", **outline("hole-in-compression"))
    bracket = notchproof.solve("outline", solver="fem", **outline("bracket-closing"))
    assert (strut["kt"].value, bracket["kt"].value) == pytest.approx((1, 7.56), abs=0.01)
    assert "a compression of -3" in strut.notes[0]
    assert re.search(r"a compression of -(73\.0|72\.9|73,)", bracket.notes[0])


def test_a_notch_that_is_wholly_in_compression_gives_its_stresses():
    strut = outline("hole-in-compression")
    for piece in strut["boundary"][1:]:
        piece["normal"] = -1
    case = notchproof.solve("outline", quantities=STATE, **strut)
    # The plate's finite width adds 5e-5.
    assert meets(case, {"peak_stress": 0, "least_stress": -2, "peak_mises": 2}, slack=5e-5)
    assert "There is no gradient" in case.notes[1]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        (BAR | {"bore": 30}, "bore .30. reaches the notch's root"),
        (BAR | {"bore": 3, "section": "flat"}, "a bore needs section: round"),
        (SHAFT | {"force": 1, "section": "flat"}, "a combined load needs section: round"),
        (SHAFT, "force, moment and torque are all 0"),
        (SHAFT | {"force": 0, "torque": 0}, "are all 0"),
        (BAR | {"force": 0}, "force needs load: combined"),
        (SHAFT | {"force": 1, "stress": 2}, "no nominal stress"),
        (SHAFT | {"force": 1, "quantities": "kt"}, "this case takes only"),
        (BAR | {"plane": "strain"}, "for a flat, isotropic body"),
        (
            BAR | {"plane": "strain", "section": "flat", "ikeda_e": 2, "ikeda_g": 0},
            "Take out ikeda_e",
        ),
    ],
)
def test_a_load_or_a_bore_that_makes_no_sense_is_refused(parameters, message):
    with pytest.raises(BadInput, match=message):
        notchproof.solve("stepped-bar", **parameters)


def test_a_swept_force_needs_a_combined_load():
    with pytest.raises(BadInput, match=r"sweep\.force: force needs load: combined"):
        notchproof.run_study("stepped-bar", set=BAR, sweep={"force": [1, 2]})
