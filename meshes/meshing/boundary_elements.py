"""Divides an outline into straight boundary elements, leaving out its lines of symmetry."""

import functools
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.outline import Outline, Segment
from notchproof.meshes.geometry.spline import cubic_spline
from notchproof.meshes.meshing.sizing import Sizing, divide

STEPS = 7
FINEST_SPLIT = 2 ** (STEPS - 1)


@dataclass(frozen=True)
class Boundary:
    points: Array  # [node, xy]
    elements: Array  # [element, 2], in the outline's direction
    element_segments: Array
    spans: Array  # [element, 2]: the u at which each element starts and ends
    mirrors: dict[int, float]  # for x (0) or y (1), where the line of symmetry lies

    def along(self, segment: int) -> tuple[Array, Array]:
        """A segment's nodes and their u, in order."""
        on = self.element_segments == segment
        nodes, spans = self.elements[on], self.spans[on]
        return np.append(nodes[:, 0], nodes[-1, 1]), np.append(spans[:, 0], spans[-1, 1])


def halved_meshes(
    outline: Outline, sizing: Sizing, mirrors: dict[int, float]
) -> Iterator[Boundary]:
    """Each refinement step halves every element of the one before."""

    @functools.cache
    def finest(segment: Segment) -> Array:
        ends = segment.curve.at([0.0, 1.0])
        on_mirror = (
            any(abs(end[axis] - place) < 1e-12 for axis, place in mirrors.items()) for end in ends
        )
        return _spacing(segment, sizing, *on_mirror)

    for step in range(STEPS):
        stride = 2 ** (STEPS - 1 - step)
        yield _divide(outline, lambda segment: finest(segment)[::stride], mirrors)  # noqa: B023


def _divide(
    outline: Outline, spacing: Callable[[Segment], Array], mirrors: dict[int, float]
) -> Boundary:
    """Straight elements between the u that `spacing` gives for each segment."""

    def mirror_axis(segment: Segment) -> int | None:
        axis = segment.constraint.axis if segment.constraint else None
        return axis if axis in mirrors and segment.curve.at(0.0)[axis] == mirrors[axis] else None

    points: list[Array] = []
    elements, segments, spans = [], [], []
    indices = itertools.count()
    for loop in outline.loops:
        first = len(points)
        for (place, segment), index in zip(enumerate(loop), indices, strict=False):
            if mirror_axis(segment) is not None:
                continue
            before, after = (mirror_axis(loop[(place + step) % len(loop)]) for step in (-1, 1))
            u = spacing(segment)
            nodes = segment.curve.at(u)
            for end, axis in ((0, before), (-1, after)):
                if axis is not None:  # exactly on the mirror, so that it meets its image
                    nodes[end, axis] = mirrors[axis]
            numbers = len(points) + np.arange(len(u))
            if after is None and place == len(loop) - 1:
                numbers[-1] = first
            # The next segment adds the last node, unless a mirror follows.
            points += list(nodes if after is not None else nodes[:-1])
            elements.append(np.column_stack([numbers[:-1], numbers[1:]]))
            spans.append(np.column_stack([u[:-1], u[1:]]))
            segments.append(np.full(len(u) - 1, index))
    return Boundary(
        np.array(points), np.vstack(elements), np.hstack(segments), np.vstack(spans), mirrors
    )


def _spacing(segment: Segment, sizing: Sizing, from_mirror: bool, to_mirror: bool) -> Array:
    """The u of the finest mesh's nodes. Extrapolation needs their spacing to vary smoothly, also
    where it runs on into its image."""
    least = 4 if segment.notch else 2
    logs = np.log(np.diff(divide(segment.curve, sizing.along(segment.curve), least)))
    logs[1:-1] = (logs[:-2] + 2 * logs[1:-1] + logs[2:]) / 4
    before, after = len(logs) * from_mirror, len(logs) * to_mirror
    places = np.arange(-before, len(logs) + after) + 0.5
    smooth = cubic_spline(places, np.pad(logs, (before, after), "symmetric"), natural=True)
    steps = np.exp(smooth((np.arange(len(logs) * FINEST_SPLIT) + 0.5) / FINEST_SPLIT))
    u = np.append(0, np.cumsum(steps))
    return np.asarray(u / u[-1])
