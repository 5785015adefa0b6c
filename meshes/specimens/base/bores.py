"""A pin in a bore, and what tells it from a traction all round: a pin can only push."""

import math

import numpy as np

from notchproof.meshes.geometry.curves import Arc, Array
from notchproof.meshes.geometry.outline import NOTCH, Outline, Pen, Segment
from notchproof.meshes.model.boundary_conditions import SYMMETRY_X, Traction
from notchproof.meshes.model.supports import Bore

NOTED_PULL = 0.25  # of the load across the surface. A traction all round a bore has a half
ACROSS = 0.2  # a traction with less of itself across the surface runs along the bore


def close_round_pin(pen: Pen, radius: float, force: float) -> Outline:
    """From x = 0 above, down that line of symmetry, and round a hole about the origin whose pin
    pushes toward +y."""
    pressed = Arc((0, 0), (radius, radius), math.pi / 2, 0)
    free = Arc((0, 0), (radius, radius), 0, -math.pi / 2)
    pin = Traction(bearing=Bore((0, 0), radius).bearing((0.0, force)))
    wall = Segment(pressed, traction=pin, notch=NOTCH), Segment(free, notch=NOTCH)
    return pen.line_to(0, radius, SYMMETRY_X).follow(wall, (0, -radius)).close(SYMMETRY_X)


def pin_note(name: str, tractions: Array, normals: Array, areas: Array) -> list[str]:
    """From points of the bore's surface, with the normals out of the material."""
    across = (tractions * normals).sum(1) * areas
    if np.abs(across).sum() <= ACROSS * (np.linalg.norm(tractions, axis=1) * areas).sum():
        return []
    if (pull := across.clip(0).sum() / np.abs(across).sum()) < NOTED_PULL:
        return []
    part = "half" if abs(pull - 0.5) < 0.02 else f"{100 * pull:.0f} %"
    return [
        f"The traction on {name} is spread round a bore, so {part} of that load pulls on the bore, "
        "which no pin can do. A pin presses on one side, and can give twice this peak stress. The "
        "specimen `lug` has one, and so has a hole of your own part with `pin`."
    ]
