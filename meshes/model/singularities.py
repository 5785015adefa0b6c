"""Finds the edges and points of a solid at which its stress is singular."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.boundary_surface import CORNERS, MIDDLES, BoundarySurface
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.boundary_conditions import FaceConditions, face_tractions

SHARP_EDGE = "a sharp re-entrant edge"
TANGENT = math.sin(math.radians(1))  # faces that meet at less are tangent, to the mesh's accuracy
APEX = math.cos(math.radians(25))  # normals of one face that differ by more meet at a cone's tip
LOAD_STEP = 0.05  # of the greater traction. A smaller jump is the mesh's error in the normals


@dataclass(frozen=True)
class Singularity:
    """The places of one kind at which the stress has no limit."""

    what: str
    points: Array
    faces: set[int]  # that touch them
    between: frozenset[tuple[int, int]] = frozenset()  # the faces on either side of such an edge


def find_singularities(surface: BoundarySurface, conditions: FaceConditions) -> list[Singularity]:
    found = []
    ends = np.stack([surface.corners, np.roll(surface.corners, -1, 1)], 2).reshape(-1, 2)
    middles, corners = (surface.at(each)[0].reshape(-1, 3) for each in (MIDDLES, CORNERS))
    pairs = np.take(surface.faces, np.array(surface.neighbours) // 3)
    for what, edges in _singular_edges(surface, conditions).items():
        if len(edges):
            at_ends = np.isin(surface.corners, ends[edges])
            points = np.vstack([middles[edges], np.unique(corners[at_ends.ravel()], axis=0)])
            between = pairs[:, np.isin(surface.neighbours, edges).any(0)].T.tolist()
            faces = set(surface.faces[at_ends.any(1)].tolist())
            found.append(Singularity(what, points, faces, frozenset(map(tuple, between))))
    # At a cone's tip the normals of one face do not agree.
    keys = (surface.corners * (surface.faces.max() + 1) + surface.faces[:, None]).ravel()
    normals = surface.normals(CORNERS * 0.97 + 0.01).reshape(-1, 3)
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    if (tips := (normals * normals[first][group]).sum(1) < APEX).any():
        faces = set(np.repeat(surface.faces, 3)[tips].tolist())
        found.append(Singularity("a cone's tip", np.unique(corners[tips], axis=0), faces))
    return found


def _singular_edges(surface: BoundarySurface, conditions: FaceConditions) -> dict[str, Array]:
    """For each kind, its places in the flattened [triangle, edge]."""
    one, other = (np.concatenate(each) for each in (surface.neighbours, surface.neighbours[::-1]))
    apart = surface.faces[one // 3] != surface.faces[other // 3]
    one, other = one[apart], other[apart]
    own, next_to = surface.faces[one // 3], surface.faces[other // 3]
    point = surface.at(MIDDLES)[0].reshape(-1, 3)[one]
    n, m = surface.normals(MIDDLES).reshape(-1, 3)[[one, other]]
    ahead = surface.at(MIDDLES + 0.01 * (np.roll(CORNERS, -1, 0) - CORNERS))[0].reshape(-1, 3)
    into_face = np.cross(n, ahead[one] - point)
    rise = (into_face * m).sum(1) / norm(into_face, axis=1)  # over the other face's plane
    cosine = (n * m).sum(1)
    constrained = [each.region for each in conditions if each.constrained]
    clamped = [each.region for each in conditions if len(each.constrained) == 3]
    is_free = ~np.isin(own, constrained)
    both_free = is_free & ~np.isin(next_to, constrained)
    beside_clamp = is_free & np.isin(next_to, clamped)
    beside_mirror = is_free & ~both_free & ~beside_clamp
    loads = face_tractions(conditions, own, point, n), face_tractions(conditions, next_to, point, m)
    jumps = norm(loads[0] - loads[1], axis=1) > LOAD_STEP * np.maximum(*norm(loads, axis=2))
    return {
        SHARP_EDGE: one[(both_free & (rise > TANGENT)) | (beside_mirror & (cosine > TANGENT))],
        "a clamp's edge": one[beside_clamp],
        "a step in the load": one[both_free & (np.abs(rise) <= TANGENT) & (cosine > 0) & jumps],
    }
