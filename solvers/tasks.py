"""Runs a task with its solver."""

import importlib
from dataclasses import dataclass
from typing import Any

from notchproof.meshes.triangles import Triangles
from notchproof.solvers.case import Task
from notchproof.solvers.problem import Problem, Solution
from notchproof.solvers.request import Limits


@dataclass(frozen=True)
class Outcome:
    solution: Solution | None
    failure: str = ""


def solver_module(name: str) -> Any:
    return importlib.import_module(f"notchproof.solvers.{name}.refine")


def run_task(task: Task, limits: Limits, mesh: Triangles | None = None) -> tuple[Outcome, Any]:
    """The outcome, and the solver's last field. A case that cannot be solved raises nothing."""
    arguments = (Problem.of(task.specimen), task.request, limits, *([mesh] if mesh else []))
    try:
        solution, field = solver_module(task.solver).solve(*arguments)
    except OSError:
        raise  # the machine's fault, not the case's
    except Exception as error:  # gmsh raises nothing more specific
        return Outcome(None, str(error) or type(error).__name__), None
    return Outcome(solution), field
