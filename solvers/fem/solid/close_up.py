"""The second look at a solid's surface: a fine lattice on the facets that might hold a peak."""

import functools

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import lattice
from notchproof.solvers.fem.solid.search import STEADY_ORDER, Scan, SurfaceSearch
from notchproof.solvers.fem.solid.surface import FacetLattice
from notchproof.solvers.stress.tensors import Measure
from notchproof.threads import in_threads

STEPS = 16  # of the lattice, along a facet's edge
MARGIN = 0.07  # a facet gets a close-up if it might come within this fraction of the peak
NEAR_PEAK = 0.45  # of a facet's size: within it, the differences between orders count
SPREAD_SAFETY = 2.0  # on their root mean square. Their greatest is a spike at some vertex
# On the change in the last stage of iterations. What was left was seen to be up to 1.2 times that.
ALGEBRAIC_SAFETY = 2.0
AS_HIGH_AS_PEAK = 0.985  # three times the usual accuracy below it


class CloseUp:
    """Arrays are [facet, point], on `facets`. A point where no peak is sought has the value −∞."""

    def __init__(self, search: SurfaceSearch, scan: Scan, measure: Measure) -> None:
        solutions, corners = search.solutions, search.topology.mesh.facets
        highest = scan.values[scan.eligible].max()
        bounds = np.where(scan.eligible, scan.upper_bounds, -np.inf).max(1)
        self.rows = np.flatnonzero(bounds >= highest - MARGIN * abs(highest))
        self.scan, self.facets = scan, scan.facets[self.rows]
        # The facets round them share in the mean stress on their edges.
        is_beside = np.isin(corners[search.facets], corners[self.facets]).sum(1) > 1
        beside = np.setdiff1d(search.facets[is_beside], self.facets)
        self.lattice = FacetLattice(solutions.equations, np.append(self.facets, beside), STEPS)

        fields = solutions.best, solutions.lower, solutions.earlier
        stresses = in_threads(self.lattice.stresses, fields)
        measured = in_threads(lambda each: self.lattice.measured(each, measure), stresses)
        best, lower, earlier = (values[: len(self.facets)] for values, _ in measured)
        self.differences, self.changes = np.abs(best - lower), np.abs(best - earlier)
        self.values = np.where(scan.eligible[self.rows][:, _nearest(scan.steps)], best, -np.inf)
        self.ripples = scan.ripples[self.rows] * np.abs(self.values.max(1))

        self.at = divmod(int(self.values.argmax()), self.values.shape[1])
        self.peak, self.place = float(self.values[self.at]), measured[0][1][self.at]
        self.tensor, facet = stresses[0][self.at], self.facets[self.at[0]]
        self.element = int(search.topology.facet_elements[facet])
        self.size = float(search.topology.sizes[self.element])
        points = self.lattice.points[: len(self.facets)]
        self.distances = norm(points - points[self.at], axis=2)
        is_near = self.distances <= NEAR_PEAK * search.topology.facet_sizes[facet]
        self.is_near = is_near & np.isfinite(self.values)

    @functools.cached_property
    def too_high(self) -> float:
        """How far the true peak may lie below this one.

        The difference at the peak alone would vanish wherever the two solutions happen to cross.
        Along a line of maxima, any well resolved facet shows how high the peak is at the least.
        """
        spread = SPREAD_SAFETY * np.sqrt(np.mean(self.differences[self.is_near] ** 2))
        own = max(self.differences[self.at], spread) + self.ripples[self.at[0]]
        least = self.values.max(1) - self.differences.max(1) - self.ripples
        is_apart = self.distances.min(1) > self.size
        is_witness = is_apart & (self.scan.orders[self.rows] >= STEADY_ORDER)
        return float(min(own, self.peak - least[is_witness].max(initial=-np.inf)))

    def indicators(self) -> tuple[Array, Array, Array]:
        """[facet]: the `local`, `threats` and `geometric` of a `SolidPeak`."""
        remaining = self.scan.remaining(self.differences, self.rows)
        too_low = self.values + remaining + self.ripples[:, None] / 2 - self.peak
        local = np.maximum(too_low, self.too_high * self.is_near).max(1)
        threats = np.minimum(too_low + self.too_high, remaining).max(1).clip(0)
        level = self.peak - (1 - AS_HIGH_AS_PEAK) * abs(self.peak)
        return local, threats, self.ripples * (self.values.max(1) + self.ripples >= level)

    @property
    def algebraic_error(self) -> float:
        return float(ALGEBRAIC_SAFETY * self.changes[self.is_near].max())


@functools.cache
def _nearest(steps: int) -> Array:
    """For each point of the close-up, the nearest of a coarser lattice."""
    fine, coarse = (lattice(each)[0] for each in (STEPS, steps))
    apart = fine[:, None] - coarse
    return np.asarray(((apart**2).sum(2) + apart.sum(2) ** 2).argmin(1))
