"""Cuts an outline into panels. On each, the unknowns are a polynomial's values at Gauss's points.

A crack is one row of panels, whose unknown is the jump across it. On the panel at a tip that is √r
times a polynomial, as the true jump is.
"""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from notchproof.meshes.geometry.crack_front import CrackTip
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.meshing.sizing import Sizing, divide


@functools.cache
def gauss(count: int) -> tuple[Array, Array]:
    """On −1 to 1."""
    return legendre.leggauss(count)


@functools.cache
def to_powers(count: int) -> Array:
    """From a polynomial's values at Gauss's points to its coefficients, the highest first."""
    return np.linalg.inv(np.vander(gauss(count)[0]))


def lagrange(count: int, x: Array) -> Array:
    """[..., node]"""
    return np.asarray((np.vander(x.ravel(), count) @ to_powers(count)).reshape(*x.shape, count))


def stretched(w: Array, tips: Array) -> tuple[Array, Array]:
    """A panel's x, and dx/dw. Integrals run over w, in which a tip's √r is a straight line."""
    return w + tips * (1 - w * w) / 2, 1 - tips * w


def shapes(count: int, w: Array, tips: Array) -> Array:
    """[..., node]: each unknown's part of the density at w."""
    x, slope = stretched(w, tips)
    at_nodes = np.sqrt(1 - tips[..., None] * gauss(count)[0]) * np.where(tips, 2**0.5, 1)[..., None]
    return np.asarray(lagrange(count, x) * slope[..., None] / at_nodes)


@dataclass(frozen=True)
class Panels:
    count: int  # of nodes on each
    segments: Array  # [panel]
    spans: Array  # [panel, 2]: the u at which each starts and ends
    tips: Array  # [panel]: 1 if it ends at a tip, −1 if it starts at one, or else 0
    on_crack: Array  # [panel]
    # [panel, power]: each is a polynomial of its unknowns' degree, so that rigid motions are exact.
    # Its middle is kept apart, so that a small one far from the origin keeps its digits.
    powers: Array
    middles: Array

    @staticmethod
    def of(outline: Outline, tips: list[CrackTip], sizing: Sizing, count: int) -> "Panels":
        """Each panel's geometry is interpolated at `count` Chebyshev–Lobatto points."""
        second_faces = {max(tip.faces) for tip in tips}
        lobatto = -np.cos(np.linspace(0, np.pi, count))
        rows, points = [], []
        for index, segment in enumerate(outline.segments):
            if index in second_faces:
                continue
            ends = [any(tip.faces[side] == index for tip in tips) for side in (1, 0)]
            u = divide(segment.curve, sizing.along(segment.curve), 1 + sum(ends))
            marks = np.zeros(len(u) - 1)
            marks[0] -= ends[0]
            marks[-1] += ends[1]
            rows.append(np.broadcast_arrays(index, u[:-1], u[1:], marks, segment.is_crack_face))
            points.append(segment.curve.at(u[:-1, None] + np.outer(np.diff(u), lobatto + 1) / 2))
        segments, first, last, marks, on_crack = np.hstack(rows)
        z = np.vstack(points) @ [1, 1j]
        middles = (z[:, 0] + z[:, -1]) / 2
        powers = np.linalg.solve(np.vander(lobatto), (z - middles[:, None]).T).T
        spans = np.column_stack([first, last])
        return Panels(count, segments.astype(int), spans, marks, on_crack > 0, powers, middles)

    def holding(self, segment: int, u: Array) -> tuple[Array, Array]:
        """The panel of each point of a segment, and its x there."""
        own = np.flatnonzero(self.segments == segment)
        which = own[np.searchsorted(self.spans[own[1:], 0], u)]
        first, last = self.spans[which].T
        return which, 2 * (u - first) / (last - first) - 1

    def at(self, panels: Array, x: Array) -> tuple[Array, Array]:
        """The offsets from their middles, and dz/dx, at x [panel, point]."""
        z = slope = np.zeros((len(panels), x.shape[1]), complex)
        for power in self.powers[panels].T:
            z, slope = z * x + power[:, None], slope * x + z
        return z, slope

    @functools.cached_property
    def _at_nodes(self) -> tuple[Array, Array]:
        return self.at(np.arange(len(self.tips)), gauss(self.count)[0][None])

    @functools.cached_property
    def nodes(self) -> Array:
        """[panel, node]"""
        return np.asarray(self.middles[:, None] + self._at_nodes[0])

    @property
    def slopes(self) -> Array:
        return self._at_nodes[1]

    @functools.cached_property
    def normals(self) -> Array:
        """Out of the material, which on a crack is that beside its first face."""
        return np.asarray(-1j * self.slopes / np.abs(self.slopes))

    @functools.cached_property
    def lengths(self) -> Array:
        return np.asarray(np.abs(self.slopes) @ gauss(self.count)[1])

    @functools.cached_property
    def u(self) -> Array:
        """[panel, node]"""
        return np.asarray(self.spans[:, :1] + np.diff(self.spans) * (gauss(self.count)[0] + 1) / 2)
