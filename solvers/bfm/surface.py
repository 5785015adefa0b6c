"""What the stresses [stress, point, …] do on a surface of revolution."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from notchproof.meshes.geometry.curves import Array, inward, tangent
from notchproof.meshes.geometry.outline import Segment
from notchproof.solvers.bfm.kernels import RINGS, RR, RT, RZ, TZ, ZZ
from notchproof.solvers.stress.samples import Surface
from notchproof.solvers.stress.tensors import in_frame, traction_components

# The smoothing's width in samples, at a density of 1. It grows as a power of the density that is
# below 1, so that it spans more samples at each step, and yet a shorter stretch.
RIPPLE_WIDTH, RIPPLE_POWER = 5, 0.7


def tractions(load: str, stresses: Array, normals: Array) -> Array:
    """[direction, point, …], for the directions in which this load's rings act."""
    nr, nz = normals.T.reshape(2, -1, *[1] * (stresses.ndim - 2))
    pairs = {"radial": (RR, RZ), "axial": (RZ, ZZ), "hoop": (RT, TZ)}
    return np.array(
        [stresses[pairs[kind][0]] * nr + stresses[pairs[kind][1]] * nz for kind in RINGS[load]]
    )


def on_surface(segment: Segment, u: Array, stresses: Array) -> Array:
    """[point, component] of a Tensor. What the load fixes is taken from that, not from the fit."""
    along = tangent(segment.curve, u)
    tensors = in_frame(stresses.T, along)
    tensors[:, 3:] = np.transpose(traction_components(along, segment.applied(u)))
    return tensors


def mirror_signs(load: str) -> Array:
    """Of a Tensor's components, at the image of a point in a plane of symmetry."""
    return np.array([-1, -1, 1, -1, 1, -1] if load == "torsion" else [1, 1, -1, 1, -1, 1])


def slope_of(segment: Segment, u: Array, steps: Array, stresses: Callable[[Array], Array]) -> Array:
    """[point, component]: the change along the inward normal, of a stress that is smooth there."""
    points, step = segment.curve.at(u), steps[:, None] * inward(segment.curve, u)
    change = (stresses(points + step) - stresses(points - step)) / (2 * steps)
    return in_frame(change.T, tangent(segment.curve, u))


def ripple_width(density: float) -> float:
    """The slope ripples from ring to ring. So it is smoothed, over so many samples."""
    return float(RIPPLE_WIDTH * density**RIPPLE_POWER)


@dataclass(frozen=True)
class Fit:
    """One set of rings with their strengths."""

    dofs: int
    surface: Surface
    slopes: Callable[[int], Surface]  # smoothed by polynomials of that degree
    residual: Surface = field(default_factory=dict)  # the traction that it leaves on the notch
    core_stress: float = np.nan
