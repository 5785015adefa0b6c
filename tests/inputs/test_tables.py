"""The tables that engineers really have read like clean ones, or get one message."""

import json
import re
import tracemalloc

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import notchproof
from notchproof import BadInput
from notchproof.api.solving import prepare
from notchproof.inputs.fatigue_tests import read_tests
from notchproof.inputs.headers import Choices
from notchproof.inputs.profile_table import read_profile

from support import command, here, rows

TESTS = [(320, 210_000, True), (300, 1_640_000, True), (285, 10**7, False), (270, 10**7, False)]
SHAFT = {"section": "round", "load": "torsion"}
PATH = {"depth": [0, 0.25, 0.5, 1], "stress": [212.4, -161, 133.8, 109.5]}


def written(folder, lines, separator=";"):
    text = (
        lines
        if isinstance(lines, str)
        else "\n".join(separator.join(map(str, each)) for each in lines)
    )
    (path := folder / "table.csv").write_text(text, "utf-8")
    return path


def read(path, runout=None, **choices):
    found = read_tests(path, Choices(**choices), runout)
    return [tuple(row.values())[1:] for row in found.rows]


def shafts(path, **study):
    entries = prepare("stepped-bar", {"set": SHAFT, "cases": path} | study).studies[0].entries
    return [
        (each.name, *(getattr(each.case.specimen, n) for n in ("large", "small", "radius")))
        for each in entries
    ]


GROUPINGS = {
    "plain": str,
    "commas": "{:,}".format,
    "points": lambda n: f"{n:,}".replace(",", "."),
    "spaces": lambda n: f"{n:,}".replace(",", " "),
    "thin spaces": lambda n: f"{n:,}".replace(",", "\u202f"),
    "exponent": "{:.8E}".format,
    "power": lambda n: f"{n / 1e6!r}×10^6",
}
OUTCOMES = [
    ("Result", "Failure", "RunOut"),
    ("Status", "fracture", "survived"),
    ("outcome", "broken", "unbroken"),
    ("Failed", "TRUE", "FALSE"),
    ("fracture", "1", "0"),
    ("Result", "1", "0"),
    ("runout", "no", "yes"),
    ("Run-out", "0", "1"),
    ("runout", "", "x"),
    ("runout", "failed", "run out"),
]


@given(
    lives=st.lists(
        st.tuples(st.integers(500, 9999), st.integers(1000, 9 * 10**6)), min_size=1, max_size=6
    ),
    stress=st.sampled_from(["stress", "Stress amplitude", "Sa", "σa", "STRESS AMPLITUDE Sa"]),
    cycles=st.sampled_from(["cycles", "N", "Nf", "Cycles to failure N [-]", "Life (cycles)"]),
    outcome=st.sampled_from(OUTCOMES),
    grouping=st.sampled_from(sorted(GROUPINGS)),
    unit=st.sampled_from(["none", "header", "suffix", "row", "value"]),
    index=st.booleans(),
    separator=st.sampled_from(";\t|"),
)
def test_a_test_table_reads_the_same_however_it_is_written(
    lives, stress, cycles, outcome, grouping, unit, index, separator, tmp_path_factory
):
    clean = [(s / 10, n, True) for s, n in lives] + [(40.5, 10**7, False)]
    lines = [[stress + {"header": " [MPa]", "suffix": "/MPa"}.get(unit, ""), cycles, outcome[0]]]
    lines += [["[N/mm²]", "-", ""]] * (unit == "row")
    lines += [
        [f"{s}{' MPa' * (unit == 'value')}", GROUPINGS[grouping](n), outcome[2 - b]]
        for s, n, b in clean
    ]
    if index:
        lines = [
            [n - 1 - (unit == "row") if n > (unit == "row") else "", *each]
            for n, each in enumerate(lines)
        ]
    found = read(written(tmp_path_factory.mktemp("tests"), lines, separator))
    assert found == clean


