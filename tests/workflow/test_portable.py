"""What Windows and macOS do differently."""

import re
import subprocess

import pytest

import notchproof
from notchproof.errors import Unfinished
from notchproof.meshes.meshing.gmsh_session import load_gmsh
from notchproof.workflow.lock import Lock

from support import PLATE, ROOT, SHAFTS, command, patched, start, summary

SPAWNING = """
import multiprocessing
multiprocessing.set_start_method("spawn")
"""


def test_the_repository_has_no_symbolic_link():
    listed = subprocess.check_output(["git", "ls-files", "--stage"], cwd=ROOT, text=True)
    assert "Snakefile" in listed
    assert not [line for line in listed.splitlines() if line.startswith("120000")]


@pytest.mark.parametrize("page", ["cp1252", "cp437", "cp932", "ascii"])
def test_output_loses_nothing_in_a_legacy_code_page(tmp_path, page):
    process = start(tmp_path, "formulas", env={"PYTHONIOENCODING": page}, encoding=page)
    printed, errors = process.communicate()
    assert (process.returncode, errors) == (0, "")
    assert "h/\\u03c1 from" in printed or "h/ρ from" in printed
    assert "?" not in printed


@pytest.mark.slow
def test_a_study_runs_where_processes_are_spawned(tmp_path):
    (folder := tmp_path / "my shafts").mkdir()
    (folder / "config.yaml").write_text(SHAFTS)
    command(folder, "run", env=patched(tmp_path, SPAWNING))
    assert summary(folder / "results")["passed"]


def test_fem_solves_where_the_stacks_limit_cannot_be_set(monkeypatch):
    def refuse(*_):
        raise ValueError("current limit exceeds maximum limit")

    monkeypatch.setattr(pytest.importorskip("resource"), "setrlimit", refuse)
    assert notchproof.solve("holed-plate", solver="fem", **PLATE)["kt"].status == "ok"


def test_a_gmsh_that_is_too_old_is_named(monkeypatch):
    monkeypatch.setattr(load_gmsh(), "GMSH_API_VERSION_MINOR", 8)
    with pytest.raises(OSError, match=r"too old: we need 4\.12"):
        notchproof.solve("holed-plate", solver="fem", **PLATE)


def test_a_lock_that_may_have_outlived_its_run_is_named(tmp_path):
    with Lock(tmp_path), pytest.raises(Unfinished, match=re.escape(f"delete {tmp_path / 'lock'}")):
        Lock(tmp_path)
