"""The growth laws, against check values that were computed from their published equations."""

import json
import math

import numpy as np
import pytest
from growth_problems import CENTRE, PARIS, UNITS, grown, plain_k
from scipy.integrate import quad

import notchproof
from notchproof.assessments.life_settings import LifeSettings
from notchproof.cli.parser import parser
from notchproof.fatigue.growth.laws import LAWS, Cycles, Forman, Nasgro, Walker

from support import here

DIGITS = 5e-5  # the check values have five
AL_7075 = {"c": 4.51e-10, "m": 2.885, "p": 0.5, "q": 1, "c_th": 2, "alpha": 1.9}
STEADY = {"first": 0.5, "last": 4, "stress_range": 100}
ROOT = math.sqrt(1000)  # MPa·√mm in one MPa·√m


def cycle(ratio):
    return Cycles(np.array(10.0), np.array(10 / (1 - ratio)), np.array(5.0))


def test_walkers_and_formans_check_values():
    assert Walker(c=1e-10, m=3, gamma=0.5).rate(cycle(0.5)) == pytest.approx(2.8284e-7, DIGITS)
    assert Walker(c=1e-10, m=3, gamma=0.5).rate(cycle(-1)) == pytest.approx(1e-10 * 5**3)
    forman = Forman(c=7.13e-9, m=2.7, toughness=71.3)
    assert forman.rate(cycle(0.1)) == pytest.approx(6.5968e-8, DIGITS)


def test_newmans_opening_function():
    law = Nasgro(**AL_7075 | {"alpha": 2}, threshold=3.3, toughness=30.8)
    assert law.opening_coefficients == pytest.approx((0.32566, 0.0819, 0.85923, -0.26679), DIGITS)
    expected = [0.32566 - 2 * 0.0819, 0.24376, 0.34217, 0.54807]
    assert law.opening(np.array([-5, -1, 0.1, 0.5])) == pytest.approx(expected, DIGITS)


@pytest.mark.parametrize(
    ("ratio", "threshold", "rate"),
    [(-1, 5.5089, 1.6076e-8), (0.1, 2.9853, 1.7369e-7), (0.5, 1.8144, 6.3940e-7)],
)
def test_nasgros_check_values_hold_in_the_studys_own_units(ratio, threshold, rate):
    law = Nasgro(**AL_7075, threshold=3.3, toughness=30.8)
    assert law.least_range(cycle(ratio)) == pytest.approx(threshold, DIGITS)
    keys = AL_7075 | {"threshold": 3.3 * ROOT, "toughness": 30.8 * ROOT, "c_units": "m MPa"}
    stress_range = 10 * ROOT / plain_k(5)
    life = grown(law="nasgro", first=5, last=6, stress_range=stress_range, ratio=ratio, **keys)
    assert life.first_rate == pytest.approx(1000 * rate, DIGITS)


def test_formans_life_to_instability_is_the_integral_of_its_rate():
    keys = {"law": "forman", "c": 7.13e-9, "m": 2.7, "toughness": 20 * ROOT, "c_units": "m MPa"}
    life = grown(first=0.5, stress_range=100, ratio=0.3, **keys)
    critical = (20 * ROOT * 0.7 / 130) ** 2 / math.pi

    def cycles_per_mm(crack):
        delta_k = 100 * plain_k(crack) / ROOT
        return (0.7 * 20 - delta_k) / (7.13e-6 * delta_k**2.7)

    assert life.end == "toughness"
    assert abs(life.crack - critical) <= life.crack_error
    assert (
        abs(life.cycles - quad(cycles_per_mm, 0.5, critical)[0]) <= life.error < 0.01 * life.cycles
    )


def test_a_table_of_three_rows_is_a_law_of_two_stages():
    """BS 7910's mean lines for R < 0.5, which cross at 363."""

    def rate(delta_k):
        return min(1.21e-26 * delta_k**8.16, 3.98e-13 * delta_k**2.88)

    crossing = (3.98e-13 / 1.21e-26) ** (1 / 5.28)
    life = grown(law="table", rates=[[k, rate(k)] for k in (100, crossing, 2000)], **STEADY)
    exact = quad(lambda a: 1 / rate(100 * plain_k(a)), 0.5, 4, points=[2.48])[0]
    assert abs(life.cycles - exact) <= life.error < 1e-3 * exact


