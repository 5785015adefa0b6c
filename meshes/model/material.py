"""Linear elastic materials, anisotropic in the plane. x runs across the load, and y along it."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from notchproof.dimensions import rounded
from notchproof.meshes.geometry.curves import Array


@dataclass(frozen=True)
class Material:
    """In Ikeda's parameters, with a modulus of 1 along the load. e = 1, g = 0 is isotropic."""

    poisson: float = 0.3
    e: float = 1.0
    g: float = 0.0
    # Plane strain is plane stress with ν/(1 − ν) for `poisson`, but for the stress through the
    # thickness, which is this many times the sum of the other two.
    through: float = 0.0
    # The shear strain under a stress across, and under one along. With any, no mirror image of a
    # solution is one.
    coupling: tuple[float, float] = (0.0, 0.0)

    @staticmethod
    def from_compliance(matrix: Array) -> "Material":
        (across, lateral, first), (_, _, second), (*_, shear) = (matrix / matrix[1, 1]).tolist()
        e = math.sqrt(across)
        g, first, second = (
            round(each, 11) + 0.0 for each in ((shear + 2 * lateral) / e - 2, first, second)
        )
        return Material(rounded(-lateral), rounded(e), g, coupling=(first, second))

    def laminated(self, angles: Sequence[float]) -> "Material":
        return Material.from_compliance(self.laminate_compliance(angles))

    def laminate_compliance(self, angles: Sequence[float]) -> Array:
        """Of equal plies, each turned by so many degrees from y toward x, which strain alike."""
        c, s = np.cos(np.radians(angles)), np.sin(np.radians(angles))
        to_ply = np.array(
            [[c * c, s * s, -2 * c * s], [s * s, c * c, 2 * c * s], [c * s, -c * s, c * c - s * s]]
        ).transpose(2, 0, 1)
        stiffness = np.linalg.inv(to_ply.mT @ self.compliance @ to_ply).mean(0)
        return np.linalg.inv(stiffness)

    @property
    def coupled(self) -> bool:
        return any(self.coupling)

    @property
    def isotropic(self) -> bool:
        # Moduli typed to four digits leave this much of an isotropic material.
        return abs(self.e - 1) < 1e-3 and max(map(abs, (self.g, *self.coupling))) < 5e-3

    @property
    def compliance(self) -> Array:
        """Plane stress, in the order xx, yy, xy, with the engineering shear strain."""
        shear = self.e * (self.g + 2) + 2 * self.poisson
        a, b = self.coupling
        return np.array([[self.e**2, -self.poisson, a], [-self.poisson, 1, b], [a, b, shear]])

    @property
    def roots(self) -> tuple[complex, complex]:
        """Lekhnitskii's two p, for which any f(x + p·y) is a stress function."""
        if self.coupled:
            a, b = self.coupling
            found = np.roots([self.e**2, -2 * a, self.e * (self.g + 2), -2 * b, 1])
            first, second = map(complex, found[found.imag > 0])
            return first, second
        mean, half_gap = math.sqrt(1 + self.g / 4), cmath.sqrt(self.g / 4)
        return 1j * (mean + half_gap) / self.e**0.5, 1j * (mean - half_gap) / self.e**0.5

    @property
    def squeeze(self) -> complex:
        """The p midway between those. In the plane of x + p·y, it is as stiff across its fibres as
        along them."""
        if not self.coupled:
            return complex(0, self.e**-0.5)
        a, b = self.roots
        height = math.sqrt(a.imag * b.imag) * abs(a - b.conjugate())
        return complex(a.real * b.imag + b.real * a.imag, height) / (a.imag + b.imag)

    @property
    def reach(self) -> float:
        """How many times farther along the load a disturbance carries than if isotropic."""
        return max(1.0, *(1 / root.imag for root in self.roots))
