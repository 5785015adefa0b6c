"""The first look at a solid's surface: one measure of the stress on a lattice over a notch."""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.model import WHOLE_PART, Notch
from notchproof.solvers.fem.dual_weighted_residual import REMAINING_IF_SMOOTH
from notchproof.solvers.fem.solid.rises import Humps, find_humps
from notchproof.solvers.fem.solid.solutions import Solutions
from notchproof.solvers.fem.solid.surface import FacetLattice
from notchproof.solvers.stress.notch_stress import UNLOADED, SurfaceValues
from notchproof.solvers.stress.tensors import Measure, von_mises
from notchproof.threads import in_threads

# Of the lattice, along a facet's edge. It takes more to follow a line of maxima to a zone.
STEPS, STEPS_WITH_ZONES = 4, 8
# A facet that spans much of an arc ripples about it. That moves its stress by up to this fraction,
# times the fourth power of its turn in radians, which is twice a torus's worst error in slope.
GEOMETRY_ERROR = 0.005
# Below this order the error does not yet fall steadily, so a facet's greatest difference counts
# all over it.
STEADY_ORDER = 5
SLIVER_ASPECT = 20  # a facet so slender, and narrower than the healing tolerance, is not read


@dataclass(frozen=True, eq=False)
class Scan:
    """Arrays are [facet, point], unless they say otherwise."""

    facets: Array  # [facet]: its number in the mesh
    steps: int
    points: Array
    places: Array  # the same, or their mirror images where those are higher
    values: Array
    differences: Array  # from the lower-order solution
    ripples: Array  # [facet]: the geometry's error, as a fraction of the stress
    curvatures: Array  # [facet]
    orders: Array  # [facet]
    zones: Array  # the number of the singular zone that holds it, or −1
    humps: Humps

    @property
    def eligible(self) -> Array:
        """Where a peak is sought. With no sure hump, an unsure one stands in for the time being."""
        return self.humps.sure if self.humps.sure.any() else self.humps.possible

    @property
    def upper_bounds(self) -> Array:
        errors = np.maximum(self.differences, self.remaining(self.differences, slice(None)))
        return np.asarray(self.values + errors + self.ripples[:, None] * abs(self.values) / 2)

    def remaining(self, differences: Array, rows: Array | slice) -> Array:
        """The error that those differences leave, on any lattice over those rows."""
        is_steady = self.orders[rows, None] >= STEADY_ORDER
        own = np.where(is_steady, differences, differences.max(1, keepdims=True))
        return REMAINING_IF_SMOOTH * own

    def undecided_above(self, peak: float) -> Array:
        """[facet]: how far the peak would move, were its unsure humps decided the other way."""
        is_unsure = self.humps.possible & ~self.humps.sure
        if not self.humps.sure.any():
            return np.asarray(abs(peak) * (is_unsure & (self.upper_bounds >= peak)).any(1))
        return np.asarray(np.where(is_unsure, self.values - peak, 0).max(1).clip(0))

    def rising_above(self, level: float) -> Array:
        """Where the stress rises toward a zone, and has passed that level."""
        return np.asarray((self.zones < 0) & ~self.humps.sure & (self.values > level))