def test_a_crack_stops_where_its_falling_k_meets_the_threshold():
    life = grown(lambda a: 3 / np.sqrt(a), 1e-4, threshold=200, **STEADY | PARIS)
    assert (life.end, life.cycles, life.error) == ("threshold", math.inf, 0)
    assert abs(life.crack - 2.25) <= life.crack_error < 0.01
    assert life.steps[-1][0] == pytest.approx((2.25**2.5 - 0.5**2.5) / 2.5 / 3e-13 / 300**3, 1e-3)


def test_it_stops_there_too_if_the_load_would_close_it_further_on():
    keys = STEADY | PARIS | {"threshold": 100}
    life = grown(lambda a: np.sqrt(a) * (3 - np.array(a)), **keys)
    assert life.end == "threshold"
    assert abs(life.crack - 2.3473) <= life.crack_error + 1e-4 < 0.05  # the root of a·(3 − a)² = 1
    assert grown(lambda a: np.sqrt(a) * (3 - np.array(a)), ratio=-1, **keys).end == "closed"


@pytest.mark.parametrize("p", [0.25, 1, 2])
def test_nasgros_crack_stops_too_though_its_rate_fades(p):
    keys = AL_7075 | {"law": "nasgro", "p": p, "threshold": 200, "toughness": 900, "c": 1e-12}
    life = grown(lambda a: 3 / np.sqrt(a), 1e-4, **STEADY | keys)
    assert life.end == "threshold"
    assert 300 / math.sqrt(life.crack) == pytest.approx(
        200 * math.sqrt(life.crack / (life.crack + 0.0381)), 1e-3
    )


def test_a_threshold_within_the_error_bar_of_k_leaves_the_life_open():
    life = grown(share=1e-3, threshold=99.95 * plain_k(0.5), **STEADY | PARIS)
    assert (life.end, life.error) == ("last", math.inf)


def test_a_crack_that_never_starts_has_an_infinite_life_and_plain_json(capsys):
    words = (
        "cracked-strip width=40 load=tension place=centre solver=dbem --first 1 --last 2 --c 3e-13"
    )
    words += " --m 3 --stress-range 10 --threshold 63 --length-unit mm --stress-unit MPa"
    assert "infinite" in here(capsys, "life", *words.split()).out
    (life,) = json.loads(here(capsys, "life", *words.split(), "--json").out)["lives"]
    assert (life["cycles"], life["end"], life["steps"]) == (None, "threshold", [[0, 1]])


@pytest.mark.parametrize(
    ("keys", "by_feddersen"),
    [
        ({"law": "forman", "c": 7.13e-9, "m": 2.7, "toughness": "71.3 MPa√m"}, 212_400),
        ({"law": "walker", "c": 1.42e-11, "m": 3.59, "gamma": 0.68}, 207_900),
        (
            {"law": "nasgro", "c": 1.5e-10, "m": 3.2, "p": 0.25, "q": 1, "c_th": 2, "alpha": 2}
            | {"threshold": "4.3 MPa√m", "toughness": "81.74 MPa√m"},
            129_800,
        ),
    ],
)
def test_virklers_panel(keys, by_feddersen):
    test = {"first": 9, "last": 49.8, "stress_range": 48.28, "ratio": 0.2, "c_units": "m MPa"}
    life = keys | test | {"measured": [[20, 159_500], [49.8, 253_700]]}
    case = notchproof.solve("cracked-strip", life=life, **CENTRE | {"width": 152.4})
    # The secant formula is up to 0.3 % high, and the life goes as its third power or so.
    assert 0 < case.lives[0].cycles / by_feddersen - 1 < 0.01
    assert f"{100 * (case.lives[0].cycles / 253_700 - 1):.1f} % off the measured one" in str(case)


def test_any_key_may_be_an_expression_and_each_life_is_tracked():
    life = {"first": "width / 40", "last": "a_end", "law": "which", "c": "C0 * 3", "m": 3}
    life |= {"gamma": 0.5, "spectrum": [["top", "R * top", 1]]}
    study = notchproof.run_study(
        "cracked-strip",
        set={"width": 40, "place": "centre", "load": "tension"},
        variables={"R": [0, 0.75], "a_end": "2 mm", "which": "walker", "C0": 1e-13},
        cases=[{"top": "0.1 GPa"}],
        solvers=["dbem"],
        life=life,
        units=UNITS,
    )
    first, second = (case.lives[0] for case in study.cases)
    assert (first.steps[0][1], first.crack) == (1, 2)
    assert second.cycles / first.cycles == pytest.approx(0.25**-1.5)
    assert len({case.assessed["lives"].tracked[0][0] for case in study.cases}) == 2


