"""A solver is declared once, in its folder's `__init__.py`. A new folder needs no listing."""

import functools
import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from notchproof.discovery import import_all
from notchproof.errors import unknown
from notchproof.meshes.specimens.base.specimen import Specimen


@dataclass(frozen=True)
class Solver:
    name: str
    meaning: str
    # For each kind of body that it takes: a module with `solve(model, request, limits) -> Solved`.
    numerics: Mapping[str, str]
    reads: tuple[type, ...]  # what it gives the quantities to read
    reactions: bool = True  # whether it takes a body whose constraints bear on its stresses
    sharp_corners: bool = True  # whether it takes one that has re-entrant corners
    since: int = 3  # the release that it came in
    # For one that works on gmsh's meshes, the same for modules with `mesh_key` and `first_mesh`.
    # It can then be pinned to a recipe, and has its mesh saved and its field drawn.
    meshers: Mapping[str, str] = field(default_factory=dict)
    makes_own_meshes: bool = False  # with gmsh too, but they are neither pinned nor saved
    refusal: Callable[[Specimen], str] = lambda specimen: ""  # any further reason not to take one
    # For one that runs another program: a module with `version` and `lacking`. Such a solver is
    # never on by default.
    program: str = ""

    @property
    def uses_gmsh(self) -> bool:
        return bool(self.meshers) or self.makes_own_meshes

    @property
    def is_dense(self) -> bool:
        """Whether its matrix is, so that it reaches `max_elements` on a part of many features."""
        return not self.uses_gmsh

    def program_version(self) -> str:
        """Nothing if it needs no program, or if that is not installed."""
        return self.program and str(importlib.import_module(self.program).version())

    def lacking(self) -> str:
        """If its program is not installed, how to get it."""
        return self.program and str(importlib.import_module(self.program).lacking())

    def takes(self, specimen: Specimen) -> bool:
        if specimen.body_kind not in self.numerics or self.refusal(specimen):
            return False
        takes_shape = self.sharp_corners or not specimen.has_sharp_corners
        return takes_shape and (self.reactions or specimen.traction_driven)

    def gives(self, source: type | None) -> bool:
        return source is not None and any(issubclass(each, source) for each in self.reads)

    def load(self, body_kind: str) -> Any:
        """Its `solve`. The numerics are imported on first use."""
        return importlib.import_module(self.numerics[body_kind]).solve


@functools.cache
def solvers() -> dict[str, Solver]:
    """The oldest come first, and of those, the ones that take the most bodies."""
    found = [each.SOLVER for each in import_all("notchproof.solvers") if hasattr(each, "SOLVER")]
    ranked = sorted(found, key=lambda each: (each.since, -len(each.numerics), each.name))
    return {each.name: each for each in ranked}


def solver_named(name: str) -> Solver:
    if not (found := solvers().get(name.strip().lower())):
        raise unknown("solver", name, solvers())
    return found


def meshed_solvers() -> tuple[str, ...]:
    """Those that give a field, and can be pinned."""
    return tuple(name for name, each in solvers().items() if each.meshers)


def own_solvers() -> tuple[str, ...]:
    """Those that need no other program."""
    return tuple(name for name, each in solvers().items() if not each.program)
