"""Fills an outline with gmsh's triangles. Their boundary nodes lie exactly on it."""

import functools
import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.meshes.geometry.curves import Array, Line, cross, norm
from notchproof.meshes.geometry.outline import Edge, Outline, Tip
from notchproof.meshes.meshing.gmsh_session import with_gmsh
from notchproof.meshes.meshing.sizing import Sizing, divide

ALGORITHMS = {"frontal": 6, "delaunay": 5}
STEEP = 0.65  # where sizes grow faster, the frontal algorithm leaves fans of slivers

_OPTIONS: dict[str, float] = {
    "Geometry.AutoCoherence": 0,  # or it merges nodes that are close beside the body's size
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.LcIntegrationPrecision": 1e-2,
    "Mesh.ToleranceEdgeLength": 0,
    "Mesh.RandomFactor": 1e-14,  # gmsh jiggles nodes by this share of the whole body
}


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
        coarse = [
            tip for tip in outline.tips if mesh.longest_side_at(tip) > tip.radius / sizing.tip
        ]
        if not coarse:
            return mesh
        points = np.array([tip.point for tip in coarse])
        sizing = sizing.plus(points, 0.7 * sizing.at(points))


def _fill(outline: Outline, sizing: Sizing, most: int, algorithm: str) -> Triangles:
    ring, sides, side_segments = _boundary(outline, sizing)
    too_large = MeshTooLarge(f"the mesh needs more than max_elements ({most:,}) elements")
    if len(sides) > most:
        raise too_large
    # gmsh sees a crack as one embedded line. Its second face gets nodes of its own afterward.
    faces = [sides[side_segments == index] for index, _ in outline.tagged(Edge.CRACK)]
    cracks, twin = list(zip(faces[::2], faces[1::2], strict=True)), np.arange(len(ring))
    for first, second in cracks:
        twin[second[::-1, 1]] = first[:, 0]
    seen = np.flatnonzero(twin == np.arange(len(ring)))
    loops = np.repeat(np.arange(len(outline.loops)), list(map(len, outline.loops)))[side_segments]
    on_crack = np.array([each.edge is Edge.CRACK for each in outline.segments])[side_segments]
    as_seen = np.searchsorted(seen, twin[sides])
    rims = [as_seen[(loops == n) & ~on_crack] for n in np.unique(loops[~on_crack])]
    slit = np.searchsorted(seen, np.vstack([np.empty((0, 2), int), *faces[::2]]))
    region = sizing.squeezed(ring[seen]), rims, slit
    inner, corners = with_gmsh(functools.partial(_generate, *region, sizing, algorithm))
    nodes = np.vstack([ring, sizing.unsqueezed(inner)])
    numbers = np.append(seen, np.arange(len(ring), len(nodes)))
    cells = _without_flat_cells(nodes, numbers[corners])
    for first, second in cracks:
        tip, mouth = ring[second[0, 0]], ring[second[-1, 1]]
        beside_second = cross(mouth - tip, nodes[cells].mean(1) - tip) > 0
        own = np.arange(len(nodes))
        own[first[:, 0]] = second[::-1, 1]
        cells[beside_second] = own[cells[beside_second]]
    if len(cells) > most:
        raise too_large
    # Euler's count for a region with holes: anything else means gmsh left a gap or a stray node.
    if len(cells) != 2 * len(nodes) - len(sides) + 2 * len(outline.loops) - 4:
        raise RuntimeError("gmsh could not fill the outline")
    return Triangles(nodes, cells, sides, side_segments)


def _without_flat_cells(nodes: Array, cells: Array) -> Array:
    """On a slanted line, rounding can let gmsh join three of its nodes into a cell. That cell and
    the one across its long side then swap their diagonal."""
    while True:
        sides = nodes[np.roll(cells, 1, 1)] - nodes[np.roll(cells, -1, 1)]  # across each corner
        lengths = norm(sides)
        flat = np.abs(cross(sides[:, 0], sides[:, 1])) < 1e-7 * lengths[:, 0] * lengths[:, 1]
        for cell in np.flatnonzero(flat):
            middle, *ends = np.roll(cells[cell], -int(lengths[cell].argmax()))
            if len(across := np.flatnonzero((np.isin(cells, ends).sum(1) == 2) & ~flat)):
                whole = cells[across[0]].copy()
                cells[[cell, across[0]]] = [np.where(whole == end, middle, whole) for end in ends]
                break
        else:
            return cells


def _generate(
    ring: Array,
    rims: list[Array],
    slit: Array,
    sizing: Sizing,
    algorithm: str,
    gmsh: Any,
    abandoned: threading.Event,
) -> tuple[Array, Array]:
    """The inner nodes and the cells, from the complex points of a ring, and its sides."""
    for name, value in (
        _OPTIONS
        | {"Mesh.Algorithm": ALGORITHMS["delaunay" if sizing.growth > STEEP else algorithm]}
    ).items():
        gmsh.option.setNumber(name, value)
    tags = np.array([gmsh.model.geo.addPoint(z.real, z.imag, 0) for z in ring.tolist()])
    *outer, embedded = (_lines(gmsh, tags[sides]) for sides in (*rims, slit))
    surface = gmsh.model.geo.addPlaneSurface(list(map(gmsh.model.geo.addCurveLoop, outer)))
    gmsh.model.geo.synchronize()
    gmsh.model.mesh.embed(1, embedded, 2, surface)
    points, sizes, growth = sizing.points, sizing.sizes, sizing.growth

    def size(dim: int, tag: int, x: float, y: float, *_: float) -> float:
        if dim < 2 or abandoned.is_set():
            return 1e22
        return float((sizes + growth * abs(points - complex(x, y))).min())

    gmsh.model.mesh.setSizeCallback(size)
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(tags)  # gmsh numbers the nodes of points first, in their order
    corners = np.searchsorted(np.asarray(tags)[order], gmsh.model.mesh.getElementsByType(2)[1])
    return np.reshape(coordinates, (-1, 3))[order[len(ring) :], :2], corners.reshape(-1, 3)


def _boundary(outline: Outline, sizing: Sizing) -> tuple[Array, Array, Array]:
    """Its nodes, its sides, and their segments."""
    chains: list[Array] = []
    sides = []
    for loop in outline.loops:
        first = sum(len(chain) - 1 for chain in chains)
        for before, segment in zip((None, *loop), loop, strict=False):
            curve = segment.curve
            if before and before.edge is segment.edge is Edge.CRACK:
                chains.append(chains[-1][::-1])
            else:
                chains.append(
                    curve.at(divide(curve, sizing.along(curve), 2 - isinstance(curve, Line)))
                )
        numbers = np.arange(first, sum(len(chain) - 1 for chain in chains))
        sides.append(np.column_stack([numbers, np.roll(numbers, -1)]))
    segments = np.repeat(np.arange(len(chains)), [len(chain) - 1 for chain in chains])
    return np.vstack([chain[:-1] for chain in chains]), np.vstack(sides), segments


def _lines(gmsh: Any, ends: Array) -> list[int]:
    """Each stays one element."""
    lines = [gmsh.model.geo.addLine(*pair) for pair in ends.tolist()]
    for line in lines:
        gmsh.model.geo.mesh.setTransfiniteCurve(line, 2)
    return lines
