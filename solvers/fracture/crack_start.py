"""Which point a crack starts from where it is to start at the peak. Solvers must pick alike."""

import itertools
from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.outline import MIRRORS, Outline
from notchproof.solvers.stress.peak import NEAR, Peak, Trace

TIE = 1e-4  # peaks that differ by less than this share are twins
ASKEW = np.array([1, 0.37])  # of twins, the farthest this way is taken. No mirror ties with it


def crack_start(outline: Outline, traces: dict[int, Trace], peak: Peak) -> Peak:
    """`traces` are of the largest principal stress, and `peak` is their highest."""
    if peak.stress <= 10 * peak.error + 1e-9:
        raise ArithmeticError("the notch has no tension, and so no peak for the crack to start at")
    floor, found = peak.stress * (1 - TIE), []
    places = {id(each): index for index, each in enumerate(outline.segments)}
    for joint in outline.joints():
        for side, u, other in ((joint.before, 1.0, joint.after), (joint.after, 0.0, joint.before)):
            trace = traces.get(places[id(side)])
            if trace and other.edge in MIRRORS and trace.spline(u) >= floor:
                found.append(trace.at(u, fixed=True))  # symmetry fixes its place
    if not found:
        tops = [trace.at(u) for trace in traces.values() for u in _hilltops(trace, floor)]
        found = [
            _off_kinks(outline, traces[each.segment], each)
            for each in (tops if len(tops) > 1 else [peak])
        ]
    first = max(found, key=lambda each: traces[each.segment].curve.at(each.u) @ ASKEW)
    return replace(first, error=peak.error)


def _off_kinks(outline: Outline, trace: Trace, peak: Peak) -> Peak:
    """Beside a kink the stress ripples, so a summit there may truly be the kink's own."""
    for end, is_kink in zip((0.0, 1.0), outline.kinked_ends[peak.segment], strict=True):
        away = abs(end - peak.u)
        if is_kink and away > peak.u_error and (np.abs(trace.u - end) < away).sum() <= 3 * NEAR:
            return trace.placed(peak, peak.u, away)
    return peak


def _hilltops(trace: Trace, floor: float) -> list[float]:
    """The highest summit of each stretch that stays above the floor."""
    u, heights = trace.summits
    valleys = np.sort(trace.u[trace.values < floor])
    hills = sorted(zip(np.searchsorted(valleys, u).tolist(), -heights, u.tolist(), strict=True))
    tops = (next(hill) for _, hill in itertools.groupby(hills, lambda each: each[0]))
    return [at for _, depth, at in tops if -depth >= floor]
