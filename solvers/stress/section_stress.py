"""The stress on a section's notch, as splines along its segments, and the peaks on them."""

import copy
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from notchproof.meshes.geometry.curves import Array, Point, as_point, length, norm
from notchproof.meshes.geometry.zones import SHARP_CORNER
from notchproof.meshes.model.section import Section
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate, Place
from notchproof.solvers.stress.corners import with_corners
from notchproof.solvers.stress.notch_stress import (
    NEGLIGIBLE,
    BesideZone,
    NotchStress,
    SurfaceValues,
)
from notchproof.solvers.stress.peak import NEAR, Peak, Trace, find_peak
from notchproof.solvers.stress.rises import borders, without_rises
from notchproof.solvers.stress.samples import Samples
from notchproof.solvers.stress.tensors import Measure, Tensor, largest_principal

# At a kink the error falls only as the spacing, so two solutions differ by under half of it.
KINK_SAFETY_FACTOR = 3.0
MOST_MAXIMA = 3  # on one segment. Any more are the ripple on a stress that is even
OFF_NOTCH_SAFETY_FACTOR = 2.0  # the mesh there is too coarse to have begun converging


def unsearched(body: Section) -> list[int]:
    """The rest of the surface. That of an infinite solid is only where it was cut off."""
    segments = enumerate(() if body.far_radius else body.outline.segments)
    return [
        n
        for n, each in segments
        if not (each.constraint or each.notch or each.is_crack_face or each.is_in_zone)
    ]


