"""Pins load a part and hold it, and its reactions balance its loads."""

import math

import numpy as np
import pytest

import notchproof
from notchproof import BadInput
from notchproof.api.solving import prepare

from support import ROOT, agree, rectangle, rows

HEAD = [{"line": [20, 0]}, {"arc": [-20, 0], "centre": [0, 0], "turn": "left"}]
EYE = {"centre": [0, 0], "radius": 8}
PEAK = {"quantities": "peak_stress"}
MM = {"length": "mm", "stress": "MPa"}


def lug(**foot):
    return [{"start": [-20, -120]}, {"line": [20, -120], **foot}, *HEAD, {"line": [-20, -120]}]


def turned(given, degrees):
    """The same part, with all its points and forces turned."""
    if isinstance(given, dict):
        return {key: turned(each, degrees) for key, each in given.items()}
    if isinstance(given, list) and isinstance(given[0], dict):
        return [turned(each, degrees) for each in given]
    if isinstance(given, list):
        point = complex(*given) * np.exp(1j * math.radians(degrees))
        return [point.real, point.imag]
    return given


def net_load(case):
    parts = np.array([[*vars(each).values()][1:] for each in (*case.resultants, *case.reactions)])
    return np.abs(parts.sum(0)).max() / np.abs(parts).max()


@pytest.fixture(scope="module")
def known():
    return notchproof.solve("lug", width=40, hole=16, stress=100, accuracy="0.01%", **PEAK)[
        "peak_stress"
    ]


@pytest.mark.parametrize(
    "given",
    [
        {"boundary": lug(normal=60), "holes": [EYE | {"pin": [0, 2400]}]},
        {"boundary": lug(support="y"), "holes": [EYE | {"pin": [0, "12 kN"]}], "thickness": 5},
        turned({"boundary": lug(force=[0, -2400]), "holes": [EYE | {"support": "pin"}]}, 37),
    ],
)
def test_a_pin_in_an_outline_gives_the_lugs_result(given, known):
    case = notchproof.solve("outline", **given, **PEAK, units=MM)
    assert [(each.status, agree(each, known)) for each in case.results] == [("ok", True)] * 2
    assert net_load(case) < 1e-9


def test_a_small_pin_in_a_wide_plate_meets_bickley():
    plate = {"width": 2e4, "semi_across": 1, "semi_along": 1, "bearing": 1, "stress": 0}
    for each in notchproof.solve("holed-plate", **plate, **PEAK).results:
        # The plate carries half the pin's load past the hole, which adds 1.5 d/W.
        assert abs(each.value - 8 / math.pi**2 - 1.5e-4) <= each.error + 1e-6


@pytest.mark.parametrize("solver", ["fem", "bem"])
@pytest.mark.parametrize("row", rows(ROOT / "tests" / "data" / "bearing.csv"))
def test_bearing_and_bypass_meet_the_converged_rows(row, solver):
    given = {name: each for name, each in row.items() if name != "peak_stress"}
    case = notchproof.solve("holed-plate", **given, **PEAK, solver=solver)
    assert (case["peak_stress"].status, case.nominal_stress) == ("ok", None)
    assert case["peak_stress"].value == pytest.approx(float(row["peak_stress"]), rel=1e-3)


def test_the_stress_severity_factor_meets_a_hand_calculation():
    """W = 24, d = 6, t = 3, P = 8000 and ΔP = 2000. K_tb is 1.4065 there, and 1.407 here."""
    plate = {"width": 24, "semi_across": 3, "semi_along": 3, "bearing": 2000 / 18}
    case = notchproof.solve("holed-plate", **plate, stress=6000 / 72, solver="fem")
    predicted = {each.formula: each for each in case.predictions}
    assert predicted.keys() == {"severity-niu", "severity-boeing", "severity-sum"}
    assert predicted["severity-niu"].value == pytest.approx(425.38, abs=0.06)
    assert not {"kt", "kt_gross", "kt_mises"} & {each.quantity for each in case.results}


def test_a_crack_at_a_loaded_hole_adds_up_its_two_loads():
    def k1(**loads):
        plate = {"width": 40, "semi_across": 4, "semi_along": 4, "crack": 2, "quantities": "k1"}
        fem, dbem = notchproof.solve("holed-plate", **plate, **loads).results
        assert agree(fem, dbem)
        return np.array([dbem.value, dbem.error])

    both, parts = k1(bearing=150, stress=60), k1(bearing=150, stress=0) + k1(stress=60)
    assert abs(both[0] - parts[0]) <= both[1] + parts[1]


STRAP = {
    "boundary": rectangle(24, 110, {}, {"force": [200, 3000]}),
    "holes": [{"centre": [0, y], "radius": 3, "support": "pin"} for y in (-40, -20, 0)],
    "thickness": 2,
}


def test_pins_share_a_load_so_that_their_centres_stay_in_place():
    case = notchproof.solve("outline", **STRAP, **PEAK, solver="fem")
    assert net_load(case) < 1e-9
    assert case.reactions[-1].force_y < -0.9 * 3000  # pins do not yield, so the first takes it
    # The solve under those forces knows nothing of where the centres should be.
    field, turns = case.field(), np.linspace(-np.pi, np.pi, 720, endpoint=False)
    for hole in STRAP["holes"]:
        offsets = (field.points[:, :2] - hole["centre"]) @ [1, 1j]
        on_rim = np.abs(np.abs(offsets) - 3) < 1e-4
        for moved in field.displacement[on_rim, :2].T:
            mean = np.interp(turns, np.angle(offsets[on_rim]), moved, period=math.tau).mean()
            assert abs(mean) < 1e-3 * np.abs(field.displacement[on_rim]).max()  # straight chords


