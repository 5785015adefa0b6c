"""A result says which loads and which nominal stress it is of, or the case is refused."""

import math

import pytest

import notchproof
from notchproof import BadInput
from notchproof.api.solving import prepare
from notchproof.meshes.specimens import specimens

from support import BAR, PLATE, WELD, here, pulled, rectangle

MM = {"length": "mm", "stress": "MPa"}
LIFE = {"first": 1, "last": 8, "c": 3e-13, "m": 3, "stress_range": 80}
QUARTER = [{"start": [5, 0]}, {"line": [20, 0], "support": "y"}, {"line": [20, 60]}]
QUARTER += [{"line": [0, 60], "normal": 1}, {"line": [0, 5], "support": "x"}]
QUARTER += [{"arc": [5, 0], "centre": [0, 0]}]


def notes_of(**given):
    entry = prepare("outline", {"set": given}).studies[0].entries[0]
    return " ".join(entry.case.specimen.notes())


def by_formula(case):
    return {each.formula: each for each in case.predictions if each.quantity == "kf"}


def test_a_life_under_real_loads_needs_their_nominal_stress():
    strip = {"boundary": pulled(80, 20, 80), "mouth": [-10, 0], "units": MM, "solver": "dbem"}
    with pytest.raises(BadInput, match=r"would multiply the loads.*`stress: 80`"):
        notchproof.solve("outline", life=LIFE, **strip)
    stated = notchproof.solve("outline", life=LIFE, stress=80, **strip)
    multiplied = notchproof.solve("outline", life=LIFE | {"stress_range": 1}, **strip)
    written = notchproof.solve("outline", life=LIFE, stress=1, **strip)
    assert stated.lives[0].cycles == pytest.approx(776_000, rel=2e-3)  # given to three digits
    assert multiplied.lives[0].cycles == pytest.approx(stated.lives[0].cycles, rel=1e-3)
    assert written.lives[0].cycles == pytest.approx(stated.lives[0].cycles / 80**3, rel=1e-3)
    assert (stated.notes, written.notes) == ((), ())
    assert "takes the loads to give a nominal stress of 1" in multiplied.notes[0]


def test_real_loads_give_a_peak_stress_and_no_kf():
    plate = {"holes": [{"centre": [0, 0], "radius": 3}], "units": MM, "solver": "fem"}
    plate |= {"fatigue": {"strength": 500}}
    real = notchproof.solve("outline", boundary=pulled(100, 60, 240), **plate)
    assert (by_formula(real), "Set `stress`" in real.notes[0]) == ({}, True)
    assert [line.split()[0] for line in str(real).splitlines() if " fem " in line] == [
        "peak_stress"
    ]
    assert "3, 0)" in str(real)
    assert [each["quantity"] for each in real.to_dict()["results"]] == ["kt"]
    unit = notchproof.solve("outline", boundary=pulled(1, 60, 240), **plate)
    assert "kf takes the loads to give a nominal stress of 1" in unit.notes[0]
    assert real["kt"].value == pytest.approx(100 * unit["kt"].value)
    with pytest.raises(BadInput, match="`stress` is not set"):
        notchproof.critical_distance(
            "outline", plain=300, notched=150, boundary=pulled(100, 60, 240), holes=plate["holes"]
        )


@pytest.mark.parametrize(
    "kind",
    [each for each in specimens().values() if "kt" in each.offered and each.dimension == 2],
    ids=lambda kind: kind.name,
)
def test_kt_times_the_nominal_stress_is_the_peak_stress(kind):
    single = {"load": "bending", "bearings": None, "loads": None} if kind.name == "shaft" else {}
    given = kind.example | single | {"stress": 70, "solver": "fem", "quantities": "kt,peak_stress"}
    case = notchproof.solve(kind.name, accuracy="1%", **given)
    assert case["kt"].value * case.nominal_stress == pytest.approx(
        case["peak_stress"].value, rel=1e-4
    )
    assert case.to_dict()["nominal_stress"] == case.nominal_stress
    assert f"Nominal stress: {case.nominal_stress:.5g}, " in str(case)


def test_a_combined_load_has_no_nominal_stress():
    case = notchproof.solve("stepped-bar", **BAR | {"load": "combined"}, torque=1, solver="fem")
    assert (case.nominal_stress, "Nominal" in str(case)) == (None, False)


