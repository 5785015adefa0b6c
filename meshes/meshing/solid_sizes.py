"""The sizes that a solid's elements should have, graded away from its tight curves."""

import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.boundary_surface import CENTRE, CORNERS, BoundarySurface
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.model.solid import Solid

REACH = 0.7  # of a size that is asked for at a point: about the element that holds the point
UNSEARCHED_TURN = 0.9  # radians, on a face where no stress is read, which need only be followed
LARGEST = 0.8  # of the part's middle dimension, so that an element still fits across it
# A first mesh is coarse, as its use is to find the peaks: its elements' turn in radians, and how
# fast their size grows with the distance.
TURN, GROWTH = 0.7, 0.8
# With more facets than this on its curved faces, a part starts coarser still, up to these.
USUAL_FACETS, MOST_TURN, MOST_GROWTH = 300, 1.3, 1.1
ROD_TURN = 0.8  # coarser facets round a rod leave gmsh no room for vertices inside it
MOST_LARGEST_FACETS = 1500  # on a part so long and thin that `LARGEST` would give more
_TRIANGLE_AREA = 3**0.5 / 4


@dataclass(frozen=True, eq=False)
class Sizes:
    """At each point the size holds out to its `reach`, and then grows with the distance."""

    points: Array
    sizes: Array
    reach: Array
    growth: float
    largest: float

    def plus(self, points: Array, sizes: Array) -> "Sizes":
        return replace(
            self,
            points=np.vstack([self.points, points]),
            sizes=np.append(self.sizes, sizes),
            reach=np.append(self.reach, REACH * sizes),
        )

    def finer(self, factor: float) -> "Sizes":
        return replace(self, sizes=factor * self.sizes, largest=factor * self.largest)

    def at(self, point: Any) -> float:
        squares = self._squares + self._doubled @ point + np.dot(point, point)
        away = np.maximum(np.sqrt(np.abs(squares)) - self.reach, 0)
        return float((self.sizes + self.growth * away).min(initial=self.largest))

    @functools.cached_property
    def _squares(self) -> Array:
        return np.asarray((self.points**2).sum(1))

    @functools.cached_property
    def _doubled(self) -> Array:
        return np.asfortranarray(-2 * self.points)


def first_sizes(solid: Solid, turn: float = TURN, growth: float = GROWTH) -> Sizes:
    """An element on a searched face spans `turn` radians of it, or more if it takes too many."""
    surface = solid.surface
    centres, bent = surface.at(CENTRE)[0][:, 0], np.flatnonzero(surface.curvatures > 0)
    reach = norm(surface.at(CORNERS)[0] - centres[:, None], axis=2).min(1)
    facets = float(surface.areas @ (surface.curvatures / TURN) ** 2) / _TRIANGLE_AREA
    coarser = max(facets / USUAL_FACETS, 1) ** 0.5
    is_searched = np.isin(surface.faces, solid.notches[WHOLE_PART].regions)
    turns = np.where(is_searched, turn, max(turn, UNSEARCHED_TURN)) * min(coarser, MOST_TURN / TURN)
    growth *= min(coarser, MOST_GROWTH / GROWTH)
    middle = float(np.median(np.diff(surface.box, axis=0)))
    largest = max(
        LARGEST * middle, (surface.areas.sum() / _TRIANGLE_AREA / MOST_LARGEST_FACETS) ** 0.5
    )
    most_turns = np.where(np.isin(surface.faces, _rods(surface)), ROD_TURN, MOST_TURN)
    sizes = np.minimum(turns, most_turns)[bent] / surface.curvatures[bent]
    found = Sizes(centres[bent], sizes, reach[bent], growth, largest)
    points = solid.singular_points
    return found.plus(points, np.array([min(found.at(each), largest / 3) for each in points]))


def _rods(surface: BoundarySurface) -> list[int]:
    """The convex faces that turn through about a half circle or more."""
    means = surface.normals(CENTRE)[:, 0].T * surface.areas
    resultants = norm([np.bincount(surface.faces, each) for each in means], axis=0)
    is_wrapped = resultants < 0.7 * np.bincount(surface.faces, surface.areas)
    return [face for face in surface.curved - surface.hollow if is_wrapped[face]]
