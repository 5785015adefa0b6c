"""Tells a traction round a bore from a pin, which can only push."""

import numpy as np

from notchproof.meshes.geometry.curves import Array

NOTED_PULL = 0.25  # of the load across the surface. A traction all round a bore has a half
ACROSS = 0.2  # a traction with less of itself across the surface runs along the bore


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
        "specimen `lug` has one."
    ]
