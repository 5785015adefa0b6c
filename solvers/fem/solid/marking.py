"""Marking on a solid: which elements keep its peaks from converging, and what they need."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.dual_weighted_residual import excess_over
from notchproof.solvers.fem.solid.estimator import SolidPeak, SolidStress
from notchproof.solvers.fem.solid.search import GEOMETRY_ERROR, Scan
from notchproof.solvers.fem.space import Topology
from notchproof.solvers.stress.tensors import largest_principal

# The second is the least for an element that may hold a peak. It is above the geometry's, so that
# the lower-order solution lacks some functions on its facet.
FIRST_ORDER, PEAK_ORDER = 3, 5
LOOSE = 0.01  # an accuracy from which that order is usually enough
# The factors by which one more order was seen to divide the error at the peak, and a far element's
# dual-weighted residual, which is a product of two errors.
LOCAL_REDUCTION_PER_ORDER, DUAL_REDUCTION_PER_ORDER = 2.5, 8.0
# The fractions of the allowance that each is aimed at. The rest is a reserve.
LOCAL_TARGET, DUAL_TARGET, GEOMETRY_TARGET = 0.4, 0.25, 0.6
MOSTLY_ALGEBRAIC = 0.3  # of an error. With more, the other indicators cannot be trusted
FIRST_GEOMETRY_TARGET = 0.24  # after the first mesh, so that no later one is needed for it
# The difference at the peak also holds what far elements cause there. That is taken as this many
# times their residual, up to this fraction of the difference.
FAR_FIELD_FACTOR, MOST_FAR_FIELD = 1.5, 0.7
CANDIDATE_MARGIN = 0.04  # on the first mesh, a local maximum so near the peak may prove the higher
# How many of the highest facets are refined, and to what fraction of their size. A mesh of so many
# elements takes the second, as a further step would cost it far more.
FEW_CANDIDATES, MANY_CANDIDATES, LARGE_MESH = (4, 0.45), (8, 0.3), 1500
NARROWER = 0.3, 0.7  # the range of a too wide element's new size. Its error goes as the 4th power
# An error of this fraction of the peak, at `PEAK_ORDER`, shows a feature that is far smaller than
# the facet, such as a thin wall's edge. The facet then gets this fraction of its size.
UNRESOLVED, UNRESOLVED_SIZE = 0.03, 0.5
ZONE_SIZE = 3  # radii: elements that are no larger follow the stress to a zone's border
LEAST_ZONE_SIZE = 0.3  # of the size that such an element had


@dataclass(frozen=True)
class Marks:
    increments: Array  # [element]: its p-refinement
    # [facet]: below 1, the factor on its size. It is so wide that no order would do.
    narrowing: Array
    is_undecided: Array  # [element]: it has a hump that may be a ripple


def order_increments(excess: Array, reduction_per_order: float) -> Array:
    """The p-refinement that should divide each element's error by its `excess`."""
    return np.asarray(np.ceil(np.log(excess.clip(1)) / math.log(reduction_per_order)).astype(int))


def needs_iterations(stress: SolidStress) -> bool:
    """Whether a peak would converge with half of its algebraic error, or has mostly that."""
    for key, scale in stress.scales.items():
        peak, allowed = stress.peaks[key], (stress.accuracy - stress.floor) * scale
        total = peak.errors.total
        excess = total - allowed
        if excess > 0 and peak.algebraic > min(2 * excess, MOSTLY_ALGEBRAIC * total):
            return True
    return False


def mark(stress: SolidStress) -> Marks:
    topology, orders = stress.topology, stress.solutions.element_orders
    increments, narrowing = np.zeros(len(orders), int), np.ones(len(topology.facets))
    is_undecided = np.zeros(len(orders), bool)
    for key, scale in stress.scales.items():
        peak, allowed = stress.peaks[key], (stress.accuracy - stress.floor) * scale
        # An element of low order that might hold a peak would cost a step of its own later.
        candidates = topology.facet_elements[peak.local > 0]
        lacking = PEAK_ORDER - orders[candidates]
        increments[candidates] = np.maximum(increments[candidates], lacking)
        if peak.errors.total > allowed:
            dual_excess = excess_over(peak.dual_weighted, DUAL_TARGET * allowed)
            far = order_increments(dual_excess, DUAL_REDUCTION_PER_ORDER)
            increments = np.max([increments, far, _local_increments(topology, peak, allowed)], 0)
            narrowing = np.minimum(narrowing, _narrowing(peak.geometric / allowed))
            is_coarse = orders[topology.facet_elements] >= PEAK_ORDER
            is_coarse &= np.maximum(peak.local, peak.threats) > UNRESOLVED * scale
            narrowing[is_coarse] = narrowing[is_coarse].clip(max=UNRESOLVED_SIZE)
            is_undecided[topology.facet_elements[peak.undecided > LOCAL_TARGET * allowed]] = True
    increments = np.maximum(increments, topology.around(is_undecided))
    return Marks(increments, narrowing, is_undecided)


