"""A solid's equations: its elements' stiffness, its loads and its constraints."""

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
from notchproof.solvers.fem.solid.space import (
    GEOMETRY,
    TETRAHEDRON,
    TRIANGLE,
    SolidSpace,
    tetrahedron_rule,
)
from notchproof.solvers.interface.progress import tell
from notchproof.solvers.interface.request import Limits

MEMORY_OVERHEAD = 0.4e9  # bytes, of Python, the libraries and the mesh


def element_matrix(space: SolidSpace, element: int, used: Array, poisson: float) -> Array:
    """[node × xyz, node × xyz] of the `used` functions: what scikit-fem's form gives."""
    order = int(TETRAHEDRON.orders[used].max())
    weights, slopes = tetrahedron_rule(max(order + 1, 4) if space.is_curved[element] else order)
    columns = (space.geometry[element] @ _mapping_slopes(len(weights))).reshape(3, 3, -1)
    a, b, c = columns.transpose(1, 0, 2)
    pairs = (b, c), (c, a), (a, b)  # their cross products are the rows of the Jacobian's adjugate
    rows = np.array([u[[1, 2, 0]] * v[[2, 0, 1]] - u[[2, 0, 1]] * v[[1, 2, 0]] for u, v in pairs])
    rows *= np.sqrt(weights / np.abs((a * rows[0]).sum(0)))
    gradients = np.einsum("naq,akq->nkq", slopes[used], rows).reshape(-1, len(weights))
    count, shear = len(gradients) // 3, 0.5 / (1 + poisson)
    products = (gradients @ gradients.T).reshape(count, 3, count, 3)
    matrix = 2 * poisson / (1 - 2 * poisson) * products + products.transpose(0, 3, 2, 1)
    trace = products[:, 0, :, 0] + products[:, 1, :, 1] + products[:, 2, :, 2]
    for axis in range(3):
        matrix[:, axis, :, axis] += trace
    return np.asarray(shear * matrix.reshape(3 * count, -1))


@functools.cache
def _mapping_slopes(points: int) -> Array:
    return np.reshape(tetrahedron_rule(round(points ** (1 / 3)))[1][GEOMETRY], (GEOMETRY.sum(), -1))


def memory_available(limits: Limits) -> float:
    """In bytes. Ask before the first solve, which takes some of it."""
    return float(min(1e9 * limits.max_memory, usable_memory().available + MEMORY_OVERHEAD))


@dataclass(frozen=True, eq=False)
class Equations(Generic[BodyKind]):
    """With each element up to its own order. Those of one order less are a part of them."""

    model: Model[BodyKind]
    space: SolidSpace
    orders: Array  # [element]

    @functools.cached_property
    def formulation(self) -> Formulation:
        return formulation_of(self.model)

    @functools.cached_property
    def spare(self) -> Array:
        """[node]: by how much every order could fall, with it still in use. Below 0 it is not."""
        highest = np.zeros(len(self.space.nodes), int)
        for order in np.unique(self.orders):
            highest[self.space.element_nodes[self.orders == order]] = order
        return np.asarray(highest - self.space.orders)

    @functools.cached_property
    def _used(self) -> Array:
        return np.flatnonzero(self.spare >= 0)

    @functools.cached_property
    def _element_dofs(self) -> Array:
        """[element, dof], padded with one more, which is constrained."""
        numbers = np.full(len(self.spare), count := len(self._used))
        numbers[self._used] = np.arange(count)
        own = numbers[self.space.element_nodes]
        own = np.take_along_axis(own, np.argsort(own == count, kind="stable"), 1)
        own = own[:, : (own < count).sum(1).max()]
        dofs: Array = np.minimum(3 * own[..., None] + np.arange(3), 3 * count)
        return dofs.reshape(len(own), -1)

    @functools.cached_property
    def _patches(self) -> Array:
        return dissect(self.space.topology, self.orders)

    @functools.cached_property
    def matrices(self) -> list[Array]:
        used, poisson = self.spare[self.space.element_nodes] >= 0, self.model.material.poisson
        return [element_matrix(self.space, *each, poisson) for each in enumerate(used)]

    @property
    def dofs(self) -> int:
        return 3 * len(self._used)

    def memory_shortage(self, available: float, limits: Limits) -> str:
        """Why they will not fit, found before they are factorised. Nothing if they will."""
        rows = 3.0 * (self.spare[self.space.element_nodes] >= 0).sum(1)
        factors = entries_needed(self._element_dofs, self._patches, self._left_out(0))
        if (needed := 8 * (factors + float(rows @ rows)) + MEMORY_OVERHEAD) <= available:
            return ""
        is_ours = available == 1e9 * limits.max_memory
        limit = "max_memory, which the config can raise," if is_ours else "the memory that is free"
        return (
            f"a solve of {self.dofs:,} degrees of freedom would need {needed / 1e9:.2g} GB, and "
            f"{limit} is {available / 1e9:.2g} GB. A looser accuracy needs less"
        )

    def _left_out(self, less: int) -> Array:
        return np.append((self._with_pins | (self.spare < less)[:, None])[self._used], True)

    def solver(self, less: int = 0) -> Callable[[Array], Array]:
        """Gives what turns loads [node, xyz] into displacements, at that many orders less."""
        solve = cholesky(
            self.matrices.__getitem__, self._element_dofs, self._patches, self._left_out(less)
        )

        def displacements(loads: Array) -> Array:
            found = np.zeros(loads.shape)
            found[self._used] = solve(np.append(loads[self._used], 0))[:-1].reshape(-1, 3)
            return found

        return displacements

    def announce(self) -> None:
        tell(f"solving {self.dofs:,} degrees of freedom, up to order {self.orders.max()}")

    def energy_products(self, one: Array, other: Array) -> Array:
        """[element]: the work of the stress of one field of displacements on the other's strain."""
        fields = (np.append(each[self._used], 0)[self._element_dofs] for each in (one, other))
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

        A curved element below the geometry's order resists a rotation a little, and the pins carry
        that. So they go among large elements, where a force at a point raises next to no stress.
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
