"""Zones round an outline's singular points, in which no peak is sought."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.meshes.geometry.curves import Array, Curve, even_steps, norm
from notchproof.meshes.geometry.outline import Segment

SHARP_CORNER, CLAMP_END, LOAD_STEP = "a sharp corner", "a clamp's end", "a step in the load"
ZONE_FRACTION = 0.1  # of the shortest piece that meets there, unless the radius is given
SLIVER = 0.02  # of a segment. A border that is nearer to its end is put at that end


@dataclass(frozen=True)
class Zone:
    what: str
    point: tuple[float, ...]  # with a z, on a solid's edge
    radius: float
    shortest: float  # the length of the shortest piece that meets there

    def scaled(self, factor: float) -> "Zone":
        point = tuple(each * factor for each in self.point)
        return Zone(self.what, point, self.radius * factor, self.shortest * factor)

    def beyond(self, points: Array) -> Array:
        """How far they lie outside it."""
        return norm(points - self.point) - self.radius

    def borders_on(self, curve: Curve) -> list[float]:
        """The u at which a curve enters it or leaves it."""
        u = even_steps(curve, 256)
        is_outside = self.beyond(curve.at(u)) > 0
        return [
            scipy.optimize.brentq(lambda at: self.beyond(curve.at(at)), u[k], u[k + 1])
            for k in np.flatnonzero(is_outside[1:] != is_outside[:-1])
        ]


def cut_at_zones(segment: Segment, zones: Sequence[Zone]) -> list[Segment]:
    """A searched segment in parts, of which those in a zone are no longer searched."""

    def is_in_zone(span: tuple[float, float]) -> bool:
        return any(zone.beyond(segment.curve.at(sum(span) / 2)) < 0 for zone in zones)

    borders = sorted(u for zone in zones for u in zone.borders_on(segment.curve))
    parts: list[tuple[float, float, bool]] = []
    for span in itertools.pairwise([0.0, *borders, 1.0]):
        inside = is_in_zone(span) or span[1] - span[0] < SLIVER
        first = parts.pop()[0] if parts and parts[-1][2] == inside else span[0]
        parts.append((first, span[1], inside))
    if len(parts) == 1 and not parts[0][2]:
        return [segment]
    left_out = replace(segment, notch="", is_in_zone=True)
    return [(left_out if inside else segment).between(*span) for *span, inside in parts]
