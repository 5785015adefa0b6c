"""The five problems that FEM solves, each told by its strains. Young's modulus is 1.

In an axisymmetric body x is the radius r, and y the axis z.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.material import Material
from notchproof.meshes.model.model import Body, Model
from notchproof.meshes.model.rigid_body import rigid_motions

# Strains are sums of three operators on the displacements: ∂/∂x, ∂/∂y, and 1/r or ∂/∂z.
DX, DY, OVER_R = np.eye(3)
DZ = OVER_R
NONE = np.zeros(3)


@dataclass(frozen=True, eq=False)
class Formulation:
    strains: Array  # [strain, dof, operator]
    stiffness: Array  # [stress, strain]
    components: tuple[int, ...]  # along x, y, and z or θ: which one each dof is
    whole: Array  # [stress; xx, yy, hh, xy, xh or hy]: its stresses within the whole tensor
    # Of an axisymmetric body: its rigid motions [motion, dof] at r and z.
    ring_motions: Callable[[Array, Array], list[list[Array]]] | None = None
    forces: Array = field(default_factory=lambda: np.eye(3))  # [x, y or θ; component]

    @property
    def dofs_per_node(self) -> int:
        return len(self.components)

    @property
    def axisymmetric(self) -> bool:
        return self.ring_motions is not None

    @functools.cached_property
    def loading(self) -> Array:
        """[x, y or θ; dof]: turns a force into the loads on a node."""
        return self.forces[:, self.components]

    @functools.cached_property
    def _stress_per_gradient(self) -> Array:
        return np.asarray(np.einsum("st,tai->ias", self.stiffness, self.strains))

    def rigid_motions(self, points: Array) -> Array:
        """[point × dof, motion]"""
        if self.ring_motions:
            return np.hstack(
                [np.transpose(each).reshape(-1, 1) for each in self.ring_motions(*points.T)]
            )
        return rigid_motions(points).reshape(points.size, -1)

    def stress(self, gradients: Array) -> Array:
        """[..., stress] by Hooke's law, from [..., operator, dof]. The last operator is
        optional."""
        matrix = self._stress_per_gradient[: gradients.shape[-2]].reshape(-1, len(self.strains))
        flat = gradients.reshape(-1, len(matrix)) @ matrix
        return flat.reshape(*gradients.shape[:-2], -1)

    def strains_along(self, directions: Array) -> Array:
        """[..., strain, dof]: the strains from a change of the displacement along each
        direction."""
        return np.tensordot(directions, self.strains[..., : directions.shape[-1]], (-1, 2))

    def surface_stress(self, inward: Array, known: Array, tractions: Array) -> tuple[Array, Array]:
        """Recovers the stress on a surface from its traction, and the displacements within it
        alone.

        That is far more accurate than an element's own stress. The traction fixes the
        displacement's derivative across the surface, through the acoustic tensor.

        Args:
            inward: [..., axis]: unit normals into the material.
            known: [..., operator, dof]: the gradient, less that derivative.
            tractions: [..., dof]

        Returns:
            The stress [..., stress], and that derivative [..., dof].
        """
        across, stress = self.strains_along(inward), self.stress(known)
        response = self.stiffness @ across
        residual = tractions[..., None] + across.mT @ stress[..., None]
        derivative = np.linalg.solve(across.mT @ response, -residual)
        return stress + (response @ derivative)[..., 0], derivative[..., 0]


def plane_stress(material: Material) -> Formulation:
    """The dofs are u_x and u_y."""
    return Formulation(
        np.array([[DX, NONE], [NONE, DY], [DY, DX]]),
        np.linalg.inv(material.compliance),
        components=(0, 1),
        whole=np.eye(6)[[0, 1, 3]] + material.through * np.outer([1, 1, 0], np.eye(6)[2]),
    )


def axisymmetric_tension(material: Material) -> Formulation:
    """The dofs are u_r and u_z. Strains rr, zz, θθ, rz."""
    return Formulation(
        np.array([[DX, NONE], [NONE, DY], [OVER_R, NONE], [DY, DX]]),
        _isotropic(material)[:4, :4],
        components=(0, 1),
        whole=np.eye(6)[:4],
        ring_motions=lambda r, z: [[0 * r, r**0]],
    )


def axisymmetric_bending(material: Material) -> Formulation:
    """The first Fourier harmonic: u_r = U cos θ, u_z = W cos θ, u_θ = V sin θ.

    The dofs are U, W and Q = U + V. Q vanishes on the axis, which keeps the strains finite.
    Strains rr, zz, θθ, rz, rθ, θz.
    """
    normal = [[DX, NONE, NONE], [NONE, DY, NONE], [NONE, NONE, OVER_R]]
    shear = [[DY, DX, NONE], [-DX, NONE, DX - OVER_R], [-DY, -OVER_R, DY]]
    return Formulation(
        np.array(normal + shear),
        _isotropic(material),
        components=(0, 1, 2),
        whole=np.eye(6),
        ring_motions=lambda r, z: [[r**0, 0 * r, 0 * r], [-z, r, 0 * r]],
        forces=np.array([[1.0, 0, 0], [0, 1, 0], [-1, 0, 1]]),  # V = Q − U
    )


def axisymmetric_torsion(material: Material) -> Formulation:
    """The dof is u_θ. Strains rθ, θz."""
    return Formulation(
        np.array([[DX - OVER_R], [DY]]),
        _isotropic(material)[4:, 4:],
        components=(2,),
        whole=np.eye(6)[4:],
        ring_motions=lambda r, z: [[r]],
    )


def three_dimensional(material: Material) -> Formulation:
    """Strains xx, yy, zz, xy, xz, zy."""
    normal = [[DX, NONE, NONE], [NONE, DY, NONE], [NONE, NONE, DZ]]
    shear = [[DY, DX, NONE], [DZ, NONE, DX], [NONE, DZ, DY]]
    return Formulation(np.array(normal + shear), _isotropic(material), (0, 1, 2), np.eye(6))


def as_matrices(stresses: Array) -> Array:
    """[..., 3, 3], from the six of `three_dimensional`."""
    return stresses[..., [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]


def formulation_of(model: Model[Body]) -> Formulation:
    if model.body.kind == "round":
        by_load = {"tension": axisymmetric_tension, "bending": axisymmetric_bending}
        return by_load.get(model.body.load, axisymmetric_torsion)(model.material)
    return (plane_stress if model.body.kind == "flat" else three_dimensional)(model.material)


def _isotropic(material: Material) -> Array:
    nu = material.poisson
    lame, shear = nu / ((1 + nu) * (1 - 2 * nu)), 1 / (2 * (1 + nu))
    normal = np.array([1, 1, 1, 0, 0, 0])
    return np.asarray(lame * np.outer(normal, normal) + shear * np.diag(1 + normal))
