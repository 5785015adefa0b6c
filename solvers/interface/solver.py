"""A solver is declared once, in its folder's `__init__.py`. A new folder needs no listing."""

import functools
import importlib
import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from notchproof.meshes.specimens.base.specimen import Specimen


@dataclass(frozen=True)
class Solver:
    name: str
    meaning: str
    numerics: str  # a module with `solve(problem, request, limits) -> Solved`, loaded on first use
    bodies: tuple[str, ...]
    reads: tuple[type, ...]  # what it gives the quantities to read
    reactions: bool = True  # whether it takes a body whose supports bear on its stresses
    # A stored config must keep its verdict, so a new solver is off until it is asked for.
    default: bool = False
    # For one that works on gmsh's meshes, a module with `mesh_key`, `first_msh`, `from_msh` and
    # `last_msh`. It can then be pinned to a recipe, and has its mesh saved and its field drawn.
    mesher: str = ""
    # For a body that needs other modules: its numerics and its mesher.
    others: Mapping[str, tuple[str, str]] = field(default_factory=dict)

    def on(self, body: str) -> "Solver":
        numerics, mesher = self.others.get(body, (self.numerics, self.mesher))
        return replace(self, numerics=numerics, mesher=mesher)

    def meshing(self) -> Any:
        return importlib.import_module(self.mesher)

    def takes(self, specimen: Specimen) -> bool:
        return specimen.body_kind in self.bodies and (self.reactions or specimen.traction_driven)

    def load(self) -> Any:
        return importlib.import_module(self.numerics).solve


@functools.cache
def solvers() -> dict[str, Solver]:
    """Those that take the most bodies come first."""
    folder = importlib.import_module("notchproof.solvers")
    names = (each.name for each in pkgutil.iter_modules(folder.__path__) if each.ispkg)
    modules = (importlib.import_module(f"{folder.__name__}.{name}") for name in names)
    found = [module.SOLVER for module in modules if hasattr(module, "SOLVER")]
    ranked = sorted(found, key=lambda each: (not each.default, -len(each.bodies), each.name))
    return {each.name: each for each in ranked}
