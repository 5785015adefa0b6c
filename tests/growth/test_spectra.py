"""Spectra: their counting, their files, and lives against growing the crack cycle by cycle."""

import collections
import itertools
import math

import numpy as np
import pandas as pd
import pytest
import rainflow
from growth_problems import CENTRE, PARIS, grown

import notchproof
from notchproof.fatigue.growth.spectrum import Spectrum

from support import here

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
SHORT = PARIS | {"first": 1, "last": 2}


def test_the_library_counts_astm_e1049s_example():
    assert rainflow.count_cycles(ASTM) == [(3, 0.5), (4, 1.5), (6, 0.5), (8, 1), (9, 0.5)]


@pytest.mark.parametrize(
    "history", [ASTM, ASTM[:-1], np.interp(np.arange(33) / 4, range(9), ASTM), np.repeat(ASTM, 3)]
)
def test_that_example_repeated_has_four_whole_cycles(history):
    levels, counts = Spectrum.counted(np.array(history, float)), collections.Counter()
    for high, low, count in zip(levels.highs, levels.lows, levels.counts, strict=True):
        counts[high - low, (high + low) / 2] += count
    assert counts == {(4, 1): 1, (3, -0.5): 1, (7, 0.5): 1, (9, 0.5): 1}


def cycle_by_cycle(levels, c, threshold, first=1.0, last=4.0):
    """By Walker's law with m = 3 and γ = 0.5, on K = 1.3·σ·√(πa)."""
    crack, cycles = first, 0.0
    for high, low, count in itertools.cycle(levels):
        for part in [count] if count < 1 else [1] * int(count):
            k = 1.3 * math.sqrt(math.pi * crack)
            if high > 0 and k * (high - low) >= threshold:
                rate = c * (k * math.sqrt(high * (high - max(low, 0)))) ** 3
                crack /= (1 - part * rate / crack / 2) ** 2  # exactly, as it goes as a^1.5
            cycles += part
            if crack >= last:
                return cycles
    return None


def walkers_life(spectrum, c, threshold):
    return grown(
        law="walker", gamma=0.5, m=3, c=c, threshold=threshold, first=1, last=4, spectrum=spectrum
    )


@pytest.mark.parametrize("threshold", [0, 150])
@pytest.mark.parametrize(("times", "order"), [(1, 1), (100, 1), (100, -1), (1000, 1), (1000, -1)])
def test_blocks_act_in_their_order(times, order, threshold):
    """The life is from hundreds of repeats to a part of one."""
    blocks = [[50, 5, 100 * times], [200, -40, 3 * times], [-10, -90, times]][::order]
    life, exact = walkers_life(blocks, 1e-11, threshold), cycle_by_cycle(blocks, 1e-11, threshold)
    assert abs(life.cycles - exact) <= life.error + 1  # which counts whole cycles
    assert life.error < 0.01 * exact
    assert life.repeats == pytest.approx(life.cycles / (104 * times))


@pytest.mark.parametrize(("points", "threshold"), [(3000, 0), (3000, 250), (200_000, 100)])
@pytest.mark.slow
def test_a_long_history_is_binned_within_the_error_bar(points, threshold):
    rising = np.linspace(0.5, 1.5, points)  # so that the order matters
    history = 50 + 30 * rising * np.random.default_rng(points).normal(size=points)
    levels = Spectrum.counted(history)
    life = walkers_life(history.tolist(), 5e-12, threshold)
    exact = cycle_by_cycle(
        np.transpose([levels.highs, levels.lows, levels.counts]).tolist(), 5e-12, threshold
    )
    assert abs(life.cycles - exact) <= life.error < 0.03 * exact


def test_a_history_and_its_blocks_give_one_life_and_a_note():
    blocks = [{"max": a, "min": b, "cycles": 1} for a, b in ((3, -1), (1, -2), (4, -3), (5, -4))]
    forms = ASTM, np.array(ASTM), pd.DataFrame({"stress": ASTM}), blocks, pd.DataFrame(blocks)
    cases = [
        notchproof.solve("cracked-strip", life=SHORT | {"spectrum": each, "scale": 20}, **CENTRE)
        for each in forms
    ]
    equivalent = 20 * np.mean(np.power([4, 3, 7, 9], 3)) ** (1 / 3)
    steady = notchproof.solve("cracked-strip", life=SHORT | {"stress_range": equivalent}, **CENTRE)
    assert [each.lives[0].cycles for each in cases] == pytest.approx([steady.lives[0].cycles] * 5)
    assert "no retardation" in cases[0].notes[0]
    assert not steady.notes


