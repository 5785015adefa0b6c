"""Exact solutions for a plate with a hole. In their ranges they verify the solvers."""

import functools
from dataclasses import replace
from math import isclose, pi, sqrt

import numpy as np
import scipy  # which loads each of its parts on first use

from notchproof.compare.formula import formula, saying, within
from notchproof.compare.formulas.holed_plates import isotropic_twin
from notchproof.dimensions import rounded
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.specimens.base.materials import material_of
from notchproof.meshes.specimens.base.specimen import SMALLEST_FEATURE
from notchproof.meshes.specimens.holed_plate import HoledPlate

# A strip raises the stress by about 1.2 (2a / width)², which is 5e-6 at the edge of the range.
FINITE_PLATE = 2e-5


def is_infinite(plate: HoledPlate) -> bool:
    """the hole spans at most 1/500 of the plate, and less as far as the material carries it"""
    material = material_of(plate)
    carried = max(material.reach, *(abs(root) ** 2 / root.imag for root in material.roots))
    hole = max(plate.semi_across, plate.semi_along) / min(plate.width / 2, plate.half_length)
    return within(0, hole * carried, 2e-3)


def is_truly_isotropic(plate: HoledPlate) -> bool:
    material = material_of(plate)
    return abs(material.e - 1) + abs(material.g) < 1e-9 and not material.coupled


in_infinite_plate = functools.partial(
    formula, specimen=HoledPlate, quantity="kt_gross", reading=is_infinite, exact_to=FINITE_PLATE
)


@in_infinite_plate(
    "kirsch",
    source="Kirsch 1898: a circular hole in an infinite isotropic plate",
    valid=saying("|biaxial| ≤ 1", lambda plate: abs(plate.biaxial or 0) <= 1),
    variants=["biaxial"],
    applies=saying(
        "an isotropic plate with a circular hole",
        lambda plate: is_truly_isotropic(plate) and plate.semi_across == plate.semi_along,
    ),
)
@in_infinite_plate(
    "inglis",
    source="Inglis 1913: an elliptical hole in an infinite isotropic plate",
    applies=saying(
        "an isotropic plate whose hole is no circle",
        lambda plate: is_truly_isotropic(plate) and plate.semi_across != plate.semi_along,
    ),
)
def inglis(plate: HoledPlate) -> float:
    return 1 + 2 * plate.semi_across / plate.semi_along - (plate.biaxial or 0)


@in_infinite_plate(
    "lekhnitskii-hoop",
    source="Lekhnitskii: the largest stress round an ellipse in an infinite anisotropic plate",
    applies=saying("an anisotropic plate", lambda plate: not is_truly_isotropic(plate)),
)
def largest_hoop_stress(plate: HoledPlate) -> float:
    a, b = plate.semi_across, plate.semi_along
    first, second = material_of(plate).roots
    total, product = first + second, first * second

    def hoop(angle: Array) -> Array:
        s, c = -a * np.sin(angle), b * np.cos(angle)
        ratio = (s * (1 - product) + c * total) / (s * s + s * c * total + c * c * product)
        return np.asarray(1 + (1j * a * np.exp(-1j * angle) * ratio).real)

    angles = pi / 2 * np.sin(np.linspace(0, pi / 2, 721)) ** 2
    if material_of(plate).coupled:  # its two sides differ
        angles = np.append(angles, pi - angles[-2::-1])
    top = int(hoop(angles).argmax())
    bounds = angles[max(top - 1, 0)], angles[min(top + 1, len(angles) - 1)]
    found = scipy.optimize.minimize_scalar(
        lambda x: -hoop(x), bounds=bounds, options={"xatol": 1e-10}
    )
    return float(max(-found.fun, hoop(angles[top])))


def shortened_twin(plate: HoledPlate) -> HoledPlate:
    root = sqrt(material_of(plate).e)
    along, length = rounded(plate.semi_along / root), rounded(2 * plate.half_length / root)
    return replace(isotropic_twin(plate), semi_along=along, length=length)


def has_a_twin(plate: HoledPlate) -> bool:
    """an orthotropic plate with g = 0"""
    material = material_of(plate)
    if is_truly_isotropic(plate) or material.coupled or not isclose(material.g, 0, abs_tol=1e-9):
        return False
    twin = shortened_twin(plate)
    return min(size for _, size in twin.features().values()) >= SMALLEST_FEATURE * twin.size


def is_stiff_along(plate: HoledPlate) -> bool:
    """e > 1, so that the peak is at the tip"""
    return material_of(plate).e > 1


@formula(
    "ikeda",
    HoledPlate,
    "kt_gross",
    source="Ikeda 1942: at g = 0, the isotropic plate shortened along the load by √e",
    reading=is_stiff_along,
    applies=has_a_twin,
    needs={"twin": lambda plate: (shortened_twin(plate), "kt_gross")},
    exact_to=0.0,
)
def ikeda(plate: HoledPlate, twin: float) -> float:
    return twin