class SurfaceSearch:
    """All notches share one lattice, so that a point has the same stress in each."""

    def __init__(self, solutions: Solutions, accuracy: float) -> None:
        self.solutions, self.accuracy = solutions, accuracy
        self.body, self.topology = solutions.equations.model.body, solutions.topology
        searched = self.body.notches[WHOLE_PART].regions
        self.facets = self._readable(self.topology.facets_of(*searched))
        has_zones = self.body.zone_radius or any(z.faces & {*searched} for z in self.body.zones)
        self.steps = STEPS_WITH_ZONES if has_zones else STEPS
        self._scans: dict[tuple[str, Measure], Scan] = {}
        self._measured: dict[Measure, tuple[Array, Array, Array]] = {}

    def _readable(self, facets: Array) -> Array:
        corners = self.topology.points[self.topology.mesh.facets[facets]]
        sides = corners - np.roll(corners, 1, 1)
        lengths = norm(sides, axis=2).max(1)
        widths = norm(np.cross(sides[:, 0], sides[:, 1]), axis=1) / lengths
        return np.asarray(
            facets[widths >= np.minimum(self.body.surface.tolerance, lengths / SLIVER_ASPECT)]
        )

    @functools.cached_property
    def _lattice(self) -> FacetLattice:
        return FacetLattice(self.solutions.equations, self.facets, self.steps)

    @functools.cached_property
    def _stresses(self) -> list[Array]:
        return in_threads(self._lattice.stresses, (self.solutions.best, self.solutions.lower))

    @functools.cached_property
    def _zones(self) -> Array:
        return self.body.zones_at(self._lattice.faces, self._lattice.points)

    @functools.cached_property
    def _ripples(self) -> Array:
        """A kink between two facets of one face shows an error in slope, whatever its cause."""
        return np.asarray(np.maximum(GEOMETRY_ERROR * self._lattice.turns**4, self._lattice.kinks))

    def _values(self, measure: Measure) -> tuple[Array, Array, Array]:
        if measure not in self._measured:
            self._measured[measure] = _compared(self._lattice, self._stresses, measure)
        return self._measured[measure]

    def scan(self, notch: Notch, measure: Measure) -> Scan:
        if (key := (notch.name, measure)) in self._scans:
            return self._scans[key]
        rows = np.flatnonzero(np.isin(self._lattice.faces, notch.regions))
        places, values, differences = (each[rows] for each in self._values(measure))
        zones, ripples = self._zones[rows], self._ripples[rows]
        # Where a measure is next to nothing, as a tension is under compression, nothing rises.
        greatest = self._values(von_mises)[1][self._zones < 0].max(initial=0)
        if values[zones < 0].max(initial=0) < UNLOADED * greatest:
            humps = Humps(zones < 0, zones < 0)
        else:
            errors = differences + ripples[:, None] * np.abs(values) / 2
            humps = find_humps(self._lattice, rows, values, errors, zones >= 0, self.accuracy)
        facets = self.facets[rows]
        orders = self.solutions.element_orders[self.topology.facet_elements[facets]]
        where = facets, self.steps, self._lattice.points[rows], places
        shape = ripples, self._lattice.curvatures[rows], orders
        self._scans[key] = Scan(*where, values, differences, *shape, zones, humps)
        return self._scans[key]

    def notches_scanned(self, measure: Measure) -> list[str]:
        return [notch for notch, own in self._scans if own is measure]

    def at_borders(self, scan: Scan) -> dict[int, tuple[float, Array]]:
        """By zone: the highest stress that rises to its border, and the point that has it."""
        is_rising, found = (scan.zones < 0) & ~scan.humps.sure, {}
        for number in np.unique(scan.zones[scan.zones >= 0]).tolist():
            rows = (scan.zones == number).any(1)
            if (values := scan.values[rows][is_rising[rows]]).size:
                point = scan.points[rows][is_rising[rows]][values.argmax()]
                found[number] = float(values.max()), point
        return found

    def elsewhere(self, measure: Measure) -> SurfaceValues:
        """On the rest of the free surface, clear of the elements round singular places."""
        topology, solutions = self.topology, self.solutions
        others = set(self.body.surface.kinds) - self.body.constrained_regions
        facets = topology.facets_of(*others.difference(self.body.notches[WHOLE_PART].regions))
        is_singular = topology.around(topology.touching(solutions.singular_vertices))
        facets = self._readable(facets[~is_singular[topology.facet_elements[facets]]])
        if not len(facets):
            return SurfaceValues(np.empty((0, 3)), np.empty(0), np.empty(0))
        points = FacetLattice(solutions.equations, facets, STEPS)
        stresses = [*map(points.stresses, (solutions.best, solutions.lower))]
        return SurfaceValues(*map(np.concatenate, _compared(points, stresses, measure)))


def _compared(
    points: FacetLattice, stresses: list[Array], measure: Measure
) -> tuple[Array, Array, Array]:
    """The places, the best solution's values, and their differences from the other's."""
    (best, places), (lower, _) = (points.measured(each, measure) for each in stresses)
    return places, best, np.abs(best - lower)
