"""A solid's equations: its cells' stiffness, its loads and its supports. Young's modulus is 1."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.boundary_surface import triangle_rule
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.rigid_body import unresisted
from notchproof.meshes.model.solid import Loading
from notchproof.meshes.specimens.cad.statics import rigid_motions
from notchproof.solvers.fem.multifrontal import cholesky, entries_needed
from notchproof.solvers.fem.solid.dissection import dissect
from notchproof.solvers.fem.solid.space import CELL, GEOMETRY, SIDE, Space, cell_rule

Acting = TypeVar("Acting", bound=Loading)


def cell_matrix(space: Space, cell: int, used: Array, poisson: float) -> Array:
    """[node × xyz, node × xyz] of the `used` functions: what scikit-fem's form gives."""
    order = int(CELL.orders[used].max())
    weights, slopes = cell_rule(max(order + 1, 4) if space.is_curved[cell] else order)
    columns = (space.geometry[cell] @ _mapping_slopes(len(weights))).reshape(3, 3, -1)
    a, b, c = columns.transpose(1, 0, 2)
    # The rows of the Jacobian's adjugate.
    rows = np.array(
        [
            u[[1, 2, 0]] * v[[2, 0, 1]] - u[[2, 0, 1]] * v[[1, 2, 0]]
            for u, v in ((b, c), (c, a), (a, b))
        ]
    )
    rows *= np.sqrt(weights / np.abs((a * rows[0]).sum(0)))
    applied = np.einsum("naq,akq->nkq", slopes[used], rows).reshape(-1, len(weights))
    count, shear = len(applied) // 3, 0.5 / (1 + poisson)
    products = (applied @ applied.T).reshape(count, 3, count, 3)
    matrix = 2 * poisson / (1 - 2 * poisson) * products + products.transpose(0, 3, 2, 1)
    trace = products[:, 0, :, 0] + products[:, 1, :, 1] + products[:, 2, :, 2]
    for axis in range(3):
        matrix[:, axis, :, axis] += trace
    return np.asarray(shear * matrix.reshape(3 * count, -1))


@functools.cache
def _mapping_slopes(points: int) -> Array:
    return np.reshape(cell_rule(round(points ** (1 / 3)))[1][GEOMETRY], (GEOMETRY.sum(), -1))


