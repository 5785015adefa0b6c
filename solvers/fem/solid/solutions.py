"""A solid's displacements at two sets of orders, one a part of the other."""

import itertools
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.fem.dual_weighted_residual import error_contributions
from notchproof.solvers.fem.solid.surface import FacetLattice
from notchproof.solvers.fem.solid.system import Equations
from notchproof.solvers.fem.solid.two_level import CoarseLevel, TwoLevelSolver
from notchproof.solvers.stress.notch_stress import UNLOADED

WATCHED = 0.85  # of a notch's greatest stress: the facets on which the iterations are judged
LOWER_SLACK = 2.0  # on the tolerance of the lower-order solution, which only shows an error
DUAL_STAGES = 2  # a dual solution only weights the error indicators
MOST_STAGES = 16  # by then, all that still changes is rounding
GAUGE_STEPS = 6  # of the lattice on which the stress is watched


class Solutions:
    """`best`, `lower` and `earlier` are [node, xyz]. The last is the iterate before `best`, and its
    difference from that counts as the algebraic error."""

    best: Array
    lower: Array

    def __init__(
        self,
        equations: Equations[Solid],
        coarse: CoarseLevel,
        notches: Collection[str],
        tolerance: float,
        before: "Solutions | None" = None,
    ) -> None:
        """Iterates until no stress on the part or on those notches changes by more than `tolerance`
        times the greatest there. `before` is the last step, if it had the same mesh."""
        self.equations, self.topology = equations, equations.space.topology
        self.element_orders, self.singular_vertices = (
            equations.orders,
            _singular_vertices(equations),
        )
        self._notches = WHOLE_PART, *notches
        loads = equations.load_vector(equations.model.body.boundary_conditions)
        solver = TwoLevelSolver(replace(equations, orders=equations.orders - 1), coarse)
        start = before.lower if before else None
        _, self.lower = self._settled(solver.iterates(loads, start), LOWER_SLACK * tolerance)
        del solver
        self._solver: TwoLevelSolver | None = TwoLevelSolver(equations, coarse)
        start = before.best if before else self.lower
        self._iterates = self._solver.iterates(loads, start)
        self.earlier, self.best = self._settled(self._iterates, tolerance)
        self._dual_weighted: dict[tuple[float, ...], Array] = {}

    def iterate_further(self) -> None:
        self.earlier, self.best = itertools.islice(self._iterates, 2)

    def dual_weighted(self, element: int, direction: Array, loads: Array) -> Array:
        """[element]: the indicators for a peak of stress that way, whose dual has those loads.

        Peaks in one element, as a notch's and the whole part's often are, share them.
        """
        if (key := (element, *np.abs(direction).round(1))) not in self._dual_weighted:
            at_peak = self.topology.vertices[element]
            self._dual_weighted[key] = error_contributions(self, loads, at_peak)
        return self._dual_weighted[key]

    def _settled(self, iterates: Iterator[Array], tolerance: float) -> tuple[Array, Array]:
        """The last two. The first stage mends the start's roughest error, and tells little."""
        earlier = last = next(itertools.islice(iterates, 1, None))
        gauge, scales = self._gauge(last)
        stresses = gauge.stresses(last)
        for iterate in itertools.islice(iterates, MOST_STAGES):
            earlier, last, before, stresses = last, iterate, stresses, gauge.stresses(iterate)
            if (norm(stresses - before, axis=(2, 3)).max(1) <= tolerance * scales).all():
                break
        return earlier, last

    def _gauge(self, displacements: Array) -> tuple[FacetLattice, Array]:
        """On each notch's most stressed facets, and for each of those that notch's greatest."""
        topology, notches = self.topology, self.equations.model.body.notches
        facets = topology.facets_of(*notches[WHOLE_PART].regions)
        is_regular = ~np.isin(topology.mesh.facets[facets], self.singular_vertices).any(1)
        coarse = FacetLattice(self.equations, facets[is_regular | ~is_regular.any()], 2)
        sizes = norm(coarse.stresses(displacements), axis=(2, 3)).max(1)
        scales = np.full(len(sizes), np.inf)
        for name in self._notches:
            own = np.isin(coarse.faces, notches[name].regions)
            greatest = sizes[own].max(initial=UNLOADED * sizes.max())
            own &= sizes >= WATCHED * greatest
            scales[own] = scales[own].clip(max=greatest)
        is_watched = np.isfinite(scales)
        gauge = FacetLattice(self.equations, coarse.facets[is_watched], GAUGE_STEPS)
        return gauge, scales[is_watched]

    def release_solver(self) -> None:
        """It takes most of the memory. Any further peak then has only its local error."""
        self.equations, self._solver, self._iterates = replace(self.equations), None, iter(())

    def residual_work(self, dual_loads: Array) -> Array:
        if not self._solver:
            return np.zeros(len(self.element_orders))
        dual = next(itertools.islice(self._solver.iterates(dual_loads), DUAL_STAGES, None))
        surplus = dual * (self.equations.spare == 0)[:, None]
        return self._solver.energy_products(self.best - self.lower, surplus)


def _singular_vertices(equations: Equations[Solid]) -> Array:
    solid, topology = equations.model.body, equations.space.topology
    found = [np.empty(0, int)]
    for zone in solid.zones:
        own = np.unique(topology.mesh.facets[topology.facets_of(*zone.faces)])
        reach = min(solid.surface.tolerance, zone.radius)  # as far as healing may move one
        found.append(own[zone.is_within(reach, topology.points[own])])
    return np.concatenate(found)
