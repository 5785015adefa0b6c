"""A solid's equations: its degrees of freedom, loads and constraints, and their direct solve."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic

import numpy as np
from numpy.linalg import norm

from notchproof.memory import usable_memory
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import triangle_rule
from notchproof.meshes.model.boundary_conditions import FaceConditions, face_tractions
from notchproof.meshes.model.model import BodyKind, Model
from notchproof.meshes.model.rigid_body import rigid_body_pins, rigid_motions, unresisted
from notchproof.solvers.fem.dissection import dissect
from notchproof.solvers.fem.formulations import Formulation, formulation_of
from notchproof.solvers.fem.multifrontal import cholesky, entries_needed
from notchproof.solvers.fem.solid.space import MAX_ORDER, TETRAHEDRON, TRIANGLE, SolidSpace
from notchproof.solvers.fem.solid.stiffness import element_matrices
from notchproof.solvers.interface.progress import tell
from notchproof.solvers.interface.request import Limits

MEMORY_OVERHEAD = 0.4e9  # bytes, of Python, the libraries and the mesh


def memory_available(limits: Limits) -> float:
    """In bytes. Ask before the first solve, which takes some of it."""
    return float(min(1e9 * limits.max_memory, usable_memory().available + MEMORY_OVERHEAD))


@dataclass(frozen=True, eq=False)
class Equations(Generic[BodyKind]):
    """With each element up to its own order. Those of one order less are a part of them."""

    model: Model[BodyKind]
    space: SolidSpace
    orders: Array  # [element]
    # Whether the geometry's functions are in use at any order. Without them a curved element
    # resists a rotation a little, and along a shaft that leaks a percent of the load.
    is_isoparametric: bool = False

    @functools.cached_property
    def formulation(self) -> Formulation:
        return formulation_of(self.model)

    @functools.cached_property
    def spare(self) -> Array:
        """[node]: by how much every order could fall, with it still in use. Below 0 it is not."""
        highest = np.zeros(len(self.space.nodes), int)
        for order in np.unique(self.orders):
            highest[self.space.element_nodes[self.orders == order]] = order
        spare: Array = highest - self.space.orders
        if self.is_isoparametric:
            spare[self.space.is_geometric] = MAX_ORDER
        return spare

    @functools.cached_property
    def used(self) -> Array:
        return np.flatnonzero(self.spare >= 0)

    @functools.cached_property
    def numbers(self) -> Array:
        """[node]: its place among those in use. All others share one more, which is constrained."""
        numbers = np.full(len(self.spare), len(self.used))
        numbers[self.used] = np.arange(len(self.used))
        return numbers

    @functools.cached_property
    def element_numbers(self) -> Array:
        return np.asarray(self.numbers[self.space.element_nodes])

    @property
    def highest_orders(self) -> Array:
        """[element]: of its functions, some of which it shares with a neighbour of higher order."""
        return np.asarray((TETRAHEDRON.orders * (self.element_numbers < len(self.used))).max(1))

    @functools.cached_property
    def is_free(self) -> Array:
        """[number, xyz]"""
        return np.pad(~self._with_pins[self.used], ((0, 1), (0, 0)))

    @functools.cached_property
    def _element_dofs(self) -> Array:
        """[element, dof], padded with one more, which is constrained."""
        own, count = self.element_numbers, len(self.used)
        own = np.take_along_axis(own, np.argsort(own == count, kind="stable"), 1)
        own = own[:, : (own < count).sum(1).max()]
        dofs: Array = np.minimum(3 * own[..., None] + np.arange(3), 3 * count)
        return dofs.reshape(len(own), -1)

    @functools.cached_property
    def _patches(self) -> Array:
        return dissect(self.space.topology, self.orders)

    @functools.cached_property
    def matrices(self) -> list[Array]:
        used = self.element_numbers < len(self.used)
        return element_matrices(self.space, used, self.model.material.poisson)

    @property
    def dofs(self) -> int:
        return 3 * len(self.used)

    @functools.cached_property
    def bytes_to_factorise(self) -> float:
        rows = 3.0 * (self.element_numbers < len(self.used)).sum(1)
        factors = entries_needed(self._element_dofs, self._patches, self._left_out(0))
        return 8 * (factors + float(rows @ rows))

    def memory_shortage(self, needed: float, available: float, limits: Limits) -> str:
        """Why a solve that needs so many bytes will not fit. Nothing if it will."""
        if (needed := needed + MEMORY_OVERHEAD) <= available:
            return ""
        is_ours = available == 1e9 * limits.max_memory
        limit = "max_memory, which the config can raise," if is_ours else "the memory that is free"
        return (
            f"a solve of {self.dofs:,} degrees of freedom would need {needed / 1e9:.2g} GB, and "
            f"{limit} is {available / 1e9:.2g} GB. A looser accuracy needs less"
        )

    def _left_out(self, less: int) -> Array:
        return np.append((self._with_pins | (self.spare < less)[:, None])[self.used], True)

    def factorised(self, less: int = 0, is_rough: bool = False) -> Callable[[Array], Array]:
        """Gives what turns loads into displacements, at that many orders less. Both are
        [node in use, xyz]."""
        matrices, left_out = self.matrices.__getitem__, self._left_out(less)
        solve = cholesky(matrices, self._element_dofs, self._patches, left_out, is_rough)
        return lambda loads: solve(np.append(loads, 0))[:-1].reshape(-1, 3)

    def solver(self, less: int = 0) -> Callable[[Array], Array]:
        """The same, on all nodes."""
        solve = self.factorised(less)

        def displacements(loads: Array) -> Array:
            found = np.zeros(loads.shape)
            found[self.used] = solve(loads[self.used])
            return found

        return displacements

    def announce(self) -> None:
        tell(f"solving {self.dofs:,} degrees of freedom, up to order {self.orders.max()}")

    def energy_products(self, one: Array, other: Array) -> Array:
        """[element]: the work of the stress of one field of displacements on the other's strain."""
        fields = (np.append(each[self.used], 0)[self._element_dofs] for each in (one, other))
        triples = zip(self.matrices, *fields, strict=True)
        return np.array([a[: len(matrix)] @ matrix @ b[: len(matrix)] for matrix, a, b in triples])

    @functools.cached_property
    def _constrained(self) -> Array:
        return self.space.constrained(self.model.body, self.formulation)

    def _free_motions(self, points: Array) -> Array:
        """[..., xyz, motion]: the rigid motions that the constraints allow, at those points."""
        vertices = self.space.topology.points
        motions = rigid_motions(vertices - vertices.mean(0))[self._constrained[: len(vertices)]]
        return np.asarray(rigid_motions(points - vertices.mean(0)) @ unresisted(motions))

    @functools.cached_property
    def _with_pins(self) -> Array:
        """[node, xyz]: the constraints, and a pin for each rigid motion that they allow.

        They go among large elements, where any force that is left on them raises next to no stress.
        """
        topology, constrained = self.space.topology, self._constrained.copy()
        sizes = np.full(len(topology.points), np.inf)
        np.minimum.at(sizes, topology.vertices, topology.sizes[:, None])
        free = np.vstack([*self._free_motions(topology.points)])
        constrained.ravel()[rigid_body_pins(free, sizes.repeat(3) ** 2)] = True
        return constrained

    def load_vector(self, conditions: FaceConditions) -> Array:
        """[node, xyz]: the consistent loads of the tractions."""
        space, (local, weights) = self.space, triangle_rule(8)
        facets = space.topology.facets_of(*(each.region for each in conditions if each.traction))
        values, slopes = TRIANGLE.shapes(local.T)
        nodes = space.nodes[numbers := space.facet_nodes[facets]]
        points, normals = values @ nodes, np.cross(*(slopes[:, None] @ nodes))
        areas = norm(normals, axis=2, keepdims=True)
        normals *= space.outward[facets, None, None] / areas
        tractions = face_tractions(
            conditions, space.topology.mesh.facet_regions[facets], points, normals
        )
        areas = areas * weights[:, None]
        # What rounding leaves out of balance is spread over the loads. Else it would fall on a pin.
        free = self._free_motions(points)
        mass = np.einsum("spk,spkm,spkn->mn", areas + 0 * points, free, free)
        tractions -= free @ np.linalg.solve(mass, np.einsum("spk,spkm->m", areas * tractions, free))
        loads = np.zeros(space.nodes.shape)
        np.add.at(loads, numbers, values.T @ (tractions * areas))
        return loads
