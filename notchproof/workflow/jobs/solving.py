"""Gives a task's outcome from the store, or else solves it under guard and stores it."""

import functools
import time
from pathlib import Path

from notchproof.meshes.meshing.gmsh_session import load_gmsh
from notchproof.meshes.meshing.msh_file import from_msh, to_msh
from notchproof.solvers.cases.case import Task
from notchproof.solvers.cases.tasks import Outcome, run_task
from notchproof.solvers.interface.progress import listening
from notchproof.solvers.interface.request import Limits
from notchproof.solvers.interface.solver import solvers
from notchproof.storage.files import checksum
from notchproof.storage.store import Store, Stored
from notchproof.threads import using_cores
from notchproof.workflow.job_list import JobList, count_progress
from notchproof.workflow.worker import Lost, Worker


class Solving:
    def __init__(self, state: Path, jobs: JobList, job: str) -> None:
        self.state, self.jobs, self.threads = state, jobs, jobs.threads(job)
        self.store, self.worker = Store(state, jobs.limits), Worker(jobs.seconds)

    def get(self, task: Task, first_mesh: dict[str, str] | None = None) -> Stored:
        if stored := self.store.get(task):
            return stored
        started, failure = time.perf_counter(), (first_mesh or {}).get("failure")
        outcome, msh = (Outcome(None, failure), "") if failure else self._solve(task, first_mesh)
        stored = self.store.put(task, outcome, self.jobs.run, msh)
        count_progress(self.state)
        seconds = f"{time.perf_counter() - started:.3f} s"
        specimen = task.specimen
        print(task.solver, specimen.name, specimen.identity(), seconds, outcome.failure, flush=True)
        return stored

    def _solve(self, task: Task, first_mesh: dict[str, str] | None) -> tuple[Outcome, str]:
        msh = self._text_of(task, first_mesh)
        work = functools.partial(_solve, task, self.jobs.limits, msh, self.threads)
        try:
            return self.worker.call(work, functools.partial(_load, task))
        except Lost as error:
            return Outcome(None, str(error)), ""

    def _text_of(self, task: Task, first_mesh: dict[str, str] | None) -> str:
        """Nothing if it is lost or damaged, and then the solver makes the same one again."""
        if not first_mesh:
            return ""
        file = self.store.shelves[task.solver] / first_mesh["file"]
        content = file.read_bytes() if file.exists() else b""
        return content.decode() if checksum(content) == first_mesh["checksum"] else ""


def _load(task: Task) -> None:
    task.load()
    if solvers()[task.solver].meshers:
        load_gmsh()


def _solve(task: Task, limits: Limits, msh: str, threads: int) -> tuple[Outcome, str]:
    with listening(functools.partial(print, " ", flush=True)), using_cores(threads):
        outcome, solved = run_task(task, limits, from_msh(msh) if msh else None)
    if not (solved and (field := solved.field)):
        return outcome, ""
    return outcome, to_msh(field.mesh, field.model.body, task.specimen.size)
