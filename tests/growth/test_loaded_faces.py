"""Residual stress, pressure in a crack, and the crack all round a bar."""

import math

import numpy as np
import pytest
from growth_problems import CENTRE, PARIS, ROD, UNITS
from scipy.integrate import quad

import notchproof

from support import agree, pulled

BOTH = "fem,dbem"
EDGE = {"width": 10, "crack": 3, "load": "tension"}


def results(specimen, quantity, **given):
    found = notchproof.solve(specimen, quantities=quantity, **given).results
    assert {each.status for each in found} == {"ok"}
    return found


def in_rod(crack, boundary=ROD, **more):
    return results(
        "outline", "k1", section="round", boundary=boundary, mouth=[10, 0], crack=crack, **more
    )[0]


@pytest.mark.parametrize(("load", "at_back"), [("tension", 50), ("bending", -50)])
def test_the_uncracked_stress_on_the_faces_gives_the_same_k(load, at_back):
    strip = EDGE | {"load": load, "stress": 50, "residual": [[0, 50], [10, at_back]]}
    case = notchproof.solve("cracked-strip", **strip)
    own = [each for each in case.results if each.quantity == "k1_residual"]
    assert [each.solver for each in own if agree(each, case["k1"])] == ["fem", "dbem"]


def test_superposition_holds_at_a_weld_toe_with_its_solved_profile():
    weld = {"thickness": 10, "height": 7, "length": 10, "radius": 1, "angle": 45}
    line = notchproof.crack_line_stress("weld-fillet", **weld)
    case = notchproof.solve(
        "weld-fillet",
        crack=0.5,
        residual=np.transpose([line.depths, line.stresses]),
        solver="dbem",
        **weld,
    )
    # The table is straight between points of a convex curve, and has no shear.
    assert case["k1_residual"].value == pytest.approx(case["k1"].value, 2e-3)


@pytest.mark.parametrize(("power", "factor"), [(0, 1.1215), (1, 0.6829), (2, 0.5255), (3, 0.4410)])
def test_an_edge_crack_in_a_half_plane_under_powers_of_its_depth(power, factor):
    """K/√(πa) under (x/a)^n, after Hartranft and Sih (1973)."""
    depths = np.linspace(0, 1, 200)
    strip = {
        "width": 1e3,
        "crack": 1,
        "load": "tension",
        "residual": np.transpose([depths, depths**power]),
    }
    for each in results("cracked-strip", "k1_residual", **strip):
        assert abs(each.value / math.sqrt(math.pi) - factor) <= each.error + 5e-5  # its last digit


@pytest.mark.parametrize("loaded", [(0, 0.37), (0.97, 1), (0.2, 0.21)])
def test_a_jump_within_an_element_keeps_the_exact_k_of_a_centre_crack(loaded):
    low, high = loaded
    table = [[0, 0], [low, 0], [low, 1], [high, 1], [high, 0], [2, 0]][2 * (low == 0) :]
    exact = 2 * (math.asin(high) - math.asin(low)) / math.sqrt(math.pi)
    for each in results(
        "cracked-strip",
        "k1_residual",
        **EDGE | {"width": 1e3, "crack": 1},
        place="centre",
        residual=table,
    ):
        assert abs(each.value - exact) <= each.error


def test_a_residual_stress_changes_no_other_result_and_reads_from_a_file(tmp_path):
    (tmp_path / "line.csv").write_text("Depth [m];Residual stress [GPa]\n0;-0,2\n0,01;0,1\n")
    given = EDGE | {"solver": "dbem", "units": UNITS}
    read, typed = (
        notchproof.solve("cracked-strip", residual=each, **given)
        for each in (tmp_path / "line.csv", [[0, -200], [10, 100]])
    )
    plain = notchproof.solve("cracked-strip", **given)
    assert read.id == typed.id != plain.id
    assert read["k1"].value == plain["k1"].value
    assert read["k1_residual"].value < 0
    assert not typed.notes


def test_a_wet_bore_is_a_dry_one_with_the_pressure_added_all_round():
    def tube(inside, outside, **more):
        rim = [{"arc": [x, 0], "centre": [0, 0], "turn": "left"} | outside for x in (-100, 100)]
        bore = {"centre": [0, 0], "radius": 50} | inside
        return results(
            "outline",
            "k1",
            boundary=[{"start": [100, 0]}, *rim],
            holes=[bore],
            mouth=[0, 50],
            crack=5,
            **more,
        )

    pulled_outside = tube({}, {"normal": 100})[0]
    assert [
        agree(each, pulled_outside) for each in tube({"normal": -100}, {}, crack_pressure=100)
    ] == [True] * 2


@pytest.mark.slow
def test_pins_that_hold_a_part_take_their_share_of_a_cracks_pressure():
    pins = [{"centre": [0, y], "radius": 4, "support": "pin"} for y in (-30, 30)]
    plate = {"boundary": pulled(1e-6, 40, 100), "mouth": [20, 0], "crack": 15, "crack_pressure": 2}
    fem, dbem = results("outline", "k1", holes=pins, **plate)
    free = results(
        "outline",
        "k1",
        holes=[{k: e[k] for k in ("centre", "radius")} for e in pins],
        solver="dbem",
        **plate,
    )[0]
    assert agree(fem, dbem)
    assert fem.value < 0.9 * free.value


def test_a_crack_all_round_a_bar_meets_both_exact_limits():
    """Each is off in the first order of the ratio that is taken to be small, here 0.1 %."""
    assert in_rod(0.01).value == pytest.approx(112.15 * math.sqrt(math.pi * 0.01), 1e-3)
    assert in_rod(9.99).value == pytest.approx(100 * 1000**2 * math.sqrt(math.pi * 0.01) / 2, 1e-3)


