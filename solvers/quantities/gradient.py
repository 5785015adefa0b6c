"""The relative stress gradient, on which support factors rest."""

from typing import Any

import numpy as np

from notchproof.dimensions import PER_LENGTH
from notchproof.meshes.geometry.curves import Point, as_point
from notchproof.meshes.geometry.spline import cubic_spline
from notchproof.solvers.estimation.estimate import ErrorParts, Estimate
from notchproof.solvers.interface.quantity import quantity
from notchproof.solvers.stress.peak import Peak
from notchproof.solvers.stress.section_stress import NotchSlope, SectionStress
from notchproof.solvers.stress.tensors import Tensor, largest_principal

# The body's size is 1. A gradient under this one is held to `accuracy` of it, not of itself.
GENTLE = 1.0


@quantity("gradient", dimension=PER_LENGTH, reads=NotchSlope, allowance=3.0, unsafe=1, since=2)
def gradient(slope: NotchSlope) -> Estimate | None:
    """The fall of the largest principal stress along the inward normal, per length, over that
    stress, at its peak."""
    return highest_gradient(slope, falls_of(slope)) if has_gradient(slope.stress) else None


def has_gradient(stress: SectionStress) -> bool:
    """Where the curvature jumps so does the gradient, and it has no one value."""
    peak = stress.find(largest_principal)
    return not (peak.stress <= 0 or stress.is_negligible(peak.stress) or stress.is_at_kink(peak))


def highest_gradient(slope: NotchSlope, falls: dict[int, Any]) -> Estimate:
    """At the highest peak."""
    stress = slope.stress
    peak, candidates, twins = stress.find(largest_principal), [], list[Point]()
    for index, each in stress.traces(largest_principal).items():
        u, heights = each.local_maxima
        as_high = u[heights >= peak.stress - peak.error]
        as_high = as_high[int(index == peak.segment) :]
        candidates += falls[index](as_high)[:, 0].tolist()
        twins += map(as_point, each.curve.at(as_high))
    value, errors = gradient_at(slope, falls, peak, candidates)
    near = (*stress.greatest(largest_principal).refine_near, *twins)
    return Estimate(value, errors, max(abs(value), GENTLE), refine_near=near)


def falls_of(slope: NotchSlope) -> dict[int, Any]:
    """For each segment, against u: the fall per length in each of the two solutions."""
    if not slope.falls:
        slope.falls.update(_falls(slope))
    return slope.falls


def _falls(slope: NotchSlope) -> dict[int, Any]:
    stress = slope.stress
    traces = stress.all_traces(largest_principal)
    theta = np.concatenate([each.thetas for each in traces.values()])
    on, change = stress.samples.turned(theta), slope.sample(stress.samples.knots).turned(theta)
    step = 1e-5 * stress.samples.magnitude / max(float(np.abs(change).max()), 1e-9)
    above, below = (largest_principal(Tensor(*on + side * step * change)) for side in (-1, 1))
    return {
        index: cubic_spline(traces[index].u, (above - below).T[span] / (2 * step))
        for index, span in stress.samples.spans.items()
    }


def gradient_at(
    slope: NotchSlope, falls: dict[int, Any], peak: Peak, candidates: list[float]
) -> tuple[float, ErrorParts]:
    """With its error. `candidates` are the falls at other points that might be the peak."""
    trace, along = slope.stress.traces(largest_principal)[peak.segment], falls[peak.segment]
    peak = trace.best_relocated(peak)
    fall = float(along(peak.u)[0])
    # It changes along the notch, so it counts wherever the peak might truly be.
    aside = along((peak.u + peak.u_error * np.linspace(-1, 1, 9)).clip(0, 1))[:, 0]
    best, lower = along(trace.around(peak.u)).T
    position = float(np.abs(np.append(aside, candidates) - fall).max())
    errors = ErrorParts(float(np.abs(best - lower).max()), position=position)
    return fall / peak.stress, errors.plus(peak.errors.times(fall / peak.stress)).times(
        1 / peak.stress
    )
