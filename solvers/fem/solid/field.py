"""A solid's displacements at two sets of orders, and the peaks that are read from them."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.solid import Solid
from notchproof.meshes.model.solid_regions import Roles
from notchproof.solvers.estimation.estimate import Place, Reading
from notchproof.solvers.fem.dual_weighted_residual import SMOOTH, still_to_come
from notchproof.solvers.fem.solid.surface import Surface
from notchproof.solvers.fem.solid.system import Equations
from notchproof.solvers.stress.section_stress import FAINT
from notchproof.solvers.stress.tensors import Measure, von_mises

COARSE, FINE = 4, 16  # steps along a side, of the search and of its close-up
CLOSE = 0.93  # a side gets a close-up if it might reach this share of the peak
NEAR = 0.4  # the gap counts within this share of a cell's size from the peak
# The geometry and the close-up's spacing are the same at both orders, so no gap shows their error.
# The bar holds this share of the accuracy that the mesh was made for.
UNSEEN = 0.1
# A side that spans much of an arc ripples about it, which moves its stress by up to this share,
# times the fourth power of its turn in radians. That is twice a torus's worst error in slope.
RIPPLE = 0.005


@dataclass(frozen=True, eq=False)
class Spot:
    """The greatest of one measure, and where its error comes from."""

    value: float
    scale: float  # what `accuracy` is a share of
    unseen: float  # the share of that which no gap shows
    point: Array  # in the part that is modelled
    normal: Array
    mirrored: bool  # whether it lies in a mirror image of that
    size: float  # of the cell there
    doubts: Array  # [side]: by how much the peak may be off, going by that side's two values
    sent: Array  # [cell]: what its error can do to the peak
    ripples: Array  # [side]: what its geometry adds to its doubt, if it is as high as the peak

    @property
    def error(self) -> float:
        return float(max(self.doubts.max(), self.sent.sum()))


@dataclass(frozen=True, eq=False)
class SolidField:
    """It stands in for a NotchStress, as far as a quantity asks only for the `greatest`."""

    equations: Equations[Roles]
    best: Array
    rough: Array
    solver: Callable[[Array], Array] | None
    accuracy: float
    found: dict[Measure, Spot] = field(default_factory=dict)

    @property
    def body(self) -> Solid:
        return self.equations.roles.solid

    @functools.cached_property
    def singular_cells(self) -> Array:
        """[cell]: whether it touches a place where the stress has no limit."""
        space, roles = self.equations.space, self.equations.roles
        corners = np.zeros(space.flat.nvertices, bool)
        for faces in {pair for each in roles.singular for pair in each.between}:
            one, other = (space.side_nodes[space.mesh.side_faces == face, :3] for face in faces)
            corners[np.intersect1d(one, other)] = True
        return np.asarray(corners[space.cell_nodes[:, :4]].any(1))

    def without_factors(self) -> "SolidField":
        """They take most of the memory. No further peak can then be given its bar."""
        return replace(self, equations=replace(self.equations), solver=None)

    def surface(self, sides: Array, steps: int) -> Surface:
        own = self.equations
        return Surface(own.space, own.roles, own.poisson, sides, steps)

    def sides_on(self, faces: list[int]) -> Array:
        return np.flatnonzero(np.isin(self.equations.space.mesh.side_faces, faces))

    @functools.cached_property
    def _search(self) -> tuple[Surface, Array, Array]:
        surface = self.surface(self.sides_on(self.equations.roles.searched), COARSE)
        return surface, surface.stresses(self.best), surface.stresses(self.rough)

    def searched(self, measure: Measure) -> tuple[Surface, Array, Array]:
        """The searched sides, and [side, point] the best value and its gap from the rough one."""
        surface, *stresses = self._search
        best, rough = (surface.measured(each, measure)[0] for each in stresses)
        return surface, best, np.abs(best - rough)

    @functools.cached_property
    def magnitude(self) -> float:
        return float(self.searched(von_mises)[1].max())

    def greatest(self, measure: Measure, faint: float = 0.0) -> Reading:
        spot = self.spot(measure, faint)
        place, error = self.place(spot.point, spot.mirrored), spot.error + spot.unseen * spot.scale
        return Reading(spot.value, error, spot.scale, place, spot.size / 4)

    def place(self, point: Array, mirrored: bool) -> Place:
        flipped = np.arange(3) == np.argmin(self.body.mirrors) if mirrored else False
        return Place(tuple(np.where(flipped, -point, point).tolist()), None)

    def spot(self, measure: Measure, faint: float = 0.0) -> Spot:
        if measure not in self.found:
            self.found[measure] = self._find(measure, faint or FAINT)
        return self.found[measure]

    def _find(self, measure: Measure, faint: float) -> Spot:
        space, (coarse, values, gaps) = self.equations.space, self.searched(measure)
        top = values.max()
        close = (values + gaps).max(1) >= top - (1 - CLOSE) * abs(top)
        surface = self.surface(coarse.sides[close], FINE)
        stresses = surface.stresses(self.best)
        values, signs = surface.measured(stresses, measure)
        rough = surface.measured(surface.stresses(self.rough), measure)[0]
        at = side, point = np.unravel_index(values.argmax(), values.shape)
        cell, gaps = space.side_cells[surface.sides[side]], np.abs(values - rough)
        ripples = np.zeros(len(space.side_cells))
        ripples[surface.sides] = RIPPLE * surface.turns**4 * abs(values[at])
        gaps += ripples[surface.sides, None]
        ripples[surface.sides] *= values.max(1) + ripples[surface.sides] >= 0.985 * values[at]
        # The gap at the peak alone would vanish wherever the two solutions happen to cross.
        near = norm(surface.points - surface.points[at], axis=2) <= NEAR * space.sizes[cell]
        # Elsewhere half of it may hide a higher peak, as each order about halves the error.
        doubts = np.zeros(len(space.side_cells))
        doubts[surface.sides] = np.where(near, gaps, values + gaps / 2 - values[at]).max(1).clip(0)
        sizes, directions = np.linalg.eigh(stresses[at])
        pull = surface.dual_load(int(side), int(point), directions[:, np.abs(sizes).argmax()])
        value = float(values[at])
        return Spot(
            value,
            self.magnitude if abs(value) < faint * self.magnitude else abs(value),
            UNSEEN * min(self.accuracy, 5e-3),
            surface.points[at],
            surface.normals[at],
            bool(signs[at] < 0),
            float(space.sizes[cell]),
            doubts,
            self._sent(pull, cell),
            ripples,
        )

    def _sent(self, pull: Array, cell: int) -> Array:
        """By the dual-weighted residual. The cells at the peak are left to its own gap."""
        own = self.equations
        assert self.solver
        work = own.work(self.best - self.rough, self.solver(pull) * (own.spare == 0)[:, None])
        weights = np.where(self.singular_cells, 2 * np.vectorize(still_to_come)(own.orders), SMOOTH)
        return np.asarray(np.abs(work) * weights * ~own.space.around(np.array([cell])))
