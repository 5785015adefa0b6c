"""What holds a plane body: the motions that its constraints leave free, and its pins."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from notchproof.meshes.geometry.curves import Arc, Array, Point, as_point
from notchproof.meshes.geometry.outline import Outline, Segment
from notchproof.meshes.model.boundary_conditions import PARITY, Traction
from notchproof.meshes.model.rigid_body import rigid_motions, unresisted


@dataclass(frozen=True)
class Bore:
    """A circular hole, on which a pin bears with a cosine pressure."""

    centre: Point
    radius: float

    def bearing(self, force: Array | Point) -> Point:
        """For `Traction.bearing`: the greatest pressure under a force per thickness."""
        return as_point(2 * np.asarray(force) / (math.pi * self.radius))

    def halves(self, like: Segment, force: Array | Point) -> tuple[Segment, Segment]:
        """The half that the force pushes, and the other. Both keep any load that `like` has."""
        toward, axes = math.atan2(force[1], force[0]), (self.radius, self.radius)
        pushed, other = (
            Arc(self.centre, axes, toward + turn, toward + turn - math.pi)
            for turn in (math.pi / 2, -math.pi / 2)
        )
        load = replace(like.traction or Traction(), bearing=self.bearing(force))
        return (
            replace(like, curve=pushed, traction=load if any(force) else like.traction),
            replace(like, curve=other),
        )


def bore_of(segment: Segment) -> Bore | None:
    """If a pin holds it."""
    if segment.is_pinned and isinstance(arc := segment.curve, Arc):
        return Bore(arc.centre, arc.semi_axes[0])
    return None


def pinned_bores(outline: Outline) -> dict[Bore, list[int]]:
    """The holes that pins hold, each with its segments."""
    found: dict[Bore, list[int]] = {}
    for index, segment in enumerate(outline.segments):
        if bore := bore_of(segment):
            found.setdefault(bore, []).append(index)
    return found


def free_motions(outline: Outline, pins: Sequence[Bore] = (), hub: Array | float = 0.0) -> Array:
    """[along x, along y or turning about `hub`; combination]: what neither the constraints of a
    plane body resist, nor these pins. The outline's size is about 1."""
    rows = [np.zeros((1, 3)), *(rigid_motions(np.subtract(each.centre, hub)) for each in pins)]
    for segment in outline.segments:
        if segment.constraint:
            axes = [each for each in segment.constraint.components(PARITY["tension"]) if each < 2]
            rows += [*rigid_motions(segment.curve.at([0, 0.5, 1]) - hub)[:, axes]]
    return unresisted(np.vstack(rows))
