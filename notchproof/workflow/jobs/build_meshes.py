"""Writes the first mesh of every FEM task in a batch that is not solved yet."""

import time
from dataclasses import replace
from pathlib import Path

from notchproof.meshes.msh_file import to_msh
from notchproof.meshes.triangles import load_gmsh
from notchproof.solvers.case import Task, digest
from notchproof.solvers.fem.first_mesh import first_mesh
from notchproof.solvers.problem import Problem
from notchproof.solvers.request import Limits
from notchproof.workflow.files import checksum, read_sealed, replace_file, write_sealed
from notchproof.workflow.job_list import JobList
from notchproof.workflow.store import Store
from notchproof.workflow.worker import Worker


def run(state: Path, jobs: JobList, output: Path) -> None:
    store, worker = Store(state, jobs.limits), Worker(jobs.seconds)
    by_shape: dict[str, dict[str, str]] = {}
    index = {}
    for task in map(Task.from_dict, read_sealed(state / "batches" / output.name)):
        if task.solver != "fem" or store.get(task):
            continue
        load_gmsh()  # a missing library stops the run, and is no fault of the case
        problem = Problem.of(task.specimen)
        request = replace(task.request, crack_line=False, crack=bool(task.request.crack))
        shape = digest(repr((problem.body.outline.unloaded(), problem.material.roots, request)))
        if shape not in by_shape:
            file = store.shelf("fem") / f"first-{shape}.msh"
            started = time.perf_counter()
            try:
                content = worker.call(_mesh, task, jobs.limits).encode()
            except OSError:
                raise
            except Exception as error:
                by_shape[shape] = {"failure": f"meshing failed: {error}"}
            else:
                replace_file(file, content)
                by_shape[shape] = {"file": file.name, "checksum": checksum(content)}
            seconds = f"{time.perf_counter() - started:.3f} s"
            print(
                task.specimen.name,
                task.specimen.stated(),
                seconds,
                *by_shape[shape].values(),
                flush=True,
            )
        index[task.key] = by_shape[shape]
    worker.stop()
    write_sealed(output, index)


def _mesh(task: Task, limits: Limits) -> str:
    problem = Problem.of(task.specimen)
    return to_msh(first_mesh(problem, task.request, limits), problem.body.outline)
