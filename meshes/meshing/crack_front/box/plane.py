"""Triangles over the crack's plane: on the tube's roof, inside the tube, and outside it."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array, Point
from notchproof.meshes.meshing.crack_front.tube import Tube
from notchproof.meshes.meshing.gmsh_session import with_gmsh
from notchproof.meshes.meshing.solid_sizes import Sizes

# Beside the tube, a triangle is as long as a sector, within these multiples of the tube's radius.
# So it fits both the tube's length and its width.
SHORTEST, LONGEST = 1.3, 2.5
FINER = 0.8  # the factor on the sizes at each h-refinement


@dataclass(frozen=True, eq=False)
class Plane:
    """Its first corners are the roof's: behind the front, over it and ahead, section by section."""

    tube: Tube
    points: Array  # [corner, xz]
    sizes: Array
    triangles: Array

    @property
    def roofed(self) -> int:
        return 3 * len(self.tube.angles)


def plane_of(tube: Tube, box: Array) -> Plane:
    """The roof is a structured strip. gmsh fills the crack's face and the ligament beside it."""
    roof = tube.in_plane(tube.angles[:, None], np.array([-1.0, 0, 1]))
    radii, (width, _, depth) = tube.radius(tube.angles), box
    spans = norm(np.gradient(roof[:, 1], axis=0), axis=1).clip(SHORTEST * radii, LONGEST * radii)
    finer = FINER**tube.refinement
    sizes = Sizes(roof[:, 1], finer * spans, radii, finer, np.inf)
    # The corners of the crack's face and of the ligament, beside those on the tube.
    face: list[Point] = [(0, 0)]
    ligament: list[Point] = [(0, depth), (width, depth), (width, 0)]
    if tube.front.buried:
        face, ligament = [], [*ligament[:2], (width, -depth), (0, -depth)]
    points, triangles = roof.reshape(-1, 2), _roof(len(roof))
    for side, others in ((0, face), (2, ligament)):
        rim = 3 * np.arange(len(roof)) + side
        added, own = with_gmsh(functools.partial(_filled, roof[:, side], others, sizes))
        numbers = np.append(rim, len(points) + np.arange(len(added) - len(rim)))
        points = np.vstack([points, added[len(rim) :]])
        triangles = triangles + numbers[own].tolist()
    # A corner between two facets that lie on one smooth curve would be flat.
    for one, other in sorted({(a, b) for t in triangles for a in t for b in t if a + 3 < b}):
        if other < roof.size // 2 and one % 3 == other % 3 == 0:
            points = np.vstack([points, points[[one, other]].mean(0)])
            triangles = _split(triangles, one, other, len(points) - 1)
    return Plane(tube, points, np.array([*map(sizes.at, points)]), np.array(triangles))


def _roof(sections: int) -> list[list[int]]:
    """As the tube's elements cut it."""
    firsts = (3 * section + side for section in range(sections - 1) for side in (0, 1))
    return [each for n in firsts for each in ([n, n + 1, n + 3], [n + 1, n + 3, n + 4])]


def _split(triangles: list[list[int]], one: int, other: int, middle: int) -> list[list[int]]:
    return [
        [middle if corner == end else corner for corner in triangle]
        for triangle in triangles
        for end in ((one, other) if {one, other} <= {*triangle} else (None,))
    ]


def _filled(
    rim: Array, corners: list[tuple[float, float]], sizes: Sizes, gmsh: Any, _: object
) -> tuple[Array, Array]:
    """Points and triangles of a polygon. The rim's points come first, and none is added to it."""
    geo = gmsh.model.geo
    points = [geo.addPoint(x, z, 0) for x, z in (*rim, *corners)]
    lines = [*map(geo.addLine, points, [*points[1:], points[0]])]
    for line in lines[: len(rim) - 1]:
        geo.mesh.setTransfiniteCurve(line, 2)
    geo.addPlaneSurface([geo.addCurveLoop(lines)])
    geo.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)
    gmsh.model.mesh.setSizeCallback(lambda _, __, x, z, *___: sizes.at(np.array([x, z])))
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(tags)
    triangles = np.searchsorted(tags[order], gmsh.model.mesh.getElementsByType(2)[1])
    return np.reshape(coordinates, (-1, 3))[order, :2], triangles.reshape(-1, 3)
