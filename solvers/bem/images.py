"""The mirror images that complete a symmetric body."""

import itertools
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.boundary_elements import Boundary

PAIRS_AT_ONCE = 16_000  # keeps the work in the processor's cache


@dataclass(frozen=True)
class Images:
    """The body itself is the first."""

    starts: Array  # [element, image, xy]
    steps: Array
    signs: Array  # [image, xy]: turn a displacement or a traction into its image's
    handedness: Array  # -1 where the image runs the wrong way round

    @staticmethod
    def of(boundary: Boundary, load: str) -> "Images":
        """In bending, the image across the axis has the opposite sign."""
        choices = [(1.0, -1.0) if axis in boundary.mirrors else (1.0,) for axis in (0, 1)]
        flips = np.array(list(itertools.product(*choices)))
        places = np.array([boundary.mirrors.get(axis, 0.0) for axis in (0, 1)])
        ends = (boundary.points[:, None] * flips + places * (1 - flips))[boundary.elements]
        signs = flips * (flips[:, :1] if load == "bending" else 1)
        return Images(ends[:, 0], ends[:, 1] - ends[:, 0], signs, flips.prod(1))

    def chunks(self, elements: int, points: int) -> list[slice]:
        """Of so many elements, to be seen from so many points, a few at a time."""
        at_once = max(1, PAIRS_AT_ONCE // (2 * len(self.signs) * points))
        return [slice(top, top + at_once) for top in range(0, elements, at_once)]

    def offsets(self, points: Array, elements: Array | slice) -> tuple[Array, Array]:
        """Of the elements' starts from each point: x and y, as [element, image, 1, point]."""
        starts, (x, y) = self.starts[elements, :, None, None], np.ascontiguousarray(points.T)
        return starts[..., 0] - x, starts[..., 1] - y

    def seen_from(
        self, points: Array, roots: Array, elements: Array | slice
    ) -> tuple[Array, Array]:
        """Their starts [element, image, root, point] and steps, in the planes of z = x + p·y."""
        (x, y), steps = self.offsets(points, elements), self.steps[elements, :, None, None]
        return x + roots[:, None] * y, steps[..., 0] + roots[:, None] * steps[..., 1]
