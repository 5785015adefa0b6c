"""A quadratic correction to the linear displacement between two nodes of a straight edge.

A beam bends into a parabola. Linear elements miss that, and in a slender part their error is then
many times the usual one. So each element there takes a parabola from the nodes on both sides of it,
which adds no degrees of freedom. An arc gets none: on its chords, a rigid rotation is linear.
"""

from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array, Line
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.meshing.boundary_elements import Boundary


@dataclass(frozen=True)
class QuadraticCorrection:
    """On each element, ξ·(1 − ξ) times a weighted sum over four nodes is added to the line."""

    nodes: Array  # [element, 4]: the one before it, its own two, and the one after
    weights: Array

    @staticmethod
    def of(outline: Outline, boundary: Boundary) -> "QuadraticCorrection":
        """By divided differences: each element takes the mean curvature of its two ends."""
        nodes = boundary.elements[:, [0, 0, 1, 1]]
        weights = np.zeros(nodes.shape)
        for index, segment in enumerate(outline.segments):
            on = np.flatnonzero(boundary.element_segments == index)
            if len(on) < 2 or not isinstance(segment.curve, Line):
                continue
            nodes[on[1:], 0], nodes[on[:-1], 3] = nodes[on[:-1], 1], nodes[on[1:], 2]
            sizes = np.diff(boundary.spans[on])
            before, after = sizes[:-1], sizes[1:]
            # Half the second derivative, at each inner node.
            bends = np.hstack([1 / before, -1 / before - 1 / after, 1 / after]) / (before + after)
            weights[on[1:], :3] += bends
            weights[on[:-1], 1:] += bends
            weights[on[1:-1]] /= 2
            weights[on] *= -(sizes**2)
        return QuadraticCorrection(nodes, weights)

    def under(self, displacements: Array) -> Array:
        """[element, xy]"""
        return np.asarray((self.weights[..., None] * displacements[self.nodes]).sum(1))

    def coefficients(self, elements: slice) -> tuple[Array, Array]:
        """The nodes of some elements, and [node, element · shape]: what each has of their shape
        functions, which are 1, ξ and ξ·(1 − ξ)."""
        own = self.nodes[elements]
        nodes, rows = np.unique(own, return_inverse=True)
        rows, each = rows.reshape(own.shape), np.arange(len(own))
        coefficients = np.zeros((len(nodes), len(own), 3))
        coefficients[rows[:, 1], each, :2], coefficients[rows[:, 2], each, 1] = (1, -1), 1
        np.add.at(coefficients[..., 2], (rows, each[:, None]), self.weights[elements])
        return nodes, coefficients.reshape(len(nodes), -1)