@pytest.mark.slow
@pytest.mark.parametrize("crack", [{}, {"crack": 2}, {"crack": 2, "mouth": [3, -20]}])
def test_each_solver_finds_the_same_shares(crack):
    asked = ["k1", "k2"] if crack else ["peak_stress"]
    study = notchproof.run_study(
        "outline", set=STRAP | crack | {"notches": "all"}, quantities=asked
    )
    assert (study.faults, len({each["solver"] for each in study.results})) == ((), 2)
    # A crack divides its hole where the pressure does not end, so a Gauss rule meets a kink.
    assert net_load(study.cases[0]) < (1e-5 if "mouth" in crack else 1e-9)


@pytest.mark.slow
def test_the_error_bar_of_a_nearly_unloaded_pins_hole_holds():
    """The first pin takes 99.8 % of the load, so the others' forces are small differences."""
    sizes = {-52.46: 1.4, -30.26: 2.989, -8.06: 2.387, 14.14: 2.492}
    holes = [{"centre": [0, y], "radius": each, "support": "pin"} for y, each in sizes.items()]
    rim = rectangle(23.6, 136, {}, {"force": [0, 1000]})
    case = notchproof.solve("outline", boundary=rim, holes=holes, notches="all", poisson=0, **PEAK)
    for notch in case.notches.values():
        assert ([each.status for each in notch.results], agree(*notch.results)) == (
            ["ok"] * 2,
            True,
        )


def test_two_pins_side_by_side_take_half_each():
    holes = [{"centre": [x, -30], "radius": 3, "support": "pin"} for x in (-10, 10)]
    rim = rectangle(40, 100, {}, {"normal": 5})
    left, right = notchproof.solve(
        "outline", boundary=rim, holes=holes, solver="bem", **PEAK
    ).reactions
    assert (left.force_y, right.force_y, left.moment) == pytest.approx(
        (-100, -100, 1000 + 30 * left.force_x)
    )
    assert (left.on, left.force_x) == ("hole 1", pytest.approx(-right.force_x))


SHAFT = [{"start": [0, -30]}, {"line": [10, -30], "support": "both"}, {"line": [10, 0]}]
SHAFT += [{"line": [6, 0], "fillet": 2}, {"line": [6, 30]}, {"line": [0, 30]}, {"line": [0, -30]}]


@pytest.mark.parametrize(
    ("section", "load", "force", "by_hand"),
    [
        ("flat", "tension", [30, 400], (-30, -400, 30 * 30 - 3 * 400)),
        ("round", "tension", [0, 400], (0, -400, 0)),
        ("round", "bending", [30, 0], (-30, 0, 30 * 30)),
    ],
)
def test_a_force_is_whole_and_a_clamp_takes_it(section, load, force, by_hand):
    given = {"boundary": SHAFT, "edges": [{"at": [3, 30], "force": force}], "load": load}
    given |= {"thickness": 4} if section == "flat" else {"section": section}
    case = notchproof.solve("outline", **given, solver="fem", **PEAK)
    (reaction,) = case.reactions
    assert (reaction.force_x, reaction.force_y, reaction.moment) == pytest.approx(by_hand)
    assert case.to_dict()["reactions"][0]["on"] == "piece 2 of the boundary"


def test_a_force_with_no_thickness_gets_a_note_and_is_a_real_load():
    given = {"boundary": lug(support="y"), "holes": [EYE | {"pin": [0, 24]}]}
    entry = prepare("outline", {"set": given}).only_entry
    assert ("thickness 1" in entry.case.specimen.notes()[0], entry.has_real_loads) == (True, True)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"holes": [EYE | {"pin": [0, 1]}]}, "would slide along y"),
        (
            {"boundary": lug(support="y"), "holes": [EYE | {"pin": [1, 1]}]},
            r"would slide along x\.",
        ),
        (
            {"boundary": lug(force=[1, -5]), "holes": [EYE | {"support": "pin"}]},
            r"would rotate about the pin at \(0, 0\)",
        ),
        ({"holes": [{"centre": [0, 0], "semi_axes": [8, 6], "pin": [0, 1]}]}, "needs a circular"),
        ({"boundary": lug(pin=[0, 1])}, "piece 2 of the boundary: a pin bears on a whole circular"),
        ({"holes": [EYE | {"pin": [0, 1], "support": "pin"}]}, "takes no load"),
        (
            {
                "boundary": SHAFT,
                "holes": [{"centre": [5, -9], "radius": 1, "pin": [0, 1]}],
                "section": "round",
            },
            "a pin needs `section: flat`",
        ),
        (
            {"boundary": SHAFT, "edges": [{"at": [3, 30], "force": [1, 0]}], "section": "round"},
            "needs `load: bending`",
        ),
    ],
)
def test_what_cannot_be_is_refused(given, message):
    with pytest.raises(BadInput, match=message):
        prepare("outline", {"set": {"boundary": lug()} | given})


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"stress": 0}, "stress must be greater than 0"),
        ({"bearing": 1, "semi_along": 2}, "needs a circular hole"),
        ({"bearing": 1, "offset": 1}, "takes no offset"),
    ],
)
def test_a_bearing_stress_needs_one_central_circle(given, message):
    with pytest.raises(BadInput, match=message):
        prepare("holed-plate", {"set": {"width": 9, "semi_across": 1, "semi_along": 1} | given})
