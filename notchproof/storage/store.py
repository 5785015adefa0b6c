"""Keeps each finished solve under a name that holds all it depends on."""

import json
import shutil
from dataclasses import asdict, dataclass
from pathlib import Path

from notchproof.solvers.cases.case import Task
from notchproof.solvers.cases.tasks import Outcome
from notchproof.solvers.interface.request import Limits
from notchproof.solvers.interface.solver import solvers
from notchproof.storage import fingerprints
from notchproof.storage.files import sealed_body, write_sealed
from notchproof.storage.records import typed


@dataclass(frozen=True)
class Stored:
    outcome: dict[str, object]
    run: str  # the token of the run that solved it
    needs: int = 0  # the smallest max_elements that gives this outcome
    allowed: int | None = None  # the max_elements that stopped it short, if one did

    def read(self) -> Outcome:
        return typed(Outcome, self.outcome)


class Store:
    def __init__(self, state: Path, limits: Limits) -> None:
        self.root, self.limits = state / "cache", limits
        self.shelves = {
            solver: self.root / f"{solver}-{fingerprints.of_solver(solver)}" for solver in solvers()
        }

    @property
    def gallery(self) -> Path:
        return self.root / f"pictures-{fingerprints.of_pictures()}"

    def _file(self, task: Task, part: str = "json") -> Path:
        return self.shelves[task.solver] / f"{task.key}.{part}"

    def get(self, task: Task) -> Stored | None:
        """Only what a fresh solve under the present limits would give."""
        if (body := sealed_body(self._file(task))) is None:
            return None
        stored, most = Stored(**json.loads(body)), self.limits.max_elements
        return stored if stored.needs <= most and stored.allowed in (None, most) else None

    def put(self, task: Task, outcome: Outcome, run: str = "", msh: str = "") -> Stored:
        """Neither a failure nor a want of memory is kept, so each is tried again."""
        if not (solution := outcome.solution) or solution.stopped:
            return Stored(asdict(outcome), run)
        most = self.limits.max_elements
        is_short = not task.request.recipe and solution.error_ratio(task.request) > 1
        is_short |= solution.elements == most  # it was cut to fit
        stored = Stored(asdict(outcome), run, solution.elements, most if is_short else None)
        if msh:
            write_sealed(self._file(task, "mesh"), msh)
        write_sealed(self._file(task), stored)
        return stored

    def msh(self, task: Task) -> str:
        """The mesh that gave the result, or nothing if it has been lost."""
        return str(json.loads(sealed_body(self._file(task, "mesh")) or '""'))

    def drop_outdated(self) -> None:
        current = {*self.shelves.values(), self.gallery}
        for shelf in set(self.root.glob("*")) - current:
            shutil.rmtree(shelf)
