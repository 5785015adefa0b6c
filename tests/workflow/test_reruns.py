"""Real Snakemake runs, one after another in one folder."""

import re
import shutil
import subprocess
import sys

import pytest

from support import ROOT, SHAFTS, command, copied, rows, summary

TABLES = ("results.csv", "comparisons.csv", "limits.csv")
BOTH = (
    SHAFTS
    + """\
  welds:
    specimen: weld-fillet
    set: {thickness: 2, height: 1, length: 3, radius: 0.3}
    sweep: {crack: [0.02, 0.05, 0.2]}
    quantities: [kt, k1_bueckner]
    limit: {formula: short-crack, over: crack, tolerance: 20%}
"""
)


def solves(folder):
    """The cached solves, with the times at which they were written."""
    files = (folder / "results" / ".notchproof" / "cache").glob("[fb]*/*")
    return {(file.parent.name[:3], file.name): file.stat().st_mtime_ns for file in files}


def tables(folder):
    return [(folder / name).read_bytes() for name in TABLES]


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first") / "a {b} $c"
    folder.mkdir()
    (folder / "config.yaml").write_text(BOTH)
    for hiding in ("compare.py", "numpy.py"):
        (folder / hiding).write_text("raise SystemExit('a file of the user was imported')")
    return folder, command(folder, "run", "--cores", "2")


@pytest.fixture
def folder(first_run, tmp_path):
    return shutil.copytree(first_run[0], tmp_path / "copy")


def test_a_run_writes_every_file_and_ends_with_the_verdict(first_run):
    folder, printed = first_run
    out = folder / "results"
    assert "Verdict: PASS" in printed
    assert "Report: results/report.html" in printed
    assert "localrule" not in printed
    for rule in (
        "build_meshes",
        "solve_cases",
        "integrate_cracks",
        "search_limits",
        "compare_results",
        "write_report",
    ):
        assert f"rule {rule}" in (out / "logs" / "snakemake.log").read_text()
        assert all(log.read_text() for log in out.glob(f"logs/{rule}*/**/*.log"))
    results, run = rows(out / "results.csv"), summary(out)
    assert (run["cases"], run["solved"], run["verdicts"]["regression"]) == (6, 6, "no baseline")
    assert {f"{row['case']}.msh" for row in results} == {file.name for file in out.glob("meshes/*")}
    assert {row["solver"] for row in results if row["quantity"] == "k1_bueckner"} == {"fem", "bem"}
    assert len(list(out.glob("fields/*.vtu"))) == 2
    # Three shafts, and one solve by each solver for all the crack depths, the search's too.
    assert len([name for _, name in solves(folder) if name.endswith(".json")]) == 5
    (limit,) = rows(out / "limits.csv")
    assert (limit["below"], limit["above"]) == ("sweep", "high")
    assert 0.02 < float(limit["to"]) < 0.2


def test_with_nothing_changed_nothing_runs(folder):
    before = {
        file: file.stat().st_mtime_ns
        for file in (folder / "results").rglob("*")
        if file.is_file() and ".notchproof" not in file.parts
    }
    assert "Verdict: PASS" in command(folder, "run")
    assert before == {file: file.stat().st_mtime_ns for file in before}


@pytest.mark.slow
def test_edits_solve_only_what_is_new(folder):
    before = solves(folder)
    shafts, welds = BOTH.removeprefix("studies:\n").split("  welds:")
    formula = "formulas: {mine: {specimen: stepped-bar, value: 1.5}}\nrequire: {mine: 1%}\n"
    (folder / "config.yaml").write_text(
        f"{formula}studies:\n  "
        f"renamed:{welds.replace('20%', '25%')}{shafts.replace('1, 2, 4', '2, 3, 4')}"
    )
    printed = command(folder, "run", status=1)
    assert "mine must be within 1 %" in printed
    assert summary(folder / "results")["solved"] == 1
    assert before.items() <= solves(folder).items()
    results = rows(folder / "results" / "results.csv")
    assert {row["radius"] for row in results if row["study"] == "shafts"} == {"2", "3", "4"}
    assert len(list(folder.glob("results/meshes/*"))) == 6
    assert "mine must be within 1 %" in command(folder, "run", status=1)


@pytest.mark.slow
def test_a_change_to_one_solver_or_a_library_redoes_what_rests_on_it(folder):
    (package, environment), before = copied(folder), solves(folder)
    with (package / "compare" / "formulas" / "maeda.py").open("a") as file:
        file.write("SURFACE_FACTOR = 1.0\n")
    with (package / "solvers" / "bem" / "estimator.py").open("a") as file:
        file.write("floors.BEM_CORRECTION = 0.2\n")
    old = tables(folder / "results")
    command(folder, "run", env=environment)
    assert {solver for (solver, _), _ in solves(folder).items() - before.items()} == {"bem"}
    assert all(a != b for a, b in zip(old, tables(folder / "results"), strict=True))

    before = solves(folder)
    (info := package / "scikit_fem-99.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: scikit-fem\nVersion: 99\n")
    command(folder, "run", env=environment)
    assert {solver for (solver, _), _ in solves(folder).items() - before.items()} == {"fem"}
    assert summary(folder / "results")["solved"] == 6