def test_a_history_that_may_be_meant_as_one_block_gets_a_note():
    case = notchproof.solve("cracked-strip", life=SHORT | {"spectrum": [100, 0, 50]}, **CENTRE)
    assert "history of three stresses" in case.notes[0]


def test_the_greatest_load_breaks_the_part():
    toughness = 1.3 * 200 * math.sqrt(math.pi * 3)
    life = grown(first=1, toughness=toughness, spectrum=[[100, 0, 100], [200, 190, 1]], **PARIS)
    assert (life.end, life.crack) == ("toughness", pytest.approx(3, 1e-3))


@pytest.mark.parametrize(
    ("header", "line", "scale"),
    [
        ("stress", "{1:.3f}", 1),
        ("Logger 7\n\ntime (s),Stress (kPa)", "{0},{1:.3f}e3", 1),
        ("t;σ [MPa]", "{0};{2}", 1),  # with decimal commas, which are read cell by cell
        ("time    stress", "{0}    {1:.3f}", 1),
    ],
)
def test_a_long_file_reads_like_its_list(tmp_path, header, line, scale):
    history = (50 + 30 * np.random.default_rng(1).normal(size=900)).round(3).tolist()
    lines = (
        line.format(n, each, f"{each:.3f}".replace(".", ",")) for n, each in enumerate(history)
    )
    (tmp_path / "load.csv").write_text("\n".join([header, *lines]), "utf-8")
    one, other = (
        notchproof.solve("cracked-strip", life=SHORT | {"spectrum": each}, **CENTRE).lives[0].cycles
        for each in (tmp_path / "load.csv", history)
    )
    assert one == pytest.approx(other, 1e-5)  # the tolerance of the integration


def test_the_flags_say_how_to_read_a_file(tmp_path, capsys):
    (tmp_path / "load.csv").write_text("größte,kleinste,cycles\n100,0,5\n", "cp1252")
    words = (
        "cracked-strip width=40 load=tension place=centre solver=dbem --first 1 --last 2 --c "
        "3e-13 --m 3"
    )
    words += " --length-unit mm --stress-unit MPa --encoding cp1252"
    words += " --column max=größte --column min=kleinste"
    files = "--spectrum", tmp_path / "load.csv", "--plot", tmp_path / "growth.svg"
    assert "has 5 cycles, between 0 and 100 MPa" in here(capsys, "life", *words.split(), *files).out
    assert "end: last" in (tmp_path / "growth.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("max,min,cycles\n100,0,5\n20,80,5\n", r"load.csv, row 3: max \(20\) is below min \(80\)"),
        ("max,min,cycles\n" + "100,0,5\n" * 300 + "20,80,5\n", r"row 302: max \(20\) is below"),
        ("max,min,cycles\n100,0,-5\n", "row 2: cycles must be greater than 0"),
        ("max,min,cycles\n100,,5\n", "row 2, column min: the cell is empty"),
        (
            "max,min\n100,0\n",
            r"has the columns \[max, min, cycles\], or \[stress\], but this has max, min",
        ),
        ("max (ksi),min,cycles\n10,2,5\n", "only one of max and min has a unit"),
        ("stress (kN)\n1\n2\n", "is a stress, but kN is the unit of a force"),
        ("stress\n" + "1\n2\n" * 200 + "n/a\n", "row 402, column stress: 'n/a' is not a number"),
        ("stress\n5\n5\n", "the load never changes"),
    ],
)
def test_a_bad_spectrum(tmp_path, text, said):
    (tmp_path / "load.csv").write_text(text)
    with pytest.raises(notchproof.BadInput, match=said):
        notchproof.solve(
            "cracked-strip", life=SHORT | {"spectrum": tmp_path / "load.csv"}, **CENTRE
        )


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"spectrum": [[1, 2, 3]]}, r"life.spectrum: row 1: max \(1\) is below min \(2\)"),
        ({"spectrum": [[2, 1]]}, "row 1 does not fit"),
        ({"spectrum": ASTM, "stress_range": 9}, "a spectrum stands in place of stress_range"),
        ({"spectrum": ASTM, "ratio": 0.1}, "a spectrum stands in place of ratio"),
        ({"stress_range": 9, "scale": 2}, "multiplies a spectrum, and there is none"),
        ({"spectrum": "none.csv"}, "there is no file none.csv"),
        ({}, "stress_range is missing"),
    ],
)
def test_loads_that_do_not_fit_together(keys, said):
    with pytest.raises(notchproof.BadInput, match=said):
        notchproof.solve("cracked-strip", life=SHORT | keys, **CENTRE)