@given(
    radii=st.lists(st.integers(1, 400), min_size=1, max_size=4),
    header=st.sampled_from(
        ["name;large;small;radius", "Part;D;d;r", "ID;Outer diameter D;Diameter d;Fillet radius"]
    ),
    unit=st.sampled_from([("mm", 1), ("in", 25.4), ("cm", 10), ("µm", 1e-3), ("m", 1e3)]),
    where=st.sampled_from(["header", "row", "value"]),
    mark=st.sampled_from(".,"),
    workbook=st.booleans(),
)
def test_a_case_table_reads_the_same_in_any_unit(
    radii, header, unit, where, mark, workbook, tmp_path_factory
):
    (name, size), folder = unit, tmp_path_factory.mktemp("cases")
    clean = [(f"A-{n}", 40, 30.5, r / 100) for n, r in enumerate(radii)]
    label, *lengths = header.split(";")
    lines = [[label, *(each + f" ({name})" * (where == "header") for each in lengths)]]
    lines += [["", name, name, name]] * (where == "row")
    for label, *values in clean:
        texts = (f"{each / size:.14f}".replace(".", mark) for each in values)
        lines.append([label, *(each + f" {name}" * (where == "value") for each in texts)])
    path = written(folder, lines)
    if workbook:
        (book := openpyxl.Workbook()).active.append(["Name"])
        sheet = book.create_sheet("shafts")
        for line in lines:
            sheet.append(line)
        book.save(path := folder / "table.xlsx")
    found = shafts(path, units={"length": "mm", "stress": "MPa"})
    assert [each[0] for each in found] == [each[0] for each in clean]
    # They were written to 14 decimals, in a unit as large as a metre.
    assert [each[1:] for each in found] == [pytest.approx(each[1:], rel=1e-8) for each in clean]


ANSYS = """ PRINT ALONG PATH DEFINED BY LPATH COMMAND.  DSYS=  0

   ***** PATH VARIABLE SUMMARY *****

      S           SY
   0.0000       212.40
  0.25000E+00-161.00

 PRINT ALONG PATH DEFINED BY LPATH COMMAND.  DSYS=  0
   ***** PATH VARIABLE SUMMARY *****
      S           SY
  0.50000       133.80
   1.0000       109.50
"""
ROWS = "0. 212.4\n 250.E-03  -161.0\n 500.E-03 133.8\n 1. 109.5\n"


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("\n   X   S22\n\n" + ROWS, {}),
        ("X  XYData-1\n--- ---\n" + ROWS + " MINIMUM 0. -161\n", {}),
        ("# depth (mm) stress (MPa)\n" + ROWS, {}),
        ("True distance   Normal stress\nmm  MPa\n" + ROWS, {}),
        (ANSYS, {}),
        ("\tLength [mm]\tValue [MPa]\n1\t0,\t212,4\n2\t0,25\t-161\n3\t0,5\t133,8\n4\t1\t109,5", {}),
        ("u  v\n" + ROWS, {"depth": "u", "stress": "V"}),
        (ROWS, {"depth": "1", "stress": "2"}),
    ],
)
def test_a_path_as_programs_export_it(text, columns, tmp_path):
    assert read_profile(written(tmp_path, text), Choices(columns), {}).values == PATH


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "X S11 S22\n0 1 2\n1 1 2",
            '"S11" and "S22" could each be stress. .*--column stress=.*"X", "S11", "S22"',
        ),
        ("X Mises\n0 1\n1 1", 'stress is missing. .* The headers are "X", "Mises"'),
        ("u v\n0 1\n1 1", 'no header row.*--column depth=.*"u", "v"'),
        (ROWS, '--column depth=.*"1", "2"'),
        ("X S22\n0 1\n1\n", "row 3: it has 1 entries under 2 headers"),
        (
            "depth (MPa),stress\n0,1\n1,1",
            "column depth .MPa.: depth is a length, but MPa is the unit of a stress",
        ),
        ("depth,stress\n0,1\n1,", "row 3, column stress: the cell is empty"),
    ],
)
def test_a_path_that_could_mean_two_things(text, message, tmp_path):
    with pytest.raises(BadInput, match=message):
        read_profile(written(tmp_path, text), Choices(), {})


