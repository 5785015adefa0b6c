"""A drawing as it is read: its regions, with their pieces' and holes' numbers, and its faults."""

import math

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from notchproof.inputs.dxf.survey import Survey
from notchproof.meshes.geometry.curves import Point
from notchproof.report.canvas import COLOURS
from notchproof.report.drawing import MATERIAL, fill_loops
from notchproof.report.labels import place_labels


def survey_figure(found: Survey) -> Figure:
    figure = Figure(figsize=(11, 8.5))
    axes = figure.add_axes((0.07, 0.08, 0.9, 0.88))
    axes.add_collection(LineCollection(found.strokes, colors="#999999", linewidths=0.7))
    labels: list[tuple[float, Point, str, str]] = []  # after the rank of each
    rims, corners = {each.curves[0][0].tobytes() for each in found.regions}, list[Point]()
    for number, region in enumerate(found.regions, 1):
        # A hole that is another region's rim is labelled as that, and what is round it is paler.
        nested = [n for n, loop in enumerate(region.curves) if n and loop[0].tobytes() in rims]
        on_nested = [
            point for n in nested for chain in region.curves[n] for point in chain[[0, -1]]
        ]
        corners += [
            corner
            for corner in region.sharp_corners
            if all(math.dist(corner, each) > 1e-4 * max(region.size) for each in on_nested)
        ]
        fill_loops(axes, [*map(np.vstack, region.curves)], "#f6f7f8" if nested else MATERIAL)
        chains = [chain for loop in region.curves for chain in loop]
        axes.add_collection(LineCollection(chains, colors="black", linewidths=1.1))
        labels.append((0, region.part_at, f"region {number}", COLOURS[2]))
        for hole, loop in enumerate(region.loops):
            if not hole:  # the longest get their place first
                labels += [(2 + 1 / e.length, e.at, str(e.number or "rim"), "black") for e in loop]
            elif hole not in nested:
                labels.append((1, loop[0].at, f"hole {hole}", COLOURS[0]))
    faults = [*found.loose_ends, *(point for each in found.regions for point in each.fault_points)]
    for points, label, marker in (
        (corners, "sharp corner", "x"),
        (faults, "loose end, or fault", "o"),
    ):
        if points:
            look = {"color": COLOURS[1], "fillstyle": "none", "markersize": 7, "label": label}
            axes.plot(*np.transpose(points), marker, **look)  # type: ignore[arg-type]
    axes.autoscale()
    axes.margins(0.08)
    axes.set(aspect="equal", xlabel="x", ylabel="y")
    axes.grid(False)
    if corners or faults:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
    place_labels(axes, [each[1:] for each in sorted(labels, key=lambda each: each[0])])
    return figure
