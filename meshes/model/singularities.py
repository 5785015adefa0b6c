"""Finds a solid's singular edges and points, and the zones round them."""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy  # which loads each of its parts on first use
from numpy.linalg import norm

from notchproof.meshes.geometry.boundary_surface import CORNERS, MIDDLES, BoundarySurface
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.zones import LOAD_STEP, ZONE_FRACTION, Zone
from notchproof.meshes.model.boundary_conditions import FaceConditions, face_tractions

SHARP_EDGE, CLAMP_EDGE, CONE_TIP = "a sharp re-entrant edge", "a clamp's edge", "a cone's tip"
TANGENT = math.sin(math.radians(1))  # faces that meet at less are tangent, to the mesh's accuracy
APEX = math.cos(math.radians(25))  # normals of one face that differ by more meet at a cone's tip
LEAST_STEP = 0.05  # of the greater traction. A smaller jump is the mesh's error in the normals
POINTS_ON_SIDE = 65  # by which the distance from an edge is measured


@dataclass(frozen=True, eq=False)
class SingularZone:
    """Round one edge or point at which the stress has no limit."""

    what: str
    lines: Array  # [side, point, xyz]
    faces: frozenset[int]  # that touch it
    radius: float

    @property
    def points(self) -> Array:
        """A few, as far apart as the surface's triangles."""
        return self.lines[:, :: POINTS_ON_SIDE // 2].reshape(-1, 3)

    @functools.cached_property
    def _tree(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(self.lines.reshape(-1, 3))

    def beside(self, point: Array, size: float) -> Zone:
        """For a message: the zone round its nearest point, which is rounded in the user's unit to
        about a thousandth of the part's `size`."""
        nearest = self._tree.data[self._tree.query(point)[1]]
        rounded = (nearest * size).round(3 - math.floor(math.log10(size))) / size
        return Zone(self.what, tuple(rounded), self.radius, 0.0)

    def is_within(self, distance: float, points: Array) -> Array:
        """[...] for points [..., xyz]. Any point on the edge itself is."""
        gap = norm(np.diff(self.lines, axis=1), axis=2).max(initial=0)
        reach = math.hypot(distance, 0.6 * gap)
        return np.asarray(self._tree.query(points, distance_upper_bound=reach)[0] < reach)


def find_zones(
    surface: BoundarySurface, conditions: FaceConditions, radius: float | None
) -> list[SingularZone]:
    """One for each kind, between each two faces. The default radius is a tenth of the narrower."""
    width_of = functools.cache(surface.width_of)
    found = []
    for what, lines, meeting, corners in _singular_places(surface, conditions):
        # A sliver that is healed is no measure of the part.
        widths = [width for face in meeting if (width := width_of(face)) > surface.tolerance]
        usual = ZONE_FRACTION * min(widths, default=surface.tolerance)
        faces = frozenset(surface.faces[np.isin(surface.corners, corners).any(1)].tolist())
        found.append(SingularZone(what, lines, faces, radius or usual))
    return found


def _singular_places(
    surface: BoundarySurface, conditions: FaceConditions
) -> Iterator[tuple[str, Array, list[int], Array]]:
    """Each one's kind, its lines, the faces that meet there, and its corners' numbers."""
    ends = np.stack([surface.corners, np.roll(surface.corners, -1, 1)], 2).reshape(-1, 2)
    (one, other), pairs = surface.rims, np.sort(surface.faces[np.transpose(surface.rims) // 3])
    for what, is_singular in _singular_edges(surface, conditions).items():
        for pair in np.unique(pairs[is_singular], axis=0):
            sides = np.unique(np.minimum(one, other)[is_singular & (pairs == pair).all(1)])
            yield what, surface.along_sides(sides, POINTS_ON_SIDE), pair.tolist(), ends[sides]
    # At a cone's tip the normals of one face do not agree.
    keys = (surface.corners * (surface.faces.max() + 1) + surface.faces[:, None]).ravel()
    normals = surface.normals(CORNERS * 0.97 + 0.01).reshape(-1, 3)
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    at_tip = ((normals * normals[first][group]).sum(1) < APEX) & (surface.curvatures > 0).repeat(3)
    for side in np.unique(first[group[at_tip]]):
        tip = surface.along_sides(side[None], 2)[:, :1]
        yield CONE_TIP, tip, [int(surface.faces[side // 3])], ends[side, :1]


def _singular_edges(surface: BoundarySurface, conditions: FaceConditions) -> dict[str, Array]:
    """For each kind, which of the surface's `rims` are such."""
    one, other = surface.rims
    own, next_to = surface.faces[one // 3], surface.faces[other // 3]
    point = surface.at(MIDDLES)[0].reshape(-1, 3)[one]
    n, m = surface.normals(MIDDLES).reshape(-1, 3)[[one, other]]
    ahead = surface.at(MIDDLES + 0.01 * (np.roll(CORNERS, -1, 0) - CORNERS))[0].reshape(-1, 3)
    into_face = np.cross(n, ahead[one] - point)
    rise = (into_face * m).sum(1) / norm(into_face, axis=1)  # over the other face's plane
    cosine = (n * m).sum(1)
    constrained = [each.region for each in conditions if each.constrained]
    clamped = [each.region for each in conditions if len(each.constrained) == 3]
    pinned = [each.region for each in conditions if each.traction and any(each.traction.bearing)]
    is_free = ~np.isin(own, constrained)
    both_free = is_free & ~np.isin(next_to, constrained)
    beside_clamp = is_free & np.isin(next_to, clamped)
    beside_mirror = is_free & ~both_free & ~beside_clamp
    loads = face_tractions(conditions, own, point, n), face_tractions(conditions, next_to, point, m)
    sizes = np.maximum(*norm(loads, axis=2))
    jumps = norm(loads[0] - loads[1], axis=1) > LEAST_STEP * sizes
    # Where a pin's pressure ends, it is 0 on both sides.
    jumps &= np.isin(own, pinned).astype(int) + np.isin(next_to, pinned) < 2
    return {
        SHARP_EDGE: (both_free & (rise > TANGENT)) | (beside_mirror & (cosine > TANGENT)),
        CLAMP_EDGE: beside_clamp,
        LOAD_STEP: both_free & (np.abs(rise) <= TANGENT) & (cosine > 0) & jumps,
    }
