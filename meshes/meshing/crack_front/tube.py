"""The cells round a crack's front: a web of square rings that shrink toward it, swept along it.

A place in the tube is (φ, ξ, η): the front's angle, and how far it lies ahead of the front and
above the crack's plane, in the tube's radius there. Cells are straight in φ and ξ, so they follow
the front however thin they are.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.crack_front.plate import CrackedPlate

RING = np.array([(-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0)])
SHRINK = 0.2  # from one ring to the next. About the best for a singular point (Gui and Babuška)


def pitched(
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
    plate: CrackedPlate
    level: int = 0  # each one more adds a ring, and shortens the sectors

    @property
    def rings(self) -> Array:
        """Their sizes, from the outside in."""
        return np.asarray(SHRINK ** np.arange(3 + self.level))

    def radius(self, phi: Array) -> Array:
        """It keeps clear of the ellipse's middle, of the back face and of the plate's edge."""
        plate, (x, z) = self.plate, np.moveaxis(self.plate.front(phi), -1, 0)
        inward = min(plate.half_length, 1 / plate.half_length) * plate.speed(phi)
        rooms = inward, plate.back - np.abs(z), plate.half_width - x
        return np.asarray(0.4 * sum(each**-4.0 for each in rooms) ** -0.25)

    def in_plane(self, phi: Array, ahead: Array) -> Array:
        """[..., xz]"""
        offsets = (ahead * self.radius(phi))[..., None] * self.plate.normal(phi)
        return np.asarray(self.plate.front(phi) + offsets)

    @functools.cached_property
    def angles(self) -> Array:
        """Of the sections. They crowd where the front turns, and toward a free surface."""
        plate, phi = self.plate, np.linspace(*self.plate.angles, 2001)
        radii = self.radius(phi)
        wanted = [
            np.full(len(phi), 3.5),
            3.0 * plate.turning(phi),
            plate.speed(phi) / (3.5 * radii),
            2.5 * np.abs(np.gradient(np.log(radii), phi)),
        ]
        if not plate.buried:
            wanted.append(1.25 / (phi + 0.02 * min(radii[0] / 0.2, 1) * 0.5**self.level))
        passed = np.cumsum(np.max(wanted, 0)) * (phi[1] - phi[0]) * 1.3**self.level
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
    def cells(self) -> Array:
        count, inmost = len(self.web), len(self.web) - 6
        triangles = [(count - 1, inmost + n, inmost + n + 1) for n in range(4)]
        for ring, n in itertools.product(range(0, inmost, 5), range(4)):
            # Each trapezium is cut along its shorter diagonal, from the inner ring's corner.
            corner, middle = ring + n + 1 - n % 2, ring + n + n % 2
            triangles += [(corner, middle, corner + 5), (middle, middle + 5, corner + 5)]
        # Corners in the plane move first, so that the tube's sides fit the columns beside it.
        order = np.argsort(self.web[:, 1] > 0, kind="stable").tolist()
        moves = ((n, first + n) for first in self.vertices(0)[1:] for n in order)
        return np.array([*pitched(np.array(triangles), range(count), moves)])
