"""Draws solids with no display: their surface's small triangles, from the back to the front."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from numpy.linalg import norm

from notchproof.meshes.geometry.boundary_surface import BoundarySurface
from notchproof.meshes.geometry.curves import Array, cross
from notchproof.meshes.geometry.quadrature import lattice, small_triangles
from notchproof.report.canvas import COLOURS, PAPER

PLAIN = "#dfe4e9"
# Toward the eye. None lies in a plane of symmetry.
VIEWS = np.array([*itertools.product((0.62, -0.62), (0.5, -0.5), (0.6, -0.6))])
_STEEP = np.array([*itertools.product((1, 0.3, -0.3, -1), repeat=3)])


class View:
    """An orthographic camera. As in a flat specimen's drawing, y runs across and x up the page."""

    def __init__(self, toward: Array) -> None:
        self.toward = toward / norm(toward)
        right = np.cross([1.0, 0, 0], self.toward)
        right /= norm(right)
        self.axes = np.array([right, np.cross(self.toward, right)])

    def __call__(self, points: Array) -> Array:
        return np.asarray(points @ self.axes.T)

    def hidden(self, corners: Array, points: Array) -> Array:
        """[point]: whether one of the triangles [triangle, corner, xyz] lies before it."""
        flat, depths = self(corners), (corners @ self.toward).min(1)
        (left, low), (right, high), found = flat.min(1).T.copy(), flat.max(1).T.copy(), []
        for (x, y), depth in zip(self(points), points @ self.toward, strict=True):
            a = flat[(left < x) & (x < right) & (low < y) & (y < high) & (depths > depth)] - (x, y)
            areas = cross(a, np.roll(a, 1, 1))
            found.append(((areas > 0).all(1) | (areas < 0).all(1)).any())
        return np.array(found, bool)

    def paint(self, axes: Axes, corners: Array, normals: Array, colours: Array) -> None:
        facing = np.flatnonzero(normals @ self.toward > 0)
        shown = facing[np.argsort(corners[facing].mean(1) @ self.toward)]
        lamp = self.toward + [0.35, 0.6] @ self.axes
        light = 0.62 + 0.38 * (normals[shown] @ lamp / norm(lamp)).clip(0)
        shades = colours[shown, :3] * light[:, None]
        look: dict[str, Any] = {"facecolors": shades, "edgecolors": shades, "linewidths": 0.3}
        axes.add_collection(PolyCollection(list(self(corners[shown])), zorder=-2, **look))
        axes.set_rasterization_zorder(0)
        axes.autoscale_view()
        axes.set_aspect("equal")
        axes.set_axis_off()

    def compass(self, axes: Axes) -> None:
        line = {"arrowstyle": "<-", "color": "#555555", "linewidth": 0.7, "shrinkB": 0}
        look: dict[str, Any] = {"ha": "center", "va": "center", "arrowprops": line}
        look |= {"xycoords": "axes fraction", "textcoords": "offset points"}
        for name, way in zip("xyz", self.axes.T, strict=True):
            axes.annotate(name, (-0.02, 0), tuple(24 * way), annotation_clip=False, **look)


def view_of(corners: Array, point: Array, normal: Array) -> View:
    """One that shows the point, if any does, and as much of the rest as it can."""
    views = sorted(map(View, [*VIEWS, *_STEEP]), key=lambda each: -min(each.toward @ normal, 0.4))
    return next((each for each in views[:30] if not each.hidden(corners, point[None])[0]), views[0])


def draw_surface(
    axes: Axes, surface: BoundarySurface, view: View, colours: Mapping[int, str], steps: int = 3
) -> Array:
    """Gives the triangles that it drew."""
    points = surface.at(local := lattice(steps)[0])[0]
    corners, normals = (small_triangles(each, steps) for each in (points, surface.normals(local)))
    own = np.array([to_rgb(colours.get(face, PLAIN)) for face in surface.faces.tolist()])
    view.paint(axes, corners, normals.mean(1), np.repeat(own, steps**2, 0))
    one, other = surface.rims
    lines = surface.along_sides(one[one < other], 5)
    seen = list(view(lines[~view.hidden(corners, lines[:, 2])]))
    axes.add_collection(LineCollection(seen, colors="#333333", linewidths=0.5))
    view.compass(axes)
    return corners


def faces_figure(surface: BoundarySurface) -> Figure:
    """From four sides, with each face's number at its point wherever that shows."""
    figure, unseen = Figure(figsize=(11, 8.5)), set(surface.kinds)
    middles = {face: surface.middle_of(face) for face in surface.kinds}
    colours = dict.fromkeys(surface.curved, "#f3c9a5")
    for axes, view in zip(figure.subplots(2, 2).flat, map(View, VIEWS[[0, 3, 5, 6]]), strict=True):
        corners = draw_surface(axes, surface, view, colours)
        for face, (point, normal) in middles.items():
            if normal @ view.toward > 0 and not view.hidden(corners, point[None])[0]:
                _label(axes, view(point), str(face))
                unseen.discard(face)
    for face in unseen:
        _label(axes, view(middles[face][0]), f"({face})")
    figure.suptitle("Curved faces are orange." + " A number in brackets is hidden." * bool(unseen))
    return figure


def _label(axes: Axes, place: Array, text: str) -> None:
    axes.plot(*place, "o", color=COLOURS[0], markersize=3)
    x, y = place
    axes.annotate(text, (x, y), (4, 4), textcoords="offset points", color=COLOURS[0], bbox=PAPER)
