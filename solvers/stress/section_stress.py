"""The stress on the notch as a solver gives it, and the peaks that are read from it."""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from notchproof.meshes.geometry.curves import Array, Point, as_point, norm
from notchproof.meshes.geometry.outline import SUPPORTS, Edge
from notchproof.meshes.specimens.base.specimen import Body
from notchproof.solvers.estimation.estimate import Place, Reading
from notchproof.solvers.stress.corners import with_corners
from notchproof.solvers.stress.peak import NEAR, Peak, Trace, among_rivals, find_peak
from notchproof.solvers.stress.samples import Samples
from notchproof.solvers.stress.tensors import Measure, largest_principal

# A stress under this share of the notch's greatest is held to `accuracy` of that, not of itself.
FAINT = 0.1
# At a kink the error falls only as the spacing, so two solutions differ by under half of it.
KINKED = 3.0
MOST_MAXIMA = 3  # on one segment. Any more are the ripple on a stress that is even


def searched(body: Body) -> list[int]:
    return [index for index, _ in body.outline.tagged(Edge.NOTCH)]


def unsearched(body: Body) -> list[int]:
    """The rest of the surface. That of an infinite solid is only where it was cut off."""
    skipped = (*SUPPORTS, Edge.NOTCH, Edge.CRACK)
    segments = () if body.far_radius else body.outline.segments
    return [index for index, each in enumerate(segments) if each.edge not in skipped]


