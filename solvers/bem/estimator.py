"""Richardson extrapolation of the boundary elements' stresses, whose error goes as h²."""

import functools
import itertools
import math

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.geometry.spline import cubic_spline
from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.model.section import Section
from notchproof.solvers.bem.field import Field
from notchproof.solvers.bem.kernels import LEAST_G
from notchproof.solvers.estimation import floors
from notchproof.solvers.estimation.estimate import ErrorParts, NoPeak
from notchproof.solvers.fracture.crack_line import CrackLine, sample_profile
from notchproof.solvers.interface.quantity import estimate_all
from notchproof.solvers.interface.request import Request
from notchproof.solvers.interface.solution import Solution, Solved
from notchproof.solvers.stress.peak import Peak, Trace, find_peak
from notchproof.solvers.stress.rises import without_rises
from notchproof.solvers.stress.samples import Samples, Surface, read_at
from notchproof.solvers.stress.section_stress import NotchSlope, SectionStress
from notchproof.solvers.stress.tensors import Measure, largest_principal

# On the difference between two extrapolations. The error from a clamp's end or a sharp corner goes
# only as h, so all of the difference is still to come. Where it fell to a quarter, a third is.
CLAMP_SAFETY_FACTOR, FAST_SAFETY_FACTOR = 1.5, 0.6


def extrapolated(meshes: list[Field], request: Request) -> Solved:
    """From the last three meshes: the finer two give the value, and the coarser two its error."""
    body, fields = meshes[0].model.body, meshes[-3:]
    on_notch = [field.surface(body.searched) for field in meshes]
    is_slow = has_slow_points(body.outline)

    def sample(segments: list[int]) -> Samples:
        is_known = segments == body.searched
        return _sampled(
            body, on_notch[-3:] if is_known else [each.surface(segments) for each in fields]
        )

    def difference_before(measure: Measure, peak: Peak) -> float:
        """At the highest point of the peak's own notch, if that has results of its own."""
        notch = body.outline.segments[peak.segment].notch
        own = body.notches[notch if notch in request.notches else WHOLE_PART].regions
        traces = earlier_traces(measure)
        try:
            return find_peak({index: traces[index] for index in own}).error
        except NoPeak:
            return math.inf

    @functools.cache
    def earlier_traces(measure: Measure) -> dict[int, Trace]:
        return without_rises(body.outline, _sampled(body, on_notch[-4:-1]).traces(measure))

    def peak_error(measure: Measure, peak: Peak) -> ErrorParts:
        finest = read_at(body, on_notch[-1][peak.segment], measure, peak)
        floor = floors.BEM_CORRECTION * abs(peak.stress - finest)
        factor = CLAMP_SAFETY_FACTOR if is_slow else 1.0
        if len(meshes) > 3:  # the difference before, which falls at least as h³, is a second check
            before = difference_before(measure, peak)
            floor = min(floor, before / 16)
            if math.inf > before > 4 * peak.error and not (is_slow or stress.is_at_kink(peak)):
                factor = FAST_SAFETY_FACTOR
        if (peak.segment, peak.u) in body.outline.free_corners and stress.is_negligible(
            peak.stress
        ):
            floor = max(floor, abs(peak.stress))  # the true stress there is 0
        floor += LEAST_G / 4 * abs(peak.stress)
        return peak.errors._replace(discretisation=factor * peak.errors.discretisation, floor=floor)

    def along(line: CrackLine, u: float) -> tuple[Array, Array]:
        coarse, middle, fine = (
            field.opening_stress(line, float(on[peak.segment](u)[0]))
            for field, on in zip(fields, on_notch[-3:], strict=True)
        )
        value = richardson(middle, fine)
        floor = floors.BEM_CORRECTION * np.abs(value - fine)
        return value, np.abs(value - richardson(coarse, middle)) + floor

    stress = SectionStress(body, sample, peak_error)
    slope = NotchSlope(stress, lambda u: _sampled(body, [each.slopes(list(u)) for each in fields]))
    peak = stress.mouth if request.crack_line else stress.peak
    profile = sample_profile(body, peak, along) if request.crack_line else None
    history = tuple(
        (field.displacements.size, read_at(body, on[peak.segment], largest_principal, peak))
        for field, on in zip(meshes, on_notch, strict=True)
    )
    estimates = estimate_all(request, stress, slope)
    return Solved(Solution(estimates, peak, profile, history=history), stress, slope)


def has_slow_points(outline: Outline) -> bool:
    return any(joint.ends_clamp or joint.is_sharp for joint in outline.joints())


def richardson(coarse: Array, fine: Array) -> Array:
    return np.asarray(fine + (fine - coarse) / 3)


def _sampled(body: Section, surfaces: list[Surface]) -> Samples:
    lower, best = (
        {
            index: cubic_spline(spline.x, richardson(coarse[index](spline.x), spline(spline.x)))
            for index, spline in fine.items()
        }
        for coarse, fine in itertools.pairwise(surfaces)
    )
    return Samples.of(body, best, lower)
