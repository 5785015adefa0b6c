"""The stress where a round body's notch ends in an outer corner, as a blunt groove does.

The stress along the surface falls to 0 there, but only as a small power of the distance, which no
mesh follows. The hoop strain is smooth, though, and it alone gives the stress in the corner. A
groove that is pulled has its greatest compression there.
"""

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.stress.peak import NEAR, Trace
from notchproof.solvers.stress.samples import Samples
from notchproof.solvers.stress.tensors import Measure, Tensor

DRAWN_FROM = 3 * NEAR  # points


def with_corners(
    samples: Samples, traces: dict[int, Trace], measure: Measure, poisson: float
) -> dict[int, Trace]:
    """Where the measure rises into a corner, it is taken straight to its value there."""
    found = dict(traces)
    for index, end in samples.body.outline.free_corners:
        if index not in found or len((trace := found[index]).u) <= DRAWN_FROM:
            continue
        away = np.abs(trace.u - end)
        order = np.argsort(away)
        zone, edge = order[:NEAR], order[NEAR]
        corner = _in_corner(samples, index, away, poisson)
        theta = corner.worst_turn(measure)
        limit = np.append(measure(Tensor(*corner.turned(theta))), theta)
        if limit[0] > trace.values[edge]:
            rows = np.array([trace.values, trace.values - trace.differences, trace.thetas])
            u = trace.u.copy()
            u[zone[0]] = end  # a spline that had to run on to the corner would miss its value
            fraction = np.abs(u[zone] - end) / away[edge]
            rows[:2, zone] = np.outer(rows[:2, edge], fraction) + np.outer(limit[:2], 1 - fraction)
            # The error that counts is the corner's own.
            rows[1, zone], rows[2, zone] = rows[0, zone] - (limit[0] - limit[1]), limit[2]
            found[index] = Trace(index, trace.curve, u, rows)
    return found


def _in_corner(samples: Samples, index: int, away: Array, poisson: float) -> Samples:
    """The hoop strain is drawn out to it. The lower-order one is not, so that the error
    holds all that the strain changes by on the way, among which a slightly higher peak may hide."""
    tt, hh = samples.parts[:2, :, samples.spans[index]]
    parts = np.zeros((3, 2, 1, 3))
    near, (best, lower) = np.argsort(away)[:DRAWN_FROM], hh - poisson * tt
    parts[1, :, 0] = np.polynomial.polynomial.polyfit(away[near], best[near], 2)[0], lower[near[-1]]
    return Samples(samples.body, {index: np.zeros(1)}, parts)
