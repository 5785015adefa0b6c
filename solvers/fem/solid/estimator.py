"""Finds a solid's peaks and estimates their errors, from its solutions at two sets of orders."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.estimation import floors
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate, Place
from notchproof.solvers.fem.dual_weighted_residual import REMAINING_IF_SMOOTH, error_contributions
from notchproof.solvers.fem.solid.surface import FacetLattice
from notchproof.solvers.fem.solid.system import Equations
from notchproof.solvers.stress.notch_stress import NotchStress, SurfaceValues
from notchproof.solvers.stress.tensors import Measure, von_mises

SEARCH_STEPS, CLOSE_UP_STEPS = 4, 16  # of the lattice, along a facet's edge
CLOSE_UP_MARGIN = 0.07  # a facet gets a close-up if it might come within this fraction of the peak
NEAR_PEAK = 0.4  # of an element's size: within it, all of the difference between orders counts
# A facet that spans much of an arc ripples about it. That moves its stress by up to this fraction,
# times the fourth power of its turn in radians, which is twice a torus's worst error in slope.
GEOMETRY_ERROR = 0.005
AS_HIGH_AS_PEAK = 0.985  # three times the usual accuracy below it


@dataclass(frozen=True, eq=False)
class SolidPeak:
    """The greatest value of one measure, with the indicators of its error."""

    stress: float
    place: Array  # which may be in a mirror image of the part that is modelled
    point: Array  # in that part
    normal: Array
    size: float  # of the element there
    local: Array  # [facet]: how far the peak may be off, going by that facet's two solutions
    dual_weighted: Array  # [element]: what its error can do to the peak
    geometric: Array  # [facet]: the geometry's part of `local`, where it is as high as the peak

    @property
    def errors(self) -> ErrorParts:
        return ErrorParts(float(max(self.local.max(), self.dual_weighted.sum())))


class SolidStress(NotchStress[SolidPeak]):
    body: Solid

    def __init__(self, equations: Equations[Solid], accuracy: float) -> None:
        """Solves the equations."""
        super().__init__(equations.model.body)
        self.equations = equations
        self.topology = equations.space.topology
        self.element_orders = equations.orders
        self.accuracy, self.floor = accuracy, floors.FEM_SOLID.relative(accuracy)
        loads = equations.load_vector(self.body.boundary_conditions)
        self.lower = equations.solver(less=1)(loads)
        self._solver: Callable[[Array], Array] | None = equations.solver()
        self.best = self._solver(loads)
        self._sampled: dict[tuple[int, ...], tuple[FacetLattice, Array, Array]] = {}

    def release_factors(self) -> None:
        """They take most of the memory. Any further peak then has only its local error."""
        self.equations, self._solver, self._sampled = replace(self.equations), None, {}

    @functools.cached_property
    def singular_vertices(self) -> Array:
        found = [np.empty(0, int)]
        for faces in {pair for each in self.body.singularities for pair in each.between}:
            one, other = (
                self.topology.mesh.facets[self.topology.facets_of(each)] for each in faces
            )
            found.append(np.intersect1d(one, other))
        return np.concatenate(found)

    def residual_work(self, dual_loads: Array) -> Array:
        if not self._solver:
            return np.zeros(len(self.element_orders))
        dual = self._solver(dual_loads) * (self.equations.spare == 0)[:, None]
        return self.equations.energy_products(self.best - self.lower, dual)

    def on_facets(self, measure: Measure, facets: Array) -> tuple[Array, Array, Array]:
        """[facet, point] of the search's lattice: the points, the values, and their differences."""
        if (key := tuple(facets.tolist())) not in self._sampled:
            points = FacetLattice(self.equations, facets, SEARCH_STEPS)
            self._sampled[key] = points, points.stresses(self.best), points.stresses(self.lower)
        points, *stresses = self._sampled[key]
        (best, places), (lower, _) = (points.measured(each, measure) for each in stresses)
        return places, best, np.abs(best - lower)

    @property
    def facets(self) -> Array:
        """Those of the notch."""
        return self.topology.facets_of(*self.notch.searched)

    @functools.cached_property
    def magnitude(self) -> float:
        return float(self.on(WHOLE_PART).on_notch(von_mises)[1].max())

    def on_notch(self, measure: Measure) -> tuple[Array, Array, Array]:
        return self.on_facets(measure, self.facets)

    def sampled(self, measure: Measure, on_notch: bool, threshold: float) -> SurfaceValues | None:
        facets, topology = self.facets, self.topology
        if not on_notch:
            others = set(self.body.surface.kinds) - self.body.constrained_regions
            facets = topology.facets_of(*others.difference(self.notch.searched))
            is_singular = topology.around(topology.touching(self.singular_vertices))
            facets = facets[~is_singular[topology.facet_elements[facets]]]
        if not len(facets):
            return None
        surface = SurfaceValues(*map(np.concatenate, self.on_facets(measure, facets)))
        return surface if surface.values.max() > threshold else None

    def _estimate(self, measure: Measure, peak: SolidPeak, scale: float) -> Estimate:
        errors = peak.errors._replace(floor=self.floor * scale)
        place = Place(tuple(peak.place.tolist()), None)
        return Estimate(peak.stress, errors, scale, place, peak.size / SEARCH_STEPS)

    def _search(self, measure: Measure) -> SolidPeak:
        """On a coarse lattice, and then on a fine one where the peak might be."""
        _, values, differences = self.on_notch(measure)
        might_reach = (values + differences).max(1) >= values.max() - CLOSE_UP_MARGIN * abs(
            values.max()
        )
        close_up = FacetLattice(self.equations, self.facets[might_reach], CLOSE_UP_STEPS)
        stresses = close_up.stresses(self.best)
        values, places = close_up.measured(stresses, measure)
        differences = np.abs(values - close_up.measured(close_up.stresses(self.lower), measure)[0])
        at = facet, point = np.unravel_index(values.argmax(), values.shape)
        peak, element = float(values[at]), self.topology.facet_elements[close_up.facets[facet]]
        size = float(self.topology.sizes[element])

        ripples = GEOMETRY_ERROR * close_up.turns**4 * abs(peak)
        differences += ripples[:, None]
        # The difference at the peak alone would vanish wherever the two solutions happen to cross.
        is_near = norm(close_up.points - close_up.points[at], axis=2) <= NEAR_PEAK * size
        hidden_excess = values + REMAINING_IF_SMOOTH * differences - peak
        local, geometric = np.zeros((2, len(self.topology.facets)))
        local[close_up.facets] = np.where(is_near, differences, hidden_excess).max(1).clip(0)
        is_as_high = values.max(1) + ripples >= AS_HIGH_AS_PEAK * peak
        geometric[close_up.facets[is_as_high]] = ripples[is_as_high]

        principal, directions = np.linalg.eigh(stresses[at])
        loads = close_up.dual_load(
            int(facet), int(point), directions[:, np.abs(principal).argmax()]
        )
        dual_weighted = error_contributions(self, loads, self.topology.vertices[element])
        where = places[at], close_up.points[at], close_up.normals[at], size
        return SolidPeak(peak, *where, local, dual_weighted, geometric)
