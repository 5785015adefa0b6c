"""The point force in an anisotropic plane, integrated over straight elements in closed form.

With z = x + p·y for each of the material's two roots, Lekhnitskii's solution for a force along i
is u_j = 2 Re Σ A_j q_i log z, and its traction is t_j ds = −2 Re Σ B_j q_i dz / z.
"""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.material import Material

# At g = 0, isotropy included, the roots coincide and q is infinite, though the sum is smooth in g.
# Keeping g this far from 0 moves a stress by about g/8, and costs three of sixteen digits.
LEAST_G = 1e-5


@dataclass(frozen=True)
class PointForce:
    roots: Array
    displacement: Array  # A[root, j]
    traction: Array  # B[root, j]
    strength: Array  # q[root, i]

    @staticmethod
    @functools.lru_cache
    def in_(material: Material) -> "PointForce":
        p = np.array(_apart(material).roots)
        (s11, s12, s16), (_, s22, s26), _ = material.compliance
        a = np.column_stack([s11 * p**2 + s12 - s16 * p, s12 * p + s22 / p - s26])
        b = np.column_stack([-p, np.ones(2)])
        # Once round the force, the displacement closes, and the tractions add up to the force.
        jumps = 4j * np.pi * np.vstack([a.T, b.T])
        parts = np.linalg.solve(np.hstack([jumps.real, -jumps.imag]), np.eye(4)[:, 2:])
        return PointForce(p, a, b, parts[:2] + 1j * parts[2:])


def _apart(material: Material) -> Material:
    """Much the same, with roots that do not coincide."""
    if not material.coupled:
        return replace(material, g=math.copysign(max(abs(material.g), LEAST_G), material.g))

    def gap(each: Material) -> float:
        first, second = each.roots
        return abs(first - second) / first.imag

    near = (replace(material, g=material.g + side * LEAST_G) for side in (-1, 1))
    return material if gap(material) > LEAST_G**0.5 else max(near, key=gap)


def log_ratio(start: Array, step: Array) -> Array:
    """log((start + step) / start), with its digits kept when the step is small.

    It is 0 where either end is at the force: the caller deals with those terms.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = step / start
        x, y = ratio.real, ratio.imag
        size = np.log1p(x * (2 + x) + y * y) / 2
        near = x < -0.5  # here 1 + ratio is the small number, and log1p would square its error
        size[near] = np.log(np.abs(1 + ratio[near]))
        value = size + 1j * np.arctan2(y, 1 + x)
    value[(start == 0) | (np.abs(start + step) <= 1e-12 * np.abs(step))] = 0
    return np.asarray(value)


def over_z(x: Array, y: Array, steps: Array, root: Array, out: Array) -> None:
    """From the offsets of the elements' starts, fills `out` with the real and imaginary parts of
    ∫ N dz / z, for the shape functions 1, ξ and ξ·(1 − ξ).

    This is the hot loop, hence the real arithmetic. Where an element ends at the force, the first
    integral is singular and is set to 0: the caller finds those terms in another way.
    """
    along_x = 1 / (steps[..., 0] + root * steps[..., 1])
    along_y = root * along_x
    # The start, in units of the step.
    re, im = x * along_x.real, x * along_x.imag
    re += y * along_y.real
    im += y * along_y.imag
    square = re * re
    square += im * im
    with np.errstate(divide="ignore", invalid="ignore"):
        size = np.log1p((2 * re + 1) / square)
    square += re
    angle = np.arctan2(-im, square)
    singular = np.flatnonzero(~(np.abs(size) < 30))
    size.flat[singular] = angle.flat[singular] = 0
    size *= 0.5
    out[0], out[1] = size, angle
    out[2], out[3] = 1 + im * angle - re * size, -(re * angle + im * size)
    re += 1
    out[4], out[5] = re * out[2] - im * out[3] - 0.5, re * out[3] + im * out[2]


def log_z(start: Array, step: Array) -> tuple[Array, Array]:
    """∫ N log z dξ over 0 ≤ ξ ≤ 1, for an element's two shape functions, singular or not."""
    middle = start + step / 2
    half = step / (2 * middle)
    back, forth = log_ratio(middle, -step / 2), log_ratio(middle, step / 2)
    centre = np.log(np.abs(middle)) + 1j * np.angle(middle)  # several times faster than np.log
    mean = centre + ((1 + half) * forth - (1 - half) * back) / (2 * half) - 1
    moment = ((1 - 1 / half**2) * (forth - back) / 2 + 1 / half) / 4
    return mean / 2 - moment, mean / 2 + moment