def test_depths_in_micrometres_under_a_thickness_in_millimetres(tmp_path, capsys):
    points = [(0, -500), (50, -700), (100, -600), (200, -200), (300, 50)]
    path = written(tmp_path, [("depth (µm)", "stress (MPa)"), *points], ",")
    printed = here(capsys, "integrate", path, "--thickness", "5mm", "--crack", "0.3mm", "--json")
    (found,), (depths, stresses) = json.loads(printed.out), zip(*points, strict=True)
    in_mm = notchproof.integrate_profile(
        [each / 1000 for each in depths], stresses, crack=0.3, thickness=5
    )
    assert (found["value"], found["unit"]) == (pytest.approx(in_mm.value), "MPa·√mm")
    assert 'depth from "depth (μm)"' in printed.err
    for crack, message in (("0.3", "--crack has no unit"), ("3MPa", "--crack is a length")):
        assert (
            message
            in here(capsys, "integrate", path, "--thickness", "5mm", "--crack", crack, status=2).err
        )


def test_runouts_without_a_column_of_outcomes(tmp_path):
    lines = [("stress", "cycles"), *(each[:2] for each in TESTS)]
    assert read(written(tmp_path, lines), runout=1e7) == TESTS
    with pytest.raises(BadInput, match=r"no column says which tests broke.*--runout"):
        read(written(tmp_path, lines))
    assert read(written(tmp_path, [*lines[:3], (285, ">1e7"), (270, "≥ 10 000 000")])) == TESTS


def test_cycles_in_millions(tmp_path):
    lines = [("stress", "N (×10⁶)", "broken"), *((s, f"{n / 1e6:.3f}", b) for s, n, b in TESTS)]
    assert read(written(tmp_path, lines)) == [pytest.approx(each) for each in TESTS]


def test_a_range_is_not_converted_and_says_so(tmp_path, capsys):
    path = written(tmp_path, [("Stress range (MPa)", "N", "broken"), *TESTS])
    assert read(path) == TESTS
    assert "the limits are ranges too, and not amplitudes" in here(capsys, "endurance", path).err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Stress range;Stress amplitude;N;broken\n2;1;1e5;yes", "could each be stress"),
        (
            "stress;cycles;Result\n320;2e5;0\n280;1e7;1",
            "that broke lasted longer.*--column runout='Result'",
        ),
        ("stress;cycles;broken\n320;>1e7;yes", "row 2, column broken: this row says both"),
        (
            "stress;cycles;broken\n320;2e5;yes\n300;1e6;",
            "row 3, column broken: the outcome is missing",
        ),
        ("stress;cycles;broken\n320;2e5;grip", "row 2, column broken: 'grip' is no outcome"),
        ("stress;cycles;broken\n1,200;2e5;yes", "'1,200' is ambiguous: it could be 1.2 or 1200"),
        (
            "stress;cycles;broken\n3 mm;2e5;yes",
            "stress is a stress, but mm is the unit of a length",
        ),
        ("stress;cycles;broken\n3 blorg;2e5;yes", "row 2, column stress: .* no number with a unit"),
        ("stress;cycles;broken;seris\n3;2e5;yes;a", "Did you mean 'series'"),
        (
            "stress;cycles;broken;Notch\n3;2e5;yes;V\n3;2e5;yes;U",
            "may not be one series.*series='Notch'",
        ),
        (
            "series;stress;cycles;broken\na;3;2e5;yes\na;3;2e5;yes\n;3;2e5;yes",
            "row 4, column series: the series is missing",
        ),
    ],
)
def test_a_test_table_that_cannot_be_read_safely(text, message, tmp_path):
    with pytest.raises(BadInput, match=message):
        read(written(tmp_path, text))


