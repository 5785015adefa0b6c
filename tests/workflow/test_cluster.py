import subprocess
import time

import pytest

from support import SHAFTS, command, patched, start

# The first solve job to start waits, so that there is time to cancel it.
STALLING = """
import os, pathlib, sys, time
if "notchproof.workflow.jobs" in sys.orig_argv and "solve_cases" in sys.orig_argv:
    try:
        with open(pathlib.Path(__file__).with_name("stalled"), "x") as file:
            file.write(os.environ["SLURM_JOB_ID"] + "\\n")
        time.sleep(300)
    except FileExistsError:
        pass
"""


@pytest.mark.slurm
def test_slurm_gives_the_same_tables_and_retries_a_cancelled_job(tmp_path):
    (tmp_path / "config.yaml").write_text("cases_per_job: 2\n" + SHAFTS.replace("4]", "4, 8]"))
    command(tmp_path, "run", "--out", "local")
    hurried = (
        "--slurm-init-seconds-before-status-checks",
        "1",
        "--slurm-status-command",
        "squeue",
        "--seconds-between-status-checks",
        "1",
    )
    run = start(
        tmp_path, "run", "--profile", "slurm", "--", *hurried, env=patched(tmp_path, STALLING)
    )
    stalled = tmp_path / "patch" / "stalled"
    while not (stalled.exists() and stalled.read_text()):
        assert run.poll() is None, run.communicate()
        time.sleep(0.2)
    subprocess.run(["scancel", stalled.read_text().strip()], check=True)
    printed = run.communicate(timeout=900)
    assert run.returncode == 0, printed
    log = (tmp_path / "results" / "logs" / "snakemake.log").read_text()
    assert "Trying to restart job" in log
    for name in ("results.csv", "comparisons.csv"):
        assert (tmp_path / "results" / name).read_bytes() == (
            tmp_path / "local" / name
        ).read_bytes()
