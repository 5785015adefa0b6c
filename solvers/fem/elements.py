"""Hierarchical elements of any order, on a line, a triangle or a tetrahedron.

Each shape function belongs to a corner, an edge, a face or the inside, and vanishes on all others
that do not hold it. It is the product of those corners' barycentric coordinates and of Jacobi
polynomials in them, which keeps the matrix well conditioned (Beuchler and Schöberl 2006). Raising
the order only adds functions. Neighbours match if every element lists its corners in rising order.
"""

import functools
import itertools
import math
from typing import Any

import numpy as np
from skfem.element import ElementH1
from skfem.refdom import RefLine, RefTet, RefTri

from notchproof.meshes.geometry.curves import Array

_STEP = 1e-30  # of a complex step, whose imaginary part is a polynomial's slope to the last digit


class Hierarchical(ElementH1):  # type: ignore[misc]
    nodal_dofs = 1

    def __init__(self, order: int, dimension: int = 2) -> None:
        self.refdom, self.maxdeg = (RefLine, RefTri, RefTet)[dimension - 1], order
        whole = [range(dimension + 1)]
        edges = self.refdom.edges if dimension == 3 else []
        facets = self.refdom.facets if dimension > 1 else []
        # For each function, in scikit-fem's order: its corners, and its polynomials' degrees.
        self.modes = [
            (tuple(corners), degrees)
            for corners in (*([each] for each in whole[0]), *edges, *facets, *whole)
            for degrees in _degrees(order - len(corners), len(corners) - 1)
        ]
        self.edge_dofs = (order - 1) * bool(edges)
        self.facet_dofs = math.comb(order - 1, dimension - 1) * bool(facets)
        self.interior_dofs = math.comb(order - 1, dimension)
        self.dofnames = ["u"] * (1 + self.edge_dofs + self.facet_dofs + self.interior_dofs)
        self.doflocs = np.array([self.refdom.p.T[[*corners]].mean(0) for corners, _ in self.modes])
        self.orders = np.array([len(corners) + sum(degrees) for corners, degrees in self.modes])

    def shapes(self, local: Array) -> tuple[Array, Array]:
        """Values [point, function] and slopes [axis, point, function], at local [axis, point]."""
        nudged = local[:, None] + 1j * _STEP * np.eye(len(local))[..., None]
        weights = [1 - nudged.sum(0), *nudged]

        @functools.cache
        def product(corners: tuple[int, ...], degrees: tuple[int, ...]) -> Array:
            if not degrees:
                return np.asarray(weights[corners[0]])
            alpha = 2 * (len(degrees) + sum(degrees[:-1])) - 1
            factor = jacobi(corners, alpha)[degrees[-1]]
            return np.asarray(product(corners[:-1], degrees[:-1]) * factor)

        @functools.cache
        def jacobi(corners: tuple[int, ...], alpha: int) -> list[Array]:
            own, rest = weights[corners[-1]], sum(weights[each] for each in corners[:-1])
            return _jacobi(self.maxdeg - (alpha + 3) // 2, alpha, own, rest)

        found = np.stack([product(*mode) for mode in self.modes], -1)
        return np.ascontiguousarray(found[0].real), found.imag / _STEP

    def lbasis(self, X: Array, i: int) -> tuple[Array, Array]:
        values, slopes = self.shapes(X.reshape(len(X), -1))
        return values[:, i].reshape(X.shape[1:]), slopes[..., i].reshape(X.shape)

    @functools.cached_property
    def lattice(self) -> Array:
        """[axis, point]: evenly spaced, and as many as there are functions."""
        steps = itertools.product(range(self.maxdeg + 1), repeat=self.dim)
        return np.divide([each for each in steps if sum(each) <= self.maxdeg], self.maxdeg).T

    @functools.cached_property
    def interpolating(self) -> tuple[Array, Array]:
        """The matrix from coefficients to values on the lattice, and its inverse."""
        values = self.shapes(self.lattice)[0]
        return values, np.linalg.inv(values)


@functools.cache
def reference_element(order: int, dimension: int = 2) -> Any:
    return Hierarchical(order, dimension)


def _degrees(most: int, count: int) -> list[tuple[int, ...]]:
    """All that add up to no more than that, the lowest sums first."""
    every = itertools.product(range(most + 1), repeat=count)
    return sorted((each for each in every if sum(each) <= most), key=sum)


def _jacobi(most: int, alpha: int, own: Array, rest: Any) -> list[Array]:
    """own·tⁿ·Pₙ(x/t) with the weights α and 1, where x = own − rest and t = own + rest."""
    x, t = own - rest, own + rest
    found, squared = [own, own * ((alpha + 3) / 2 * x + (alpha - 1) / 2 * t)], t * t
    for n in range(2, most + 1):
        s = 2 * n + alpha + 1
        over = 2 * n * (n + alpha + 1) * (s - 2)
        a, b = (s - 1) * s * (s - 2) / over, (s - 1) * (alpha**2 - 1) / over
        c = 2 * (n + alpha - 1) * n * s / over
        found.append((a * x + b * t) * found[-1] - c * squared * found[-2])
    return found