def test_a_series_is_named_once_merged_or_in_two_cases(tmp_path, capsys):
    names = ["Plain", "", "plain", ""]
    lines = [
        ("Series", "stress", "cycles", "broken"),
        *((n, *each) for n, each in zip(names, TESTS, strict=True)),
    ]
    (book := openpyxl.Workbook()).active.append(["stress", "cycles", "broken"])
    sheet = book.create_sheet("Lab")
    for line in [*lines, ("V", 200, 1e5, "yes"), (None, None, 2e5, "yes")]:
        sheet.append(line)
    sheet.merge_cells("A6:A7")
    sheet.merge_cells("B6:B7")
    book.save(path := tmp_path / "lab.xlsx")
    assert "Name one with `sheet:` or --sheet" in here(capsys, "endurance", path, status=2).err
    found = read_tests(path, Choices(sheet="lab")).rows
    assert [row["series"] for row in found] == ["Plain"] * 4 + ["V"] * 2
    assert found[-1]["stress"] == 200
    assert (
        "Notch factor" in here(capsys, "endurance", path, "--sheet", "Lab", "--plain", "PLAIN").out
    )


def test_the_user_says_which_column_is_which(tmp_path, capsys):
    path = written(
        tmp_path, [("Smax", "Sa", "Zyklen", "ok?"), *((2 * s, s, n, not b) for s, n, b in TESTS)]
    )
    assert read(path, columns={"stress": "Sa", "cycles": "zyklen", "runout": "ok?"}) == TESTS
    assert (
        "no column 'Sb'. The headers are \"Smax\""
        in here(capsys, "endurance", path, "--column", "stress=Sb", status=2).err
    )

    path = written(tmp_path, "Outer (mm),Diameter,r\n40,30,2")
    with pytest.raises(BadInput, match=r"column Diameter: this could be large or small.*`columns:"):
        shafts(path)
    assert shafts(path, columns={"large": "Outer (mm)", "small": "Diameter"}) == [("", 40, 30, 2)]


@pytest.mark.slow
def test_headers_that_differ_in_case_alone_through_a_run_and_its_baseline(tmp_path):
    written(tmp_path, "Part,D [in],d [mm],r [mm]\nA-1,2,32,1.6\n")
    study = {"specimen": "stepped-bar", "cases": "table.csv", "solvers": "fem"}
    study["set"] = SHAFT | {"large": "D", "small": "d"}
    config = {"units": {"length": "mm", "stress": "MPa"}, "studies": {"s": study}}
    (tmp_path / "config.yaml").write_text(json.dumps(config))
    printed = command(tmp_path, "run")
    assert 'name from "Part", D from "D [in]", d from "d [mm]", radius from "r [mm]"' in printed
    assert "Converted from in to mm: D." in printed
    row = rows(tmp_path / "results" / "results.csv")[0]
    assert [row[k] for k in ("large", "small", "D", "d", "units:length")] == [
        "50.8",
        "32",
        "50.8",
        "32",
        "mm",
    ]
    assert "Units: length = mm" in (tmp_path / "results" / "report.html").read_text("utf-8")
    command(tmp_path, "accept")
    assert re.search(r"Regression +PASS", command(tmp_path, "run"))


@pytest.mark.slow
def test_a_very_wide_sheet_of_short_rows_is_not_filled_out(tmp_path):
    header = ["depth", "stress", *(f"node {n}" for n in range(15_998))]
    path = written(tmp_path, [header, *((n, 1) for n in range(30_000))], ",")
    tracemalloc.start()
    found = read_profile(path, Choices(), {})
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(found.values["depth"]) == 30_000
    assert peak < 1e8  # filled out, its cells' pointers alone would take 3.8e9


@pytest.mark.slow
def test_a_workbook_with_a_far_cell_in_each_row_is_refused_at_the_limit(tmp_path):
    sheet = (book := openpyxl.Workbook()).active
    for row in range(1, 1300):
        for column, value in ((1, "depth"), (2, "stress"), (16_000, "note")):
            sheet.cell(row, column, value if row == 1 else row)
    book.save(tmp_path / "wide.xlsx")
    with pytest.raises(BadInput, match="more cells than the limit of 20,000,000"):
        read_profile(tmp_path / "wide.xlsx", Choices(), {})


def test_a_row_of_totals_gets_a_note(tmp_path):
    table = written(tmp_path, "name,D,d,r\nA,40,30,2\nB,50,42,1\nTotal,90,72,3\n")
    cases = notchproof.run_study("stepped-bar", set=SHAFT, cases=table, solvers="fem").cases
    assert any("row 4 is called Total" in each for each in cases[0].notes)
