"""A case is what the user asks about. A task is one run of one solver, which cases may share."""

import bisect
import functools
import importlib
import itertools
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from notchproof.dimensions import INTENSITY, rounded
from notchproof.errors import BadInput, unknown
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.base.materials import material_of
from notchproof.meshes.specimens.base.members import Member
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import K1, KT, LEAST_STRESS, PEAK_MISES, PEAK_RADII, PEAK_STRESS
from notchproof.solvers.cases.compatibility import case_id, digest, offered_since
from notchproof.solvers.fracture.crack_line import CrackPath, InteriorStress
from notchproof.solvers.fracture.intensity import Intensity
from notchproof.solvers.interface.quantity import offered, quantities, quantities_of
from notchproof.solvers.interface.request import Recipe, Request
from notchproof.solvers.interface.solver import meshed_solvers, own_solvers, solvers
from notchproof.solvers.stress.notch_stress import NotchStress
from notchproof.solvers.stress.section_stress import NotchSlope, SectionStress
from notchproof.solvers.stress.superposition import MOSTLY_AXIAL, TIGHTER, tighter_on_shaft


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
        asked = content["request"]
        typed = {name: tuple(asked[name]) for name in ("quantities", "notches", "notch_quantities")}
        typed["residual"] = tuple(map(tuple, asked["residual"]))
        request = Request(
            **asked | typed | {"recipe": asked["recipe"] and Recipe(**asked["recipe"])}
        )
        specimen = specimen_named(content["specimen"]).build(content["parameters"])
        return Task(content["solver"], specimen, request)

    def load(self) -> Any:
        return solvers()[self.solver].load(self.specimen.body_kind)

    def mesher(self) -> Any:
        return importlib.import_module(solvers()[self.solver].meshers[self.specimen.body_kind])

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
    # Those of its quantities that each notch of the specimen gets too, where it has several.
    notch_quantities: tuple[str, ...] = ()
    optional_solvers: tuple[str, ...] = ()  # those that drop out if their matrix will not fit
    only: str = ""  # the one notch that is read, if it is a member of another case
    keeps_solids_usual: bool = False  # no accuracy was stated, so a solid member has its own
    axial_fraction: float = 0.0  # the greatest of any member, with which it shares its solves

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
        release, kind = specimen.release, type(specimen)
        if specimen.unit_loads() and not specimen.scales_with_load:
            raise BadInput("this case is not linear, so its loads cannot be superposed.", "load")
        meshed = meshed_solvers()
        if recipe and not set(by or meshed) <= set(meshed):
            raise BadInput(
                f"a pinned mesh is for {', '.join(meshed)} alone. Take out solvers, or mesh.",
                "solvers",
            )
        if recipe and specimen.dimension == 3:
            raise BadInput("a solid's mesh cannot be pinned. Take out mesh.", "mesh")
        takers = [n for n in (meshed if recipe else solvers()) if solvers()[n].takes(specimen)]
        on = {*(name for name in own_solvers() if solvers()[name].since <= release), *also}
        _check_named(by or [], specimen)
        usual = [name for name in takers if name in on]
        chosen = _chosen("solvers", usual if by is None else by, takers, solvers())
        fitting = [name for name in quantities_of(specimen) if readers(name, chosen)]
        if not fitting:
            has = ", ".join(quantities_of(specimen))
            raise BadInput(
                f"this case has only {has}, and {chosen[0]} gives none of those.", "solvers"
            )
        usual = [n for n in fitting if offered_since(n, kind) <= release or n in also]
        if specimen.members:
            usual = [n for n in usual if n in also or not _is_slow_on_members(n, specimen)]
        wanted = _chosen("quantities", usual if asked is None else asked, fitting, offered(kind))
        chosen = tuple(name for name in chosen if any(readers(each, [name]) for each in wanted))
        if any(quantities()[name].reads is not Intensity for name in wanted):
            specimen.check_peak()
        may_drop_out = by is None and (specimen.is_drawn_by_user or bool(specimen.members))
        return Case(
            specimen,
            chosen,
            wanted,
            accuracy or specimen.usual_accuracy,
            recipe,
            algorithm,
            notch_quantities=_for_each_notch(wanted, asked is not None or bool(specimen.members))
            * bool(specimen.own_notches),
            optional_solvers=tuple(n for n in chosen if may_drop_out and solvers()[n].is_dense),
            keeps_solids_usual=not accuracy and bool(specimen.members),
        )

    def asking(self, quantity: str) -> "Case":
        """For that quantity alone, which each notch gets too if it gets any."""
        on_notches = (quantity,) * bool(self.notch_quantities and is_of_notch(quantity))
        # A solid's radius is not solved for, so the solve that it has will do.
        kept = self.quantities if quantity == PEAK_RADII and self.specimen.notch_radius else ()
        return replace(self, quantities=(*kept, quantity), notch_quantities=on_notches)

    @functools.cached_property
    def members(self) -> tuple[tuple[Member, "Case"], ...]:
        """Each with its own case, where the specimen is solved notch by notch."""
        members = () if self.only else self.specimen.members
        axial = max((each.axial_fraction for each in members), default=0.0)
        return tuple((each, self._member_case(each, axial)) for each in members)

    @property
    def member_quantities(self) -> tuple[str, ...]:
        """The whole part's are those of one of its members, so each has them all."""
        return tuple(dict.fromkeys((*self.notch_quantities, *self.quantities)))

    def _member_case(self, member: Member, axial: float) -> "Case":
        specimen, asked = member.specimen, self.member_quantities
        if member.within:
            own = replace(self, specimen=specimen, quantities=asked, optional_solvers=())
            return replace(own, notch_quantities=asked, only=member.within, axial_fraction=axial)
        able = [name for name in self.solvers if solvers()[name].takes(specimen)]
        accuracy = specimen.usual_accuracy if self.keeps_solids_usual else self.accuracy
        # A solid takes long, so cases that ask for little share one solve of it.
        possible = (*quantities_of(specimen), PEAK_RADII)
        names = dict.fromkeys((*specimen.quantities, PEAK_STRESS, PEAK_MISES, *asked))
        is_asked = any(name in possible for name in asked)
        wanted = tuple(name for name in names if name in possible and is_asked)
        return Case(
            specimen, (*(able or meshed_solvers()),), wanted, accuracy, None, self.algorithm
        )

    @property
    def notches(self) -> tuple[str, ...]:
        """Those that get results of their own."""
        return self.specimen.own_notches if self.notch_quantities else ()

    @functools.cached_property
    def id(self) -> str:
        return case_id(self.specimen, self.recipe)

    @functools.cached_property
    def key(self) -> str:
        """Tells apart the same case asked for in different ways."""
        asked = self.solvers, self.optional_solvers, self.quantities, self.notch_quantities
        settings = self.accuracy, self.algorithm, self.critical_distance
        return digest([self.id, *asked, *settings, self.only, self.keeps_solids_usual])

    @functools.cached_property
    def sources(self) -> dict[tuple[str, str], tuple[Task, ...]]:
        """The task behind each quantity and solver, in the order of the results.

        Where loads act together, there is one for each of them.
        """
        sources, made = {}, {}
        for name in dict.fromkeys((*self.quantities, *self.notch_quantities)):
            quantity = quantities()[name]
            source = quantity.reads if quantity.reads in (Intensity, InteriorStress) else None
            for solver in readers(name, self.solvers):
                if (key := (source, quantity.of_residual, solver)) not in made:
                    made[key] = self._tasks(*key)
                sources[name, solver] = made[key]
        return sources

    def _tasks(self, source: type | None, of_residual: bool, solver: str) -> tuple[Task, ...]:
        """`source` is what they must give, if that is not the stress on the notch."""
        specimen, size, known = (
            self.specimen.without_residual_stress(),
            self.specimen.size,
            quantities(),
        )
        if specimen.scales_with_load:
            specimen = specimen.at_unit_stress()
        request = Request(self.accuracy, recipe=self.recipe, algorithm=self.algorithm)
        if source:
            names = tuple(
                name
                for name, each in known.items()
                if (each.reads, each.of_residual) == (source, of_residual)
            )
        if source is Intensity:
            request = replace(request, quantities=names, crack=rounded(specimen.crack_depth / size))
            request = replace(request, residual=self._residual_on_crack if of_residual else ())
            return (Task(solver, specimen, request),)
        request = replace(request, notches=self.notches)
        if source is InteriorStress:
            distance = rounded(self.critical_distance / size)
            request = replace(request, notch_quantities=names * bool(self.notches))
            request = replace(request, quantities=(KT, *names), critical_distance=distance)
            return (Task(solver, specimen.uncracked(), request),)
        # A specimen's own quantities cost nothing, so cases that ask for less share the solve.
        names = tuple(
            name
            for name in dict.fromkeys(
                (KT, *specimen.offered, *self.quantities, *self.notch_quantities)
            )
            if known[name].reads in (NotchStress, SectionStress, NotchSlope)
            and (specimen.dimension == 2 or known[name].reads is NotchStress)
            and readers(name, [solver])
        )
        if loads := self.specimen.unit_loads():
            request = self._superposed(request, names)
            return tuple(_shared(solver, each, request) for each, _ in loads)
        line = any(known[name].reads is CrackPath for name in self.quantities)
        on_notches = tuple(name for name in names if name in self.notch_quantities)
        request = replace(request, quantities=names, notch_quantities=on_notches, crack_line=line)
        return (Task(solver, specimen.uncracked(), request),)

    @property
    def _residual_on_crack(self) -> tuple[tuple[float, float], ...]:
        """In the body's units, up to the crack's tip."""
        specimen, tip = self.specimen, self.specimen.crack_depth
        depths, stresses = zip(*specimen.residual_stress, strict=True)
        count = min(bisect.bisect_left(depths, tip), len(depths) - 1)
        last = slice(count - 1, count + 1)
        rows = [
            *specimen.residual_stress[:count],
            (tip, np.interp(tip, depths[last], stresses[last])),
        ]
        return tuple(
            (rounded(depth / specimen.size), rounded(stress / specimen.reference_stress))
            for depth, stress in rows
        )

    def _superposed(self, request: Request, names: tuple[str, ...]) -> Request:
        """For each of the loads that act together."""
        tighter = tighter_on_shaft(self.axial_fraction) if self.only else TIGHTER
        request = replace(request, accuracy=self.accuracy / tighter, superposed=True)
        if not self.only:
            return replace(request, quantities=names)
        on_notches = dict.fromkeys((PEAK_STRESS, PEAK_MISES, *names))
        spared = {KT} if self.axial_fraction > MOSTLY_AXIAL else {KT, LEAST_STRESS}
        kept = tuple(name for name in on_notches if name not in spared)
        return replace(request, quantities=(KT, *kept), notch_quantities=kept)

    @functools.cached_property
    def tasks(self) -> tuple[Task, ...]:
        """Those with a crack in the model come last, and of them, those under its own loads."""
        loaded = [case.tasks for member, case in self.members if member.is_loaded]
        groups = loaded if self.members else [*self.sources.values()]
        found = {task.key: task for task in itertools.chain(*groups)}
        return tuple(
            sorted(found.values(), key=lambda e: (e.request.crack, not e.request.residual))
        )

    @property
    def tasks_with_field(self) -> tuple[Task, ...]:
        """Those whose field is the case's: one for each of the loads that act together, or else
        the one with the crack, if any has it."""
        meshed = tuple(each for each in self.tasks if solvers()[each.solver].meshers)
        meshed = tuple(each for each in meshed if each.specimen.dimension == 2) or meshed[-1:]
        return meshed if self.specimen.unit_loads() else meshed[-1:]

    @property
    def task_for_deck(self) -> Task:
        """The one that tells where an exported mesh must be fine, what the pins carry, and where a
        crack starts."""
        case = replace(self, solvers=meshed_solvers())
        return (case.asking(K1) if self.specimen.crack_depth else case).tasks_with_field[-1]