@pytest.mark.slow
def test_find_varies_a_name_that_only_the_life_reads():
    life = PARIS | {"first": 1, "last": 2, "stress_range": "2 * amplitude"}
    cycles = (
        notchproof.solve("cracked-strip", life=life | {"stress_range": 80}, **CENTRE)
        .lives[0]
        .cycles
    )
    found = notchproof.find(
        "cracked-strip",
        vary="amplitude",
        between=[10, 90],
        target={"cycles": cycles},
        life=life,
        **CENTRE,
    )
    assert abs(found.value - 40) <= found.error < 0.2


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"gamma": 0.5}, r"life.gamma: the law paris does not use gamma, which is for walker"),
        ({"law": "table", "rates": [[1, 1e-9], [9e3, 1]]}, "life.c: the law table does not use c"),
        ({"law": "forman"}, "toughness is missing. Add it, for the law forman"),
        ({"law": "walkr"}, "life.law: unknown law 'walkr'. Did you mean 'walker'"),
        ({"ratio": "width / 20"}, "life.ratio: this should be a number less than 1, but it is 2.0"),
        ({"c": "2 * C0"}, "life.c: unknown name 'C0'"),
        ({"m": "3 mm"}, "m is a plain number, but mm"),
        ({"last_half_length": 3}, "for an elliptical crack"),
        ({"formulas": "tada"}, "unknown formula for this case's k1, 'tada'"),
    ],
)
def test_a_bad_law(keys, said):
    with pytest.raises(notchproof.BadInput, match=said):
        notchproof.solve("cracked-strip", life=STEADY | PARIS | keys, **CENTRE)


@pytest.mark.parametrize(
    ("rates", "said"),
    [
        (
            [[50, 1e-7], [200, 1e-5], [900, 9e-6]],
            "row 3: delta_k and rate must rise together, but rate goes from 1e-05 to 9e-06",
        ),
        ([[50, 1e-7], [50, 1e-6], [900, 1e-4]], "row 2: .* but delta_k goes from 50 to 50"),
        ([[50, 0], [900, 1e-4]], "row 1: rate must be greater than 0"),
        (
            [[150, 1e-7], [900, 1e-4]],
            "at a crack of 0.5, ΔK is 125.*outside the table.*`threshold`",
        ),
        ([[50, 1e-7], [300, 1e-4]], "at a crack of 2.8.*outside the table.* from 50 to 300"),
    ],
)
def test_a_bad_table_of_rates(rates, said):
    with pytest.raises(notchproof.BadInput, match=f"life.rates: {said}"):
        notchproof.solve("cracked-strip", life=STEADY | {"law": "table", "rates": rates}, **CENTRE)


def test_a_file_of_rates_takes_its_units_from_its_header_or_else_from_c_units(tmp_path):
    exact = notchproof.solve("cracked-strip", life=STEADY | PARIS, **CENTRE).lives[0].cycles
    rows = "".join(f"{k},{3e-13 * (ROOT * k) ** 3 / 1000!r}\n" for k in (1, 10, 100))
    for header, more in (("ΔK (MPa√m),da/dN (m/cycle)", {}), ("dK,dadN", {"c_units": "m MPa"})):
        (tmp_path / "rates.csv").write_text(f"{header}\n{rows}", "utf-8")
        life = STEADY | more | {"law": "table", "rates": tmp_path / "rates.csv"}
        (found,) = notchproof.solve("cracked-strip", life=life, **CENTRE).lives
        assert found.cycles == pytest.approx(exact, 1e-6)


@pytest.mark.parametrize(
    "law",
    [
        {"c": 1e-11, "m": 3, "c_units": "m MPa"},
        {"law": "table", "rates": [["1 MPa√m", "1e-11 m/cycle"], ["100 MPa√m", "1e-5 m/cycle"]]},
    ],
)
def test_a_bare_threshold_beside_constants_in_other_units_gets_a_note(law):
    def notes(threshold):
        life = STEADY | law | {"threshold": threshold}
        return " ".join(notchproof.solve("cracked-strip", life=life, **CENTRE).notes)

    assert "The threshold is taken to be in MPa·√mm, but" in notes(3)
    assert "The threshold" not in notes("3 MPa√m")


def test_every_constant_is_a_key_and_every_key_a_flag():
    units = ["--length-unit", "mm", "--stress-unit", "MPa"]
    flags = vars(parser().parse_args(["life", "--first", "1", *units]))
    assert (
        {name for law in LAWS.values() for name in law.constants()}
        <= {*LifeSettings.model_fields}
        <= {*flags}
    )
    assert all(name in parser()._actions[-1].choices["life"].format_help() for name in LAWS)
