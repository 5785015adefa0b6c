"""Places the crack of a user's outline, from a typed mouth and direction."""

import math
from dataclasses import dataclass, replace

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Point, as_point, length
from notchproof.meshes.geometry.straight_cracks import GRAZING, Site
from notchproof.meshes.model.boundary_conditions import MIRRORS
from notchproof.meshes.specimens.drawing.assembly import Drawing
from notchproof.meshes.specimens.drawing.entries import shown

OFF_SURFACE = 2e-3  # how far a typed mouth may miss the surface, as a fraction of the size
# It may miss a line of symmetry by as much, but by no more than this fraction of its own piece,
# which on a quarter of a hole is about 2°.
OFF_MIRROR = 0.02


@dataclass(frozen=True)
class Placed:
    site: Site  # in the drawing's unit
    note: str = ""

    def scaled(self, factor: float) -> Site:
        mouth = self.site.mouth
        return replace(self.site, mouth=mouth and (mouth[0] * factor, mouth[1] * factor))


def placed(drawing: Drawing, mouth: Point | None, direction: Point | None) -> Placed:
    if direction:
        if not (size := math.hypot(*direction)):
            raise BadInput("direction must point some way, as [1, 0] does.", "direction")
        direction = direction[0] / size, direction[1] / size
    if mouth is None:
        return Placed(Site(None, direction))
    index, u, off = drawing.outline.nearest(mouth)
    point = drawing.outline.segments[index].curve.at(u)
    if off > OFF_SURFACE * drawing.size:
        raise BadInput(
            f"the crack's mouth, {shown(mouth)}, is not on the surface. The nearest point of that "
            f"is {shown(point.round(9))}.",
            "mouth",
        )
    return _on_mirror(drawing, mouth, direction) or Placed(Site(as_point(point), direction))


def _on_mirror(drawing: Drawing, mouth: Point, direction: Point | None) -> Placed | None:
    """Just off a line of symmetry, one crack would be two that shield each other."""
    for joint in drawing.outline.joints():
        for surface, mirror in ((joint.before, joint.after), (joint.after, joint.before)):
            if mirror.constraint not in MIRRORS or surface.constraint:
                continue
            axis, miss = MIRRORS.index(mirror.constraint), math.dist(mouth, joint.point)
            reach = min(OFF_SURFACE * drawing.size, OFF_MIRROR * length(surface.curve))
            if miss > reach or (direction and abs(direction[axis]) > math.sin(GRAZING)):
                continue
            along = direction and as_point(
                [0.0 if n == axis else round(direction[n]) for n in (0, 1)]
            )
            note = (
                f"The crack's mouth, {shown(mouth)}, is put on the line of symmetry, at "
                f"{shown(joint.point.round(9))}, and the crack runs along that. Beside it, the "
                "crack and its mirror image would be two, and shield each other."
            )
            is_moved = miss > 1e-9 * drawing.size or along != direction
            return Placed(Site(as_point(joint.point), along), note if is_moved else "")
    return None


def twin_note(drawing: Drawing, site: Site, crack: float) -> list[str]:
    """Of a crack that is nearer to its own image than it is long."""
    mirrors = drawing.outline.mirrors().items()
    gaps = [2 * abs(site.mouth[axis] - place) for axis, place in mirrors if site.mouth]
    return [
        f"The crack's mouth is only {gap:.3g} from that of its mirror image, so the two shield "
        "each other. For one crack, put the mouth on the line of symmetry."
        for gap in gaps
        if 1e-9 * drawing.size < gap < crack
    ]