_shared = functools.lru_cache(Task)  # so that a table of loads works out each key once


def readers(quantity: str, among: Iterable[str]) -> list[str]:
    return [name for name in among if solvers()[name].gives(quantities()[quantity].reads)]


def is_of_notch(quantity: str) -> bool:
    return quantities()[quantity].dimension != INTENSITY


def _is_slow_on_members(quantity: str, specimen: Specimen) -> bool:
    """These converge slowly on every notch, and so must be asked for. Under one load, the least
    stress only mirrors the peak, or is a small one at the very end of a fillet."""
    is_idle = quantity == LEAST_STRESS and not specimen.is_combined
    return is_idle or quantities()[quantity].reads is NotchSlope


def _for_each_notch(wanted: tuple[str, ...], were_named: bool) -> tuple[str, ...]:
    """A peak stress is always among them. A gradient converges slowly, so it must be asked for."""
    own = [
        name
        for name in wanted
        if is_of_notch(name) and (were_named or quantities()[name].reads is not NotchSlope)
    ]
    return tuple(dict.fromkeys((PEAK_STRESS, *own))) if own else ()


def _check_named(names: list[str], specimen: Specimen) -> None:
    """Gives a solver's own reason, if it cannot run, or if it refuses a case that no other gets."""
    named = [each for name in names if (each := solvers().get(str(name).strip().lower()))]
    for solver in named:
        if (reason := solver.refusal(specimen)) and len(names) == 1:
            raise BadInput(f"{solver.name} cannot take this case: {reason}.", "solvers")
        if not reason and (lacking := solver.lacking()):
            raise BadInput(lacking, "solvers")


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