class SectionStress(NotchStress[Peak]):
    """
    Args:
        sample: Gives both solutions on any segments.
        estimator: The solver's own error estimate of a peak. The peak that it is given holds the
            difference between the two solutions, and the body's truncation error.
        core_stress: For a gauge, the nominal stress of the load through a segment, and its error.
        poisson: Of an axisymmetric body, for the stress in its outer corners.
    """

    body: Section

    def __init__(
        self,
        body: Section,
        sample: Callable[[list[int]], Samples],
        estimator: Callable[[Measure, Peak], ErrorParts],
        core_stress: Callable[[int], tuple[float, float]] | None = None,
        negligible: float = NEGLIGIBLE,
        poisson: float | None = None,
    ) -> None:
        super().__init__(body, negligible)
        self.sample, self.samples = sample, sample(body.searched)
        self._estimator, self._core_stress, self.poisson = estimator, core_stress, poisson
        self._traces: dict[Measure, dict[int, Trace]] = {}
        self._main_peaks: dict[str, Peak] = {}

    @property
    def magnitude(self) -> float:
        return self.samples.magnitude

    @property
    def own_magnitude(self) -> float:
        magnitudes, spans = self.samples.magnitudes, self.samples.spans
        return max(float(magnitudes[spans[index]].max()) for index in self.notch.regions)

    def without_estimator(self) -> "SectionStress":
        """With the same traces, whose peaks keep the difference between the two solutions."""
        other = copy.copy(self)
        other._estimator = lambda _, peak: peak.errors
        other.peaks, other.scales, other._main_peaks = {}, {}, {}
        return other

    def all_traces(self, measure: Measure) -> dict[int, Trace]:
        """On every notch."""
        if measure not in self._traces:
            found = self.samples.traces(measure)
            if self.poisson is not None and self.body.kind == "round":
                found = with_corners(self.samples, found, measure, self.poisson)
            self._traces[measure] = without_rises(self.body.outline, found)
        return self._traces[measure]

    def traces(self, measure: Measure) -> dict[int, Trace]:
        traces = self.all_traces(measure)
        return {index: traces[index] for index in self.notch.regions}

    def _search(self, measure: Measure) -> Peak:
        return self.with_error(measure, find_peak(self.traces(measure)))

    def with_error(self, measure: Measure, peak: Peak) -> Peak:
        """With its whole error estimate, in place of the difference between the solutions."""
        difference = peak.error * (KINK_SAFETY_FACTOR if self.is_at_kink(peak) else 1)
        stray = self.body.stray_stress * self.magnitude
        errors = ErrorParts(difference, max(self.body.truncation_error * abs(peak.stress), stray))
        return peak._replace(errors=self._estimator(measure, peak._replace(errors=errors)))

    def local_maxima(self) -> Iterator[Peak]:
        """Of the largest principal stress, from the highest down, and not yet `with_error`.

        A segment's end is none if the stress rises on beyond it.
        """
        rising, maxima = list[Array](), list[tuple[float, float, Trace]]()
        for trace in self.traces(largest_principal).values():
            u, heights = (each.tolist() for each in trace.local_maxima)
            rising += [trace.curve.at(end) for end in (0.0, 1.0) if end not in u]
            maxima += zip(heights[:MOST_MAXIMA], u, itertools.repeat(trace))
        for number, (_, at, trace) in enumerate(sorted(maxima, key=lambda each: -each[0])):
            if not number or all(norm(point - trace.curve.at(at)) > 1e-9 for point in rising):
                yield trace.at(at)

    def is_at_kink(self, peak: Peak) -> bool:
        """Whether it lies among the last points before the surface's curvature jumps."""
        u = self.samples.knots[peak.segment]
        if u[1] < peak.u < u[-2]:
            return False
        at_start, at_end = self.body.outline.kinked_ends[peak.segment]
        return bool((at_start and peak.u <= u[1]) or (at_end and peak.u >= u[-2]))

    def is_near_kink(self, peak: Peak) -> bool:
        """Whether it lies within an element of such a jump, or of a plane body's outer corner."""
        u, outline = self.samples.knots[peak.segment], self.body.outline
        return any(
            outline.kinked_ends[peak.segment][end]
            or (self.body.kind == "flat" and (peak.segment, end) in outline.free_corners)
            for end in (0, 1)
            if (np.abs(u - end) < abs(peak.u - end)).sum() <= NEAR
        )

    def _estimate(self, measure: Measure, peak: Peak, scale: float) -> Estimate:
        # Wherever the two solutions leave room for a higher peak, it must be ruled out too.
        candidates = list[Point]()
        for trace in self.traces(measure).values():
            if len(u := trace.own_u[trace.upper_bounds > peak.stress]):
                candidates += map(tuple, trace.curve.at(u).tolist())
        return self.estimate_at(peak, scale, candidates)

    def estimate_at(self, peak: Peak, scale: float, candidates: Sequence[Point] = ()) -> Estimate:
        curve = self.body.outline.segments[peak.segment].curve
        point = x, y = as_point(curve.at(peak.u))
        theta = round((math.degrees(peak.theta) + 179.95) % 360 - 179.95, 1) + 0.0
        if self.body.kind == "flat" and theta:
            x = 2 * self.body.outline.mirrors()[0] - x
        is_bent = self.samples.is_bent and self.body.kind == "round"
        place = Place((x, y), round(peak.angle, 1), theta if is_bent else None)
        place_error = max(peak.u_error, 1e-3) * math.hypot(*curve.velocity(peak.u))
        return Estimate(
            peak.stress, peak.errors, scale, place, place_error, None, (point, *candidates)
        )

    def gauged(self, quantity: str) -> Estimate | None:
        if not (gauge := next((g for g in self.body.gauges if g.quantity == quantity), None)):
            return None
        peak, nominal = self._at(gauge.segment, gauge.u), gauge.nominal
        if gauge.core is not None and self._core_stress:
            nominal, error = self._core_stress(gauge.core)
            peak = peak._replace(
                errors=peak.errors.plus(ErrorParts(abs(peak.stress / nominal) * error))
            )
        return self.estimate_at(peak, abs(peak.stress)).times(1 / nominal)

    def _at(self, segment: int, u: float) -> Peak:
        trace = self.all_traces(largest_principal)[segment]
        return self.with_error(largest_principal, trace.at(u, fixed=True))

    @property
    def peak(self) -> Peak:
        """At the largest principal stress, or at the first gauge."""
        if self.notch.name not in self._main_peaks:
            self._main_peaks[self.notch.name] = self._main_peak()
        return self._main_peaks[self.notch.name]

    def _main_peak(self) -> Peak:
        if gauges := self.body.gauges:
            return self._at(gauges[0].segment, gauges[0].u)
        peak = self.find(largest_principal)
        return self.all_traces(largest_principal)[peak.segment].among_candidates(peak)

    @property
    def mouth(self) -> Peak:
        """Where the body's first crack starts."""
        if (point := self.body.sites[0].mouth) is None:
            return self.peak
        others = set(range(len(self.body.outline.segments))) - set(self.body.searched)
        return self._at(*self.body.outline.nearest(point, others)[:2])

    def sampled(self, measure: Measure, on_notch: bool, threshold: float) -> SurfaceValues | None:
        if not (on_notch or (rest := unsearched(self.body))):
            return None
        samples, outline = self.samples if on_notch else self.sample(rest), self.body.outline
        if samples.upper_bound <= threshold:
            return None
        best, lower = measure(Tensor(*samples.turned(samples.worst_turn(measure))))
        if best.max() <= threshold:
            return None
        points = np.vstack([outline.segments[n].curve.at(u) for n, u in samples.knots.items()])
        is_clear = np.ones(len(points), bool)
        for zone in () if on_notch else self.body.zones:
            is_clear &= norm(points - zone.point) >= max(zone.radius, zone.shortest / 2)
        for joint in () if on_notch else outline.joints():
            if joint.singular or joint.shears_mirror:
                reach = min(length(joint.before.curve), length(joint.after.curve)) / 2
                is_clear &= norm(points - joint.point) >= reach
        errors = OFF_NOTCH_SAFETY_FACTOR * np.abs(best - lower)
        return SurfaceValues(points[is_clear], best[is_clear], errors[is_clear])

    def beside_zones(self) -> list[BesideZone]:
        outline, traces = self.body.outline, self.all_traces(largest_principal)
        found = []
        for index, end in borders(outline, traces):
            trace = traces[index]
            if trace.rises[end] != end:
                zone = min(self.body.zones, key=lambda z: abs(z.beyond(trace.curve.at(end))))
                found.append(BesideZone(zone, float(trace.spline(end)), True))
        corners = [each for each in self.body.zones if each.what == SHARP_CORNER]
        free = [n for n, each in enumerate(outline.segments) if not each.constraint and corners]
        all_round = self.sample(free).traces(largest_principal) if free else {}
        for zone in corners:
            near = (all_round[n] for n in outline.within(zone.point, zone.radius) if n in all_round)
            # A border that a segment ends at is found on one that is a hair wider.
            wider = replace(zone, radius=1.001 * zone.radius)
            values = [float(each.spline(u)) for each in near for u in wider.borders_on(each.curve)]
            greatest = max(values, default=0.0)
            found.append(BesideZone(zone, greatest * (greatest > 1e-6 * self.magnitude), False))
        return found


@dataclass(frozen=True)
class NotchSlope:
    """The stress on the notch, and how its tensor changes along the inward normal."""

    stress: SectionStress
    sample: Callable[[dict[int, Array]], Samples]  # the change, at given knots
    # Once they are worked out, the falls of `quantities.gradient`, which all its notches share.
    falls: dict[int, Any] = field(default_factory=dict)

    def on(self, notch: str) -> "NotchSlope":
        return replace(self, stress=self.stress.on(notch))
