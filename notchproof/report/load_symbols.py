"""The symbols of a drawing's loads, pins and axes. A point is (across, up) the page."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from notchproof.meshes.geometry.curves import Array, as_point
from notchproof.meshes.specimens.base.remote_loads import RemoteLoad
from notchproof.report.canvas import COLOURS

ROOM = 0.09  # of the drawing's span, that each load's symbol takes
THIRDS = np.array([-1, 0, 1]) / 3
MEANINGS = {
    "tension": "straight for a force",
    "bending": "curved for bending",
    "torsion": "double for torsion",
    "moment": "double for a bending moment's vector",
}
_ARROW: dict[str, Any] = {"color": COLOURS[2], "linewidth": 1.4, "shrinkA": 0, "shrinkB": 0}


def arrow(axes: Axes, start: Array, end: Array, curve: float = 0.0) -> Array:
    """Gives its line."""
    look = _ARROW | {"arrowstyle": "-|>", "connectionstyle": f"arc3,rad={curve}"}
    axes.annotate("", as_point(end), as_point(start), arrowprops=look, annotation_clip=False)
    return np.array([start, end])


def draw_end_load(
    axes: Axes, load: RemoteLoad, middle: Array, outward: Array, height: float, span: float
) -> list[Array]:
    """On the end of a body that is so high. Gives its lines."""
    along, length = np.abs(outward[::-1]), 0.75 * ROOM * span
    near, far = (middle + each * length * outward for each in (0.2, 1.2))
    start, end = (near, far) if load.sign > 0 else (far, near)
    if load.kind == "tension":
        return [arrow(axes, start + e * along, end + e * along) for e in height * THIRDS]
    if load.kind == "bending":  # it stretches the top, where its arrow sets out from the body
        half = load.sign * min(0.4 * height, 2 * length) * along
        bulge = -0.8 * length / abs(half[1]) * np.sign(load.sign) * outward[0]
        arrow(axes, near + half, near - half, bulge)
        return [np.array([near + half, far, near - half])]
    if load.kind == "moment":
        start, end = ((near + far) / 2 + e * length * outward[0] * along for e in (-0.8, 0.8))
    arrow(axes, start, end - 0.2 * length * (end - start) / np.linalg.norm(end - start))
    return [arrow(axes, start, end)]


def draw_pin(axes: Axes, centre: Array, radius: float, push: Array | None, span: float) -> Array:
    """One that pushes has an arrow, and one that holds the part a triangle. Gives its line."""
    axes.add_patch(Circle(as_point(centre), 0.9 * radius, color="#c3c9d0", linewidth=0, zorder=1))
    if push is None:
        axes.plot(*centre, "^", color="black", markersize=5)
        return np.array([centre, centre])
    return arrow(axes, centre, centre + max(0.07 * span, radius) * push / np.linalg.norm(push))


def draw_compass(axes: Axes, corner: Array, names: Sequence[str], span: float) -> list[Array]:
    """The axes that run across and up. Gives its lines."""
    look = {"arrowstyle": "->", "color": "#555555", "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
    lines = []
    for name, way in zip(names, 0.065 * span * np.eye(2), strict=True):
        axes.annotate("", as_point(corner + way), as_point(corner), arrowprops=look)
        axes.text(*as_point(corner + 1.3 * way), name, color="#555555", ha="center", va="center")
        lines.append(np.array([corner, corner + 1.5 * way]))
    return lines


def caption_of(loads: Sequence[RemoteLoad]) -> str:
    meanings = [*dict.fromkeys(MEANINGS[each.kind] for each in loads)]
    return f" Green arrows are the load: {', '.join(meanings)}." if meanings else ""
