"""What a solid's loads add up to, and whether anything holds it against them."""

import numpy as np
from numpy.linalg import norm

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.solid import shown
from notchproof.meshes.model.solid_regions import Roles

BALANCE = 1e-4  # of the loads' size: what rounding them to five digits may leave


def rigid_motions(points: Array) -> Array:
    """[..., xyz, motion]: three shifts, and three turns about the origin."""
    turns = np.cross(np.eye(3), points[..., None, :]).mT
    return np.concatenate([np.broadcast_to(np.eye(3), turns.shape), turns], -1)


def check_held(roles: Roles) -> None:
    """Raises BadInput if the loads would move the solid as a whole."""
    skin, size, stress = roles.skin, roles.solid.size, roles.solid.stress
    centre, wrench, total = skin.box.mean(0), np.zeros(6), 0.0
    for face in roles.loads:
        tractions, points, _, areas = roles.on_face(face)
        forces = tractions * areas[:, None]
        wrench += np.einsum("pk,pkm->m", forces, rigid_motions(points - centre))
        total += norm(forces, axis=1).sum()
    stopped = [
        rigid_motions(skin.quadrature(face)[0] - centre)[:, axes].reshape(-1, 6)
        for face, axes in roles.held.items()
    ]
    motions = np.vstack([np.zeros((1, 6)), *stopped])
    resistance, blends = np.linalg.eigh(motions.T @ motions)
    free = blends[:, resistance <= 1e-11 * resistance.max()]
    left = free @ (free.T @ wrench)
    if norm(left) > BALANCE * total:
        force, moment = (left * (np.abs(left) > BALANCE * total / 10)).reshape(2, 3)
        raise BadInput(
            f"nothing holds the part against a force of {shown(force, stress * size**2)} and a "
            f"moment of {shown(moment, stress * size**3)} about {shown(centre, size)}. Balance "
            "the loads, or give a face a `support`.",
            "faces",
        )
