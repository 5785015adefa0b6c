"""A workbook's cell is read as it is shown."""

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from notchproof import BadInput
from notchproof.api.solving import prepare
from notchproof.inputs.fatigue_tests import read_tests
from notchproof.inputs.headers import Choices

SHAFT = {"section": "round", "load": "torsion", "large": 400, "small": 300}


def saved(folder, rows, **formats):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, code in formats.items():
        book.active[cell].number_format = code
    book.save(folder / "a.xlsx")
    return folder / "a.xlsx"


def specimen(path):
    study = {"set": SHAFT, "cases": path, "units": {"length": "mm"}}
    return prepare("stepped-bar", study).studies[0].entries[0].case.specimen


def raised(base, power):
    return CellRichText(base, TextBlock(InlineFont(vertAlign="superscript"), power))


def test_a_raised_digit_is_a_power(tmp_path):
    rows = [["stress", "cycles"], [400, raised("2×10", "5")], [300, raised(">10", "7")]]
    rows[0][0] = CellRichText(*raised("stress (kgf/mm", "2"), ")")
    read = read_tests(saved(tmp_path, rows), Choices())
    assert [(row["cycles"], row["broken"]) for row in read.rows] == [(2e5, True), (1e7, False)]
    assert read.unit == "kgf/mm2"


@pytest.mark.parametrize(
    ("code", "radius"),
    [
        ('0.000" in"', 3.175),
        ('0.000\\"', 3.175),
        ('# ?/16\\"', 3.175),
        ("General\\ \\c\\m;[Red]-General\\ \\c\\m", 1.25),
        ('"R"0.000_)', 0.125),
        ('0.00" nominal"', 0.125),
        ("0.0E+00", 0.125),
        ("# ?/8", 0.125),
        ("#,##0.00_);(#,##0.00)", 0.125),
    ],
)
def test_a_unit_in_the_number_format(code, radius, tmp_path):
    assert specimen(saved(tmp_path, [["name", "radius"], ["a", 0.125]], B2=code)).radius == radius


def test_a_format_may_scale_and_its_unit_must_be_known(tmp_path):
    rows = [["name", "radius"], ["a", 2000]]
    assert specimen(saved(tmp_path, rows, B2='0.0," cm"')).radius == 20
    with pytest.raises(BadInput, match=r"row 2, column radius: .* looks like a unit"):
        specimen(saved(tmp_path, rows, B2='0.0" inchz"'))


def test_a_format_may_mark_a_run_out(tmp_path):
    path = saved(tmp_path, [["stress", "cycles"], [400, 1e5], [300, 1e7]], B3='">"#,##0')
    assert [row["broken"] for row in read_tests(path, Choices()).rows] == [True, False]


def test_an_escaped_line_break_in_a_header(tmp_path):
    path = saved(tmp_path, [["Part", "Fillet_x000D_\nradius_x000D_\n(in)"], ["a", 0.125]])
    assert specimen(path).radius == 3.175
