"""Rigid-body motions, which make a body's equations singular unless constraints resist them."""

import numpy as np

from notchproof.meshes.geometry.curves import Array


def rigid_motions(points: Array) -> Array:
    """[..., axis, motion]: the translations, then the rotations about the origin, in 2D or 3D."""
    if points.shape[-1] == 2:
        rotations = (points[..., ::-1] * [-1, 1])[..., None]
    else:
        rotations = np.cross(np.eye(3), points[..., None, :]).mT
    translations = np.broadcast_to(np.eye(points.shape[-1]), (*points.shape, points.shape[-1]))
    return np.concatenate([translations, rotations], -1)


def unresisted(constrained_motions: Array, tolerance: float = 1e-13) -> Array:
    """[motion, combination]: the null space of the motions' constrained rows [row, motion]."""
    resistance, combinations = np.linalg.eigh(constrained_motions.T @ constrained_motions)
    return np.asarray(combinations[:, resistance <= tolerance * resistance.max()])


def rigid_body_pins(free_motions: Array, preference: Array) -> list[int]:
    """One degree of freedom to constrain for each of the motions [dof, motion].

    They are the pivots of Gaussian elimination, with each row weighted by its `preference`.
    """
    pins, free = [], free_motions * preference[:, None]
    while free.shape[1]:
        pins.append(pin := int(np.abs(free[:, 0]).argmax()))
        free = free[:, 1:] - np.outer(free[:, 0], free[pin, 1:] / free[pin, 0])
    return pins