def _narrowing(geometric: Array) -> Array:
    """From each facet's geometric error, as a fraction of the allowance."""
    excess = (geometric / GEOMETRY_TARGET).clip(1)
    return np.where(excess > 1, (0.85 * excess**-0.25).clip(*NARROWER), 1.0)


def _local_increments(topology: Topology, peak: SolidPeak, allowed: float) -> Array:
    """For the elements at the peak, and their neighbours."""
    residual = peak.dual_weighted.sum()
    local = np.maximum(peak.local - peak.geometric / 2, peak.threats)
    from_far_field = min(FAR_FIELD_FACTOR * residual, MOST_FAR_FIELD * local.max())
    excess = np.ones(len(topology.sizes))
    np.maximum.at(
        excess, topology.facet_elements, (local - from_far_field) / (LOCAL_TARGET * allowed)
    )
    # If no far element will rise, the worst local one must.
    if residual < DUAL_TARGET * allowed and peak.undecided.max() < LOCAL_TARGET * allowed:
        excess[topology.facet_elements[local.argmax()]] += 1
    own = increments = order_increments(excess, LOCAL_REDUCTION_PER_ORDER)
    for increment in np.unique(own[own > 0]):
        increments = np.maximum(increments, increment * topology.around(own == increment))
    return increments


def candidate_peaks(stress: SolidStress) -> tuple[Array, Array, Array]:
    """Where the first mesh shows that a peak may be.

    Returns:
        [element]: whether it is all but as high as a peak, as those along a fillet are. Then some
        points, and the sizes that the mesh should have there.
    """
    topology, points, sizes = stress.topology, [np.empty((0, 3))], [np.empty(0)]
    is_high = np.zeros(len(topology.sizes), bool)
    turn = (FIRST_GEOMETRY_TARGET * stress.accuracy / GEOMETRY_ERROR) ** 0.25
    is_costly = len(is_high) > LARGE_MESH and stress.accuracy < LOOSE
    count, fraction = MANY_CANDIDATES if is_costly else FEW_CANDIDATES
    for scan in _scans(stress):
        elements = topology.facet_elements[scan.facets]
        values = np.where(scan.eligible, scan.values, -np.inf)
        top = values.max() if scan.eligible.any() else scan.values[scan.zones < 0].max(initial=0)
        threshold = top - CANDIDATE_MARGIN * abs(top)
        might_reach = (scan.upper_bounds >= threshold) & (scan.zones < 0)
        is_high[elements[might_reach.any(1)]] = True
        is_curved = (might_reach & scan.eligible).any(1) & (scan.curvatures > 1e-3)
        corners = topology.points[topology.mesh.facets[scan.facets[is_curved]]]
        points.append(((corners + corners.mean(1, keepdims=True)) / 2).reshape(-1, 3))
        sizes.append((turn / scan.curvatures[is_curved]).repeat(3))
        highest = np.argsort(-values.max(1))[:count]
        highest = highest[values[highest].max(1) >= threshold]
        tops = scan.points[highest, values[highest].argmax(1)]
        own = fraction * topology.facet_sizes[scan.facets[highest], None]
        # The stress falls fastest below the surface, where gmsh would leave tall elements.
        inward = topology.centres[elements[highest]] - topology.facet_centres[scan.facets[highest]]
        points += [tops, tops + own * inward / norm(inward, axis=1, keepdims=True)]
        sizes += [own[:, 0]] * 2
        # A hump may hide in a large element beside a zone.
        rising = np.where(scan.rising_above(threshold), scan.values, -np.inf)
        for row in np.flatnonzero((scan.zones >= 0).any(1) & np.isfinite(rising.max(1))):
            size, radius = (
                topology.sizes[elements[row]],
                stress.body.zones[scan.zones[row].max()].radius,
            )
            if size > ZONE_SIZE * radius:
                points.append(scan.points[row, rising[row].argmax()][None])
                sizes.append(np.array([max(ZONE_SIZE * radius, LEAST_ZONE_SIZE * size)]))
    return is_high, np.vstack(points), np.concatenate(sizes)


def _scans(stress: SolidStress) -> Iterator[Scan]:
    """The principal stress is among them even if it has shown no peak yet."""
    for notch, measure in dict.fromkeys([(stress.notch.name, largest_principal), *stress.scales]):
        yield stress.on(notch).scan(measure)
