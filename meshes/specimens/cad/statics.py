"""What a solid's loads add up to, and whether anything holds it against them."""

import numpy as np
from numpy.linalg import norm

from notchproof.errors import BadInput
from notchproof.meshes.geometry.cad_shape import shown_point
from notchproof.meshes.model.rigid_body import rigid_motions, unresisted
from notchproof.meshes.model.solid import Solid

BALANCE = 1e-4  # of the loads' size: what rounding them to five digits may leave


def check_equilibrium(solid: Solid) -> None:
    """Raises BadInput if the loads would move the solid as a whole."""
    surface, size, stress = solid.surface, solid.size, solid.stress
    centre, wrench, total = surface.box.mean(0), np.zeros(6), 0.0
    for face in solid.loaded_regions:
        tractions, points, _, areas = solid.on_face(face)
        forces = tractions * areas[:, None]
        wrench += np.einsum("pk,pkm->m", forces, rigid_motions(points - centre))
        total += norm(forces, axis=1).sum()
    stopped = [
        rigid_motions(surface.quadrature(each.region)[0] - centre)[:, each.constrained]
        for each in solid.boundary_conditions
    ]
    free = unresisted(np.vstack([each.reshape(-1, 6) for each in stopped]), 1e-11)
    left = free @ (free.T @ wrench)
    if norm(left) > BALANCE * total:
        force, moment = (left * (np.abs(left) > BALANCE * total / 10)).reshape(2, 3)
        raise BadInput(
            f"nothing holds the part against a force of {shown_point(force, stress * size**2)} "
            f"and a moment of {shown_point(moment, stress * size**3)} about "
            f"{shown_point(centre, size)}. Balance the loads, or give a face a `support`.",
            "faces",
        )
