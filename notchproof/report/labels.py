"""Names points of a picture, without one label printing over another."""

import cmath
import itertools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from notchproof.meshes.geometry.curves import Point
from notchproof.report.canvas import PAPER
from notchproof.wording import visible

LETTER, LINE = 5.6, 11.5  # points, for text of 9 pt
LONGEST = 24  # letters
_DIRECTIONS = [cmath.rect(1, np.pi / 4 * each) for each in (1, 3, 7, 5, 0, 4, 2, 6)]


def place_labels(axes: Axes, labels: Sequence[tuple[Point, str, str]]) -> None:
    """Each is a point, its text and its colour. The first get the best places, and one that finds
    none is left out. The axes must have their limits."""
    axes.apply_aspect()
    in_points = 72 / axes.figure.dpi
    low, high = axes.bbox.get_points() * in_points
    anchors = axes.transData.transform(np.reshape([e[0] for e in labels], (-1, 2))) * in_points
    # [label or point, centre or half size, xy]
    taken = np.stack([anchors, np.full(anchors.shape, 3.0)], 1)
    for (point, text, colour), anchor in zip(labels, anchors, strict=True):
        shown = visible(text)[:LONGEST]
        half = np.array([LETTER * len(shown) + 3, LINE]) / 2
        for distance, way in itertools.product((5, 16, 30), _DIRECTIONS):
            offset = (distance + half) * [way.real, way.imag]
            middle = anchor + offset
            is_inside = (middle - half >= low).all() and (middle + half <= high).all()
            if is_inside and (np.abs(taken[:, 0] - middle) >= taken[:, 1] + half).any(1).all():
                taken = np.append(taken, [[middle, half]], 0)
                leader = {
                    "arrowstyle": "-",
                    "color": colour,
                    "linewidth": 0.6,
                    "shrinkA": 0,
                    "shrinkB": 0,
                }
                axes.annotate(
                    shown,
                    point,
                    tuple(offset),
                    textcoords="offset points",
                    ha="center",
                    va="center",
                    color=colour,
                    bbox=PAPER,
                    arrowprops=leader,
                )
                break
