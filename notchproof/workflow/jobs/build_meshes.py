"""Writes the first mesh of every task in a batch that needs one, and is not solved yet."""

import functools
import time
from pathlib import Path

from notchproof.meshes.meshing.gmsh_session import load_gmsh
from notchproof.meshes.meshing.msh_file import to_msh
from notchproof.solvers.cases.case import Task
from notchproof.solvers.cases.compatibility import digest
from notchproof.solvers.interface.request import Limits
from notchproof.solvers.interface.solver import solvers
from notchproof.storage.files import checksum, read_sealed, replace_file, write_sealed
from notchproof.storage.store import Store
from notchproof.workflow.job_list import JobList
from notchproof.workflow.worker import Worker


def run(state: Path, jobs: JobList, output: Path) -> None:
    store, worker = Store(state, jobs.limits), Worker(jobs.seconds)
    orders = read_sealed(state / "batches" / output.name)
    by_shape: dict[str, list[Task]] = {}
    for task in (Task.from_dict(each) for each in orders if solvers()[each["solver"]].meshers):
        if not store.get(task):
            by_shape.setdefault(_shape(task), []).append(task)

    index: dict[str, dict[str, str]] = {}
    for shape, tasks in by_shape.items():
        started, specimen = time.perf_counter(), tasks[0].specimen
        file = store.shelves[tasks[0].solver] / f"first-{shape}.msh"
        entry = _write(file, tasks[0], worker, jobs.limits)
        index |= {task.key: entry for task in tasks}
        seconds = f"{time.perf_counter() - started:.3f} s"
        print(specimen.name, specimen.identity(), seconds, *entry.values(), flush=True)
    worker.stop()
    write_sealed(output, index)


def _shape(task: Task) -> str:
    """The same for tasks that start from the same mesh."""
    key = task.mesher().mesh_key(task.specimen.to_model(), task.request)
    return digest(repr((task.solver, key)))


def _write(file: Path, task: Task, worker: Worker, limits: Limits) -> dict[str, str]:
    try:
        content = worker.call(functools.partial(_mesh, task, limits), load_gmsh).encode()
    except OSError:
        raise
    except Exception as error:
        return {"failure": f"meshing failed: {error}"}
    replace_file(file, content)
    return {"file": file.name, "checksum": checksum(content)}


def _mesh(task: Task, limits: Limits) -> str:
    return to_msh(*task.mesher().first_mesh(task.specimen.to_model(), task.request, limits))