def test_with_a_crack_k_comes_first():
    case = notchproof.solve("holed-plate", **PLATE, crack=0.2, solver="fem", quantities="kt,k1")
    first, second = (line for line in str(case).splitlines() if " fem" in line)
    assert (first.split()[0], "uncracked" in first) == ("k1", False)
    assert (second.split()[0], "the uncracked part" in second) == ("kt", True)


@pytest.mark.slow
def test_a_compact_specimens_whole_force_and_a_c_in_metres(capsys):
    size = {"width": 50, "units": MM, "solver": "dbem"}
    life = {"first": 20, "last": 30, "m": 3}
    per = notchproof.solve("compact-tension", **size, life=life | {"c": 3e-13, "stress_range": 400})
    in_metres = {"c": 3e-13 * 1000**0.5, "c_units": "m MPa", "stress_range": "5 kN"}
    whole = notchproof.solve(
        "compact-tension", **size, thickness=12.5, force=5000, life=life | in_metres
    )
    (found,), (srawley,) = whole.lives, whole.predictions
    assert found.cycles == pytest.approx(per.lives[0].cycles, rel=1e-9)
    assert found.first_delta_k == pytest.approx(srawley.value, rel=5e-3)  # its claim
    assert found.first_rate == pytest.approx(3e-13 * found.first_delta_k**3)
    assert "`thickness` is not set" in per.notes[0]
    assert whole.notes == ("Converted from kN to N: stress_range.", per.notes[1])
    words = "life compact-tension width=50 thickness=12.5 solver=dbem --first 20 --last 30 --m 3"
    words += " --c 1e-11 --c-units m MPa --stress-range 5kN --length-unit mm --stress-unit MPa"
    printed = here(capsys, *words.split()).out
    assert "for da/dN in m/cycle and ΔK in MPa·√m. The force range is 5000 N" in printed
    assert f"ΔK = {found.first_delta_k:.4g} MPa·√mm" in printed
    with pytest.raises(BadInput, match="give `thickness` too"):
        notchproof.solve("compact-tension", **size, crack=25, force="5 kN")


def test_an_outlines_thickness_makes_its_forces_whole():
    case = notchproof.solve("outline", boundary=QUARTER, thickness=4, solver="fem", quantities="kt")
    assert case.resultants[0].force_y == 80
    with pytest.raises(BadInput, match="a round body has no thickness"):
        notchproof.solve("outline", boundary=QUARTER, thickness=4, section="round")


@pytest.mark.parametrize(
    ("strip", "life", "said"),
    [
        ({}, {}, None),
        ({}, {"toughness": "60 MPa√m"}, "toughness is in MPa√m, but C is taken to be for mm/cycle"),
        ({}, {"toughness": "60 MPa√m", "c_units": "m MPa"}, None),
        ({}, {"toughness": 1900, "c_units": "MPa, m"}, "toughness is taken to be in MPa·√mm"),
        ({}, {"ratio": 0.5}, "`ratio` has no effect on the growth rate"),
        ({"angle": 30}, {}, "% of K_I"),
        ({"angle": 5}, {}, None),
        ({"stress": 80}, {"stress_range": 1}, "1 MPa, and no multiple of stress = 80"),
        ({"stress": 80}, {"stress_range": 8}, None),
    ],
)
def test_a_lifes_notes(strip, life, said):
    given = {"width": 20, "load": "tension", "solver": "dbem", "accuracy": "1%", "units": MM}
    case = notchproof.solve("cracked-strip", **given, **strip, life=LIFE | {"last": 2} | life)
    notes = [each for each in case.notes if not each.startswith("Converted")]
    assert [said in each for each in notes] == [True] * bool(said)


def test_each_rule_gives_the_kf_of_its_own_worst_notch():
    """The holes are far enough apart for each to be as it is alone."""
    large, small = {"centre": [0, 40], "radius": 6}, {"centre": [0, -40], "semi_axes": [0.3, 0.2]}
    given = {"boundary": pulled(100, 60, 240), "stress": 100, "units": MM}
    given |= {"fatigue": {"strength": 500, "yield_strength": 350}, "solver": "fem"}
    both, *alone = (
        by_formula(notchproof.solve("outline", holes=holes, **given))
        for holes in ([large, small], [large], [small])
    )
    assert len(both) == 4
    for name, each in both.items():
        assert each.value == pytest.approx(max(one[name].value for one in alone), rel=2e-3)
    assert both["peterson"].value == pytest.approx(3.04, abs=0.005)


