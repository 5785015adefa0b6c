"""The dual boundary element method (Portela, Aliabadi and Rooke 1992): collocation of the
displacement equation on the outline, and of the traction equation on the cracks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from notchproof.meshes.geometry.crack_front import CrackTip
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.rigid_body import unresisted
from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.dbem import kernels
from notchproof.solvers.dbem.integrals import finite_parts, integrals
from notchproof.solvers.dbem.panels import Panels, gauss, lagrange, to_powers


@dataclass(frozen=True)
class Field:
    model: SectionModel
    panels: Panels
    displacements: (
        Array  # [panel, node]: 2μ times the displacement, or times its jump across a crack
    )
    tractions: Array

    @staticmethod
    def solve(model: SectionModel, panels: Panels) -> "Field":
        return Field.solve_all([model], panels)[0]

    @staticmethod
    def solve_all(models: Sequence[SectionModel], panels: Panels) -> list["Field"]:
        """Collocation at the nodes. Where a displacement is constrained, its reaction is solved.
        The models differ only in their loads."""
        kappa, constrained = _kappa(models[0]), _conditions(models[0], panels)[1]
        applied = np.array([_conditions(each, panels)[0] for each in models])
        # The forces on a crack's two faces cancel. Their pressure is what its equation must give.
        on_crack = panels.on_crack[:, None]
        pressures, applied = applied * on_crack * _row_scales(panels)[:, None], applied * ~on_crack
        loaded = np.flatnonzero(applied.any((0, 2)) | constrained.any((1, 2)))
        columns = np.arange(constrained.size).reshape(constrained.shape)[loaded].ravel()
        matrix, by_load = _of_displacements(panels, kappa), _of_tractions(panels, kappa, loaded)
        loads = np.ascontiguousarray(applied[:, loaded]).reshape(len(models), -1).view(float)
        known, constrained = -by_load @ loads.T, constrained.ravel()
        known += pressures.reshape(len(models), -1).view(float).T
        matrix[:, constrained] = by_load[:, constrained[columns]]
        # Loads that balance leave the rigid motions open. Any one choice of them will do.
        on_rim = ~np.repeat(panels.on_crack, panels.count)
        motions = np.array([on_rim, 1j * on_rim, 1j * on_rim * panels.nodes.ravel()]).view(float).T
        free = motions @ unresisted(motions[constrained]) * ~constrained[:, None]
        matrix += free @ np.linalg.pinv(free)
        found = np.linalg.solve(matrix, known)  # SciPy's BLAS has threads that would fight NumPy's
        displacements, reactions = (
            np.ascontiguousarray(found.T * (constrained == on)).view(complex).reshape(applied.shape)
            for on in (0, 1)
        )
        solutions = zip(models, displacements, applied + reactions, strict=True)
        return [Field(model, panels, *each) for model, *each in solutions]

    def intensities(self, tip: CrackTip) -> Array:
        """K_I and K_II. Near the tip the jump is 2(1 + κ)√(r/2π)·(K_II + i·K_I), in its frame."""
        panels, side = self.panels, 1 if tip.faces[0] < tip.faces[1] else -1
        (panel,) = np.flatnonzero((panels.segments == min(tip.faces)) & (panels.tips == side))
        r = panels.lengths[panel] * (1 - side * gauss(panels.count)[0]) / 2
        limit = lagrange(panels.count, np.array(float(side))) @ (
            self.displacements[panel] / np.sqrt(r)
        )
        k = (
            side
            * limit
            * np.sqrt(2 * np.pi)
            / (2 * (1 + _kappa(self.model)) * complex(*tip.frame[0]))
        )
        return np.array([k.imag, k.real])

    @property
    def face_jumps(self) -> Array:
        """[node, across or along], on the cracks."""
        jumps = -(self.displacements / self.panels.normals)[self.panels.on_crack].ravel()
        return np.column_stack([jumps.real, jumps.imag])

    def surface_stress(self, segment: int, u: Array) -> Array:
        """The largest principal stress in the plane, from the strain along the surface."""
        panels, nu = self.panels, self.model.material.poisson
        which, x = panels.holding(segment, u)
        powers = self.displacements[which] @ to_powers(panels.count).T
        rates = powers[:, :-1] * np.arange(panels.count - 1, 0, -1)
        slopes = panels.at(which, x[:, None])[1][:, 0]
        strain = ((rates * np.vander(x, panels.count - 1)).sum(1) / slopes).real
        load = self.model.body.outline.segments[segment].applied(u) @ [1, 1j, 0]
        load *= 1j * np.abs(slopes) / slopes  # its normal part is now real
        along = (1 + nu) * strain + nu * load.real
        return np.asarray((along + load.real) / 2 + np.hypot((along - load.real) / 2, load.imag))

    @property
    def tails(self) -> Array:
        """[panel]: the size of the last two Legendre terms, which is about that of the error."""
        panels, (x, _) = self.panels, gauss(self.panels.count)
        last = np.linalg.inv(legendre.legvander(x, panels.count - 1))[-2:].T
        smooth = self.displacements / np.sqrt(1 - panels.tips[:, None] * x)
        forces = self.tractions * panels.lengths[:, None] / panels.count
        return np.asarray((np.abs(smooth @ last) + np.abs(forces @ last)).sum(1))


def _kappa(model: SectionModel) -> float:
    return (3 - model.material.poisson) / (1 + model.material.poisson)


def _conditions(model: SectionModel, panels: Panels) -> tuple[Array, Array]:
    """The applied tractions [panel, node], and the constrained displacements [panel, node, xy]."""
    applied, constrained = np.zeros(panels.u.shape, complex), np.zeros((*panels.u.shape, 2), bool)
    for condition in model.body.boundary_conditions:
        on = panels.segments == condition.region
        if traction := condition.traction:
            segment, count = model.body.outline.segments[condition.region], panels.count
            # Collocation on a crack responds truly to only the lower half of a panel's degrees.
            terms = (count + 1) // 2 if segment.is_crack_face else count
            loads = traction.on_elements(segment.curve, panels.spans[on], terms) @ [1, 1j, 0]
            applied[on] = loads @ lagrange(terms, gauss(count)[0]).T
        constrained[on] = np.isin([0, 1], condition.constrained)
    return applied, constrained


def _of_displacements(panels: Panels, kappa: float) -> Array:
    """What each node's displacement adds to each equation."""
    count, every = panels.count, np.arange(len(panels.tips))
    rim, cracks = every[~panels.on_crack], every[panels.on_crack]
    maps: Array = np.empty((2, len(every), count, len(every), count), complex)
    for targets, kernel in ((rim, kernels.jump_displacement), (cracks, kernels.jump_traction)):
        if len(targets):
            maps[:, targets] = integrals(kernel, kappa, panels, targets, every).reshape(
                2, len(targets), *maps.shape[2:]
            )
    for panel in cracks:
        own = finite_parts(count, panels.tips[panel]) * 2 / panels.lengths[panel]
        maps[:, panel, :, panel] = -own / (np.pi * (1 + kappa)), 0 * own
    maps = maps.reshape(2, panels.u.size, -1)
    # Moving the whole body changes nothing. That gives each node of the rim its own, singular
    # entry, and rids a crack's of what rounding leaves of a large motion.
    on_rim, nodes = np.repeat(~panels.on_crack, count), panels.nodes.ravel()
    nearest = np.arange(len(nodes))
    maps[:, on_rim, nearest[on_rim]] = 0
    nearest[~on_rim] = nearest[on_rim][np.abs(nodes[~on_rim, None] - nodes[on_rim]).argmin(1)]
    maps[:, np.arange(len(nodes)), nearest] -= maps @ on_rim
    return _real(panels, *maps)


def _of_tractions(panels: Panels, kappa: float, loaded: Array) -> Array:
    maps = np.empty((2, *panels.u.shape, len(loaded) * panels.count), complex)
    on_crack = panels.on_crack
    for on, kernel in ((~on_crack, kernels.force_displacement), (on_crack, kernels.force_traction)):
        if len(targets := np.flatnonzero(on)):
            maps[:, on] = integrals(kernel, kappa, panels, targets, loaded).reshape(
                2, len(targets), *maps.shape[2:]
            )
    return _real(panels, *maps.reshape(2, panels.u.size, -1))


def _row_scales(panels: Panels) -> Array:
    """[panel]: a crack's equations are scaled to be displacements too."""
    return np.where(panels.on_crack, panels.lengths / panels.count**2, 1)


def _real(panels: Panels, a: Array, b: Array) -> Array:
    """The matrix of f ↦ a·f + b·conj(f)."""
    matrix = np.empty((len(a), 2, a.shape[1]), complex)
    matrix[:, 0], matrix[:, 1] = a.conj() + b, 1j * (a.conj() - b)
    matrix *= np.repeat(_row_scales(panels), panels.count)[:, None, None]
    return matrix.view(float).reshape(2 * len(a), -1)
