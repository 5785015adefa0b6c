"""The elements round a crack's front: a web of square rings that shrink toward it, swept along it.

A place in the tube is (φ, ξ, η): the front's angle, and how far it lies ahead of the front and
above the crack's plane, in the tube's radius there. Elements are straight in φ and ξ, so they
follow the front however thin they are.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.crack_front import EllipticalFront
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.cracked_solid import CrackedSolid

RADIUS_OVER_CLEARANCE = 0.4  # which leaves room for elements between the tube and a surface
RING = np.array([(-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0)])
SHRINK = 0.2  # from one ring to the next. About the best for a singular point (Gui and Babuška)
# The sectors keep the elements along the front from being much longer than its features. There are
# at least so many for each radian of φ, each radian that the normal turns, and each unit of ln r.
PER_ANGLE, PER_TURN, PER_WIDENING = 3.5, 3.0, 2.5
LONGEST_SECTOR = 3.5  # in the tube's radii
# K has a boundary layer at a free surface. The sectors are graded geometrically into it, down to
# this φ, or less if the tube's radius is under the second figure. So many span each unit of ln φ.
FIRST_SECTOR, USUAL_RADIUS, PER_GRADING = 0.02, 0.2, 1.25
MORE_SECTORS = 1.3  # the factor at each h-refinement


def swept(
    triangles: Array, start: Sequence[int], moves: Iterable[tuple[int, int]]
) -> Iterator[list[int]]:
    """Tetrahedra that fit together, from moving the triangles' corners on, one at a time.

    `start` is the vertex at which each corner begins. A move is a corner and its next vertex.
    """
    now = np.array(start)
    for corner, vertex in moves:
        for triangle in triangles[(triangles == corner).any(1)]:
            yield [*now[triangle], vertex]
        now[corner] = vertex


@dataclass(frozen=True)
class Tube:
    host: CrackedSolid
    refinement: int = 0  # steps of h-refinement: each adds a ring, and shortens the sectors

    @property
    def front(self) -> EllipticalFront:
        return self.host.front

    @property
    def rings(self) -> Array:
        """Their sizes, from the outside in."""
        return np.asarray(SHRINK ** np.arange(3 + self.refinement))

    def radius(self, phi: Array) -> Array:
        """A fraction of the least clearance, by a norm that keeps it smooth along the front."""
        x, z = np.moveaxis(self.front.at(phi), -1, 0)
        clearances = self.front.to_medial_axis(phi), *self.host.ligaments(x, z)
        return np.asarray(RADIUS_OVER_CLEARANCE * sum(each**-4.0 for each in clearances) ** -0.25)

    def in_plane(self, phi: Array, ahead: Array) -> Array:
        """[..., xz]"""
        offsets = (ahead * self.radius(phi))[..., None] * self.front.normal(phi)
        return np.asarray(self.front.at(phi) + offsets)

    @functools.cached_property
    def angles(self) -> Array:
        """Of the sections. They crowd where the front turns, and toward a free surface."""
        front = self.front
        phi = np.linspace(*front.angles, 2001)
        radii = self.radius(phi)
        sectors_per_radian = [
            np.full(len(phi), PER_ANGLE),
            PER_TURN * front.turning(phi),
            front.speed(phi) / (LONGEST_SECTOR * radii),
            PER_WIDENING * np.abs(np.gradient(np.log(radii), phi)),
        ]
        if not front.buried:
            first = FIRST_SECTOR * min(radii[0] / USUAL_RADIUS, 1) * 0.5**self.refinement
            sectors_per_radian.append(PER_GRADING / (phi + first))
        passed = np.cumsum(np.max(sectors_per_radian, 0)) * (phi[1] - phi[0])
        passed *= MORE_SECTORS**self.refinement
        steps = np.linspace(passed[0], passed[-1], math.ceil(passed[-1]) + 1)
        return np.asarray(np.interp(steps, passed, phi))

    @functools.cached_property
    def web(self) -> Array:
        """[corner, ξ or η]: the rings, and then the front."""
        return np.vstack([*(size * RING for size in self.rings), (0, 0)])

    @functools.cached_property
    def places(self) -> Array:
        """[vertex, φ, ξ or η], one section after another."""
        return np.array([(phi, *corner) for phi in self.angles for corner in self.web])

    def vertices(self, corner: int) -> Array:
        """Those of one corner of the web, along the front."""
        return np.arange(len(self.angles)) * len(self.web) + corner

    @functools.cached_property
    def elements(self) -> Array:
        count, inmost = len(self.web), len(self.web) - 6
        triangles = [(count - 1, inmost + n, inmost + n + 1) for n in range(4)]
        for ring, n in itertools.product(range(0, inmost, 5), range(4)):
            # Each trapezium is cut along its shorter diagonal, from the inner ring's corner.
            corner, middle = ring + n + 1 - n % 2, ring + n + n % 2
            triangles += [(corner, middle, corner + 5), (middle, middle + 5, corner + 5)]
        # Corners in the plane move first, so that the tube's facets fit the columns beside it.
        order = np.argsort(self.web[:, 1] > 0, kind="stable").tolist()
        moves = ((n, first + n) for first in self.vertices(0)[1:] for n in order)
        return np.array([*swept(np.array(triangles), range(count), moves)])
