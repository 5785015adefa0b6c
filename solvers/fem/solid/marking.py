"""Marking on a solid: which elements keep its peaks from converging, and what they need."""

import math
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.dual_weighted_residual import REMAINING_IF_SMOOTH, excess_over
from notchproof.solvers.fem.solid.estimator import SEARCH_STEPS, SolidPeak, SolidStress
from notchproof.solvers.fem.solid.surface import FacetLattice
from notchproof.solvers.fem.space import Topology

FIRST_ORDER, PEAK_ORDER = 3, 5
# The factors by which one more order was seen to divide the error at the peak, and a far element's
# dual-weighted residual, which is a product of two errors.
LOCAL_REDUCTION_PER_ORDER, DUAL_REDUCTION_PER_ORDER = 2.5, 8.0
# The fractions of the allowance that each is aimed at. The rest is a reserve.
LOCAL_TARGET, DUAL_TARGET, GEOMETRY_TARGET = 1 / 2, 1 / 4, 0.6
# The difference at the peak also holds what far elements cause there. That is taken as this many
# times their residual, up to this fraction of the difference.
FAR_FIELD_FACTOR, MOST_FAR_FIELD = 1.5, 0.7
CANDIDATE_MARGIN = 0.04  # on the first mesh, a local maximum so near the peak may prove the higher
MOST_CANDIDATES = 4
CANDIDATE_SIZE = 0.4  # of the first mesh's size, at those


@dataclass(frozen=True)
class Marks:
    """For each element."""

    increments: Array  # its p-refinement
    is_too_wide: Array  # it spans so much of an arc that no order would correct its stress


def order_increments(excess: Array, reduction_per_order: float) -> Array:
    """The p-refinement that should divide each element's error by its `excess`."""
    return np.asarray(np.ceil(np.log(excess.clip(1)) / math.log(reduction_per_order)).astype(int))


def mark(stress: SolidStress) -> Marks:
    topology, orders = stress.topology, stress.element_orders
    increments, is_too_wide = np.zeros(len(orders), int), np.zeros(len(orders), bool)
    for key, scale in stress.scales.items():
        peak, allowed = stress.peaks[key], (stress.accuracy - stress.floor) * scale
        # An element of low order that might hold a peak would cost a step of its own later.
        candidates = topology.facet_elements[peak.local > 0]
        increments[candidates] = np.maximum(increments[candidates], PEAK_ORDER - orders[candidates])
        if peak.errors.total > allowed:
            dual_excess = excess_over(peak.dual_weighted, DUAL_TARGET * allowed)
            far = order_increments(dual_excess, DUAL_REDUCTION_PER_ORDER)
            increments = np.max([increments, far, _local_increments(topology, peak, allowed)], 0)
            is_too_wide[topology.facet_elements[peak.geometric > GEOMETRY_TARGET * allowed]] = True
    return Marks(increments, is_too_wide)


def _local_increments(topology: Topology, peak: SolidPeak, allowed: float) -> Array:
    """For the elements at the peak, and their neighbours."""
    residual = peak.dual_weighted.sum()
    from_far_field = min(FAR_FIELD_FACTOR * residual, MOST_FAR_FIELD * peak.local.max())
    excess = np.ones(len(topology.sizes))
    np.maximum.at(
        excess, topology.facet_elements, (peak.local - from_far_field) / (LOCAL_TARGET * allowed)
    )
    if residual < DUAL_TARGET * allowed:  # no far element will rise, so the worst local one must
        excess[topology.facet_elements[peak.local.argmax()]] += 1
    own = increments = order_increments(excess, LOCAL_REDUCTION_PER_ORDER)
    for increment in np.unique(own[own > 0]):
        increments = np.maximum(increments, increment * topology.around(own == increment))
    return increments


def candidate_peaks(stress: SolidStress) -> tuple[Array, Array, Array]:
    """Where the first mesh shows that a peak may be.

    Returns:
        [element]: whether it is all but as high as a peak, as those along a fillet are. Then the
        highest few points, and the sizes that the mesh should have there.
    """
    topology, points, sizes = stress.topology, [], []
    is_on_line_of_maxima = np.zeros(len(topology.sizes), bool)
    for notch, measure in stress.scales:
        own = stress.on(notch)
        (_, values, differences) = own.on_notch(measure)
        elements = topology.facet_elements[own.facets]
        threshold = values.max() - CANDIDATE_MARGIN * abs(values.max())
        might_reach = (values + REMAINING_IF_SMOOTH * differences).max(1) >= threshold
        is_on_line_of_maxima[elements[might_reach]] = True
        highest = np.argsort(-values.max(1))[:MOST_CANDIDATES]
        highest = highest[values[highest].max(1) >= threshold]
        lattice_points = FacetLattice(stress.equations, own.facets, SEARCH_STEPS).points
        points.append(lattice_points[highest, values[highest].argmax(1)])
        sizes.append(CANDIDATE_SIZE * topology.sizes[elements[highest]])
    return is_on_line_of_maxima, np.vstack(points), np.concatenate(sizes)
