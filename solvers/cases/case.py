"""A case is what the user asks about. A task is one run of one solver, which cases may share."""

import functools
import hashlib
import itertools
import json
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

from notchproof.errors import BadInput, unknown
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.base.materials import material_of
from notchproof.meshes.specimens.base.parameters import rounded
from notchproof.meshes.specimens.base.solid_specimen import SolidSpecimen
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.fracture.crack_line import CrackPath, Interior
from notchproof.solvers.fracture.intensity import Intensity
from notchproof.solvers.interface.quantity import offered, on_request, quantities, quantities_of
from notchproof.solvers.interface.request import Recipe, Request
from notchproof.solvers.interface.solver import Solver, solvers
from notchproof.solvers.stress.section_stress import NotchSlope, NotchStress
from notchproof.solvers.stress.superposition import FINER


def digest(content: Any) -> str:
    """16 hex digits that depend on nothing but the content."""
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Task:
    solver: str
    specimen: Specimen
    request: Request

    def to_dict(self) -> dict[str, Any]:
        recipe = self.request.recipe  # asdict would take longer than all the rest
        return {
            "solver": self.solver,
            "specimen": self.specimen.name,
            "parameters": self.specimen.stated(),
            "request": vars(self.request) | {"recipe": recipe and dict(vars(recipe))},
        }

    @staticmethod
    def from_dict(content: dict[str, Any]) -> "Task":
        recipe, names = content["request"]["recipe"], tuple(content["request"]["quantities"])
        typed = {"recipe": recipe and Recipe(**recipe), "quantities": names}
        request = Request(**content["request"] | typed)
        specimen = specimen_named(content["specimen"]).build(content["parameters"])
        return Task(content["solver"], specimen, request)

    @property
    def engine(self) -> Solver:
        return solvers()[self.solver].on(self.specimen.body_kind)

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
    critical_distance: float = 0.0

    @staticmethod
    def build(
        specimen: Specimen,
        by: list[str] | None = None,
        asked: list[str] | None = None,
        accuracy: float | None = None,
        recipe: Recipe | None = None,
        algorithm: str = "frontal",
        also: Collection[str] = (),
    ) -> "Case":
        """Keeps the solvers and quantities that fit. Raises BadInput if none does.

        The solvers and quantities in `also` join those that are on by default.
        """
        material_of(specimen)
        all_on = specimen.is_new or specimen.added
        meshed = [name for name, each in solvers().items() if each.mesher]
        if recipe and not set(by or meshed) <= set(meshed):
            raise BadInput(
                f"a pinned mesh is for {', '.join(meshed)} alone. Take out solvers, or mesh.",
                "solvers",
            )
        if recipe and isinstance(specimen, SolidSpecimen):
            raise BadInput("a solid's mesh cannot be pinned. Take out mesh.", "mesh")
        takers = [n for n in (meshed if recipe else solvers()) if solvers()[n].takes(specimen)]
        usual = [name for name in takers if solvers()[name].default or all_on or name in also]
        chosen = _chosen("solvers", usual if by is None else by, takers, solvers())
        fitting = [name for name in quantities_of(specimen) if readers(name, chosen)]
        usual = [n for n in fitting if n not in on_request(type(specimen)) or all_on or n in also]
        known = offered(type(specimen))
        wanted = _chosen("quantities", usual if asked is None else asked, fitting, known)
        chosen = tuple(name for name in chosen if any(readers(each, [name]) for each in wanted))
        return Case(
            specimen, chosen, wanted, accuracy or specimen.usual_accuracy, recipe, algorithm
        )

    @functools.cached_property
    def id(self) -> str:
        """Users store these, so what goes into the hash can never change."""
        recipe = [float(self.recipe.tip), self.recipe.order] if self.recipe else None
        return "c" + digest([self.specimen.name, recipe, self.specimen.identity()])

    @functools.cached_property
    def key(self) -> str:
        """Tells apart the same case asked for in different ways."""
        asked = (
            self.solvers,
            self.quantities,
            self.accuracy,
            self.algorithm,
            self.critical_distance,
        )
        return digest([self.id, *asked])

    @functools.cached_property
    def sources(self) -> dict[tuple[str, str], tuple[Task, ...]]:
        """The task behind each quantity and solver, in the order of the results.

        Where loads act together, there is one for each of them.
        """
        sources, made = {}, {}
        for name in self.quantities:
            reads = quantities()[name].reads
            model = reads if reads in (Intensity, Interior) else None
            for solver in readers(name, self.solvers):
                if (model, solver) not in made:
                    made[model, solver] = self._tasks(model, solver)
                sources[name, solver] = made[model, solver]
        return sources

    def _tasks(self, model: type | None, solver: str) -> tuple[Task, ...]:
        specimen, size, known = self.specimen, self.specimen.size, quantities()
        request = Request(self.accuracy, recipe=self.recipe, algorithm=self.algorithm)
        if model is Intensity:
            names = tuple(name for name, each in known.items() if each.reads is model)
            request = replace(request, quantities=names, crack=rounded(specimen.crack_depth / size))
            return (Task(solver, specimen.at_unit_stress(), request),)
        if model is Interior:
            names = ("kt", *(name for name, each in known.items() if each.reads is model))
            distance = rounded(self.critical_distance / size)
            request = replace(request, quantities=names, critical_distance=distance)
            return (Task(solver, specimen.uncracked(), request),)
        # What costs nothing is always read, so that cases which ask for less share the solve.
        free = ("kt", *specimen.offered * specimen.notched)  # a solid's peaks each take their cells
        on_notch = set(solvers()[solver].reads) & {NotchStress, NotchSlope}
        names = tuple(
            name
            for name in dict.fromkeys((*free, *self.quantities))
            if known[name].reads in on_notch
        )
        if loads := specimen.unit_loads():
            request = replace(request, accuracy=self.accuracy / FINER, quantities=names, keep=True)
            return tuple(_shared(solver, each, request) for each, _ in loads)
        line = any(known[name].reads is CrackPath for name in self.quantities)
        request = replace(request, quantities=names, crack_line=line)
        return (Task(solver, specimen.uncracked(), request),)

    @property
    def tasks(self) -> tuple[Task, ...]:
        """Those with a crack in the model come last."""
        found = {task.key: task for task in itertools.chain(*self.sources.values())}
        return tuple(sorted(found.values(), key=lambda task: task.request.crack))


_shared = functools.lru_cache(Task)  # so that a table of loads works out each key once


def readers(quantity: str, among: Iterable[str]) -> list[str]:
    return [name for name in among if quantities()[quantity].reads in solvers()[name].reads]


def _chosen(
    key: str, asked: list[str], fitting: list[str], known: Collection[str]
) -> tuple[str, ...]:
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
