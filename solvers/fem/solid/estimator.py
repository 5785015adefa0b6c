"""Finds a solid's peaks and estimates their errors, from its solutions at two sets of orders."""

import functools
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.cad_shape import shown_point
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.model.solid import Solid
from notchproof.solvers.estimation import floors
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate, NoPeak, Place
from notchproof.solvers.fem.solid.close_up import CloseUp
from notchproof.solvers.fem.solid.search import Scan, SurfaceSearch
from notchproof.solvers.fem.solid.solutions import Solutions
from notchproof.solvers.stress.notch_stress import BesideZone, NotchStress, SurfaceValues
from notchproof.solvers.stress.tensors import Measure, largest_principal, von_mises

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
            zone = self.body.zones[number].beside(point, self.body.size)
            found.append(BesideZone(zone, stress, True))
        return found

    def _estimate(self, measure: Measure, peak: SolidPeak, scale: float) -> Estimate:
        errors = peak.errors._replace(floor=self.floor * scale)
        place = Place(tuple(peak.place.tolist()), None)
        return Estimate(peak.stress, errors, scale, place, PLACE_ERROR * peak.size)

    def _search(self, measure: Measure) -> SolidPeak:
        """On a coarse lattice, and then on a fine one where the peak might be."""
        if not (scan := self.scan(measure)).eligible.any():
            raise self._no_peak(scan)
        close_up = CloseUp(self.search, scan, measure)
        local, threats, geometric, undecided = np.zeros((4, len(self.topology.facets)))
        for whole, own in zip((local, threats, geometric), close_up.indicators(), strict=True):
            whole[close_up.facets] = own
        undecided[scan.facets] = scan.undecided_above(close_up.peak)

        principal, directions = np.linalg.eigh(close_up.tensor)
        direction = directions[:, np.abs(principal).argmax()]
        points, at = close_up.lattice, close_up.at
        loads = points.dual_load(at[0], at[1], direction)
        dual_weighted = self.solutions.dual_weighted(close_up.element, direction, loads)
        where = close_up.place, points.points[at], points.normals[at], close_up.size
        indicators = local, threats, dual_weighted, geometric, undecided
        return SolidPeak(close_up.peak, *where, *indicators, close_up.algebraic_error)

    def _no_peak(self, scan: Scan) -> NoPeak:
        if not (borders := self.search.at_borders(scan)):
            return NoPeak("the singular zones cover the whole notch. Give a smaller singular_zone")
        number = max(borders, key=lambda each: borders[each][0])
        (stress, point), zone, body = borders[number], self.body.zones[number], self.body
        place = shown_point(zone.beside(point, body.size).point, body.size)
        return NoPeak(
            f"the stress has no peak on the notch. It only rises toward {zone.what} at "
            f"{place}, where it is infinite. At a radius of {zone.radius * body.size:.2g} it is "
            f"about {stress * body.stress:.3g}"
        )
