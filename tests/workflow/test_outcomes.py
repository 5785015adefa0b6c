"""Limits, lives and fits in the baseline, and a report that explains what has changed."""

import json
import re
import shutil
from xml.etree import ElementTree

import pytest

from notchproof.compare.regression.changes import RunContext, regress
from notchproof.compare.regression.groups import grouped_changes
from notchproof.compare.regression.rows import left_out
from notchproof.formats.baseline import Baseline, Tolerance

from support import ROOT, SHAFTS, command, here, rows, summary


def result(case=1, value=2.0, study="s", **more):
    key = {"kind": "result", "case": f"c{case:016x}", "solver": "fem", "quantity": "kt"}
    return key | {"study": study, "value": value, "error": 1e-3, "status": "ok"} | more


def life(study, cycles):
    return result(1, cycles, study, kind="life", solver="k1", quantity="cycles")


def limit(*ends, sweep=(1.0, 20.0)):
    head = result(kind="limit", solver="f") | {"case": "s" + "0" * 16, "limit:over": "x"}
    head |= {"limit:sweep_from": sweep[0], "limit:sweep_to": sweep[1]}
    names = ("from", "to", "from 2", "to 2") if ends else ("intervals",)
    return [head | {"quantity": n, "value": e} for n, e in zip(names, ends or [0.0], strict=False)]


def compared(old, new, strict=False, **tolerances):
    both = (Baseline((result(99, study="other"), *each)) for each in (old, new))
    return regress(*both, tolerances, RunContext(), strict)


@pytest.mark.parametrize(
    ("old", "new", "passed"),
    [
        (limit(1, 17.3), limit(1, 17.301), True),
        (limit(1, 17.3), limit(1, 4.4), False),
        (limit(1, 20), limit(1, 4.4), False),
        (limit(1, 17.3), limit(), False),
        (limit(), limit(2, 3), False),
        (limit(1, 4), limit(1, 4, 8, 9), False),
        ([], limit(1, 4), True),
        (limit(1, 4), [], True),
        # A longer sweep may find more, but must agree where both have searched.
        (limit(5, 20), limit(5, 30, 35, 40, sweep=(1.0, 40.0)), True),
        (limit(5, 9), limit(0.2, 0.5, 5, 9, sweep=(0.1, 20.0)), True),
        (limit(5, 20), limit(5, 10, sweep=(1.0, 10.0)), True),
        (limit(5, 20), limit(5, 15, sweep=(1.0, 40.0)), False),
        ([life("a", 10), life("b", 80)], [life("b", 80), life("a", 10)], True),
        ([life("a", 10), life("b", 80)], [life("a", 80), life("b", 10)], False),
        ([life("a", 10), life("b", 80)], [life("a", 10), life("c", 80)], True),
        ([life("a", 10), life("b", 80)], [life("a", 10), life("c", 70)], False),
        ([life("a", 10)], [life("a", 10) | {"solver": "k1_bueckner"}], False),
    ],
)
def test_an_outcome_that_changes_fails(old, new, passed):
    assert compared(old, new).passed == passed


def test_strict_fails_what_is_gone_or_new():
    for old, new in (([], [result()]), ([result()], []), ([], limit(1, 4))):
        assert compared(old, new).passed
        assert not compared(old, new, strict=True).passed
    assert compared([result(status="unconverged")], [result()], strict=True).passed


def test_a_life_has_a_tolerance_of_its_own():
    old, new = [life("a", 100)], [life("a", 103)]
    assert compared(old, new, life=Tolerance(0.05)).passed
    assert not compared(old, new, k1=Tolerance(0.05)).passed


def test_a_partial_run_answers_for_its_own_life_of_a_shared_case():
    old = Baseline((life("a", 10), life("b", 80)))
    assert left_out(old, Baseline(()), ["a"], {result()["case"]}) == old.rows[1:]


def plates(first, factor=1.0, widths=(4.0, 5.0, 6.0), **more):
    shape = {"specimen": "holed-plate", "semi_across": 1.0, "semi_along": 1.0}
    return [
        result(first + n, 2 * factor**width, width=width, length=4 * width, **shape) | more
        for n, width in enumerate(widths)
    ]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (
            plates(1),
            plates(10, 1.01, length=7.0),
            ["s: `length` was added to 3 cases, and `kt` moved by +4.1 to +6.2 %."],
        ),
        (
            plates(1, length=7.0),
            plates(10),
            ["s: `length` was taken from 3 cases, and no result moved."],
        ),
        (
            plates(1),
            plates(10, widths=(9.0, 6.0, 5.0, 4.0), semi_along=2.0),
            [
                "s: `semi_along` (1 to 2) was changed in 3 cases, and no result moved.",
                "s: kt is new, at width = 9, semi_along = 2.",
            ],
        ),
        (
            plates(1, widths=(4.0,)),
            plates(10, widths=(5.0,)),
            ["s: `width` (4 to 5) was changed in 1 case, and no result moved."],
        ),
    ],
)
def test_gone_cases_are_paired_with_new_ones(old, new, said):
    assert grouped_changes(compared(old, new)) == said


