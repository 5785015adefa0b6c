"""What a solver is given, and what it gives back."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Generic

from notchproof.dimensions import STRESS
from notchproof.meshes.geometry.curves import as_point
from notchproof.meshes.geometry.straight_cracks import Site, room_ahead, with_cracks
from notchproof.meshes.geometry.unfolding import unfolded
from notchproof.meshes.specimens.base.materials import Material, material_of
from notchproof.meshes.specimens.base.solid_specimen import Model, SolidSpecimen
from notchproof.meshes.specimens.base.specimen import Body, Specimen
from notchproof.solvers.estimation.estimate import Reading
from notchproof.solvers.fracture.crack_line import Profile
from notchproof.solvers.fracture.front_intensity import Front
from notchproof.solvers.fracture.weight_function import ALLOWANCE, worst_relative_error
from notchproof.solvers.interface.quantity import quantities
from notchproof.solvers.interface.request import Request
from notchproof.solvers.stress.peak import Peak
from notchproof.solvers.stress.remarks import Remarks
from notchproof.solvers.stress.section_stress import NotchSlope, NotchStress
from notchproof.solvers.stress.superposition import FINER, SLOPE_FINER, Kept


@dataclass(frozen=True)
class Problem:
    body: Body
    material: Material

    @staticmethod
    def of(specimen: Specimen) -> "Problem":
        material = material_of(specimen)
        # Rounded up, so that similar materials share a mesh.
        return Problem.on(specimen.body(math.ceil(material.reach - 1e-6)), material)

    def first(self, request: Request) -> "Problem":
        """What is solved first: the cracked body, unless its crack's place is still to be found."""
        is_placed = request.crack and not self.body.cracks_at_peak
        return self.cracked(request.crack) if is_placed else self

    def site_at(self, peak: Peak) -> Site:
        mouth = self.body.outline.segments[peak.segment].curve.at(peak.u)
        return replace(self.body.sites[0], mouth=as_point(mouth))

    def cracked(self, crack: float, peak: Peak | None = None) -> "Problem":
        """With its cracks cut. One that has no mouth of its own starts at the peak."""
        body, sites = self.body, (self.site_at(peak),) if peak else self.body.sites
        if peak and crack >= (room := room_ahead(body.to_crack, sites[0]))[0]:
            raise ArithmeticError(f"the crack, which starts at the peak, {room[2]}")
        outline = with_cracks(body.to_crack, sites, crack)
        return Problem(Body(outline, body.section, body.load, body.cutoff), self.material)

    @staticmethod
    def on(body: Body, material: Material) -> "Problem":
        if material.coupled:
            whole, ends = (
                unfolded(body.outline, body.load),
                [body.outline.segments[n] for n in body.cuts],
            )
            body = replace(
                body,
                outline=whole,
                cuts=tuple(n for n, each in enumerate(whole.segments) if each in ends),
            )
            if blend := body.blend:
                outlines = tuple((k, unfolded(each, body.load)) for k, each in blend.outlines)
                body = replace(body, blend=replace(blend, outlines=outlines))
        return Problem(body, material)


@dataclass(frozen=True)
class SolidProblem(Generic[Model]):
    body: Model
    material: Material


def problem_of(specimen: Specimen) -> Problem | SolidProblem[Any]:
    if isinstance(specimen, SolidSpecimen):
        return SolidProblem(specimen.solid(), material_of(specimen))
    return Problem.of(specimen)


@dataclass(frozen=True)
class Solution:
    """In the body's units."""

    peak: Peak | None  # a model that holds a crack has none
    readings: dict[str, Reading]
    profile: Profile | None = None
    elements: int = 0  # the largest model that was solved, in triangles or their like
    history: tuple[tuple[int, float], ...] = ()  # each model's unknowns, and its own value
    remarks: Remarks | None = None
    kept: Kept | None = None
    notes: tuple[str, ...] = ()
    stopped: str = ""  # what kept it from a finer solve, if the solver knows
    front: Front | None = None  # of a crack in a solid

    def shortfalls(self, request: Request) -> dict[str, float]:
        """Error over allowance, for each thing that was read. 1 or less is enough."""
        found = {}
        for name, each in self.readings.items():
            quantity, scale = quantities()[name], each.scale
            if request.keep and quantity.reads is NotchSlope:
                scale *= FINER / SLOPE_FINER
            elif (
                request.keep and self.peak and quantity.dimension == STRESS
            ):  # only the sum's is reported
                scale = max(scale, self.peak.stress)
            allowed = quantity.allowed(scale, request.accuracy)
            # The second way is only a check, and the rougher one.
            found[name] = max(each.error, each.check[1] / 2 if each.check else 0) / allowed
        if self.front:
            found["k1"] = self.front.worst_share() / (ALLOWANCE * request.accuracy)
        if request.angle and self.peak:
            found["kt"] = max(found["kt"], self.peak.angle_error / request.angle)
        if self.profile:
            # A tenth is kept back for the depths between those that are tried.
            allowed = 0.9 * ALLOWANCE * request.accuracy
            found["line"] = worst_relative_error(self.profile) / allowed
        return found

    def shortfall(self, request: Request) -> float:
        return max(self.shortfalls(request).values(), default=0.0)


@dataclass(frozen=True)
class Solved:
    """What a solver gives back: the solution, what it was read from, and a field to draw."""

    solution: Solution
    stress: NotchStress | None = None
    slope: NotchSlope | None = None
    field: Any = None


def read_all(names: Iterable[str], *sources: object) -> dict[str, Reading]:
    """Each quantity, from the source of the kind that it reads."""
    by_kind: dict[type | None, object] = {type(each): each for each in sources}
    asked = (quantities()[name] for name in names)
    found = {each.name: each.read(by_kind[each.reads]) for each in asked}
    return {name: reading for name, reading in found.items() if reading}
