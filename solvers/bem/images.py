"""The mirror images that complete a symmetric body."""

import itertools
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.boundary_elements import Boundary
from notchproof.meshes.curves import Array


@dataclass(frozen=True)
class Image:
    starts: Array  # [element, xy]
    steps: Array
    signs: Array  # turn a displacement or a traction into its image's
    handedness: float  # -1 where the image runs the wrong way round

    def offsets(self, points: Array) -> tuple[Array, Array]:
        """Of each element's start from each point: x and y, as [point, element]."""
        return self.starts[:, 0] - points[:, :1], self.starts[:, 1] - points[:, 1:]

    def seen_from(self, points: Array, root: complex) -> tuple[Array, Array]:
        """Each element's start [point, element] and step, in the plane of z = x + p·y."""
        x, y = self.offsets(points)
        return x + root * y, self.steps @ [1, root]


def images_of(boundary: Boundary, load: str) -> list[Image]:
    """The body itself comes first. In bending, the image across the axis has the opposite sign."""
    images = []
    choices = [(1.0, -1.0) if axis in boundary.mirrors else (1.0,) for axis in (0, 1)]
    places = np.array([boundary.mirrors.get(axis, 0.0) for axis in (0, 1)])
    for flips in map(np.array, itertools.product(*choices)):
        ends = (boundary.points * flips + places * (1 - flips))[boundary.elements]
        signs = flips * (flips[0] if load == "bending" else 1)
        images.append(Image(ends[:, 0], ends[:, 1] - ends[:, 0], signs, float(flips.prod())))
    return images
