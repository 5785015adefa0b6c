"""Fills an outline with gmsh's triangles. Their boundary nodes lie exactly on it."""

import contextlib
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.meshes.curves import Arc, Array, norm
from notchproof.meshes.outline import Outline, Tip
from notchproof.meshes.sizing import Sizing, divide

ALGORITHMS = {"frontal": 6, "delaunay": 5}

_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Geometry.AutoCoherence": 0,  # or it merges nodes that are close beside the body's size
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.LcIntegrationPrecision": 1e-2,
    "Mesh.ToleranceEdgeLength": 0,
    "Mesh.RandomFactor": 1e-14,  # gmsh jiggles nodes by this share of the whole body
}
_ONE_AT_A_TIME = threading.Lock()  # gmsh's state is global


class MeshTooLarge(RuntimeError):
    """The mesh would have more elements than are allowed."""


@dataclass(frozen=True)
class Triangles:
    points: Array  # [node, xy]
    cells: Array  # [cell, 3]
    sides: Array  # [side, 2]: the boundary, in the outline's order and direction
    side_segments: Array  # which of the outline's segments each side lies on

    def longest_side_at(self, tip: Tip) -> float:
        node = norm(self.points - tip.point).argmin()
        corners = self.points[self.cells[(self.cells == node).any(1)]]
        return float(norm(corners - np.roll(corners, 1, axis=1)).max())


def triangulate(outline: Outline, sizing: Sizing, most: int, algorithm: str) -> Triangles:
    """A mesh of at most `most` cells, whose tip elements keep to their limits."""
    while True:
        mesh = _fill(outline, sizing, most, algorithm)
        coarse = [tip for tip in outline.tips if mesh.longest_side_at(tip) > tip.size]
        if not coarse:
            return mesh
        points = np.array([tip.point for tip in coarse])
        sizing = sizing.plus(points, 0.7 * sizing.at(points))


def _fill(outline: Outline, sizing: Sizing, most: int, algorithm: str) -> Triangles:
    loops = [
        [
            curve.at(divide(curve, sizing.along(curve), 3 if isinstance(curve, Arc) else 1))
            for curve in (segment.curve for segment in loop)
        ]
        for loop in outline.loops
    ]
    counts = [len(nodes) - 1 for loop in loops for nodes in loop]
    too_large = MeshTooLarge(f"the mesh needs more than max_elements ({most:,}) elements")
    if sum(counts) > most:
        raise too_large
    rings = [np.concatenate([nodes[:-1] for nodes in loop]) for loop in loops]
    with _session(algorithm) as gmsh:
        sides = _add_surface(gmsh.model.geo, rings)
        gmsh.model.geo.synchronize()
        points, sizes, growth = sizing.points, sizing.sizes, sizing.growth

        def size(dim: int, tag: int, x: float, y: float, *_: float) -> float:
            return float((sizes + growth * abs(points - complex(x, y))).min()) if dim > 1 else 1e22

        gmsh.model.mesh.setSizeCallback(size)
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        _, corners = gmsh.model.mesh.getElementsByType(2)
    # gmsh numbers the nodes of points first, in their order, so `sides` holds for the mesh.
    order = np.argsort(tags)
    nodes = np.reshape(coordinates, (-1, 3))[order, :2]
    cells = np.searchsorted(np.asarray(tags)[order], corners).reshape(-1, 3)
    if len(cells) > most:
        raise too_large
    # Euler's count for a region with holes: anything else means gmsh left a gap or a stray node.
    if len(cells) != 2 * len(nodes) - len(sides) + 2 * len(rings) - 4:
        raise RuntimeError("gmsh could not fill the outline")
    return Triangles(nodes, cells, sides, np.repeat(np.arange(len(counts)), counts))


def _add_surface(geo: Any, rings: list[Array]) -> Array:
    loops, sides = [], []
    for ring in rings:
        tags = [geo.addPoint(x, y, 0) for x, y in ring]
        pairs = list(zip(tags, tags[1:] + tags[:1], strict=True))
        lines = [geo.addLine(*pair) for pair in pairs]
        for line in lines:
            geo.mesh.setTransfiniteCurve(line, 2)
        loops.append(geo.addCurveLoop(lines))
        sides += pairs
    geo.addPlaneSurface(loops)
    return np.asarray(np.array(sides) - 1)


def load_gmsh() -> Any:
    try:
        import gmsh
    except (OSError, ImportError) as error:
        raise OSError(
            f"gmsh cannot load ({error}). On Debian: apt-get install libglu1-mesa libgl1 "
            "libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libfontconfig1 libxinerama1 "
            "libgomp1, or on ARM python3-gmsh"
        ) from None
    return gmsh


@contextlib.contextmanager
def _session(algorithm: str) -> Iterator[Any]:
    """A fresh gmsh that reads no option file of the user's and leaves Ctrl-C alone."""
    gmsh = load_gmsh()
    with _ONE_AT_A_TIME:
        if "interruptible" in gmsh.initialize.__code__.co_varnames:
            gmsh.initialize([], readConfigFiles=False, interruptible=False)
        else:
            gmsh.initialize([], readConfigFiles=False)
        try:
            for name, value in (_OPTIONS | {"Mesh.Algorithm": ALGORITHMS[algorithm]}).items():
                gmsh.option.setNumber(name, value)
            yield gmsh
        finally:
            gmsh.finalize()
