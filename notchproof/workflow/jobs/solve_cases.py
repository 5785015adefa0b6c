"""Solves a batch of tasks, each from its first mesh."""

from pathlib import Path

from notchproof.solvers.case import Task
from notchproof.workflow.files import read_sealed, write_sealed
from notchproof.workflow.job_list import JobList
from notchproof.workflow.jobs.solving import Solving


def run(state: Path, jobs: JobList, output: Path) -> None:
    meshes, solving = read_sealed(state / "meshed" / output.name), Solving(state, jobs)
    tasks = map(Task.from_dict, read_sealed(state / "batches" / output.name))
    solved = {task.key: solving.get(task, meshes.get(task.key)) for task in tasks}
    solving.worker.stop()
    write_sealed(output, solved)
