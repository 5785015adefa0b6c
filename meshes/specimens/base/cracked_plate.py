"""A long plate as the host of an elliptical crack. The quarter with x, y ≥ 0 is modelled."""

from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.crack_front.tube import Tube
from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.model.cracked_solid import CrackedSolid

# The model ends this many of the crack's major semi-axes away. Even a through crack's K then
# changes by only π²/16 ÷ 40², as the secant formula shows.
FAR, TRUNCATION_ERROR = 40.0, 4e-4
LENGTH_OVER_SECTION = 2.5  # the crack's disturbance has died out by the end
FLEXIBLE = (
    0.3  # half length ÷ thickness³, in crack depths. Above it, order 4 was seen to fall short
)


@dataclass(frozen=True)
class CrackedPlate(CrackedSolid):
    half_width: float
    thickness: float

    @property
    def _back_face(self) -> float:
        """The z of the face that the deepest point grows toward."""
        return self.thickness / 2 if self.front.buried else self.thickness

    @property
    def truncation_error(self) -> float:
        is_cut = max(self.half_width, self._back_face) > FAR * self.front.major_axis
        return TRUNCATION_ERROR if is_cut else 0.0

    @property
    def bends_round_crack(self) -> bool:
        return self.front.half_length / self._back_face**3 > FLEXIBLE and not self.front.buried

    def ligaments(self, x: Array, z: Array) -> list[Array]:
        return [self._back_face - np.abs(z), self.half_width - x]

    def uncracked_stress(self, load: str, z: Array) -> Array:
        """Bending stretches the cracked face, or for a buried crack the one at +z."""
        bent = 2 * z / self.thickness if self.front.buried else 1 - 2 * z / self.thickness
        return bent if load == "bending" else np.ones(z.shape)

    def mesh(self, tube: Tube) -> Mesh:
        from notchproof.meshes.meshing.crack_front.box.columns import box_mesh

        x, z = np.minimum([self.half_width, self._back_face], FAR * self.front.major_axis)
        return box_mesh(tube, np.array([x, LENGTH_OVER_SECTION * max(x, z), z]))
