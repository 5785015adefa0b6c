"""Fails if a verdict did."""

import sys
from pathlib import Path

from notchproof.storage.files import read_sealed, write_sealed
from notchproof.workflow.job_list import JobList


def run(state: Path, jobs: JobList, output: Path) -> None:
    receipt = read_sealed(state / "reported" / output.name)
    print(f"{receipt['summary']}\nReport: {state.parent / 'report.html'}")
    print("passed" if receipt["passed"] else "failed", file=sys.stderr)
    if not receipt["passed"]:
        sys.exit(1)
    write_sealed(output, True)