@pytest.mark.slow
def test_a_changed_accuracy_or_case_table_is_seen(tmp_path):
    config = SHAFTS.replace("sweep: {radius: [1, 2, 4]}", "cases: radii.csv")
    for accuracy, radii, solved in (("0.1%", "1\n2", 2), ("0.1%", "1\n3", 1), ("0.02%", "1\n3", 2)):
        (tmp_path / "shafts.yaml").write_text(f"accuracy: {accuracy}\n{config}")
        (tmp_path / "radii.csv").write_text(f"radius\n{radii}\n")
        command(tmp_path, "run", "shafts.yaml")
        assert summary(tmp_path / "shafts.results")["solved"] == solved
        assert {row["radius"] for row in rows(tmp_path / "shafts.results" / "results.csv")} == set(
            radii.split()
        )


@pytest.mark.slow
def test_plain_snakemake_on_one_core_gives_the_same_tables(first_run, tmp_path):
    (tmp_path / "other.yaml").write_text(BOTH)
    snakemake = [
        sys.executable,
        "-P",
        "-m",
        "snakemake",
        "-s",
        ROOT / "Snakefile",
        "--cores",
        "1",
        "--configfile",
        "other.yaml",
    ]
    done = subprocess.run(snakemake, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert tables(tmp_path / "other.results") == tables(first_run[0] / "results")
    (tmp_path / "other.yaml").write_text(BOTH.replace("radius", "raduis"))
    done = subprocess.run(snakemake, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "Did you mean" in done.stderr) == (2, True)


@pytest.mark.slow
def test_cut_off_files_are_made_anew(folder):
    before, state = tables(folder / "results"), folder / "results" / ".notchproof"
    cut = [
        *state.glob("solved/*"),
        *state.glob("assessed/*"),
        *state.glob("cache/fem*/first*"),
        min(state.glob("cache/fem*/*.json")),
    ]
    for file in [*cut, state / "written.json", folder / "results" / "results.csv"]:
        file.write_bytes(file.read_bytes()[:300])
    assert "kept as results.edited-1.csv" in command(folder, "run")
    assert tables(folder / "results") == before


@pytest.mark.slow
def test_a_partial_run_says_so_and_keeps_the_others_baseline(folder):
    command(folder, "accept")
    before = (folder / "baseline.csv").read_text()
    assert "Partial run: 1 of the config's 2 studies" in command(folder, "run", "--study", "shafts")
    run = summary(folder / "results")
    assert (run["partial"], run["solved"], run["verdicts"]["regression"], run["changes"]) == (
        True,
        0,
        "pass",
        [],
    )
    assert all(
        "Partial run" in (folder / "results" / name).read_text()
        for name in ("report.html", "summary.md", "junit.xml")
    )
    assert "Partial run" in command(folder, "diff", "baseline.csv", "results")
    assert "studies that were not run" in command(folder, "accept")
    assert (folder / "baseline.csv").read_text() == before


@pytest.mark.slow
def test_a_moved_baseline_fails_the_run_and_says_how_to_repeat_the_case(folder):
    assert "new values" in command(folder, "accept")
    moved = next(row for row in rows(folder / "baseline.csv") if row["kind"] == "result")
    text, before = (folder / "baseline.csv").read_text(), solves(folder)
    (folder / "baseline.csv").write_text(
        re.sub(r"gmsh,v[\d.]+", "gmsh,v1.0", text.replace(moved["value"], "1.5"))
    )
    command(folder, "run", status=1)
    assert solves(folder) == before
    line = summary(folder / "results")["changes"][0]["command"]
    for name in ("report.html", "summary.md", "junit.xml"):
        written = (folder / "results" / name).read_text()
        assert all(part in written for part in ("moved", "1.5", moved["value"][:7], line, "gmsh"))
    assert f'"value": {moved["value"][:8]}' in command(folder, *line.split()[1:], "--json")
    assert "1 moved" in command(folder, "diff", "baseline.csv", "results", status=1)

    (folder / "config.yaml").write_text(BOTH.replace("small: 30", "small: 31"))
    assert "out of date" in command(folder, "accept", status=1)
    assert "1 moved" in command(folder, "accept", "--force")
    assert (folder / "baseline.csv").read_text() == text


@pytest.mark.slow
def test_a_baseline_survives_another_meshing_algorithm(tmp_path):
    pinned = SHAFTS + "    mesh: {tip: 50, order: 2}\n"  # a coarse mesh is always Delaunay's
    (tmp_path / "config.yaml").write_text(pinned)
    command(tmp_path, "run")
    command(tmp_path, "accept")
    before = rows(tmp_path / "results" / "results.csv")
    (tmp_path / "config.yaml").write_text("mesh_algorithm: delaunay\n" + pinned)
    command(tmp_path, "run")
    assert summary(tmp_path / "results")["verdicts"]["regression"] == "pass"
    after = rows(tmp_path / "results" / "results.csv")
    assert all(a["value"] != b["value"] for a, b in zip(before, after, strict=True))


@pytest.mark.slow
def test_files_of_format_1_still_open(tmp_path):
    shutil.copytree(ROOT / "tests" / "fixtures" / "format-1", tmp_path, dirs_exist_ok=True)
    command(tmp_path, "run")
    run = summary(tmp_path / "results")
    assert run["verdicts"] == {"verification": "pass", "findings": "pass", "regression": "pass"}
    assert not [each for each in run["changes"] if each["what"] != "new"]
    command(tmp_path, "diff", "stored-results", "results")
