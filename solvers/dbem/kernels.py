"""Kelvin's solution in plane stress, with vectors as complex numbers, and 2μ = 1.

Each kernel is a map f ↦ a·f + b·conj(f), and is given as its a and b. `w` runs from the source to
the target. `m` is the outward normal at the source, and `n` the normal at the target. They leave
out the factor 1/2π(1 + κ).
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from notchproof.meshes.geometry.curves import Array

Kernel: TypeAlias = Callable[[Array, Array, Array, float], tuple[Array, Array]]

# The distance at which a force moves nothing. It is far beyond any body, as at a distance like the
# body's own size the equations of a clamped one are singular.
AFAR = 1e3


def force_displacement(w: Array, m: Array, n: Array, kappa: float) -> tuple[Array, Array]:
    return -2 * kappa * np.log(np.abs(w) / AFAR), w / w.conj()


def force_traction(w: Array, m: Array, n: Array, kappa: float) -> tuple[Array, Array]:
    return _paired(n, w, -1.0, -kappa)


def jump_displacement(w: Array, m: Array, n: Array, kappa: float) -> tuple[Array, Array]:
    """Of a jump in the displacement. By Betti's theorem, it is the transpose of
    `force_traction`."""
    return _paired(m, w, -kappa, -1.0)


def jump_traction(w: Array, m: Array, n: Array, kappa: float) -> tuple[Array, Array]:
    over = 1 / w
    both = n * m * over**2
    return 2 * both.real, 2 * (
        (n * m.conj()).real * over.conj() ** 2 + both.conj() * w * over.conj()
    )


def _paired(normal: Array, w: Array, own: float, conjugate: float) -> tuple[Array, Array]:
    """With v = normal/w, a is own·v + conjugate·conj(v), and b is −2 Re v · w/conj(w)."""
    over = 1 / (w.real**2 + w.imag**2)
    a = normal * w.conj()
    b = w * w * (-2 * a.real * over**2)
    a.real *= (own + conjugate) * over
    a.imag *= (own - conjugate) * over
    return a, b