def test_the_body_force_method_gives_a_cavity_the_rules_that_need_a_gradient():
    given = specimens()["spheroidal-cavity"].example | {"units": MM}
    given |= {"fatigue": {"strength": 500, "yield_strength": 350}}
    body_forces, mesh = (
        {name: each.value for name, each in by_formula(case).items()}
        for case in (
            notchproof.solve("spheroidal-cavity", **given, solver=s) for s in ("bfm", "fem")
        )
    )
    assert "stieler" in body_forces
    assert body_forces == pytest.approx(mesh, rel=2e-3)  # each solver's default accuracy, twice


@pytest.mark.parametrize(
    ("radius", "is_real"), [("1 mm", False), ("0.04 in", False), ("0.3 mm", True)]
)
def test_the_rules_are_out_of_range_at_a_welds_reference_radius(radius, is_real):
    fatigue = {"strength": 500, "yield_strength": 350, "critical_distance": 0.2}
    weld = WELD | {"radius": radius, "solver": "fem", "accuracy": "1%"}
    case = notchproof.solve("weld-fillet", **weld, units=MM, fatigue=fatigue)
    assert [each.in_range for each in by_formula(case).values()] == [is_real] * 6
    assert any("would count that twice" in each for each in case.notes) != is_real


def test_a_traction_round_a_bore_is_no_pin():
    lug = rectangle(40, 120, {"support": "both"}, {})
    half = {"centre": [0, 0], "turn": "left", "traction": [0, 5]}
    upper, lower = [{"start": [8, 0]}, half | {"arc": [-8, 0]}], half | {"arc": [8, 0]}
    assert "half of that load pulls" in notes_of(boundary=lug, holes=[[*upper, lower]])
    pressed = [{"centre": [0, 0], "radius": 8, "normal": -5}]
    assert notes_of(boundary=lug, holes=pressed) == ""


def test_a_point_far_from_every_edge_names_the_one_that_it_took():
    plate = {"boundary": rectangle(100, 200, {"support": "both"}, {})}
    plate |= {"holes": [{"centre": [0, 0], "radius": 10}]}
    said = notes_of(**plate, edges=[{"at": [500, 0], "normal": 1}])
    assert "is 450 from the nearest edge. It acts on piece 3 of the boundary" in said
    assert notes_of(**plate, edges=[{"at": [50.5, 0], "normal": 1}]) == ""


@pytest.mark.parametrize("mouth", [[5, 0.001], [5.002, 0], [4.999, -0.01]])
def test_a_mouth_just_off_a_line_of_symmetry_is_put_on_it(mouth):
    case = notchproof.solve("outline", boundary=QUARTER, mouth=mouth, crack=2, quantities="k1")
    whole = {"width": 40, "length": 120, "semi_across": 5, "semi_along": 5, "cracks": 2}
    known = notchproof.solve("holed-plate", **whole, crack=2, quantities="k1", solver="dbem")["k1"]
    assert all(abs(r.value - known.value) <= r.error + known.error for r in case.results)
    assert "is put on the line of symmetry" in case.notes[0]


def test_a_mouth_farther_off_is_told_of_its_twin():
    mouth = [5 * math.cos(0.1), 5 * math.sin(0.1)]
    assert "the two shield each other" in notes_of(boundary=QUARTER, mouth=mouth, crack=2)


def test_the_clamped_plate_in_shear():
    """Wilson's 7 × 16 plate, in plane strain. K_I and K_II are printed to three digits."""
    plate = rectangle(7, 16, {"support": "both"}, {"traction": [1, 0]})
    given = {"mouth": [-3.5, 0], "crack": 3.5, "plane": "strain", "poisson": 0.25}
    case = notchproof.solve("outline", boundary=plate, **given)
    assert {(each.solver, each.status) for each in case.results} == {("fem", "ok"), ("dbem", "ok")}
    for each in case.results:
        assert abs(each.value) == pytest.approx({"k1": 34.0, "k2": 4.55}[each.quantity], rel=5e-3)


def test_a_part_far_from_the_origin_meets_its_error_bar():
    def solved(x, y):
        hole = [{"centre": [x + 0.1, y], "radius": 0.05}]
        plate = pulled(1, 1, 2, x=x, y=y)
        return notchproof.solve("outline", boundary=plate, holes=hole, quantities="peak_stress")

    near, far = solved(0, 0), solved(1e8, -3e8)
    for one, other in zip(near.results, far.results, strict=True):
        assert (other.status, abs(other.value - one.value) <= other.error) == ("ok", True)
        assert other.place.point[0] - 1e8 == pytest.approx(one.place.point[0], abs=1e-3)
    assert far.resultants[1].moment == pytest.approx(1e8)
