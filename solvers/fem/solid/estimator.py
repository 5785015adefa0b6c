"""Finds a solid's peaks and estimates their errors, from its solutions at two sets of orders."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.cad_shape import shown_point
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.quadrature import lattice
from notchproof.meshes.geometry.zones import Zone
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.estimation import floors
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate, NoPeak, Place
from notchproof.solvers.fem.solid.search import STEADY_ORDER, Scan, SurfaceSearch
from notchproof.solvers.fem.solid.solutions import Solutions
from notchproof.solvers.fem.solid.surface import FacetLattice
from notchproof.solvers.stress.notch_stress import BesideZone, NotchStress, SurfaceValues
from notchproof.solvers.stress.tensors import Measure, largest_principal, von_mises
from notchproof.threads import in_threads

CLOSE_UP_STEPS = 16  # of the lattice, along a facet's edge
CLOSE_UP_MARGIN = 0.07  # a facet gets a close-up if it might come within this fraction of the peak
NEAR_PEAK = 0.45  # of a facet's size: within it, the differences between orders count
SPREAD_SAFETY = 2.0  # on their root mean square. Their greatest is a spike at some vertex
AS_HIGH_AS_PEAK = 0.985  # three times the usual accuracy below it
# On the change in the last stage of iterations. What was left was seen to be up to 1.2 times that.
ALGEBRAIC_SAFETY = 2.0
PLACE_ERROR = 0.25  # of an element's size


@dataclass(frozen=True, eq=False)
class SolidPeak:
    """The greatest value of one measure, with the indicators of its error."""

    stress: float
    place: Array  # which may be in a mirror image of the part that is modelled
    point: Array  # in that part
    normal: Array
    size: float  # of the element there
    local: Array  # [facet]: how far the peak may be off, going by that facet's two solutions
    threats: Array  # [facet]: what its error would add, once the peak had fallen as far as it may
    dual_weighted: Array  # [element]: what its error can do to the peak
    geometric: Array  # [facet]: the geometry's part of `local`, where it is as high as the peak
    undecided: Array  # [facet]: how far the peak would move, if a ripple there proved a hump
    algebraic: float  # what the iterations left

    @property
    def errors(self) -> ErrorParts:
        largest = max(self.local.max(), self.dual_weighted.sum(), self.undecided.max())
        return ErrorParts(float(largest) + self.algebraic)


class SolidStress(NotchStress[SolidPeak]):
    body: Solid

    def __init__(self, solutions: Solutions, accuracy: float) -> None:
        super().__init__(solutions.equations.model.body)
        self.solutions, self.topology = solutions, solutions.topology
        self.accuracy, self.floor = accuracy, floors.FEM_SOLID.relative(accuracy)
        self.search = SurfaceSearch(solutions, accuracy)

    def scan(self, measure: Measure) -> Scan:
        """Of the notch."""
        return self.search.scan(self.notch, measure)

    @functools.cached_property
    def magnitude(self) -> float:
        return self.on(WHOLE_PART).own_magnitude

    @property
    def own_magnitude(self) -> float:
        scan = self.scan(von_mises)
        return float(scan.values[scan.zones < 0].max(initial=0))

    def sampled(self, measure: Measure, on_notch: bool, threshold: float) -> SurfaceValues | None:
        if on_notch:
            scan = self.scan(measure)
            found = (each[scan.zones < 0] for each in (scan.places, scan.values, scan.differences))
            surface = SurfaceValues(*found)
        else:
            surface = self.search.elsewhere(measure)
        return surface if surface.values.max(initial=-np.inf) > threshold else None

    def beside_zones(self) -> list[BesideZone]:
        """Where the stress at a zone's border is above the peak of the part, or of a notch."""
        highest: dict[int, tuple[float, Array]] = {}
        for notch in self.search.notches_scanned(largest_principal):
            peak = self.peaks.get((notch, largest_principal))
            level = peak.stress + peak.errors.total if peak else 0.0
            borders = self.search.at_borders(self.on(notch).scan(largest_principal))
            highest = {n: each for n, each in borders.items() if each[0] > level} | highest
        found = []
        for number, (stress, point) in highest.items():
            zone = self.body.zones[number]
            place = tuple(_tidy(zone.nearest(point), self.body.size))
            found.append(BesideZone(Zone(zone.what, place, zone.radius, 0.0), stress, True))
        return found

    def _estimate(self, measure: Measure, peak: SolidPeak, scale: float) -> Estimate:
        errors = peak.errors._replace(floor=self.floor * scale)
        place = Place(tuple(peak.place.tolist()), None)
        return Estimate(peak.stress, errors, scale, place, PLACE_ERROR * peak.size)

    def _search(self, measure: Measure) -> SolidPeak:
        """On a coarse lattice, and then on a fine one where the peak might be."""
        scan, solutions, topology = self.scan(measure), self.solutions, self.topology
        if not (is_eligible := scan.eligible).any():
            raise self._no_peak(scan)
        highest = scan.values[is_eligible].max()
        bounds = np.where(is_eligible, scan.upper_bounds, -np.inf).max(1)
        rows = np.flatnonzero(bounds >= highest - CLOSE_UP_MARGIN * abs(highest))
        own = scan.facets[rows]
        # The facets round them share in the mean stress on their edges.
        is_beside = np.isin(topology.mesh.facets[self.search.facets], topology.mesh.facets[own])
        beside = np.setdiff1d(self.search.facets[is_beside.sum(1) > 1], own)
        close_up = FacetLattice(solutions.equations, np.append(own, beside), CLOSE_UP_STEPS)
        fields = solutions.best, solutions.lower, solutions.earlier
        stresses = in_threads(close_up.stresses, fields)
        measured = in_threads(lambda each: close_up.measured(each, measure), stresses)
        (values, lower, earlier), places = (
            (each[: len(own)] for each, _ in measured),
            measured[0][1],
        )
        differences, algebraic = np.abs(values - lower), ALGEBRAIC_SAFETY * np.abs(values - earlier)
        values = np.where(is_eligible[rows][:, _nearest(scan.steps)], values, -np.inf)
        at = facet, point = np.unravel_index(values.argmax(), values.shape)
        peak, element = float(values[at]), topology.facet_elements[own[facet]]
        size = float(topology.sizes[element])

        tops = values.max(1)
        ripples = scan.ripples[rows] * np.abs(tops)
        distances = norm(close_up.points[: len(own)] - close_up.points[at], axis=2)
        # The difference at the peak alone would vanish wherever the two solutions happen to cross.
        is_near = (distances <= NEAR_PEAK * topology.facet_sizes[own[facet]]) & np.isfinite(values)
        # Along a line of maxima, any well resolved facet shows how high the peak is at the least.
        least = tops - differences.max(1) - ripples
        is_witness = (distances.min(1) > size) & (scan.orders[rows] >= STEADY_ORDER)
        spread = SPREAD_SAFETY * np.sqrt(np.mean(differences[is_near] ** 2))
        too_high = min(
            max(differences[at], spread) + ripples[facet],
            peak - least[is_witness].max(initial=-np.inf),
        )
        too_low = values + scan.remaining(differences, rows) + ripples[:, None] / 2 - peak
        local, threats, geometric, undecided = np.zeros((4, len(topology.facets)))
        local[own] = np.maximum(too_low, too_high * is_near).max(1)
        threats[own] = (
            np.minimum(too_low + too_high, scan.remaining(differences, rows)).max(1).clip(0)
        )
        is_as_high = tops + ripples >= peak - (1 - AS_HIGH_AS_PEAK) * abs(peak)
        geometric[own[is_as_high]] = ripples[is_as_high]
        undecided[scan.facets] = scan.undecided_above(peak)

        principal, directions = np.linalg.eigh(stresses[0][at])
        direction = directions[:, np.abs(principal).argmax()]
        loads = close_up.dual_load(int(facet), int(point), direction)
        dual_weighted = solutions.dual_weighted(int(element), direction, loads)
        where = places[at], close_up.points[at], close_up.normals[at], size
        indicators = local, threats, dual_weighted, geometric, undecided
        return SolidPeak(peak, *where, *indicators, float(algebraic[is_near].max()))

    def _no_peak(self, scan: Scan) -> NoPeak:
        if not (borders := self.search.at_borders(scan)):
            return NoPeak("the singular zones cover the whole notch. Give a smaller singular_zone")
        number = max(borders, key=lambda each: borders[each][0])
        (stress, point), zone, body = borders[number], self.body.zones[number], self.body
        place = shown_point(_tidy(zone.nearest(point), body.size), body.size)
        return NoPeak(
            f"the stress has no peak on the notch. It only rises toward {zone.what} at "
            f"{place}, where it is infinite. At a "
            f"radius of {zone.radius * body.size:.2g} it is about {stress * body.stress:.3g}"
        )


def _tidy(point: Array, size: float) -> list[float]:
    """Rounded in the user's unit, to about a thousandth of the part's size."""
    return [*((point * size).round(3 - math.floor(math.log10(size))) / size)]


@functools.cache
def _nearest(steps: int) -> Array:
    """For each point of the close-up, the nearest of a coarser lattice."""
    fine, coarse = (lattice(each)[0] for each in (CLOSE_UP_STEPS, steps))
    apart = fine[:, None] - coarse
    return np.asarray(((apart**2).sum(2) + apart.sum(2) ** 2).argmin(1))
