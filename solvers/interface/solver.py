"""A solver is declared once, in its folder's `__init__.py`. A new folder needs no listing."""

import functools
import importlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from notchproof.discovery import import_all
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

    @property
    def is_dense(self) -> bool:
        """Whether its matrix is, so that it reaches `max_elements` on a part of many features."""
        return not self.meshers

    def takes(self, specimen: Specimen) -> bool:
        if specimen.body_kind not in self.numerics:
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