STUDIES = """\
units: {length: mm, stress: MPa}
formulas:
  mine: {specimen: stepped-bar, value: 1 + 0.75 / sqrt(radius)}
studies:
  shafts:
    specimen: stepped-bar
    set: {section: round, load: torsion, large: 40, small: 30}
    sweep: {radius: [1, 2, 4, 8]}
    solvers: [fem]
    quantities: [kt]
    limit: {formula: mine, over: radius, tolerance: 5%}
    envelope: {formula: mine, tolerance: 5%, confirm: 2}
    fit: {form: 1 + a * (radius / small) ** b, coefficients: {a: 0.2, b: -0.5}}
  low: &strip
    specimen: cracked-strip
    set: {width: 20, load: tension}
    quantities: [k1_bueckner]
    solvers: [bem]
    life: &life {first: 1, last: 2, c: 3e-13, m: 3, stress_range: 50}
  high: {<<: *strip, life: {<<: *life, stress_range: 100}}
"""


@pytest.fixture(scope="module")
def accepted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outcomes")
    (folder / "config.yaml").write_text(STUDIES)
    assert "There is no baseline" in command(folder, "run", "--strict", status=1)
    command(folder, "accept")
    return folder


@pytest.fixture
def folder(accepted, tmp_path):
    return shutil.copytree(accepted, tmp_path / "copy")


def reports(folder):
    names = ("report.html", "summary.md", "junit.xml")
    return [(folder / "results" / name).read_text("utf-8") for name in names]


@pytest.mark.slow
def test_the_baseline_holds_the_outcomes_and_an_older_one_still_passes(folder):
    held = rows(folder / "baseline.csv")
    lives = {row["study"]: float(row["value"]) for row in held if row["kind"] == "life"}
    assert lives["low"] == pytest.approx(2**3 * lives["high"])  # Paris's law, with m = 3
    found = [
        row for name in ("limits", "envelopes") for row in rows(folder / f"results/{name}.csv")
    ]
    ends = {row[side] for row in found for side in ("from", "to")}
    assert {row["value"] for row in held if row["kind"] == "limit"} == ends
    (worst,) = (float(row["value"]) for row in held if row["kind"] == "fit")
    assert worst == pytest.approx(abs(summary(folder / "results")["fits"][0]["worst"]))
    assert "none moved" in command(folder, "diff", "baseline.csv", "results", "--strict")
    lines = (folder / "baseline.csv").read_text().splitlines()
    older = (line for line in lines if not re.match("life|limit|fit|meta.*,input,", line))
    (folder / "baseline.csv").write_text("\n".join(older))
    command(folder, "run")
    command(folder, "run", "--strict", status=1)
    command(folder, "diff", "baseline.csv", "results")
    command(folder, "diff", "baseline.csv", "results", "--strict", status=1)


@pytest.mark.slow
def test_every_report_says_what_moved_and_what_may_explain_it(folder):
    edited = STUDIES.replace("0.75", "0.8").replace("stress_range: 100", "stress_range: 110")
    (folder / "config.yaml").write_text(edited)
    text = (folder / "baseline.csv").read_text()
    (folder / "baseline.csv").write_text(re.sub(r"(solver fem,input,vcode )\w+", r"\g<1>0", text))
    printed = command(folder, "run", status=1)
    differing = command(folder, "diff", "baseline.csv", "results", status=1)
    for text in (printed, differing, *reports(folder)):
        for part in ("limit of mine", "high: life on k1_bueckner moved", "at radius = 1"):
            assert part in text
        assert "low: life" not in text
    for text in (differing, *reports(folder)):
        assert all(part in text for part in ("0.75 / sqrt", "stress_range: 110", "solver fem"))
    names = [
        each.get("name") for each in ElementTree.fromstring(reports(folder)[2]).iter("testcase")
    ]
    assert "shafts: radius = 2: kt by mine" in names
    page = reports(folder)[0]
    assert re.search(r'Regression: ✗ FAIL</h2>\s*<p>[^\n]*href="#regression"', page)
    assert "old against new" in page


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["radius: [1, -2]", "radius: [1, 2"])
def test_after_a_refusal_the_old_pass_is_marked_as_out_of_date(fault, tmp_path):
    (config := tmp_path / "config.yaml").write_text(good := f"out: there\n{SHAFTS}")
    command(tmp_path, "run")
    out = tmp_path / "there"
    before = {each.name: each.read_bytes() for each in out.glob("*.*") if each.is_file()}
    assert re.search(r"Run on \d{4}-\d\d-\d\d with notchproof \d", before["report.html"].decode())
    config.write_text(good.replace("radius: [1, 2, 4]", fault))
    for _ in range(2):
        assert len(command(tmp_path, "run", status=2).splitlines()) == 1
    for name in ("report.html", "summary.md"):
        text = (out / name).read_text("utf-8")
        assert text.count("was refused") == 1
        assert not re.search("(notchproof|report): PASS|✓ PASS|>PASS<", text)
    assert ElementTree.parse(out / "junit.xml").getroot().get("failures") == "1"
    assert not summary(out)["passed"]
    assert (out / "results.csv").read_bytes() == before["results.csv"]
    config.write_text(good)
    command(tmp_path, "run")
    assert "was refused" not in (out / "report.html").read_text("utf-8")
    assert summary(out)["passed"]
    assert sorted(each.name for each in out.glob("*.*") if each.is_file()) == sorted(before)


def test_a_result_folder_of_the_first_release_is_compared_on_what_it_holds(capsys):
    stored = ROOT / "tests" / "fixtures" / "format-1"
    assert "inputs" not in json.loads((stored / "stored-results" / "run.json").read_text())
    printed = here(capsys, "diff", stored / "baseline.csv", stored / "stored-results", "--strict")
    assert "none moved" in printed.out
