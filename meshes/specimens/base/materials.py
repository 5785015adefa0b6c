"""A specimen's material, from its elastic constants."""

import functools
import math
from typing import TYPE_CHECKING

from notchproof.errors import BadInput
from notchproof.meshes.model.material import Material
from notchproof.meshes.specimens.base.layup import plies_of

if TYPE_CHECKING:
    from notchproof.meshes.specimens.base.specimen import Specimen

MODULI = ("e_along", "e_across", "shear")
IKEDA = ("ikeda_e", "ikeda_g")


def material_of(specimen: "Specimen") -> Material:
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


def modulus_of(specimen: "Specimen") -> float | None:
    """Young's modulus along the load, in whose units its material is. None if it has no moduli."""
    if specimen.e_along is None:
        return None
    angles = _ply_angles(specimen.layup or "0", specimen.fibre_angle or 0.0)
    return specimen.e_along / float(_ply_of(specimen).laminate_compliance(angles)[1, 1])


def _ply_angles(layup: str, turn: float) -> list[float]:
    return [each + turn for each in plies_of(layup)]


@functools.lru_cache
def _laminate(ply: Material, layup: str, turn: float) -> Material:
    return ply.laminated(_ply_angles(layup, turn))


def _ply_of(specimen: "Specimen") -> Material:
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


def caveat(specimen: "Specimen") -> str:
    """What to tell a user whose e and g are possible, but not with their Poisson's ratio."""
    e, g = specimen.ikeda_e, specimen.ikeda_g
    if e is None or g is None or g > -2 * (1 + specimen.poisson / e):
        return ""
    return (
        f"ikeda_e = {e:g} and ikeda_g = {g:g} need poisson > {-e * (1 + g / 2):g} for a positive "
        "shear modulus. The stresses do not depend on poisson, so the results are those of any "
        "real material with this e and g."
    )
