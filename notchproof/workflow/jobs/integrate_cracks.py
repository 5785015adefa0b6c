"""Integrates Bueckner's K_I for every crack, over the stress that each solver found on its line."""

from pathlib import Path

from notchproof.storage.files import write_sealed
from notchproof.workflow.job_list import JobList


def run(state: Path, jobs: JobList, output: Path) -> None:
    results = {}
    if jobs.cracked:  # most runs have no crack, and need not wait for these imports
        from notchproof.solvers.cases.results import results_of
        from notchproof.workflow.jobs.snapshot import read_plan, read_solved

        (project, _), solved = read_plan(state, jobs), read_solved(state, jobs)
        results = {
            key: results_of(case, lambda task: solved[task.key].read())
            for key, case in project.cases.items()
            if any(task.request.crack_line for task in case.tasks)
        }
    print(f"integrated {len(results)} cracks")
    write_sealed(output, results)
