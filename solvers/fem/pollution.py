"""How much each cell's error can move the peak, by the dual-weighted residual.

An orthotropic material carries stress far, in narrow bands. Where a mesh misses those, orders 3
and 4 can agree on a wrong peak: their errors in different cells cancel. Here they cannot.
"""

import numpy as np

from notchproof.meshes.curves import Array
from notchproof.solvers.fem.field import Field
from notchproof.solvers.peak import Peak


def pollution(best: Field, rough: Field, peak: Peak) -> Array:
    """For each cell, as a share of the peak. Those at the peak itself are left to its own gap."""
    space = best.space
    sides = space.sides_of(peak.segment)
    side = sides[np.abs(space.layout.spans[sides].mean(1) - peak.u).argmin()]
    corners = space.mesh.sides[side]
    chord = np.diff(space.mesh.points[corners], axis=0)[0]
    # The dual load is the pair of forces whose work is the stretch of that side.
    pair = np.array([-chord, chord])
    duals = []
    for field in (best, rough):
        loads = np.zeros(field.displacements.shape)
        loads[corners] = pair
        duals.append(field.under(loads).cell_stresses)
    strain_gap = (duals[0] - duals[1]) @ best.problem.material.compliance
    work = ((best.cell_stresses - rough.cell_stresses) * strain_gap).sum(2) * space.basis.dx
    stretch = (pair * best.displacements[corners]).sum()
    far = ~np.isin(space.mesh.cells, corners).any(1)
    return np.asarray(np.abs(work.sum(1) / stretch) * far)
