"""Unfolds a symmetric outline into the whole body, and cuts a crack into it."""

from dataclasses import replace

from notchproof.meshes.curves import Line, as_point, inward
from notchproof.meshes.outline import Edge, Outline, Segment, Traction


def with_crack(outline: Outline, load: str, segment: int, u: float, depth: float) -> Outline:
    """A single crack breaks the symmetry, so the result has no supports, and balanced loads."""
    (loop,) = outline.loops
    notch = loop[segment]
    mouth = notch.curve.at(u)
    face = Line(as_point(mouth), as_point(mouth + depth * inward(notch.curve, u)))
    before, after = (Segment(notch.curve.part(*span)) for span in ((0, u), (u, 1)))
    cut = (before, Segment(face, Edge.CRACK), Segment(face.reversed(), Edge.CRACK), after)
    whole = unfolded(outline, load).loops[0]
    place = whole.index(notch)
    plain = [replace(each, edge=Edge.FREE) if each.edge is Edge.NOTCH else each for each in whole]
    return Outline(((*plain[:place], *cut, *plain[place + 1 :]),))


def unfolded(outline: Outline, load: str) -> Outline:
    """For a loop with at most one edge on each mirror."""
    loop = outline.loops[0]
    for axis, edge in ((1, Edge.HELD), (0, Edge.AXIS)):
        if places := [place for place, each in enumerate(loop) if each.edge is edge]:
            mirror = float(loop[places[0]].curve.at(0.0)[axis])
            path = [each for each in loop[places[0] :] + loop[: places[0]] if each.edge is not edge]
            sign = -1 if edge is Edge.AXIS and load == "bending" else 1
            loop = (*path, *(_image(each, axis, mirror, sign) for each in reversed(path)))
    return Outline((loop,))


def _image(segment: Segment, axis: int, mirror: float, sign: int) -> Segment:
    traction = segment.traction
    if traction:
        traction = Traction((sign * traction.normal[0], sign * traction.normal[1]))
    return Segment(segment.curve.mirrored(axis, mirror), segment.edge, traction).reversed()
