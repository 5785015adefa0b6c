"""Which point a crack starts from where it is to start at the peak. Solvers must pick alike."""

from dataclasses import replace

import numpy as np

from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.model.boundary_conditions import MIRRORS
from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.interface.request import Request
from notchproof.solvers.stress.peak import NEAR, Peak, Trace

TIE = 1e-4  # peaks that differ by less than this fraction are twins
ASKEW = np.array([1, 0.37])  # of twins, the farthest this way is taken. No mirror ties with it


def cracked(model: SectionModel, request: Request, peak: Peak | None = None) -> SectionModel:
    """With its cracks cut. One that has no mouth of its own starts at the peak."""
    site = peak and model.body.site_at(peak.segment, peak.u)
    return replace(model, body=model.body.cracked(request.crack, site, request.residual))


def crack_start(outline: Outline, traces: dict[int, Trace], peak: Peak) -> Peak:
    """`traces` are of the largest principal stress, and `peak` is their highest."""
    if peak.stress <= 10 * peak.error + 1e-9:
        raise ArithmeticError("the notch has no tension, and so no peak for the crack to start at")
    floor, found = peak.stress * (1 - TIE), []
    places = {id(each): index for index, each in enumerate(outline.segments)}
    for joint in outline.joints():
        for side, u, other in ((joint.before, 1.0, joint.after), (joint.after, 0.0, joint.before)):
            trace = traces.get(places[id(side)])
            if trace and other.constraint in MIRRORS and trace.spline(u) >= floor:
                found.append(trace.at(u, fixed=True))  # symmetry fixes its place
    if not found:
        tops = [trace.at(u) for trace in traces.values() for u in _highest_above(trace, floor)]
        tops = tops if len(tops) > 1 else [peak]
        found = [_off_kinks(outline, traces[each.segment], each) for each in tops]
    first = max(found, key=lambda each: traces[each.segment].curve.at(each.u) @ ASKEW)
    return first._replace(errors=peak.errors)


def _off_kinks(outline: Outline, trace: Trace, peak: Peak) -> Peak:
    """Beside a kink the stress ripples, so a local maximum there may truly be the kink's own."""
    for end, is_kink in zip((0.0, 1.0), outline.kinked_ends[peak.segment], strict=True):
        away = abs(end - peak.u)
        if is_kink and away > peak.u_error and (np.abs(trace.u - end) < away).sum() <= 3 * NEAR:
            return trace.placed(peak.stress, peak.errors, peak.u, away)
    return peak


def _highest_above(trace: Trace, floor: float) -> list[float]:
    """The u of the highest local maximum in each stretch that stays above the floor."""
    u, heights = trace.local_maxima
    u = u[heights >= floor]
    stretches = np.searchsorted(np.sort(trace.u[trace.values < floor]), u)
    return [*u[np.unique(stretches, return_index=True)[1]].tolist()]
