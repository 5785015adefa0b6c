"""The stress on a solid's surface, from its load and the displacements in the surface alone."""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.boundary_surface import lattice
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.solid_regions import Roles
from notchproof.solvers.fem.solid.space import SIDE, Space
from notchproof.solvers.stress.tensors import Measure, Tensor

SHARP = np.cos(np.radians(5))  # at a slighter edge, the stress across it falls only within a grain


@functools.cache
def _functions(steps: int) -> tuple[Array, Array]:
    return SIDE.shapes(lattice(steps)[0].T)  # type: ignore[no-any-return]


def _outer(one: Array, other: Array) -> Array:
    return np.asarray(one[..., :, None] * other[..., None, :])


@dataclass(frozen=True, eq=False)
class Surface:
    """A lattice of points on some sides. Arrays are [side, point, ...]."""

    space: Space
    roles: Roles
    poisson: float
    sides: Array
    steps: int

    def _gather(self, field: Array) -> Array:
        return np.asarray(field[self.space.side_nodes[self.sides]])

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
        return normals * self.space.outward[self.sides, None, None], gradients

    @property
    def normals(self) -> Array:
        return self._frame[0]

    @property
    def turns(self) -> Array:
        """[side]: the widest angle between two of its corners' normals."""
        corners = self.normals[:, (lattice(self.steps)[0] % 1 == 0).all(1)]
        return np.asarray(np.arccos((corners @ corners.mT).min((1, 2)).clip(-1, 1)))

    @functools.cached_property
    def _tractions(self) -> Array:
        faces = self.space.mesh.side_faces[self.sides]
        return self.roles.tractions(faces, self.points, self.normals)

    @functools.cached_property
    def _shared(self) -> Array:
        """A number for each point, which is the same in all the sides that hold it."""
        local = np.rint(lattice(self.steps)[0] * self.steps).astype(np.uint64)
        weights = np.column_stack([self.steps - local.sum(1), local]).astype(np.uint64)
        tags = np.random.default_rng(0).integers(
            2**63, size=self.space.flat.nvertices, dtype=np.uint64
        )
        keys = tags[self.space.side_nodes[self.sides, :3]] @ weights.T
        return np.unique(keys.ravel(), return_inverse=True)[1]

    def _mean(self, values: Array) -> Array:
        """Over the sides that share each point."""
        flat, counts = values.reshape(len(self._shared), -1), np.bincount(self._shared)
        means = np.array([np.bincount(self._shared, each) / counts for each in flat.T]).T
        return np.asarray(means[self._shared].reshape(values.shape))

    def stresses(self, displacements: Array) -> Array:
        """[side, point, 3, 3]. Where a face is held, its reaction is left out."""
        n, nu, p = self.normals, self.poisson, self._tractions
        moved = _functions(self.steps)[1][:, None] @ self._gather(displacements)
        flat = np.eye(3) - _outer(n, n)
        strains = flat @ _outer(moved, self._frame[1]).sum(0)
        strains = (strains + strains.mT) / 2
        pressing = (p * n).sum(2)[..., None, None]
        spread = np.einsum("spii->sp", strains)[..., None, None] / (1 + nu) + pressing
        found = strains / (1 + nu) + nu / (1 - nu) * spread * flat
        found += _outer(p, n) + _outer(n, p) - pressing * _outer(n, n)
        return self._on_edges(self._mean(found), self._mean(strains))

    def _on_edges(self, stresses: Array, strains: Array) -> Array:
        """Where two faces meet at an angle, their loads and the strain along the edge fix it."""
        found, strains = stresses.reshape(-1, 3, 3), strains.reshape(-1, 3, 3)
        normals, tractions = self.normals.reshape(-1, 3), self._tractions.reshape(-1, 3)
        first = np.unique(self._shared, return_index=True)[1][self._shared]
        other = np.flatnonzero(np.abs((normals * normals[first]).sum(1)) < SHARP)
        frames = np.stack([normals[first[other]], normals[other]], 1)
        along = np.cross(*frames.swapaxes(0, 1))
        along /= norm(along, axis=1, keepdims=True)
        loads = np.stack([tractions[first[other]], tractions[other]], 1)
        inverse = np.linalg.inv(np.concatenate([frames, along[:, None]], 1))
        edge = inverse @ np.concatenate(
            [loads, (loads @ along[..., None]).mT @ inverse[..., :2].mT], 1
        )
        # Loads that no one tensor can carry, as a pressure beside a free face, leave it unfixed.
        fits = norm(edge - edge.mT, axis=(1, 2)) <= 1e-2 * norm(edge, axis=(1, 2))
        stretch = np.einsum("pi,pij,pj->p", along, strains[other], along)
        edge += (
            _outer(along, along)
            * (stretch + self.poisson * np.einsum("pii->p", edge))[:, None, None]
        )
        which = np.full(len(normals), -1)
        which[self._shared[other[fits]]] = np.flatnonzero(fits)
        on_edge = which[self._shared] >= 0
        found[on_edge] = edge[which[self._shared[on_edge]]]
        return found.reshape(stresses.shape)

    def measured(self, stresses: Array, measure: Measure) -> tuple[Array, Array]:
        """The greater of a point's and its mirror image's, and −1 where that is the image's."""
        n = -self.normals
        t = np.cross(n, np.eye(3)[np.abs(n).argmin(2)])
        t /= norm(t, axis=2, keepdims=True)
        frame = np.stack([t, np.cross(n, t), n], 2)
        parts = (frame @ stresses @ frame.mT)[..., [0, 1, 0, 2, 0, 1], [0, 1, 1, 2, 2, 2]]
        signs = np.array([1, -1] if min(self.roles.solid.mirrors) < 0 else [1])
        found = np.array([measure(Tensor(*np.moveaxis(each * parts, 2, 0))) for each in signs])
        return found.max(0), signs[(found * [[[1 + 1e-12]], [[1]]][: len(signs)]).argmax(0)]

    def dual_load(self, side: int, point: int, direction: Array) -> Array:
        """[node, xyz]: the forces whose work is the mean strain that way, round one point."""
        local, n = lattice(self.steps)[0], self.normals[side]
        weights = np.exp(-((local - local[point]) ** 2).sum(1) / 0.5)
        along = direction - n * (n @ direction)[:, None]
        rates = (self._frame[1][:, side] * along).sum(2) * weights / weights.sum()
        loads = np.zeros(self.space.nodes.shape)
        on_nodes = np.einsum("apn,ap,pk->nk", _functions(self.steps)[1], rates, along)
        loads[self.space.side_nodes[self.sides[side]]] = on_nodes
        return loads
