"""How much each cell's error can move the peak, by the dual-weighted residual.

A far cell is large, an orthotropic material carries stress far, in narrow bands, and a singular
point sends its error all through the body. Two orders can then agree on a wrong peak, as their
errors in different cells cancel. Here they cannot.
"""

import numpy as np
from numpy.typing import ArrayLike

from notchproof.meshes.geometry.curves import Array, norm
from notchproof.solvers.fem.plane.field import Field
from notchproof.solvers.fem.plane.surface import Skin
from notchproof.solvers.stress.peak import Peak
from notchproof.solvers.stress.tensors import Tensor, von_mises

# Where the stress is smooth, each order cuts the error by 3 or more. So half the gap is left.
SMOOTH = 0.5


def still_to_come(order: int) -> float:
    """At a singular point the error falls only as the order squared. So an order's error is this
    many times its gap from the order before."""
    return (order - 1) ** 2 / (2 * order - 1)


def singular_nodes(field: Field) -> list[int]:
    return [
        int(norm(field.space.mesh.points - point).argmin())
        for point in field.space.outline.singular_points
    ]


def pollution(best: Field, rough: Field, peak: Peak) -> Array:
    """For each cell, as a stress. Those at the peak itself are left to its own gap."""
    space, mesh = best.space, best.space.mesh
    sides = space.sides_of(peak.segment)
    corners = mesh.sides[sides[np.abs(space.layout.spans[sides].mean(1) - peak.u).argmin()]]
    loads, formulation = np.zeros(best.displacements.shape), best.formulation
    loads[corners] = _dual_load(best, corners)
    missed = space.orders[:, None] > min(best.order, rough.order)  # of the dual solution
    gaps = np.hstack([best.displacements - rough.displacements, best.solver(loads) * missed])
    own, dual = map(
        best.stresses_from, np.split(space.derivatives(gaps, formulation.revolved), 2, -1)
    )
    density = (own @ np.linalg.inv(formulation.stiffness) * dual).sum(2)
    work = (density * space.volumes(formulation.revolved)).sum(1)
    weights = np.where(
        _touching(mesh.cells, singular_nodes(best)), 2 * still_to_come(best.order), SMOOTH
    )
    weights[_touching(mesh.cells, corners)] = 0
    return np.asarray(np.abs(work) * weights)


def level_for(shares: Array, total: float) -> float:
    """The level to which the shares above it must be brought down, for all to come to `total`."""
    levels = np.sort(shares)
    totals = np.cumsum(levels) + levels * np.arange(len(levels))[::-1]
    return max(float(np.interp(total, [0, *totals], [0, *levels])), 1e-300)


def _touching(cells: Array, nodes: ArrayLike) -> Array:
    return np.asarray((cells[..., None] == nodes).any((1, 2)))


def _dual_load(field: Field, corners: Array) -> Array:
    """[corner, unknown]: the forces on a side's ends whose work is the change in its stress."""
    ends, moved = field.space.mesh.points[corners], field.displacements[corners]
    chord = ends[1] - ends[0]
    step = 1e-4 * np.abs(moved[1] - moved[0]).max()
    nudges = step * np.eye(moved.size).reshape(-1, *moved.shape)
    first, last = (moved + np.vstack([nudges, -nudges])).swapaxes(0, 1)
    over_r = 1 / ends[:, :1].mean(0) if field.formulation.revolved else np.zeros(1)
    tangents, along = np.tile(chord / norm(chord), (len(first), 1)), (last - first) / norm(chord)
    skin = Skin(field.formulation, tangents, over_r, (first + last) / 2, along)
    tensors = skin.in_frame(skin.stress(along, skin.moved, 0 * along)[0])
    up, down = von_mises(Tensor(*tensors.T)).reshape(2, -1)
    return np.asarray((up - down).reshape(moved.shape) / (2 * step))
