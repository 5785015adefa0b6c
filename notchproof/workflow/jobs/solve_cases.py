"""Solves a batch of tasks, each from its first mesh."""

from pathlib import Path

from notchproof.solvers.cases.case import Task
from notchproof.storage.files import read_sealed, write_sealed
from notchproof.workflow.job_list import JobList
from notchproof.workflow.jobs.solving import Solving


def run(state: Path, jobs: JobList, output: Path) -> None:
    meshes, solving = read_sealed(state / "meshed" / output.name), Solving(state, jobs, output.stem)
    orders = read_sealed(state / "batches" / output.name)
    tasks = {task.key: task for task in map(Task.from_dict, orders)}
    solved = {key: solving.get(task, meshes.get(key)) for key, task in tasks.items()}
    solving.worker.stop()
    write_sealed(output, solved)
