"""The fatigue notch factor: as tested, and by Taylor's two methods of critical distances."""

import functools
from dataclasses import replace
from typing import Any

import numpy as np

from notchproof.dimensions import RATIO
from notchproof.meshes.geometry.curves import Array, as_point
from notchproof.solvers.estimation.estimate import Reading
from notchproof.solvers.fracture.crack_line import CrackLine, Interior, moved_peak
from notchproof.solvers.interface.quantity import quantity
from notchproof.solvers.stress.peak import Peak
from notchproof.solvers.stress.tensors import largest_principal

factor = functools.partial(
    quantity, dimension=RATIO, allowance=3.0, general=False, default=True, listed=False
)


@factor("kf", reads=None, listed=True)
def kf(_: None) -> None:
    """The plain endurance limit over the notched one. It is tested, and cannot be solved."""


@factor("kf_point", reads=Interior)
def kf_point(interior: Interior) -> Reading:
    """The stress at L/2 below a peak, over the nominal stress: the greatest of all notches."""
    return _worst_notch(interior, np.array([interior.distance / 2]), np.ones(1))


@factor("kf_line", reads=Interior)
def kf_line(interior: Interior) -> Reading:
    """The same, with the mean of the stress over 2L."""
    edges = 2 * interior.distance * np.append(0, 0.7 ** np.arange(24)[::-1])
    (nodes, weights), halves = np.polynomial.legendre.leggauss(3), np.diff(edges)[:, None] / 2
    depths = edges[:-1, None] + halves * (nodes + 1)
    return _worst_notch(interior, depths.ravel(), (halves * weights).ravel() / edges[-1])


def _worst_notch(interior: Interior, depths: Array, weights: Array) -> Reading:
    found: list[Reading] = []
    stress = interior.stress
    for peak in [stress.peak] if stress.body.gauges else stress.local_maxima():
        # The stress falls below a notch, so one whose surface is no worse cannot win.
        if not found or peak.stress > max(each.value for each in found):
            whole = peak if stress.body.gauges else stress.whole(largest_principal, peak)
            found.append(_below(interior, whole, depths, weights))
    worst = max(found, key=lambda each: each.value)
    rivals = [each for each in found if each.value + each.error >= worst.value]
    error = max(each.value + each.error for each in rivals) - worst.value
    near = tuple(point for each in rivals for point in each.near)
    return replace(worst, error=error, near=near).times(1 / interior.stress.body.net)


def _below(interior: Interior, peak: Peak, depths: Array, weights: Array) -> Reading:
    """A weighted mean of the stress across the line, or in torsion of the largest shear."""
    body = interior.stress.body

    def stress(u: float, share: float = 1.0, at: Any = interior.best) -> Array:
        line = CrackLine.at(body, peak.segment, u, share * np.append(0, depths))
        stresses = at(line.points)
        if body.load == "torsion":
            return np.asarray(np.hypot(*stresses.T[4:]))
        return np.abs(line.opening_stress(stresses[:, [0, 1, 3]]))

    value = float(weights @ stress(peak.u))
    # The point read alone could be where the two solutions cross, so its neighbours count too.
    gaps = [np.abs(stress(peak.u, by) - stress(peak.u, by, interior.rough)) for by in (0.8, 0.9, 1)]
    error = weights @ np.max(gaps, axis=0) + abs(weights @ stress(moved_peak(peak)) - value)
    points = CrackLine.at(body, peak.segment, peak.u, np.append(0, depths)).points
    return Reading(value, float(error), value, near=tuple(map(as_point, points)))
