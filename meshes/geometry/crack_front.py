"""Crack fronts, apart from the bodies that hold them: a tip in 2D, or a curve in 3D."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from notchproof.meshes.geometry.curves import Array

# In degrees. K has no limit where a front meets a free surface, and is read no nearer than this.
NEAREST_TO_SURFACE = 3.0


@dataclass(frozen=True)
class CrackTip:
    point: Array
    frame: Array  # rows: the way the crack runs, and a quarter turn anticlockwise from it
    clearance: float  # the distance to the nearest surface, other crack or other tip
    faces: tuple[int, int]  # the segment that runs in to the tip, and the one that runs back
    to_other_tip: float  # infinite, if the crack has a mouth


@dataclass(frozen=True)
class EllipticalFront:
    """The half with x ≥ 0 of an ellipse in the plane y = 0, by its parametric angle φ.

    Its semi-axes are `half_length` along x, and 1 along z. Unless it is `buried`, it starts on a
    free surface, at φ = 0.
    """

    half_length: float
    buried: bool

    @property
    def angles(self) -> tuple[float, float]:
        """Where it starts and ends."""
        return -math.pi / 2 if self.buried else 0.0, math.pi / 2

    @property
    def major_axis(self) -> float:
        return max(self.half_length, 1)

    def at(self, phi: Array) -> Array:
        """[..., xz]"""
        return np.stack([self.half_length * np.cos(phi), np.sin(phi)], -1)

    def encloses(self, x: Array, z: Array) -> Array:
        return np.asarray(np.hypot(x / self.half_length, z) < 1 - 1e-12)

    def speed(self, phi: Array) -> Array:
        """Arc length per angle."""
        return np.asarray(np.hypot(np.cos(phi), self.half_length * np.sin(phi)))

    def normal(self, phi: Array) -> Array:
        """[..., xz]: the way that it grows."""
        along = np.stack([np.cos(phi), self.half_length * np.sin(phi)], -1)
        return np.asarray(along / self.speed(phi)[..., None])

    def turning(self, phi: Array) -> Array:
        """How fast the normal turns with the angle."""
        return np.asarray(self.half_length / self.speed(phi) ** 2)

    def to_medial_axis(self, phi: Array) -> Array:
        """How far the inward normal runs before it meets the major axis."""
        return np.asarray(min(self.half_length, 1 / self.half_length) * self.speed(phi))


CrackFront: TypeAlias = CrackTip | EllipticalFront
