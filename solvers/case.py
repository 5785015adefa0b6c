"""A case is what the user asks about. A task is one run of one solver, which cases may share."""

import functools
import hashlib
import json
from dataclasses import asdict, dataclass
from typing import Any

from notchproof.meshes.parameters import BadInput, unknown
from notchproof.meshes.shapes import specimen_named
from notchproof.meshes.specimen import Specimen
from notchproof.solvers.materials import material_of
from notchproof.solvers.request import Recipe, Request

SOLVERS = {"fem": "every specimen", "bem": "flat specimens"}


def digest(content: Any) -> str:
    """16 hex digits that depend on nothing but the content."""
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def solvers_for(specimen: Specimen) -> tuple[str, ...]:
    return ("fem",) if specimen.is_round else ("fem", "bem")


@dataclass(frozen=True)
class Task:
    solver: str
    specimen: Specimen
    request: Request

    def to_dict(self) -> dict[str, Any]:
        return {
            "solver": self.solver,
            "specimen": self.specimen.name,
            "parameters": self.specimen.stated(),
            "request": asdict(self.request),
        }

    @staticmethod
    def from_dict(content: dict[str, Any]) -> "Task":
        recipe = content["request"]["recipe"]
        request = Request(**content["request"] | {"recipe": recipe and Recipe(**recipe)})
        specimen = specimen_named(content["specimen"]).build(content["parameters"])
        return Task(content["solver"], specimen, request)

    @functools.cached_property
    def key(self) -> str:
        return digest(self.to_dict())


@dataclass(frozen=True)
class Case:
    specimen: Specimen
    solvers: tuple[str, ...]
    quantities: tuple[str, ...]
    accuracy: float = 1e-3
    recipe: Recipe | None = None
    algorithm: str = "frontal"

    @staticmethod
    def build(
        specimen: Specimen,
        solvers: list[str] | None = None,
        quantities: list[str] | None = None,
        accuracy: float = 1e-3,
        recipe: Recipe | None = None,
        algorithm: str = "frontal",
    ) -> "Case":
        """Keeps the solvers and quantities that fit. Raises BadInput if none does."""
        material_of(specimen)
        if recipe and set(solvers or ["fem"]) != {"fem"}:
            raise BadInput("a pinned mesh is for fem alone. Take out solvers, or mesh.", "solvers")
        takers = ("fem",) if recipe else solvers_for(specimen)
        return Case(
            specimen,
            _chosen("solvers", solvers, takers, tuple(SOLVERS)),
            _chosen("quantities", quantities, specimen.quantities, specimen.offered),
            accuracy,
            recipe,
            algorithm,
        )

    @functools.cached_property
    def id(self) -> str:
        """Users store these, so what goes into the hash can never change."""
        recipe = [float(self.recipe.tip), self.recipe.order] if self.recipe else None
        return "c" + digest([self.specimen.name, recipe, self.specimen.stated()])

    @functools.cached_property
    def key(self) -> str:
        """Tells apart the same case asked for in different ways."""
        return digest([self.id, self.solvers, self.quantities, self.accuracy, self.algorithm])

    @functools.cached_property
    def tasks(self) -> tuple[Task, ...]:
        angle, line = "peak_angle" in self.specimen.offered, "k1_bueckner" in self.quantities
        request = Request(self.accuracy, angle, line, self.recipe, self.algorithm)
        return tuple(Task(solver, self.specimen.uncracked(), request) for solver in self.solvers)


def _chosen(
    key: str, asked: list[str] | None, fitting: tuple[str, ...], known: tuple[str, ...]
) -> tuple[str, ...]:
    if asked is None:
        return fitting
    names = [str(name).strip().lower() for name in asked]
    for name in names:
        if name not in known:
            raise BadInput(str(unknown(f"name in {key}:", name, known)), key)
    if not (chosen := tuple(name for name in fitting if name in names)):
        raise BadInput(
            f"{key} has {', '.join(names) or 'nothing'}, but this case takes only "
            f"{', '.join(fitting)}.",
            key,
        )
    return chosen
