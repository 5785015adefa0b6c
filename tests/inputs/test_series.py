"""Fatigue tests are pooled only if nothing in their table parts them."""

import pytest

from notchproof import BadInput
from notchproof.inputs.fatigue_tests import read_tests
from notchproof.inputs.headers import Choices

TESTS = [(400, 6e4, 1), (320, 9e5, 1), (300, 1e7, 0), (280, 1e7, 0)]


def read(tmp_path, header, cells):
    lines = [f"{s};{n:.0f};{b};{cell}" for (s, n, b), cell in zip(TESTS, cells, strict=True)]
    (path := tmp_path / "a.csv").write_text(
        "\n".join([f"Stress;Cycles;Broken;{header}", *lines]), "utf-8"
    )
    return read_tests(path, Choices())


@pytest.mark.parametrize(
    "header",
    ["Ratio", "R", "R-value", "Stress ratio R", "LoadRatio", "Spannungsverhältnis", "Mean"],
)
def test_two_load_ratios_are_not_pooled(header, tmp_path):
    with pytest.raises(BadInput, match="the tests differ in this"):
        read(tmp_path, header, [-1, -1, 100, 100] if header == "Mean" else [-1, -1, 0.1, 0.1])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Ratio", [-1, "-1.0", "-1.00", -1]),
        ("Duration", [1, 2, 3, 4]),
        ("Mean stress", [489, 391, 367, 342]),  # at a ratio of 0.1
    ],
)
def test_one_load_ratio_is(header, cells, tmp_path):
    assert len(read(tmp_path, header, cells).rows) == len(TESTS)


def test_outcomes_may_have_decimals(tmp_path):
    (path := tmp_path / "a.csv").write_text("Stress;Cycles;Broken\n400;6e4;1.00\n300;1e7;0,000\n")
    assert [row["broken"] for row in read_tests(path, Choices()).rows] == [True, False]


def test_a_row_of_values_is_not_taken_for_the_header(tmp_path):
    (path := tmp_path / "a.csv").write_text("Kilo,Event,Peak\n61.5,Failure,400\n1000,Runout,290\n")
    with pytest.raises(BadInput, match='"Kilo", "Event", "Peak"'):
        read_tests(path, Choices())
