"""Linear elastic materials, anisotropic in the plane. x runs across the load, and y along it."""

import cmath
import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.specimens.base.layup import plies_of
from notchproof.meshes.specimens.base.parameters import rounded
from notchproof.meshes.specimens.base.specimen import Specimen

MODULI = ("e_along", "e_across", "shear")
IKEDA = ("ikeda_e", "ikeda_g")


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
        """Equal plies, each turned by so many degrees from y toward x, which strain alike."""
        c, s = np.cos(np.radians(angles)), np.sin(np.radians(angles))
        to_ply = np.array(
            [[c * c, s * s, -2 * c * s], [s * s, c * c, 2 * c * s], [c * s, -c * s, c * c - s * s]]
        ).transpose(2, 0, 1)
        stiffness = np.linalg.inv(to_ply.mT @ self.compliance @ to_ply).mean(0)
        return Material.from_compliance(np.linalg.inv(stiffness))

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


def material_of(specimen: Specimen) -> Material:
    """Raises BadInput unless the constants are complete and positive definite."""
    ply = _ply_of(specimen)
    if not (turning := [name for name in ("layup", "fibre_angle") if getattr(specimen, name)]):
        return ply
    if not specimen.values().keys() & {*MODULI, *IKEDA} or caveat(specimen):
        raise BadInput(
            f"{turning[0]} needs a ply's e_along, e_across, shear and poisson.", turning[0]
        )
    if (material := _laminate(ply, specimen.layup or "0", specimen.fibre_angle or 0.0)).coupled:
        specimen.check_unsymmetric()
    return material


@functools.lru_cache
def _laminate(ply: Material, layup: str, turn: float) -> Material:
    return ply.laminated([each + turn for each in plies_of(layup)])


def _ply_of(specimen: Specimen) -> Material:
    values, poisson = specimen.values(), specimen.poisson
    given = [name for name in MODULI + IKEDA if name in values]
    if specimen.plane == "strain" and (given or specimen.is_round):
        other = given[0] if given else "plane"
        raise BadInput(f"plane: strain is for a flat, isotropic body. Take out {other}.", "plane")
    if not given:
        if not -1 < poisson < 0.5:
            raise BadInput(
                f"poisson must lie between -1 and 0.5, but is {poisson:g}: "
                "the elastic constants are not positive definite.",
                "poisson",
            )
        if specimen.plane == "strain":
            return Material(poisson / (1 - poisson), through=poisson)
        return Material(poisson)
    if tuple(given) not in (MODULI, IKEDA):
        raise BadInput(
            "an orthotropic material needs e_along, e_across and shear, or else ikeda_e and "
            f"ikeda_g. This case has {', '.join(given)}.",
            given[-1],
        )
    if specimen.is_round:
        raise BadInput(f"a round body must be isotropic. Take out {given[0]}.", given[0])
    if specimen.crack_depth:
        raise BadInput(
            "a crack needs an isotropic material, as the weight function and the crack-tip "
            f"fields are isotropic. Take out the crack, or {', '.join(given)}.",
            given[0],
        )
    if tuple(given) == IKEDA:
        e, g = values["ikeda_e"], values["ikeda_g"]
    else:
        along, across, shear = (values[name] for name in MODULI)
        e = math.sqrt(along / across)
        g = math.sqrt(along * across) / shear - 2 * (1 + poisson / e)
    if abs(poisson) >= e:
        raise BadInput(
            f"the elastic constants are not positive definite: poisson ({poisson:g}) must be "
            f"smaller in size than √(e_along / e_across) = {e:g}.",
            "poisson",
        )
    if g <= -4:
        raise BadInput(
            f"the elastic constants are not positive definite: ikeda_g ({g:g}) must exceed -4.",
            given[-1],
        )
    if caveat(specimen) and not specimen.traction_driven:
        raise BadInput(
            "the elastic constants are not positive definite: this ikeda_e, ikeda_g and poisson "
            "give a negative shear modulus.",
            "ikeda_g",
        )
    if caveat(specimen):
        # This poisson would make the shear modulus negative. Under tractions alone the stresses
        # depend on e and g only, so any real material with the same two gives the same answer.
        poisson = -e * g / 4
    if not (1e-3 <= e <= 1e3 and g <= 1e5):
        raise BadInput(
            f"the material (e = {e:g}, g = {g:g}) is past the limits, 0.001 ≤ e ≤ 1000 and "
            "g ≤ 100000. Are all the moduli in one unit?",
            given[-1],
        )
    return Material(poisson, e, g)


def caveat(specimen: Specimen) -> str:
    """What to tell a user whose e and g are possible, but not with their Poisson's ratio."""
    e, g = specimen.ikeda_e, specimen.ikeda_g
    if e is None or g is None or g > -2 * (1 + specimen.poisson / e):
        return ""
    return (
        f"ikeda_e = {e:g} and ikeda_g = {g:g} need poisson > {-e * (1 + g / 2):g} for a positive "
        "shear modulus. The stresses do not depend on poisson, so the results are those of any "
        "real material with this e and g."
    )
