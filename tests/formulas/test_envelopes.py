"""Each made-up formula is the solved K_t times a known error, so the right answer is known."""

import itertools
import math

import numpy as np
import pytest

import notchproof
from notchproof.inputs.expressions import expression
from notchproof.studies.bounds import condition, rounded_outward
from notchproof.studies.envelopes.intervals import fullest_interval, ranks_of

SHAFT = {"section": "round", "load": "torsion", "large": 40}
SWEEP = {"small": [12, 17, 23, 29, 34], "radius": [0.7, 1.1, 1.9, 3.1, 5.3]}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    usual = {"set": SHAFT, "sweep": SWEEP, "solvers": "fem", "quantities": "kt"}
    usual["cache"] = tmp_path_factory.mktemp("cache")

    def study(error, more=None, **envelope):
        def made_up(kt, large, small, radius):
            return kt * (1 + error(large, small, radius))

        envelope = {"formula": made_up, "tolerance": "5%", "confirm": 0} | envelope
        return notchproof.run_study("stepped-bar", **usual | (more or {}), envelope=envelope)

    return study


@pytest.mark.parametrize(
    ("hidden", "scale"),
    [
        ("radius / small", 0.5),
        ("small / large", -0.08),
        ("small / large * sqrt(radius / large)", 0.4),
        ("radius / large / (small / large) ** 2", 0.3),
    ],
)
def test_the_hidden_ratio_is_found(run, hidden, scale):
    def error(large, small, radius):
        return scale * expression(hidden)({"large": large, "small": small, "radius": radius})

    study = run(error)
    best, cases = study.envelopes[0], [case.parameters for case in study.cases]
    assert best["kept"] == 1
    for case in cases:
        is_within = abs(error(40, case["small"], case["radius"])) <= 0.05
        assert expression(best["valid"])(case) == is_within
    found, true = (ranks_of(np.array([*map(expression(e), cases)])) for e in (best["over"], hidden))
    assert abs(np.corrcoef(found, true)[0, 1]) == pytest.approx(1)
    assert [row["kept"] for row in study.envelopes] == sorted(
        (row["kept"] for row in study.envelopes), reverse=True
    )


def test_products_of_the_users_candidates_are_tried_and_the_simpler_wins_a_tie(run):
    candidates = ["radius / large", "large / small"]
    assert run(lambda D, d, r: 0.5 * r / d, candidates=candidates).envelopes[0]["over"] == (
        "radius / large * (large / small)"
    )
    assert run(lambda D, d, r: r / D, candidates=candidates).envelopes[0]["over"] == candidates[0]


def test_the_interval_is_that_of_a_search_through_all():
    random = np.random.default_rng(3)
    for _ in range(200):
        places, is_within = random.integers(-4, 5, 14) / 3, random.random(14) < 0.75
        spans = ((a <= places) & (places <= b) for a, b in itertools.product(places, repeat=2))
        most = max((each.sum() for each in spans if is_within[each].all()), default=0)
        found = fullest_interval(ranks_of(places), is_within)
        assert found.sum() == most
        assert is_within[found].all()


def test_fresh_solves_confirm_a_true_envelope(run):
    study = run(lambda D, d, r: 0.5 * r / d, confirm=4)
    best = study.envelopes[0]
    assert (best["fresh"], best["missed"], best["confirmed"]) == (4, 0, best["valid"])
    assert "held on 4 fresh solves" in repr(study)


def test_fresh_solves_narrow_an_envelope_that_holds_only_on_its_cases(run):
    """The error is 5 % at radius × small = 80. The largest shaft passes that at a radius of 2.35,
    between two of its cases."""
    study = run(lambda D, d, r: r * d / 1600, candidates=["radius / small"], confirm=4)
    best = study.envelopes[0]
    assert best["missed"] > 0

    def is_in(key, small, radius):
        return expression(best[key])({"small": small, "radius": radius})

    assert is_in("valid", 34, 2.7)
    assert not is_in("confirmed", 34, 2.4)
    assert is_in("confirmed", 34, 1.9)


def test_a_table_without_a_sweep_is_tested_between_its_rows(run):
    table = [{"name": f"shaft {n}", "small": 30, "radius": r} for n, r in enumerate((1, 2, 4, 6))]
    (best, *_) = run(lambda D, d, r: r / 90, {"sweep": None, "cases": table}, confirm=3).envelopes
    assert (best["cases"], best["fresh"], best["missed"]) == (3, 3, 0)


def test_a_formula_that_holds_nowhere_or_has_no_value_says_so(run):
    study = run(lambda D, d, r: 0.2)
    assert study.envelopes == []
    assert "on 0 of 25 cases" in repr(study)
    study = run(lambda D, d, r: 0 * math.sqrt(2 - r))
    assert study.envelopes[0]["cases"] == 15


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"candidates": ["raduis / small"]}, "candidates.1: unknown name 'raduis'"),
        ({"candidates": ["radius", "large"]}, "candidates.2: 'large' is the same in every case"),
        ({"candidates": ["1 / (small - 12)"]}, "cannot work out"),
        ({"candidates": ["load"]}, "not a finite number"),
        ({"formula": "chiang"}, "envelope.formula: unknown formula"),
        ({"tolerance": 0}, "above 0"),
    ],
)
def test_a_bad_envelope_is_refused(run, change, cause):
    with pytest.raises(notchproof.BadInput, match=cause):
        run(lambda D, d, r: 0, **change)


def test_bounds_are_rounded_outward_but_never_past_a_neighbour():
    assert rounded_outward(0.123456, 7.65432) == (0.123, 7.66)
    assert rounded_outward(0.123456, 7.65432, 0.1234, 7.6544) == (0.12345, 7.65432)
    assert condition(-2, "a if b else c", 3) == "(a if b else c) >= -2 and (a if b else c) <= 3"
