"""Error indicators by the dual-weighted residual (Becker and Rannacher 2001).

A far element is large, an orthotropic material carries stress far, and a singular point sends its
error all through the body. Two orders can then agree on a wrong peak, as their errors in different
elements cancel. The indicators are summed without their signs, so here they cannot.
"""

from typing import Any, Protocol

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.space import Topology

# Where the stress is smooth, each order divides the error by 3 or more. So what is left is at most
# this fraction of the difference between two orders.
REMAINING_IF_SMOOTH = 0.5
SINGULAR_SAFETY_FACTOR = 2.0  # the rate below is asymptotic, and the orders in use are low


class NestedSolutions(Protocol):
    """Solutions at two orders, of which the lower's basis is a part of the higher's."""

    @property
    def topology(self) -> Topology: ...

    @property
    def element_orders(self) -> Array | int: ...

    @property
    def singular_vertices(self) -> Array: ...

    def residual_work(self, dual_loads: Array) -> Array:
        """[element]: the energy product of the difference between the two solutions, and of that
        part of the dual solution which the lower order lacks."""


def remaining_at_singularity(order: Any) -> Any:
    """There the error falls only as the order squared. So an order's error is this many times its
    difference from the order before."""
    return (order - 1) ** 2 / (2 * order - 1)


def error_contributions(solutions: NestedSolutions, dual_loads: Array, at_peak: Array) -> Array:
    """[element]: how far its error can move a peak, as a stress.

    Args:
        dual_loads: [node, dof]: the forces whose work on any displacement is its stress at the
            peak.
        at_peak: Vertices. The elements round them are left to the difference at the peak itself.
    """
    return weighted(solutions, solutions.residual_work(dual_loads), at_peak)


def weighted(solutions: NestedSolutions, residual_work: Array, at_peak: Array) -> Array:
    """The same, from what `residual_work` gave."""
    touching = solutions.topology.touching
    singular = SINGULAR_SAFETY_FACTOR * remaining_at_singularity(solutions.element_orders)
    weights = np.where(touching(solutions.singular_vertices), singular, REMAINING_IF_SMOOTH)
    weights[touching(at_peak)] = 0
    return np.asarray(np.abs(residual_work) * weights)


def excess_over(indicators: Array, total: float) -> Array:
    """[element]: by what factor each must fall, for all to come to `total`.

    The largest are brought down to one level (equidistribution), and the rest are left alone.
    """
    levels = np.sort(indicators)
    totals = np.cumsum(levels) + levels * np.arange(len(levels))[::-1]
    level = max(float(np.interp(total, [0, *totals], [0, *levels])), 1e-300)
    return np.asarray(indicators.clip(level) / level)