@dataclass(frozen=True)
class NotchStress:
    """The stress tensor on the notch, from a best and a rougher solution."""

    body: Body
    sample: Callable[[list[int]], Samples]  # of any segments
    # A peak's whole error, from the one that the gap between the two solutions shows.
    widened: Callable[[Measure, Peak], float]
    # For a gauge: the nominal stress of the load through a segment, and its error.
    core_stress: Callable[[int], tuple[float, float]] | None = None
    faint: float = FAINT
    poisson: float | None = None  # of a round body, for the stress in its corners
    _traces: dict[Measure, dict[int, Trace]] = field(default_factory=dict, init=False)
    found: dict[tuple[Measure, str], Peak] = field(default_factory=dict, init=False)

    @functools.cached_property
    def samples(self) -> Samples:
        return self.sample(searched(self.body))

    def traces(self, measure: Measure) -> dict[int, Trace]:
        if measure not in self._traces:
            found = self.samples.traces(measure)
            if self.poisson is not None and self.body.section == "round":
                found = with_corners(self.samples, found, measure, self.poisson)
            self._traces[measure] = found
        return self._traces[measure]

    def on_part(self, measure: Measure, part: str) -> dict[int, Trace]:
        """Without a `part`, the whole notch."""
        segments, traces = self.body.outline.segments, self.traces(measure)
        return (
            {n: each for n, each in traces.items() if segments[n].part == part} if part else traces
        )

    def find(self, measure: Measure, part: str = "") -> Peak:
        if (measure, part) not in self.found:
            self.found[measure, part] = self.whole(measure, find_peak(self.on_part(measure, part)))
        return self.found[measure, part]

    def whole(self, measure: Measure, peak: Peak) -> Peak:
        """With all its error."""
        shown = peak.error * (KINKED if self.is_at_kink(peak) else 1)
        peak = replace(peak, error=shown + self.body.cutoff * abs(peak.stress))
        return replace(peak, error=self.widened(measure, peak))

    def local_maxima(self) -> Iterator[Peak]:
        """Of the largest principal stress, from the highest down, and not yet `whole`.

        A segment's end is none if the stress rises on beyond it.
        """
        traces = self.traces(largest_principal).values()
        rising = [t.curve.at(end) for t in traces for end in (0.0, 1.0) if end not in t.summits[0]]
        maxima = [
            (height, trace, u)
            for trace in traces
            for u, height in zip(
                *(each[:MOST_MAXIMA].tolist() for each in trace.summits), strict=True
            )
        ]
        for number, (_, trace, u) in enumerate(sorted(maxima, key=lambda each: -each[0])):
            if not number or all(norm(point - trace.curve.at(u)) > 1e-9 for point in rising):
                yield trace.at(u)

    def is_at_kink(self, peak: Peak) -> bool:
        """Whether it lies among the last points before the surface's curvature jumps."""
        u = self.samples.knots[peak.segment]
        if u[1] < peak.u < u[-2]:
            return False
        at_start, at_end = self.body.outline.kinked_ends[peak.segment]
        return bool((at_start and peak.u <= u[1]) or (at_end and peak.u >= u[-2]))

    def is_by_rough_end(self, peak: Peak) -> bool:
        """Whether it lies within an element of such a jump, or of a flat body's outer corner."""
        u, outline = self.samples.knots[peak.segment], self.body.outline
        corners = outline.free_corners if self.body.section == "flat" else ()
        return any(
            (outline.kinked_ends[peak.segment][end] or (peak.segment, end) in corners)
            and (np.abs(u - end) < abs(peak.u - end)).sum() <= NEAR
            for end in (0, 1)
        )

    def greatest(self, measure: Measure, faint: float = 0.0, part: str = "") -> Reading:
        """Anywhere on the notch, and all round a round body."""
        peak, doubtful = self.find(measure, part), list[Point]()
        # Wherever the two solutions leave room for a higher peak, it must be ruled out too.
        for trace in self.on_part(measure, part).values():
            u = trace.u[(trace.u >= 0) & (trace.u <= 1)][trace.ceilings > peak.stress]
            doubtful += map(as_point, trace.curve.at(u)) if len(u) else []
        reading = self.reading(peak, faint)
        return replace(reading, near=(*reading.near, *doubtful))

    def gauged(self, name: str) -> Reading:
        """The stress at the body's gauge of that name, over its nominal stress."""
        gauge = next(each for each in self.body.gauges if each.quantity == name)
        reading, nominal, doubt = self.reading(self._at(gauge.segment, gauge.u)), gauge.nominal, 0.0
        if gauge.core is not None and self.core_stress:
            nominal, doubt = self.core_stress(gauge.core)
        error = reading.error + abs(reading.value / nominal) * doubt
        return replace(reading, error=error, scale=abs(reading.value)).times(1 / nominal)

    def _at(self, segment: int, u: float) -> Peak:
        trace = self.traces(largest_principal)[segment]
        return self.whole(largest_principal, trace.at(u, fixed=True))

    @functools.cached_property
    def peak(self) -> Peak:
        """At the largest principal stress, or at the first gauge."""
        if gauges := self.body.gauges:
            return self._at(gauges[0].segment, gauges[0].u)
        trace = self.traces(largest_principal)[(peak := self.find(largest_principal)).segment]
        shown = trace.at(peak.u).error if len(trace.summits[0]) > 1 else peak.error
        return replace(among_rivals(trace, replace(peak, error=shown)), error=peak.error)

    @property
    def mouth(self) -> Peak:
        """Where the body's first crack starts."""
        if (point := self.body.sites[0].mouth) is None:
            return self.peak
        outline = self.body.outline
        others = set(range(len(outline.segments))) - set(searched(self.body))
        return self._at(*outline.nearest(point, others)[:2])

    def is_faint(self, stress: float, faint: float = 0.0) -> bool:
        return abs(stress) < (faint or self.faint) * self.samples.magnitude

    def reading(self, peak: Peak, faint: float = 0.0) -> Reading:
        curve = self.body.outline.segments[peak.segment].curve
        point = x, y = as_point(curve.at(peak.u))
        theta = round((math.degrees(peak.theta) + 179.95) % 360 - 179.95, 1) + 0.0
        if self.body.section == "flat" and theta:
            x = 2 * self.body.outline.mirrors()[0] - x
        bent = self.samples.is_bent and self.body.section == "round"
        place = Place((x, y), round(peak.angle, 1), theta if bent else None)
        slack = max(peak.u_error, 1e-3) * float(norm(curve.velocity(peak.u)))
        scale = self.samples.magnitude if self.is_faint(peak.stress, faint) else abs(peak.stress)
        return Reading(peak.stress, peak.error, scale, place, slack, near=(point,))


@dataclass(frozen=True)
class NotchSlope:
    """The stress on the notch, and how its tensor changes along the inward normal."""

    stress: NotchStress
    sample: Callable[[dict[int, Array]], Samples]  # the change, at given knots
