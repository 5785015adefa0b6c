"""A solid's drawing: views with its parameters marked, or else the solid with its faces' roles."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from notchproof.meshes.model.model import WHOLE_PART
from notchproof.meshes.specimens.base.solid_specimen import SolidSpecimen
from notchproof.report.canvas import COLOURS
from notchproof.report.drawing import mark_all
from notchproof.report.solid_views import VIEWS, View, draw_surface


def draw_solid(axes: Axes, specimen: SolidSpecimen[Any], values: bool = True) -> str:
    """Gives its caption."""
    if not (sketch := specimen.sketch()):
        solid = specimen.solid()
        colours = dict.fromkeys(solid.loaded_regions, COLOURS[2])
        colours |= dict.fromkeys(solid.constrained_regions, "#555555")
        colours |= dict.fromkeys(solid.notches[WHOLE_PART].searched, COLOURS[4])
        draw_surface(axes, solid.surface, View(VIEWS[0]), colours)
        return "Orange faces are searched for the peak. Green is loaded, and dark constrained."
    for outline in sketch.outlines:
        axes.fill(*outline.T[::-1], facecolor="#e4e8ec", edgecolor="black", linewidth=1.3)
    for notch in sketch.notches:
        axes.fill(*notch.T[::-1], facecolor="white", edgecolor=COLOURS[1], linewidth=1.3)
    points = np.vstack([*sketch.outlines, *sketch.marks.values()])
    span = float(np.ptp(points, axis=0).max())
    mark_all(axes, specimen, sketch.marks, span, values)
    low, high = points.min(0) - 0.1 * span, points.max(0) + 0.1 * span
    axes.set(xlim=(low[1], high[1]), ylim=(low[0], high[0]), aspect="equal")
    axes.set_axis_off()
    return sketch.caption
