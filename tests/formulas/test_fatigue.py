import math

import numpy as np
import pytest

import notchproof

from support import ROOT, here

NOTCH = {
    "section": "round",
    "load": "bending",
    "large": 12,
    "small": 8.6,
    "radius": 0.1,
    "angle": 45,
}


def kf_of(case):
    return {each.formula: each for each in case.predictions if each.quantity == "kf"}


def test_the_interval_covers_a_known_limit():
    random, covered = np.random.default_rng(5), 0
    for _ in range(20):
        stresses = np.array([280, 250, 225, 212, 206, 200, 194, 188, 180])
        strengths = 200 * np.exp(0.03 * random.normal(size=9))
        broken = stresses > strengths
        lives = np.where(broken, 2e6 * (strengths / stresses) ** 8, 1e7)
        found = notchproof.endurance_limit(stresses, lives, broken)
        covered += found.low < 200 < found.high
        assert found.high / found.low < 1.35
    assert covered >= 17  # at 95 %, fewer happens one time in sixty


def test_a_run_out_is_not_taken_for_a_break():
    tests = ([300, 260, 230, 150, 150], [1e5, 4e5, 1.2e6, 1e7, 1e7])
    censored = notchproof.endurance_limit(*tests, [True, True, True, False, False])
    assert 150 < censored.limit < 240
    assert math.isnan(notchproof.endurance_limit(*tests, [True] * 5).limit)


@pytest.mark.parametrize(
    ("cycles", "broken", "why"),
    [
        ([1e5, 1e6], [1, 1], "every one broke"),
        ([1e7, 1e7], [0, 0], "none broke"),
        ([1e4, 1e5], [1, 0], "short of a million"),
    ],
)
def test_tests_that_cannot_fix_a_limit_say_so(cycles, broken, why):
    found = notchproof.endurance_limit([300, 200], cycles, broken)
    assert math.isnan(found.limit)
    assert why in found.note


def test_a_users_table_gives_limits_factors_and_a_plot(tmp_path, capsys):
    printed, _ = here(
        capsys,
        "endurance",
        ROOT / "examples" / "fatigue-tests.csv",
        "--plain",
        "plain",
        "--plot",
        tmp_path / "sn.svg",
    )
    assert "2.0" in next(line for line in printed.splitlines() if "grooved" in line)
    assert "S-N curves" in (tmp_path / "sn.svg").read_text()


def test_critical_distances_on_kirschs_exact_field():
    settings = {"units": {"length": "mm", "stress": "MPa"}, "fatigue": {"critical_distance": 0.4}}
    found = kf_of(
        notchproof.solve("holed-plate", width=4000, semi_across=1, semi_along=1, **settings)
    )
    point, line = 1 + 0.5 / 1.2**2 + 1.5 / 1.2**4, (1.8 - 0.5 / 1.8 - 0.5 / 1.8**3) / 0.8
    for name, gross in (("critical-point", point), ("critical-line", line)):
        assert abs(found[name].value - gross * (1 - 2 / 4000)) <= found[name].error < 0.003 * gross


def test_the_rules_give_the_same_in_any_units():
    metric = {
        "units": {"length": "mm", "stress": "MPa"},
        "fatigue": {"strength": 689.4757, "critical_distance": 0.254},
    }
    imperial = {
        "units": {"length": "in", "stress": "ksi"},
        "fatigue": {"strength": 100, "critical_distance": 0.01},
    }
    inches = NOTCH | {name: NOTCH[name] / 25.4 for name in ("large", "small", "radius")}
    one, other = (
        kf_of(notchproof.solve("notched-bar", solver="fem", **each))
        for each in (NOTCH | metric, inches | imperial)
    )
    assert len(one) == 4
    assert one["peterson"].value == pytest.approx(
        1 + 4.1711 / (1 + 1.838), abs=1e-3
    )  # converged K_t
    for name, each in one.items():
        assert other[name].value == pytest.approx(each.value, abs=each.error)


def test_the_rules_are_refused_without_units():
    with pytest.raises(notchproof.BadInput, match="State yours"):
        notchproof.solve("notched-bar", fatigue={"strength": 500}, **NOTCH)
