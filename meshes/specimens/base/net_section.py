"""The section across the load that a crack leaves, and the nominal stress on it."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np


class NetStress(NamedTuple):
    """Under a load of 1."""

    nominal: float  # force over area, plus moment over section modulus
    left_out: float = 0.0  # the bending that comes of the section's lying off the force's line


class NetSection(Protocol):
    @property
    def meaning(self) -> str:
        """Which stress that is. Nothing, if only its rise is known."""

    def stress(self, *axes: float) -> NetStress:
        """With a crack of that depth, and perhaps that half length."""


class Wall(NamedTuple):
    """A stretch of material, and how far each of its ends moves in for each length of crack."""

    low: float
    high: float
    from_low: float = 0.0
    from_high: float = 0.0


@dataclass(frozen=True)
class Walls:
    """The net section of a plane body, or of a round one, whose walls are then rings.

    Each wall keeps the share of the force that it had with no crack, as each side of a lug must
    take half of the pin's.
    """

    walls: tuple[Wall, ...]
    force: float  # per thickness, or per radian
    moment: float = 0.0
    line: float | None = 0.0  # that the force acts along. None if symmetry takes its moment
    pressure: float = 0.0  # in the crack
    is_round: bool = False
    is_hinged: bool = False  # the section is made to carry the force's moment, so that counts
    meaning: str = (
        "the cracked ligament's force over its area, plus any moment over the section's modulus"
    )

    @staticmethod
    def under(load: str | None, width: float, *walls: Wall) -> "Walls":
        """Of a strip so wide, under a gross stress of 1. Its middle is at 0."""
        return Walls(walls, 0.0, width**2 / 6) if load == "bending" else Walls(walls, width)

    def stress(self, *axes: float) -> NetStress:
        start, end, from_low, from_high = np.transpose(self.walls)
        low, high = start + from_low * axes[0], end - from_high * axes[0]
        power = 2 if self.is_round else 1
        whole, left = (end**power - start**power) / power, (high**power - low**power) / power
        forces = self.force * whole / whole.sum() + self.pressure * (whole - left)
        tension = float((forces / left).max())
        if self.is_round:
            return NetStress(tension)
        area, first, second = (float((high**n - low**n).sum() / n) for n in (1, 2, 3))
        centroid = first / area
        modulus = (second - first * centroid) / max(high.max() - centroid, centroid - low.min())
        nominal = tension + self.moment / modulus
        if self.line is None or len(self.walls) > 1:
            return NetStress(nominal)
        bending = self.force * abs(centroid - self.line) / modulus
        return NetStress(nominal + bending) if self.is_hinged else NetStress(nominal, bending)


@dataclass(frozen=True)
class PlateLessEllipse:
    """With half an ellipse gone from one face, or a whole one from the middle."""

    width: float
    thickness: float
    is_buried: bool
    is_bent: bool
    meaning: str = "force over the area that is left, or moment over its modulus"

    def stress(self, *axes: float) -> NetStress:
        (depth, half_length), face = axes, self.thickness / 2
        gone = math.pi * depth * half_length / (1 if self.is_buried else 2)
        first, second = 0.0, gone * depth**2 / 4  # the moments of what is gone, about the middle
        if not self.is_buried:
            about_face = 2 * half_length * depth**2 / 3
            first = gone * face - about_face
            second += gone * face**2 - 2 * face * about_face
        gross = self.width * self.thickness
        shift = first / (gross - gone)
        modulus = (gross * face**2 / 3 - second - first * shift) / (face + shift)
        if self.is_bent:
            return NetStress(gross * face / 3 / modulus)
        return NetStress(gross / (gross - gone), gross * shift / modulus)
