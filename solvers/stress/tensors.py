"""The stress tensor in a surface's own frame, and the measures that make one number of it."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from notchproof.meshes.geometry.curves import Array


class Tensor(NamedTuple):
    """t runs along the surface, n into the material, and h round the axis or through the plate.

    Each component is an array. The last three are 0 on a free surface.
    """

    tt: Any
    hh: Any
    th: Any
    nn: Any = 0.0
    tn: Any = 0.0
    hn: Any = 0.0


Measure: TypeAlias = Callable[[Tensor], Array]


def largest_principal(s: Tensor) -> Array:
    """Of all three. One of them is 0 on a free surface, so there it is never negative."""
    found = np.maximum((s.tt + s.hh + np.sqrt((s.tt - s.hh) ** 2 + 4 * s.th**2)) / 2, s.nn)
    # The shear that rounding leaves on a free surface is not worth a full eigenvalue problem.
    if np.ndim(s.tn) and (sheared := np.hypot(s.tn, s.hn) > 1e-12 * np.abs(found).max()).any():
        s = Tensor(*(each[sheared] for each in s))
        matrices = np.array([[s.tt, s.th, s.tn], [s.th, s.hh, s.hn], [s.tn, s.hn, s.nn]])
        found[sheared] = np.linalg.eigvalsh(matrices.T)[:, -1]
    return np.asarray(found)


def largest_compression(s: Tensor) -> Array:
    return largest_principal(Tensor(*(-each for each in s)))


def von_mises(s: Tensor) -> Array:
    a, b = s.tt - s.nn, s.hh - s.nn
    return np.asarray(np.sqrt(a * (a - b) + b * b + 3 * (s.th**2 + (s.tn**2 + s.hn**2))))


def traction_components(tangents: Array, tractions: Array) -> tuple[Array, Array, Array]:
    """nn, tn and hn, which the x, y and θ parts of a traction fix."""
    (x, y), (px, py, hoop) = np.moveaxis(tangents, -1, 0), np.moveaxis(tractions, -1, 0)
    return px * y - py * x, -px * x - py * y, -hoop


def in_frame(stresses: Array, tangents: Array) -> Array:
    """[point, component] of a Tensor, from rows of σ_xx, σ_yy, σ_hh, σ_xy, σ_xh and σ_hy."""
    (xx, yy, hh, xy, xh, hy), (x, y) = stresses.T, tangents.T
    tt, tn = xx * x * x + yy * y * y + 2 * xy * x * y, (yy - xx) * x * y + xy * (x * x - y * y)
    return np.column_stack([tt, hh, xh * x + hy * y, xx + yy - tt, tn, hy * x - xh * y])