@pytest.mark.slow
def test_benthem_and_koiters_bar_is_3_percent_higher_than_their_formula():
    """A narrow groove's peak stress goes as the K of the crack that it stands for. So the body
    force method and the BEMs give K by the ratio of a round bar's peak to a flat one's."""

    def peak(section, solver, radius):
        bar = {"load": "tension", "large": 20, "small": 16, "radius": radius, "solver": solver}
        gross_over_net = 0.8 ** (2 if section == "round" else 1)
        return (
            notchproof.solve("notched-bar", section=section, quantities="kt", **bar)["kt"].value
            / gross_over_net
        )

    flat = results(
        "cracked-strip", "k1", width=20, crack=2, place="both-edges", load="tension", solver="dbem"
    )[0]
    by_grooves = 100 * flat.value * peak("round", "bfm", 0.02) / peak("flat", "bem", 0.02)
    k = in_rod(2)
    assert k.value == pytest.approx(by_grooves, 5e-3)  # the groove is 1 % as wide as it is deep
    assert k.value / 307 == pytest.approx(1.03, abs=0.002)


def test_pressure_alone_opens_a_round_bars_crack_as_tension_does():
    unloaded = [{k: v for k, v in each.items() if k != "normal"} for each in ROD]
    assert agree(in_rod(2, unloaded, crack_pressure=100), in_rod(2))


@pytest.mark.slow
def test_a_notched_bars_crack_has_a_life_that_ends_where_its_core_yields():
    bar = {"section": "round", "load": "tension", "large": 20, "small": 16, "radius": 1}
    life = PARIS | {"first": 2, "stress_range": 100, "yield_strength": 400}
    case = notchproof.solve("notched-bar", life=life, units=UNITS, quantities="k1", **bar)
    assert (case.lives[0].end, case.lives[0].crack) == ("yield", pytest.approx(4))
    assert "bueckner" not in {each.formula for each in case.predictions}


@pytest.mark.parametrize("at_middle", [80, -60])
@pytest.mark.slow
def test_a_residual_stress_shifts_both_ends_of_each_cycle(at_middle):
    """In a wide plate, the weight function of a centre crack is exact."""
    table = [[0, at_middle], [1.5, at_middle], [2.5, 0], [6, 10]]
    life = PARIS | {"first": 1, "last": 5, "stress_range": 100, "law": "walker", "gamma": 0.5}
    (found,) = notchproof.solve(
        "cracked-strip", residual=table, life=life, **CENTRE | {"width": 4000}
    ).lives

    def cycles_per_length(crack):
        angles = (np.arange(2000) + 0.5) / 2000 * math.pi / 2
        top = 100 + np.interp(crack * np.sin(angles), *np.transpose(table)).mean()
        return 1 / (3e-13 * (math.sqrt(top * min(top, 100)) * math.sqrt(math.pi * crack)) ** 3)

    exact = quad(cycles_per_length, 1, 5, epsrel=1e-5, limit=200)[0]
    assert abs(found.cycles - exact) <= found.error < 0.02 * exact


@pytest.mark.slow
def test_a_crack_stops_where_the_residual_stress_keeps_it_closed():
    life = PARIS | {"first": 1, "last": 5, "stress_range": 100}
    case = notchproof.solve(
        "cracked-strip", residual=[[0, 0], [6, -300]], life=life, **CENTRE | {"width": 4000}
    )
    (found,) = case.lives
    assert (found.end, found.cycles) == ("threshold", math.inf)
    assert abs(found.crack - math.pi) <= found.crack_error < 0.02  # where 2/π of 50·a is 100
    assert any("residual stress has no effect on the growth rate" in each for each in case.notes)


@pytest.mark.parametrize(
    ("specimen", "given", "said"),
    [
        (
            "cracked-strip",
            EDGE | {"residual": [[0, 1], [2, 1]]},
            "does not reach the crack's tip at 3",
        ),
        ("cracked-strip", EDGE | {"residual": [[1, 1], [5, 1]]}, "must start at the surface"),
        ("cracked-strip", EDGE | {"residual": [[0, 1], [5, 1], [4, 1]]}, "4 follows 5"),
        ("cracked-strip", EDGE | {"residual": [1, 2, 3]}, r"a list of \[depth, stress\]"),
        (
            "cracked-strip",
            EDGE | {"residual": [["0 mm", "1 mm"], ["5 mm", 0]]},
            "is a stress, but mm",
        ),
        ("cracked-strip", EDGE | {"place": "centre", "residual": [[-5, 1], [5, 1]]}, "both halves"),
        ("lug", {"width": 4, "hole": 2, "residual": [[0, 1], [2, 1]]}, "acts on a crack"),
        (
            "outline",
            {"boundary": ROD, "section": "round", "mouth": [10, 0], "crack": 11},
            "reaches the axis",
        ),
        (
            "outline",
            {
                "boundary": ROD,
                "section": "round",
                "mouth": [10, 0],
                "crack": 1,
                "residual": [[0, 1], [2, 1]],
            },
            "of a flat body",
        ),
        (
            "notched-bar",
            {
                "section": "round",
                "load": "bending",
                "large": 9,
                "small": 8,
                "radius": 1,
                "crack": 1,
            },
            "no bending load",
        ),
        (
            "cracked-strip",
            CENTRE
            | {
                "residual": [[0, 1], [2, 1]],
                "life": PARIS | {"first": 1, "toughness": 900, "stress_range": 99},
            },
            "grows past the end of `residual`",
        ),
    ],
)
def test_a_bad_crack(specimen, given, said):
    with pytest.raises(notchproof.BadInput, match=said):
        notchproof.solve(specimen, **given)
