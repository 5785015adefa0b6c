"""The adaptive loop of every solver: solve, estimate the error, and refine until it is small."""

import abc
import math
from dataclasses import replace
from typing import Any, Generic, TypeVar

from notchproof.meshes.meshing.mesh import MeshTooLarge
from notchproof.solvers.interface.request import Limits, Request
from notchproof.solvers.interface.solution import Solution, Solved

Indicators = TypeVar("Indicators")


class CannotRefine(RuntimeError):
    """The next step cannot be taken, for a reason that the user is told."""


class Discretisation(abc.ABC, Generic[Indicators]):
    """A model on the present mesh of one solver, which keeps its own kernels and estimator.

    `solve` and `refine` may raise MeshTooLarge or CannotRefine.
    """

    max_steps = 100

    def __init__(self, request: Request, limits: Limits) -> None:
        self.request, self.limits = request, limits

    @abc.abstractmethod
    def solve(self) -> Solved:
        """The estimates of this step, each with its error."""

    def error_indicators(self, solved: Solved) -> Indicators | None:
        """Where the error comes from. None if the next refinement is uniform."""
        return None

    @abc.abstractmethod
    def refine(self, solved: Solved, indicators: Indicators | None) -> bool:
        """Moves on to the next h- or p-refinement. False if none would help."""

    def error_ratio(self, solution: Solution) -> float:
        """The worst error over its allowance. At 1 or less the solution has converged."""
        return solution.error_ratio(self.request)


def solve_adaptively(discretisation: Discretisation[Any]) -> Solved:
    """Gives the step with the least error ratio, which is the last one if that converged.

    A provisional step neither ends the loop, nor is given while there is any other.
    """
    best, best_rank = None, (True, math.inf)
    history, elements, stopped = dict[int, float](), 0, ""
    try:
        for step in range(1, discretisation.max_steps + 1):
            solved = discretisation.solve()
            history.update(solved.solution.history)
            elements = max(elements, solved.solution.elements)
            ratio = discretisation.error_ratio(solved.solution)
            if best is None or (solved.is_provisional, ratio) <= best_rank:
                best, best_rank = solved, (solved.is_provisional, ratio)
            is_done = solved.solution.is_final(discretisation.request, ratio)
            if (is_done and not solved.is_provisional) or step == discretisation.max_steps:
                break
            if not discretisation.refine(solved, discretisation.error_indicators(solved)):
                break
    except (MeshTooLarge, CannotRefine) as limit:
        if best is None:
            raise
        stopped = str(limit) if isinstance(limit, CannotRefine) else ""
    assert best
    steps = tuple(history.items())
    return replace(
        best, solution=replace(best.solution, elements=elements, history=steps, stopped=stopped)
    )
