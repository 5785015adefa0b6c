"""Solves a solid's equations by preconditioned conjugate gradients (Hestenes and Stiefel 1952).

In a hierarchical basis the low orders are a part of the equations. They are solved directly, and
carry the loads across the whole body. Block Jacobi takes the higher orders, which act only nearby
(Mandel 1990). So the number of iterations hardly grows with the mesh.
"""

import functools
import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.solid.block_jacobi import BlockJacobi
from notchproof.solvers.fem.solid.stiffness import Stiffness, stored_bytes
from notchproof.solvers.fem.solid.system import Equations
from notchproof.threads import in_threads

COARSE_ORDER = 2
# The higher orders of a flat or a slender element are far from independent, and would take hundreds
# of iterations. At each of these aspect ratios, one more of them is solved directly.
ASPECT_RATIOS = 5, 8, 11, 14, 17, 20
STAGE = 3  # an iterate is given each time that the residual has fallen by this factor
ROUGH_STAGES = 3  # after so many in single precision, the residual is worked out afresh
EXACT = 1e-11  # of the solution's energy norm: a residual that is only rounding
MOST_ITERATIONS = 120  # in one stage, which usually takes about 10
FIELDS = 10  # of displacements on all nodes: about so many are held at once
BYTES_PER_DOF = 400  # for the iteration's vectors, and to set up the blocks


class SlowIterations(ArithmeticError):
    """The preconditioner does not suit the equations, as in a nearly incompressible material."""


class CoarseLevel:
    """The low orders of a mesh's equations. It serves whatever orders those have later."""

    def __init__(self, equations: Equations[Any], extra: int = 0) -> None:
        """With `extra` orders, it is also made as exact as it can be."""
        slender = np.searchsorted(ASPECT_RATIOS, equations.space.aspect_ratios)
        orders = np.minimum(COARSE_ORDER + extra + slender, equations.orders)
        self.equations = replace(equations, orders=orders, is_isoparametric=bool(extra))
        self.extra = extra

    @functools.cached_property
    def solve(self) -> Callable[[Array], Array]:
        return self.equations.factorised(is_rough=not self.extra)

    def bytes_needed(self, equations: Equations[Any]) -> float:
        """For the whole solve."""
        stiffness = stored_bytes(equations.space, equations.highest_orders)
        fields = FIELDS * equations.space.nodes.nbytes
        return (
            self.equations.bytes_to_factorise + stiffness + fields + BYTES_PER_DOF * equations.dofs
        )


class TwoLevelSolver:
    """Its own vectors are [xyz, node], of the nodes in use and a last one that stays at 0."""

    def __init__(self, equations: Equations[Any], coarse: CoarseLevel) -> None:
        self.equations, self.direct, self.iterations = equations, coarse.solve, 0
        space, poisson = equations.space, equations.model.material.poisson
        self.stiffness = Stiffness(space, equations.element_numbers, poisson)
        self.is_free = np.ascontiguousarray(equations.is_free.T)
        self.coarse_nodes = equations.numbers[coarse.equations.used]
        is_fine = self.is_free.copy()
        is_fine[:, self.coarse_nodes] = False
        self.jacobi = BlockJacobi(space, equations.element_numbers, is_fine, poisson)

    def iterates(self, loads: Array, start: Array | None = None) -> Iterator[Array]:
        """Ever better displacements, one for each stage, without end. The first is the start, which
        is the coarse solution by default. All are [node, xyz], like `loads`."""
        forces = self._packed(loads)
        moved = (
            self._with_coarse(0 * forces, self._on_coarse(forces))
            if start is None
            else self._packed(start)
        )
        direction, last_square = np.zeros(forces.shape), np.inf
        for stage in itertools.count():
            yield self._unpacked(moved)
            if stage % ROUGH_STAGES == 0:
                residual = (forces - self.stiffness(moved)) * self.is_free
                correction = self._preconditioned(residual)
                square = float(np.vdot(residual, correction))
            target = max(square / STAGE**2, EXACT**2 * abs(np.vdot(forces, moved)))
            most = self.iterations + MOST_ITERATIONS
            while not square <= target:
                if self.iterations == most:
                    raise SlowIterations
                direction *= square / last_square
                direction += correction
                response = self.stiffness(direction, is_rough=True) * self.is_free
                step, last_square = square / np.vdot(direction, response), square
                moved += step * direction
                residual -= step * response
                correction = self._preconditioned(residual)
                square = float(np.vdot(residual, correction))
                self.iterations += 1

    def energy_products(self, one: Array, other: Array) -> Array:
        """[element], of two displacements [node, xyz]."""
        return self.stiffness.energy_products(self._packed(one), self._packed(other))

    def _preconditioned(self, residual: Array) -> Array:
        parts: list[Callable[[Array], Array]] = [self.jacobi, self._on_coarse]
        fine, coarse = in_threads(lambda part: part(residual), parts)
        return self._with_coarse(fine, coarse)

    def _on_coarse(self, residual: Array) -> Array:
        return self.direct(residual[:, self.coarse_nodes].T).T

    def _with_coarse(self, fine: Array, coarse: Array) -> Array:
        fine[:, self.coarse_nodes] = coarse
        fine[:, -1] = 0  # where those fall that these equations lack
        return fine

    def _packed(self, field: Array) -> Array:
        return np.asarray(np.pad(field[self.equations.used].T, ((0, 0), (0, 1))) * self.is_free)

    def _unpacked(self, vector: Array) -> Array:
        field = np.zeros(self.equations.space.nodes.shape)
        field[self.equations.used] = vector.T[:-1]
        return field
