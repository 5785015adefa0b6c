"""The four problems that FEM solves on a 2D section, each told by its strains and its supports.

In a round body x is the radius r, and y the axis z.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.specimens.base.materials import Material
from notchproof.solvers.interface.solution import Problem

DX, DY, OVER_R = np.eye(3)  # the operators ∂/∂x, ∂/∂y and 1/r
NONE = np.zeros(3)


@dataclass(frozen=True)
class Formulation:
    strains: Array  # [strain, unknown, operator]
    stiffness: Array  # [stress, strain]
    revolved: bool
    zero_on_axis: tuple[int, ...]
    zero_on_held: tuple[int, ...]
    rigid_motions: Callable[[Array, Array], list[list[Array | float]]]  # of x and y
    # Turns a force in the section's plane, or round the axis, into loads on the unknowns.
    loading: Array  # [x, y or θ; unknown]
    whole: Array  # [stress; xx, yy, hh, xy, xh or hy]: its stresses within the whole tensor

    @property
    def unknowns(self) -> int:
        return int(self.strains.shape[1])


def plane_stress(material: Material, load: str) -> Formulation:
    """Unknowns u_x and u_y. In bending the half that is left out has the opposite sign."""
    return Formulation(
        strains=np.array([[DX, NONE], [NONE, DY], [DY, DX]]),
        stiffness=np.linalg.inv(material.compliance),
        revolved=False,
        zero_on_axis=(1,) if load == "bending" else (0,),
        zero_on_held=(1,),
        rigid_motions=lambda x, y: [[1, 0], [0, 1], [-y, x]],
        whole=np.eye(6)[[0, 1, 3]] + material.through * np.outer([1, 1, 0], np.eye(6)[2]),
        loading=np.eye(3, 2),
    )


def round_tension(material: Material) -> Formulation:
    """Unknowns u_r and u_z. Strains rr, zz, θθ, rz."""
    return Formulation(
        strains=np.array([[DX, NONE], [NONE, DY], [OVER_R, NONE], [DY, DX]]),
        stiffness=_solid(material)[:4, :4],
        revolved=True,
        zero_on_axis=(0,),
        zero_on_held=(1,),
        rigid_motions=lambda r, z: [[0, 1]],
        whole=np.eye(6)[:4],
        loading=np.eye(3, 2),
    )


def round_bending(material: Material) -> Formulation:
    """u_r = U cos θ, u_z = W cos θ, u_θ = V sin θ. The unknowns are U, W and Q = U + V.

    Q vanishes on the axis, which keeps the strains finite. Strains rr, zz, θθ, rz, rθ, θz.
    """
    return Formulation(
        strains=np.array(
            [
                [DX, NONE, NONE],
                [NONE, DY, NONE],
                [NONE, NONE, OVER_R],
                [DY, DX, NONE],
                [-DX, NONE, DX - OVER_R],
                [-DY, -OVER_R, DY],
            ]
        ),
        stiffness=_solid(material),
        revolved=True,
        zero_on_axis=(1, 2),
        zero_on_held=(1,),
        rigid_motions=lambda r, z: [[1, 0, 0], [-z, r, 0]],
        whole=np.eye(6),
        loading=np.array([[1.0, 0, 0], [0, 1, 0], [-1, 0, 1]]),  # V = Q − U
    )


def round_torsion(material: Material) -> Formulation:
    """The unknown is u_θ. Strains rθ, θz."""
    return Formulation(
        strains=np.array([[DX - OVER_R], [DY]]),
        stiffness=_solid(material)[4:, 4:],
        revolved=True,
        zero_on_axis=(0,),
        zero_on_held=(0,),
        rigid_motions=lambda r, z: [[r]],
        whole=np.eye(6)[4:],
        loading=np.array([[0.0], [0.0], [1.0]]),
    )


def formulation_of(problem: Problem) -> Formulation:
    if problem.body.section == "flat":
        return plane_stress(problem.material, problem.body.load)
    by_load = {"tension": round_tension, "bending": round_bending, "torsion": round_torsion}
    return by_load[problem.body.load](problem.material)


def _solid(material: Material) -> Array:
    nu = material.poisson
    lame, shear = nu / ((1 + nu) * (1 - 2 * nu)), 1 / (2 * (1 + nu))
    normal = np.array([1, 1, 1, 0, 0, 0])
    return np.asarray(lame * np.outer(normal, normal) + shear * np.diag(1 + normal))
