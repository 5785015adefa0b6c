"""Where the loads on an outline may not be what the user takes them for."""

import math
from collections.abc import Iterator

import numpy as np

from notchproof.meshes.geometry.curves import inward, norm, turning
from notchproof.meshes.specimens.base.bores import pin_note
from notchproof.meshes.specimens.drawing.assembly import Drawing
from notchproof.meshes.specimens.drawing.entries import shown
from notchproof.meshes.specimens.drawing.pieces import Piece
from notchproof.wording import some_of

BORE_TURN = 0.9 * math.pi  # hollow pieces that turn so far are a bore, or the half of one
_CANCELLING = {
    "tension": "the x of a `traction` points away from the axis all round it, and adds up to no "
    "force. A force across the axis needs `load: bending`.",
    "bending": "the y of a `traction` varies as cos θ round the axis, and adds up to a moment and "
    "no force. A force along the axis needs `load: tension`.",
}


def drawing_notes(drawing: Drawing, revolved: bool, load: str) -> Iterator[str]:
    pieces = drawing.pieces
    yield from drawing.notes
    yield from dict.fromkeys(note for each in pieces for note in each.notes)
    yield from _zone_notes(drawing)
    yield from (note for loop in drawing.loops[1:] for note in _partly_named(loop))
    vectors = [each.traction.vector for each in drawing.outline.segments if each.traction]
    if revolved and any(each[load == "bending"] for each in vectors):
        yield f"With `load: {load}`, {_CANCELLING[load]}"
    for loop in () if revolved else drawing.loops:
        yield from _bore_notes(loop)
    for name, ambiguity in {str(each): each.ambiguity for each in pieces}.items():
        if ambiguity:
            yield (
                f"The points of {name} {ambiguity}, and K_t rests on that. The result and its "
                "error bar are those of one smooth curve through them."
            )


def _zone_notes(drawing: Drawing) -> list[str]:
    """Of the zones that take from a notch."""
    cut = [each.curve for each in drawing.outline.segments if each.is_in_zone]
    middles = np.reshape([each.at(0.5) for each in cut], (-1, 2))
    taking = [
        f"{zone.radius:.3g} of {zone.what} at {shown(np.round(zone.point, 12))}"
        for zone in drawing.zones
        if (zone.beyond(middles) < 0).any()
    ]
    note = (
        f"No peak is sought within {some_of(taking, ', or ')}. The stress is singular at such a "
        "point. `singular_zone` sets that radius."
    )
    return [note] if taking else []


def _partly_named(hole: tuple[Piece, ...]) -> list[str]:
    notches = {each.segment.notch for each in hole} - {""}
    named = [each for each in hole if each.name and each.segment.notch]
    if len(notches) != 2 or len({each.name for each in named}) != 1:
        return []
    other = next(each for each in hole if each.segment.notch and not each.name)
    return [
        f"The notch {named[0].name} is only a part of its hole. For all of it, give that name to "
        f"each of its curves, such as that through {shown(other.segment.curve.at(0.5).round(9))}."
    ]


def _bore_notes(loop: tuple[Piece, ...]) -> list[str]:
    u, names, parts, turn = (np.arange(64) + 0.5) / 64, set(), [], 0.0
    for piece in loop:
        curve, traction = piece.segment.curve, piece.segment.traction
        if traction and any(traction.vector) and turning(curve, 0.5) < 0:
            lengths = norm(curve.velocity(u)) / len(u)
            turn -= float(turning(curve, u) @ lengths)
            names.add(str(piece))
            parts.append((traction.on(curve, u)[:, :2], -inward(curve, u), lengths))
    if turn < BORE_TURN:
        return []
    return pin_note(" and ".join(sorted(names)), *map(np.concatenate, zip(*parts, strict=True)))