@dataclass(frozen=True, eq=False)
class Equations(Generic[Acting]):
    """With each cell up to its order. Those of one order less are a part of them."""

    space: Space
    roles: Acting
    poisson: float
    orders: Array  # [cell]

    @functools.cached_property
    def spare(self) -> Array:
        """[node]: by how much every order could fall, with it still in use. Below 0 it is not."""
        return np.asarray(self.space.limits(self.orders) - self.space.orders)

    @functools.cached_property
    def _used(self) -> Array:
        return np.flatnonzero(self.spare >= 0)

    @functools.cached_property
    def _cell_unknowns(self) -> Array:
        """[cell, unknown], padded with one more, which is held."""
        numbers = np.full(len(self.spare), count := len(self._used))
        numbers[self._used] = np.arange(count)
        own = numbers[self.space.cell_nodes]
        own = np.take_along_axis(own, np.argsort(own == count, kind="stable"), 1)
        own = own[:, : (own < count).sum(1).max()]
        unknowns: Array = np.minimum(3 * own[..., None] + np.arange(3), 3 * count)
        return unknowns.reshape(len(own), -1)

    @functools.cached_property
    def _patches(self) -> Array:
        return dissect(self.space.centres, self.space.sizes, self.orders, self.space.flat.f2t)

    @functools.cached_property
    def matrices(self) -> list[Array]:
        used = self.spare[self.space.cell_nodes] >= 0
        return [cell_matrix(self.space, *each, self.poisson) for each in enumerate(used)]

    def unknowns(self, less: int = 0) -> int:
        return 3 * int((self.spare >= less).sum())

    @property
    def bytes_needed(self) -> float:
        rows = 3.0 * (self.spare[self.space.cell_nodes] >= 0).sum(1)
        factors = entries_needed(self._cell_unknowns, self._patches, self._held(0))
        return 8 * (factors + float(rows @ rows))

    def _held(self, less: int) -> Array:
        return np.append((self._supports | (self.spare < less)[:, None])[self._used], True)

    def solver(self, less: int = 0) -> Callable[[Array], Array]:
        """Gives what turns loads [node, xyz] into displacements, at that many orders less."""
        held = self._held(less)
        solve = cholesky(self.matrices.__getitem__, self._cell_unknowns, self._patches, held)

        def displacements(loads: Array) -> Array:
            found = np.zeros(loads.shape)
            found[self._used] = solve(np.append(loads[self._used], 0))[:-1].reshape(-1, 3)
            return found

        return displacements

    def work(self, one: Array, other: Array) -> Array:
        """[cell]: of the stress of one field of displacements on the other's strain."""
        fields = (np.append(each[self._used], 0)[self._cell_unknowns] for each in (one, other))
        triples = zip(self.matrices, *fields, strict=True)
        return np.array([a[: len(matrix)] @ matrix @ b[: len(matrix)] for matrix, a, b in triples])

    @functools.cached_property
    def _on_supports(self) -> Array:
        held, space = np.zeros(self.space.nodes.shape, bool), self.space
        for face, axes in self.roles.held.items():
            held[space.side_nodes[space.mesh.side_faces == face].reshape(-1, 1), axes] = True
        return held

    @functools.cached_property
    def _free_motions(self) -> Array:
        """[corner × xyz, motion]"""
        corners = self.space.flat.p.T
        motions = rigid_motions(corners - corners.mean(0)).reshape(-1, 6)
        return unresisted(motions, self._on_supports[: len(corners)].ravel())

    @functools.cached_property
    def _supports(self) -> Array:
        """[node, xyz]: with a pin for each rigid motion that they allow.

        A curved cell below the geometry's order resists a turn a little, and the pins carry that.
        So they go among large cells, where a force at a point raises next to no stress.
        """
        space, room = self.space, np.full(self.space.flat.nvertices, np.inf)
        np.minimum.at(room, space.cell_nodes[:, :4], space.sizes[:, None])
        held, free = self._on_supports.copy(), self._free_motions * room.repeat(3)[:, None] ** 2
        for _ in range(free.shape[1]):
            held.ravel()[place := int(np.abs(free[:, 0]).argmax())] = True
            free = free[:, 1:] - np.outer(free[:, 0], free[place, 1:] / free[place, 0])
        return held

    @functools.cached_property
    def loads(self) -> Array:
        space, (local, weights) = self.space, triangle_rule(8)
        on = np.isin(space.mesh.side_faces, [*self.roles.loads])
        values, slopes = SIDE.shapes(local.T)
        nodes = space.nodes[numbers := space.side_nodes[on]]
        points, normals = values @ nodes, np.cross(*(slopes[:, None] @ nodes))
        areas = norm(normals, axis=2, keepdims=True)
        normals *= space.outward[on, None, None] / areas
        tractions = self.roles.tractions(space.mesh.side_faces[on], points, normals)
        areas = areas * weights[:, None]
        # What rounding leaves out of balance is spread over the loads. Else it would fall on a pin.
        corners = space.flat.p.T
        at_corners = rigid_motions(corners - corners.mean(0)).reshape(-1, 6)
        blends = np.linalg.lstsq(at_corners, self._free_motions)[0]
        free = rigid_motions(points - corners.mean(0)) @ blends
        mass = np.einsum("spk,spkm,spkn->mn", areas + 0 * points, free, free)
        tractions -= free @ np.linalg.solve(mass, np.einsum("spk,spkm->m", areas * tractions, free))
        loads = np.zeros(space.nodes.shape)
        np.add.at(loads, numbers, values.T @ (tractions * areas))
        return loads
