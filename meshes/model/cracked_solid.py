"""A solid that hosts a crack front. A new host is one subclass.

The crack lies in the plane of symmetry y = 0, and its depth is 1. The load is put on its face, as
the pressure that cancels the uncracked body's stress there, which gives the same K (Bueckner 1958).
"""

import abc
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from notchproof.meshes.geometry.crack_front import EllipticalFront
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.boundary_conditions import (
    BoundaryCondition,
    FaceConditions,
    FaceTraction,
)
from notchproof.meshes.model.model import Body

if TYPE_CHECKING:
    from notchproof.meshes.meshing.crack_front.tube import Tube
    from notchproof.meshes.meshing.mesh import Mesh

CRACK_FACE, LIGAMENT, MID_PLANE, FREE_SURFACE = 1, 2, 3, 4  # the regions of its mesh
FRONT_LOADS = ("tension", "bending")  # one solve serves both


@dataclass(frozen=True)
class CrackedSolid(Body):
    front: EllipticalFront

    kind = "cracked solid"
    load = "tension"

    @abc.abstractmethod
    def ligaments(self, x: Array, z: Array) -> list[Array]:
        """From points of the front to each surface that it grows toward."""

    @abc.abstractmethod
    def uncracked_stress(self, load: str, z: Array) -> Array:
        """σ_yy on the crack's plane. It must be linear in z."""

    @abc.abstractmethod
    def mesh(self, tube: "Tube") -> "Mesh":
        """Its first vertices and elements are the tube's, in the same order."""

    @property
    @abc.abstractmethod
    def truncation_error(self) -> float:
        """A bound on the relative error from modelling only a part of a large body."""

    @property
    @abc.abstractmethod
    def bends_round_crack(self) -> bool:
        """Whether a thin ligament bends, so that its flat elements need a higher order."""

    @property
    def crack_fronts(self) -> tuple[EllipticalFront]:
        return (self.front,)

    @property
    def boundary_conditions(self) -> FaceConditions:
        return self.conditions_under(self.load)

    def conditions_under(self, load: str) -> FaceConditions:
        at_centre, deeper = self.uncracked_stress(load, np.array([0.0, 1.0]))
        pressure = FaceTraction(vector=(0, at_centre, 0), spin=(at_centre - deeper, 0, 0))
        return (
            BoundaryCondition(CRACK_FACE, pressure),
            BoundaryCondition(LIGAMENT, constrained=(1,)),
            BoundaryCondition(MID_PLANE, constrained=(0,)),
        )
