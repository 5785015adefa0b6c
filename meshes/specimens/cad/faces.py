"""Describes a solid's faces, for a user who has yet to load them."""

import math
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.boundary_surface import BoundarySurface
from notchproof.meshes.geometry.cylinders import Cylinder, all_round

SAME_BAND = 0.5  # of the longer one's length, over which two faces of a cylinder lie side by side


@dataclass(frozen=True)
class DescribedFace:
    face: int
    kind: str
    at: list[float]  # a point on it, with no more digits than that needs
    normal: list[float]
    area: float


def described(surface: BoundarySurface, face: int) -> DescribedFace:
    (point, normal), (points, _, areas) = surface.middle_of(face), surface.quadrature(face)
    # Fine enough to stay on a narrow face.
    width = areas.sum() / np.linalg.norm(np.ptp(points, axis=0))
    digits = 2 - math.floor(math.log10(width))
    return DescribedFace(
        face,
        surface.kinds[face].lower(),
        (point.round(digits) + 0.0).tolist(),
        (normal.round(2) + 0.0).tolist(),
        float(f"{areas.sum():.4g}"),
    )


def band_of(surface: BoundarySurface, face: int, cylinder: Cylinder) -> list[int]:
    """With the faces beside it round its cylinder, as the other half of a bore is. Those further
    along the cylinder are left out, since a seat is split off in order to be loaded alone."""

    def extent(each: int) -> tuple[float, float]:
        along = surface.quadrature(each, 2)[0] @ cylinder.axis
        return along.min(), along.max()

    def is_beside(other: int) -> bool:
        lows, highs = np.transpose([extent(face), extent(other)])
        return bool(highs.min() - lows.max() > SAME_BAND * (highs - lows).max())

    return sorted(filter(is_beside, all_round(surface, face)))
