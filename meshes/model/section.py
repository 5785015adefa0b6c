"""A plane (flat) body, or the meridian section of an axisymmetric (round) one."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from notchproof.meshes.geometry.crack_front import CrackTip
from notchproof.meshes.geometry.curves import Point, as_point
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.geometry.straight_cracks import Site, room_ahead, tips_of, with_cracks
from notchproof.meshes.geometry.unfolding import unfolded
from notchproof.meshes.geometry.zones import Zone
from notchproof.meshes.model.boundary_conditions import PARITY, BoundaryCondition, Traction
from notchproof.meshes.model.face_pressure import with_face_pressure
from notchproof.meshes.model.model import WHOLE_PART, Body, Model, Notch


@dataclass(frozen=True)
class Gauge:
    """A fixed place on the notch whose stress, over `nominal`, is a quantity.

    With `core`, a segment on a plane of symmetry, the nominal stress is instead that of the load
    which that segment carries.
    """

    quantity: str
    segment: int
    u: float
    nominal: float = 1.0
    core: int | None = None


@dataclass(frozen=True)
class Blend:
    """For a solver that cannot part a slit's faces: outlines that are like the body's but for a
    wider slit, with the weights by which their stresses add up to its own."""

    outlines: tuple[tuple[float, Outline], ...]
    truncation_error: float


@dataclass(frozen=True)
class Section(Body):
    outline: Outline
    kind: str
    load: str
    truncation_error: float = 2e-7  # a bound, relative, from ending a long or infinite body
    crack_room: float = 0.0  # the width of the strip that a weight function takes it for
    sites: tuple[Site, ...] = ()  # where `cracked` puts its cracks
    mirrored_cracks: bool = False  # whether its lines of symmetry hold for them too
    cuts: tuple[int, ...] = ()  # the segments at which a long body was ended
    gauges: tuple[Gauge, ...] = ()  # if there are any, the first stands in for the peak
    # Set for a cavity in an infinite solid: the radius at which the far field's stress is 1.
    far_radius: float | None = None
    nominal_stress: float = 1.0  # of its notches, where that is not the stress applied
    blend: Blend | None = None
    zones: tuple[Zone, ...] = ()  # round its singular points
    # A bound on what the error in its pins' forces adds anywhere, over the greatest stress.
    stray_stress: float = 0.0
    crack_pressure: float = 0.0  # on the faces of its cracks, once they are cut

    @functools.cached_property
    def boundary_conditions(self) -> tuple[BoundaryCondition[Traction], ...]:
        parity = PARITY[self.load]
        return tuple(
            BoundaryCondition(index, None, each.constraint.components(parity))
            if each.constraint
            else BoundaryCondition(index, each.traction)
            for index, each in enumerate(self.outline.segments)
            if each.constraint or each.traction
        )

    @functools.cached_property
    def notches(self) -> dict[str, Notch]:
        regions: dict[str, list[int]] = {}
        for index, segment in self.outline.notch_segments:
            for name in (WHOLE_PART, segment.notch):
                regions.setdefault(name, []).append(index)
        return {
            name: Notch(name, tuple(each), nominal_stress=self.nominal_stress)
            for name, each in regions.items()
        }

    @property
    def searched(self) -> list[int]:
        """The segments on which peaks are sought."""
        return [*self.notches[WHOLE_PART].regions]

    @functools.cached_property
    def crack_fronts(self) -> list[CrackTip]:
        return tips_of(self.outline)

    @functools.cached_property
    def to_crack(self) -> Outline:
        """What the cracks are cut into."""
        if self.mirrored_cracks:
            return self.outline
        return unfolded(self.outline, self.load, self.kind == "round")

    def room_ahead(self, site: Site) -> tuple[float, Point, str]:
        return room_ahead(self.to_crack, site, self.kind == "round")

    @property
    def cracks_at_peak(self) -> bool:
        return any(site.mouth is None for site in self.sites)

    def site_at(self, segment: int, u: float) -> Site:
        return replace(self.sites[0], mouth=as_point(self.outline.segments[segment].curve.at(u)))

    def cracked(
        self, crack: float, at_peak: Site | None = None, residual: Sequence[Point] = ()
    ) -> "Section":
        """With its cracks cut. One that has no mouth of its own needs the site of the peak.

        A `residual` stress, by depth, presses on their faces in place of all other loads.
        """
        if at_peak and crack >= (room := self.room_ahead(at_peak))[0]:
            raise ArithmeticError(f"the crack, which starts at the peak, {room[2]}")
        outline = with_cracks(self.to_crack, (at_peak,) if at_peak else self.sites, crack)
        if residual:
            unloaded = outline.with_segments(lambda each: replace(each, traction=None))
            outline = with_face_pressure(unloaded, residual, crack, self.sites[0])
        elif pressure := self.crack_pressure:
            outline = with_face_pressure(
                outline, [(0, pressure), (crack, pressure)], crack, self.sites[0]
            )
        return Section(outline, self.kind, self.load, self.truncation_error)

    def without_symmetry(self) -> "Section":
        """Completed by its mirror images, for a material that has no mirror symmetry."""
        whole = unfolded(self.outline, self.load)
        ends = [self.outline.segments[index] for index in self.cuts]
        cuts = tuple(index for index, each in enumerate(whole.segments) if each in ends)
        if blend := self.blend:
            outlines = tuple((weight, unfolded(each, self.load)) for weight, each in blend.outlines)
            blend = replace(blend, outlines=outlines)
        return replace(self, outline=whole, cuts=cuts, blend=blend)


SectionModel: TypeAlias = Model[Section]
