"""A plate with an elliptical crack, as a solver sees it. The crack's depth is 1.

The crack lies in y = 0. Its length runs along x, and its depth along z, from the ellipse's centre.
The quarter with x and y above 0 is modelled. The load is put on the crack's face, as the pressure
that cancels the plain plate's stress there, which gives the same K (Bueckner 1958).
"""

import math
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.solid import Face, Loading

CRACK, LIGAMENT, MIRROR, FREE = 1, 2, 3, 4  # the mesh's faces
LOADS = ("tension", "bending")
# The model ends this many of the crack's longer half axes away. Even a through crack's K then
# changes by only π²/16 ÷ 40², as the secant formula shows.
FAR, CUTOFF = 40.0, 4e-4
NEAREST = 3.0  # degrees. At the free surface K has no limit, and it is read no nearer than this


@dataclass(frozen=True)
class CrackedPlate:
    half_length: float
    half_width: float
    thickness: float
    buried: bool

    @property
    def angles(self) -> tuple[float, float]:
        """Where the modelled front starts and ends."""
        return -math.pi / 2 * self.buried, math.pi / 2

    @property
    def back(self) -> float:
        """The z of the face that the deepest point grows toward."""
        return self.thickness / (1 + self.buried)

    @property
    def box(self) -> Array:
        """The greatest x, y and z that are modelled."""
        x, z = np.minimum([self.half_width, self.back], FAR * max(self.half_length, 1))
        return np.array([x, 2.5 * max(x, z), z])

    @property
    def cutoff(self) -> float:
        return CUTOFF * (max(self.half_width, self.back) > FAR * max(self.half_length, 1))

    def front(self, phi: Array) -> Array:
        """[..., xz]"""
        return np.stack([self.half_length * np.cos(phi), np.sin(phi)], -1)

    def speed(self, phi: Array) -> Array:
        """The front's length per angle."""
        return np.asarray(np.hypot(np.cos(phi), self.half_length * np.sin(phi)))

    def normal(self, phi: Array) -> Array:
        """[..., xz]: the way that it grows."""
        along = np.stack([np.cos(phi), self.half_length * np.sin(phi)], -1)
        return np.asarray(along / self.speed(phi)[..., None])

    def turning(self, phi: Array) -> Array:
        """How fast the normal turns with the angle."""
        return np.asarray(self.half_length / self.speed(phi) ** 2)

    def plain_stress(self, load: str, z: Array) -> Array:
        """Along y, without the crack. Bending stretches the cracked face, or the one at +z."""
        bent = 2 * z / self.thickness if self.buried else 1 - 2 * z / self.thickness
        return bent if load == "bending" else np.ones(z.shape)

    def loading(self, load: str) -> Loading:
        at_centre, deeper = self.plain_stress(load, np.array([0.0, 1.0]))
        pressure = Face((), traction=(0, at_centre, 0), spin=(at_centre - deeper, 0, 0))
        return Loading({CRACK: pressure}, {LIGAMENT: (1,), MIRROR: (0,)})
