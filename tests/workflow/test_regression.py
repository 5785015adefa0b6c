import csv
import io
import json
import math
import shlex

import pytest

from notchproof import BadInput
from notchproof.compare.regression.changes import RunContext, regress
from notchproof.compare.regression.rows import left_out
from notchproof.formats.baseline import Baseline, Tolerance
from notchproof.inputs.baseline_file import read_baseline
from notchproof.inputs.config_file import read_config
from notchproof.studies.project import Project

from support import ROOT, SHAFTS, command, here, summary

STORED = ROOT / "tests" / "fixtures" / "format-1" / "baseline.csv"


def row(case=1, value=2.0, error=0.001, status="ok", **more):
    key = {"kind": "result", "case": f"c{case:016x}", "solver": "fem", "quantity": "kt"}
    return key | {"study": "s", "value": value, "error": error, "status": status} | more


def changes(old, new, **tolerances):
    found = regress(Baseline(tuple(old)), Baseline(tuple(new)), tolerances, RunContext())
    return [(each.what, each.fails) for each in found.changes]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ([row()], [row(value=2.0019)], []),
        ([row()], [row(value=2.0021)], [("moved", True)]),
        ([row(error=0)], [row(value=2.00019, error=0)], []),
        ([row()], [row(study="renamed")], []),
        ([row()], [row(), row(2)], [("new", False)]),
        ([row(), row(2)], [row()], [("gone", False)]),
        ([row(), row(solver="bem")], [row()], [("gone", True)]),
        ([row(), row(kind="prediction", solver="mine")], [row()], [("gone", False)]),
        ([row()], [row(status="unconverged", error=1)], [("now failing", True)]),
        ([row()], [row(value=math.nan, error=math.nan, status="failed")], [("now failing", True)]),
        ([row(value=math.nan, error=math.nan, status="failed")], [row()], [("recovered", False)]),
    ],
)
def test_kinds_of_change_are_told_apart(old, new, expected):
    assert changes(old, new) == expected


def test_a_tolerance_from_the_config_replaces_the_error_bars():
    assert changes([row()], [row(value=2.01)], kt=Tolerance(relative=0.01)) == []
    assert changes([row()], [row(value=2.01)], kt=Tolerance(absolute=0.02)) == []
    assert changes([row()], [row(value=2.001)], kt=Tolerance(1e-4, 1e-4)) == [("moved", True)]


def test_the_worst_comes_first():
    old, new = (
        [row(1), row(2), row(3)],
        [row(4), row(1, 2.1), row(2, 1.5), row(3, status="unconverged")],
    )
    found = regress(Baseline(tuple(old)), Baseline(tuple(new)), {}, RunContext())
    assert [each.case[-1] for each in found.changes] == ["3", "2", "1", "4"]


def test_a_partial_run_leaves_alone_what_other_studies_hold():
    old = Baseline((row(1), row(1, solver="bem", study="t"), row(2), row(3, study="t")))
    kept = left_out(old, Baseline((row(1),)), ["s"], {row(1)["case"], row(3)["case"]})
    assert kept == (old.rows[1], old.rows[3])


def test_a_baseline_that_a_spreadsheet_saved_still_reads(tmp_path, capsys):
    def resaved(cell):
        try:
            return f"{float(cell):.8E}".replace(".", ",")
        except ValueError:
            return cell

    header, *lines = csv.reader(io.StringIO(STORED.read_text("utf-8")))
    with (saved := tmp_path / "saved.csv").open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, delimiter=";").writerows(
            [header, *(map(resaved, line) for line in lines[::-1]), [""] * 5]
        )
    assert "none moved" in here(capsys, "diff", STORED, saved).out
    assert read_baseline(saved).versions == read_baseline(STORED).versions != {}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text.replace("format,1,", "format,2,"), "saved.csv is of format 2"),
        (lambda text: text.splitlines()[0], "holds no values"),
        (lambda text: text[:-9], "row .*cut off"),
        (lambda text: text + text.splitlines()[-1], "repeats the key"),
        (lambda text: "name,value\na,1\n", "not a baseline"),
    ],
)
def test_a_newer_or_damaged_baseline_is_refused(change, message, tmp_path):
    (saved := tmp_path / "saved.csv").write_text(change(STORED.read_text("utf-8")), "utf-8")
    with pytest.raises(BadInput, match=message):
        read_baseline(saved)


@pytest.mark.parametrize(
    ("old", "new", "more", "passed"),
    [
        ([row(1)], [row(2)], {}, False),
        ([row(1)], [row(2, study="renamed")], {}, False),
        ([row(1), row(2, study="t")], [row(1), row(3, study="t")], {}, False),
        ([row(1), row(2)], [row(1), row(3)], {}, True),
        ([row(1)], [row(1), row(2, study="added")], {}, True),
        ([row(1)], [row(2, study="added")], {"is_whole": False}, True),
        # The case that t shares is held under s.
        ([row(1), row(2, study="t")], [row(1), row(3, study="t")], {"t": [1, 3]}, True),
    ],
)
def test_a_run_cannot_pass_on_nothing(old, new, more, passed):
    if "t" in more:
        more = {"cases": {"t": [row(n)["case"] for n in more["t"]]}}
    found = regress(Baseline(tuple(old)), Baseline(tuple(new)), {}, RunContext(**more))
    assert found.passed == passed


@pytest.mark.slow
def test_a_study_whose_cases_all_changed_fails_everywhere(tmp_path):
    (config := tmp_path / "config.yaml").write_text(SHAFTS)
    command(tmp_path, "run")
    command(tmp_path, "accept")
    config.write_text(SHAFTS.replace("large: 40", "large: 41"))
    said = "No value of shafts could be compared"
    assert said in command(tmp_path, "run", status=1)
    assert said in command(tmp_path, "diff", "baseline.csv", "results", status=1)
    for name in ("report.html", "summary.md", "junit.xml"):
        assert said in (tmp_path / "results" / name).read_text("utf-8")
    assert summary(tmp_path / "results")["uncompared"] == ["shafts"]
    command(tmp_path, "accept")
    command(tmp_path, "run")


def test_a_rows_command_repeats_its_own_row(tmp_path, capsys):
    def study(stress_range, **more):
        life = {"first": 1, "last": 2, "c": 3e-13, "m": 3, "stress_range": stress_range}
        given = {"set": {"width": 20, "load": "tension"}, "quantities": "k1_bueckner"}
        return {"specimen": "cracked-strip", "life": life} | given | more

    twice = [{"k1_bueckner": 1}, {"k1_bueckner": 2}]
    studies = {"low": study(40), "high": study(80, cases=twice), "<odd> & name": study(160)}
    (path := tmp_path / "config.yaml").write_text(
        json.dumps({"units": {"length": "mm", "stress": "MPa"}, "studies": studies})
    )
    file = read_config(path)
    project, found = Project(file.config, file.places, source=path.as_posix()), []
    for entry in (entry for each in project.studies for entry in project.with_commands(each)):
        case = json.loads(here(capsys, *shlex.split(entry.command)[1:], "--json").out)
        given = [each["value"] for each in case["predictions"] if each["formula"] == "given"]
        found.append((case["paris"]["stress_range"], given))
    assert found == [(40, []), (80, [1]), (80, [2]), (160, [])]
    stored = here(capsys, "solve", "--config", path, "--case", entry.case.id)
    assert "It is solved here as in low" in stored.err
