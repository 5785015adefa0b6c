"""Draws one case of each of some studies. Its figures are stresses, like a solve.

It also makes the decks of exported cases, which need FEM's field as the figures do.
"""

import functools
import json
from pathlib import Path
from typing import Any

from notchproof.errors import BadInput
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.report import canvas
from notchproof.report.case_figures import DrawnCase
from notchproof.report.decks import exported
from notchproof.report.solid_figures import figures_for
from notchproof.solvers.cases.case import Task
from notchproof.solvers.cases.tasks import Outcome, run_task
from notchproof.solvers.interface.request import Limits
from notchproof.solvers.interface.solution import Solved
from notchproof.solvers.interface.solver import solvers
from notchproof.solvers.stress.superposition import StoredStress
from notchproof.storage.files import read_sealed, sealed_body, write_sealed
from notchproof.storage.store import Store
from notchproof.threads import using_cores
from notchproof.workflow.job_list import JobList
from notchproof.workflow.worker import Lost, Worker


def run(state: Path, jobs: JobList, output: Path) -> None:
    store, worker, drawn = Store(state, jobs.limits), Worker(max(jobs.seconds, 60)), {}
    for key, subject in read_sealed(state / "to_draw" / output.name).items():
        file = store.gallery / f"{key}.json"
        if body := sealed_body(file):
            drawn[key] = json.loads(body)
            continue
        specimen = specimen_named(subject["specimen"]).build(subject["parameters"])
        if "deck" in subject:
            drawn[key] = _deck(worker, specimen, subject, jobs.limits)
            continue
        tasks = subject["tasks"]
        # What failed to solve is not tried a second time for its picture.
        stored = [(task, each) for task in map(Task.from_dict, tasks) if (each := store.get(task))]
        solved = [task for task, _ in stored]
        sums = (each.read().solution for task, each in stored if task.request.superposed)
        stresses = [each.stored for each in sums if each and each.stored]
        # Another program's solve has no field to draw, so it is not run again.
        kept = {task.key: each.read() for task, each in stored if solvers()[task.solver].program}
        threads = jobs.threads(output.stem)
        work = functools.partial(_draw, specimen, solved, kept, jobs.limits, stresses, threads)
        try:
            drawn[key] = worker.call(work)
        except Lost as error:
            print(f"no pictures of {specimen.name} {specimen.identity()}: {error}")
            continue
        if len(solved) == len(tasks):
            write_sealed(file, drawn[key])
    worker.stop()
    write_sealed(output, drawn)


def _deck(
    worker: Worker, specimen: Specimen, subject: dict[str, Any], limits: Limits
) -> dict[str, str]:
    task, units = Task.from_dict(subject["deck"]), subject["units"]
    try:
        return {
            "text": worker.call(functools.partial(exported, specimen, task, limits, units)).text
        }
    except (BadInput, Lost) as error:
        return {"failure": str(error)}


def _draw(
    specimen: Specimen,
    tasks: list[Task],
    kept: dict[str, Outcome],
    limits: Limits,
    stresses: list[StoredStress],
    threads: int,
) -> DrawnCase:
    def solve(task: Task) -> tuple[Outcome, Solved | None]:
        if outcome := kept.get(task.key):
            return outcome, Solved(outcome.solution) if outcome.solution else None
        return run_task(task, limits)

    with canvas.style(), using_cores(threads):
        return figures_for(specimen)(specimen, tasks, solve, stresses).all()
