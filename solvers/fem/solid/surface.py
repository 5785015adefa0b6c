"""The stress on a solid's surface, recovered on a lattice of points on each facet."""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import lattice
from notchproof.meshes.model.boundary_conditions import face_tractions
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.fem.formulations import as_matrices
from notchproof.solvers.fem.solid.space import TRIANGLE, SolidSpace
from notchproof.solvers.fem.solid.system import Equations
from notchproof.solvers.stress.tensors import Measure, Tensor

SHARP = np.cos(np.radians(5))  # at a slighter edge, the stress across it falls only within a grain
ASYMMETRY = 1e-2  # of the tensor on an edge: what the error in the mesh's normals can explain


@functools.cache
def _functions(steps: int) -> tuple[Array, Array]:
    return TRIANGLE.shapes(lattice(steps)[0].T)  # type: ignore[no-any-return]


def _outer(one: Array, other: Array) -> Array:
    return np.asarray(one[..., :, None] * other[..., None, :])


@dataclass(frozen=True, eq=False)
class FacetLattice:
    """Arrays are [facet, point, ...]."""

    equations: Equations[Solid]
    facets: Array
    steps: int

    @property
    def space(self) -> SolidSpace:
        return self.equations.space

    def _gather(self, field: Array) -> Array:
        return np.asarray(field[self.space.facet_nodes[self.facets]])

    @property
    def faces(self) -> Array:
        """[facet]"""
        return np.asarray(self.space.topology.mesh.facet_regions[self.facets])

    @functools.cached_property
    def points(self) -> Array:
        return np.asarray(_functions(self.steps)[0] @ self._gather(self.space.nodes))

    @functools.cached_property
    def _frame(self) -> tuple[Array, Array]:
        """Outward normals, and the gradients [local axis, ...] of the lattice's coordinates."""
        a, b = _functions(self.steps)[1][:, None] @ self._gather(self.space.nodes)
        areas = norm(normals := np.cross(a, b), axis=2, keepdims=True).clip(1e-300)
        normals /= areas
        gradients = np.array([np.cross(b, normals), np.cross(normals, a)]) / areas
        return normals * self.space.outward[self.facets, None, None], gradients

    @property
    def normals(self) -> Array:
        return self._frame[0]

    @functools.cached_property
    def kinks(self) -> Array:
        """[facet]: the widest angle between its normal and a neighbour's on the same face, in the
        middle half of their edge."""
        weights = np.column_stack([local := lattice(self.steps)[0], 1 - local.sum(1)])
        on_edge = (weights.min(1) < 1e-9) & (weights.max(1) < 0.8)
        keys = self.shared.reshape(len(self.facets), -1)[:, on_edge] * (self.faces.max() + 1)
        groups = np.unique((keys + self.faces[:, None]).ravel(), return_inverse=True)[1]
        normals = self.normals[:, on_edge].reshape(-1, 3)
        means = np.array([np.bincount(groups, each) / np.bincount(groups) for each in normals.T]).T
        return np.asarray(2 * norm(normals - means[groups], axis=1).reshape(keys.shape).max(1))

    @functools.cached_property
    def turns(self) -> Array:
        """[facet]: the widest angle between two of its corners' normals."""
        corners = self.normals[:, (lattice(self.steps)[0] % 1 == 0).all(1)]
        return np.asarray(np.arccos((corners @ corners.mT).min((1, 2)).clip(-1, 1)))

    @functools.cached_property
    def curvatures(self) -> Array:
        """[facet]: about the greatest, between its corners and the middles of its edges."""
        some = np.flatnonzero((2 * lattice(self.steps)[0] % 1 == 0).all(1))
        one, other = some[np.array(np.triu_indices(len(some), 1))]
        turns, spans = (norm(e[:, one] - e[:, other], axis=2) for e in (self.normals, self.points))
        return np.asarray((turns / spans).max(1))

    @functools.cached_property
    def _tractions(self) -> Array:
        conditions = self.equations.model.body.boundary_conditions
        return face_tractions(conditions, self.faces, self.points, self.normals)

    @functools.cached_property
    def shared(self) -> Array:
        """A number for each point, which is the same in all the facets that hold it."""
        local = np.rint(lattice(self.steps)[0] * self.steps).astype(np.uint64)
        weights = np.column_stack([self.steps - local.sum(1), local]).astype(np.uint64)
        tags = np.random.default_rng(0).integers(
            2**63, size=len(self.space.topology.points), dtype=np.uint64
        )
        keys = tags[self.space.facet_nodes[self.facets, :3]] @ weights.T
        return np.unique(keys.ravel(), return_inverse=True)[1]

    def _mean(self, values: Array) -> Array:
        """Over the facets that share each point."""
        flat, counts = values.reshape(len(self.shared), -1), np.bincount(self.shared)
        means = np.array([np.bincount(self.shared, each) / counts for each in flat.T]).T
        return np.asarray(means[self.shared].reshape(values.shape))

    def stresses(self, displacements: Array) -> Array:
        """[facet, point, 3, 3]. Where a face is constrained, its reaction is left out."""
        slopes = _functions(self.steps)[1][:, None] @ self._gather(displacements)
        known = _outer(self._frame[1], slopes).sum(0)
        stresses = self.equations.formulation.surface_stress(-self.normals, known, self._tractions)[
            0
        ]
        return self._on_edges(as_matrices(self._mean(stresses)))

    def _on_edges(self, stresses: Array) -> Array:
        """Where two faces meet at an angle, their loads and the strain along the edge fix it."""
        found, nu = stresses.reshape(-1, 3, 3), self.equations.model.material.poisson
        normals, tractions = self.normals.reshape(-1, 3), self._tractions.reshape(-1, 3)
        first = np.unique(self.shared, return_index=True)[1][self.shared]
        faces = self.faces.repeat(self.points.shape[1])
        is_sharp = np.abs((normals * normals[first]).sum(1)) < SHARP
        other = np.flatnonzero(is_sharp & (faces != faces[first]))
        frames = np.stack([normals[first[other]], normals[other]], 1)
        along = np.cross(*frames.swapaxes(0, 1))
        along /= norm(along, axis=1, keepdims=True)
        loads = np.stack([tractions[first[other]], tractions[other]], 1)
        inverse = np.linalg.inv(np.concatenate([frames, along[:, None]], 1))
        shears = (loads @ along[..., None]).mT @ inverse[..., :2].mT
        edge = inverse @ np.concatenate([loads, shears], 1)
        # Loads that no one tensor can carry, as a pressure beside a free face, leave it unfixed.
        fits = norm(edge - edge.mT, axis=(1, 2)) <= ASYMMETRY * norm(edge, axis=(1, 2))
        stretch = (1 + nu) * np.einsum("pi,pij,pj->p", along, found[other], along)
        stretch -= nu * np.einsum("pii->p", found[other])
        edge += _outer(along, along) * (stretch + nu * np.einsum("pii->p", edge))[:, None, None]
        which = np.full(len(normals), -1)
        which[self.shared[other[fits]]] = np.flatnonzero(fits)
        on_edge = which[self.shared] >= 0
        found[on_edge] = edge[which[self.shared[on_edge]]]
        return found.reshape(stresses.shape)

    def measured(self, stresses: Array, measure: Measure) -> tuple[Array, Array]:
        """The greater of a point's value and its mirror image's, and the points that have it."""
        n = -self.normals
        t = np.cross(n, np.eye(3)[np.abs(n).argmin(2)])
        t /= norm(t, axis=2, keepdims=True)
        frame = np.stack([t, np.cross(n, t), n], 2)
        parts = (frame @ stresses @ frame.mT)[..., [0, 1, 0, 2, 0, 1], [0, 1, 1, 2, 2, 2]]
        own, mirrors = measure(Tensor(*np.moveaxis(parts, 2, 0))), self.equations.model.body.mirrors
        if min(mirrors) >= 0:
            return own, self.points
        image = measure(Tensor(*np.moveaxis(-parts, 2, 0)))
        is_reflected = (image > own * (1 + 1e-12))[..., None] & (np.arange(3) == np.argmin(mirrors))
        return np.maximum(own, image), np.where(is_reflected, -self.points, self.points)

    def dual_load(self, facet: int, point: int, direction: Array) -> Array:
        """[node, xyz]: the forces whose work is the mean strain that way, round one point."""
        local, n = lattice(self.steps)[0], self.normals[facet]
        weights = np.exp(-((local - local[point]) ** 2).sum(1) / 0.5)
        along = direction - n * (n @ direction)[:, None]
        rates = (self._frame[1][:, facet] * along).sum(2) * weights / weights.sum()
        loads = np.zeros(self.space.nodes.shape)
        on_nodes = np.einsum("apn,ap,pk->nk", _functions(self.steps)[1], rates, along)
        loads[self.space.facet_nodes[self.facets[facet]]] = on_nodes
        return loads
