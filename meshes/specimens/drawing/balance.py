"""Refuses a part that its loads would move, and names the motion."""

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.boundary_conditions import CLAMP, SYMMETRY_Y
from notchproof.meshes.model.resultants import contributions
from notchproof.meshes.model.supports import free_motions, pinned_bores
from notchproof.meshes.specimens.drawing.assembly import Drawing
from notchproof.meshes.specimens.drawing.entries import shown
from notchproof.wording import some_of

IMBALANCE = 1e-6
# In the order of a resultant's parts.
NET_LOADS = ("force in x", "force in y", "moment", "torque")
MOTIONS = ("slide along x", "slide along y", "rotate", "rotate about its axis")


def check_balance(drawing: Drawing, revolved: bool, load: str) -> None:
    """Whatever no support takes, the loads must balance among themselves."""
    loaded = [piece for piece in drawing.pieces if piece.segment.traction]
    if not loaded:
        raise BadInput(
            "the outline has no load. Give a piece `normal`, `traction`, `force` or `twist`, or a "
            "hole a `pin`.",
            "boundary",
        )
    pins = [*pinned_bores(drawing.outline)]
    hub = np.array(pins[0].centre) if pins else loaded[0].segment.curve.at(0.5) * [not revolved, 1]
    parts = np.vstack([contributions(piece.segment, revolved, load, hub) for piece in loaded])
    parts /= [1, 1, drawing.size, drawing.size]
    is_free = _free_when_round(drawing) if revolved else _free_when_flat(drawing, hub)
    left, scale = parts.sum(0) * is_free, np.abs(parts).sum()
    if not len(moving := np.flatnonzero(np.abs(left) > IMBALANCE * scale)):
        return
    # A net force has a moment about any point off its line, which tells nothing more.
    moving = moving[moving < 2] if moving[0] < 2 else moving
    motion = " and ".join(MOTIONS[each] for each in moving)
    if pins:
        motion += f" about the pin at {shown(hub)}"
    raise loaded[-1].fault(
        "the outline is not in equilibrium: the loads on "
        f"{some_of([*dict.fromkeys(map(str, loaded))])} leave a net "
        f"{' and '.join(NET_LOADS[each] for each in moving)}, "
        f"{100 * np.linalg.norm(left[moving]) / scale:.3g} % of their total. So it would {motion}. "
        "Balance them, or add a support."
    )


def _free_when_round(drawing: Drawing) -> Array:
    constraints = {piece.segment.constraint for piece in drawing.pieces}
    return np.array([CLAMP not in constraints, *[not constraints & {SYMMETRY_Y, CLAMP}] * 3])


def _free_when_flat(drawing: Drawing, hub: Array) -> Array:
    """About a hub on a pin, if there is one, each of the motions is either free or resisted."""
    outline = drawing.scaled(1 / drawing.size, 1.0)
    motions = free_motions(outline, [*pinned_bores(outline)], hub / drawing.size)
    return np.append((motions**2).sum(1) > 0.5, False)
