"""Fills an outline with gmsh's triangles. Their boundary nodes lie exactly on it."""

import functools
import threading
from typing import Any

import numpy as np

from notchproof.meshes.geometry.curves import Array, Line, cross, norm
from notchproof.meshes.geometry.outline import Outline, Tip
from notchproof.meshes.meshing.gmsh_session import with_gmsh
from notchproof.meshes.meshing.layers import first_layer
from notchproof.meshes.meshing.mesh import Mesh, MeshTooLarge
from notchproof.meshes.meshing.sizing import Sizing, divide

ALGORITHMS = {"frontal": 6, "delaunay": 5}
STEEP = 0.65  # where sizes grow faster, the frontal algorithm leaves fans of slivers

_OPTIONS: dict[str, float] = {
    "Geometry.AutoCoherence": 0,  # or it merges nodes that are close beside the body's size
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.LcIntegrationPrecision": 1e-2,
    "Mesh.ToleranceEdgeLength": 0,
    "Mesh.RandomFactor": 1e-14,  # gmsh jiggles nodes by this fraction of the whole body
}
SMALLER_TIP = 0.7  # on the size at a tip that came out too coarse. gmsh ignores a smaller change


def _longest_edge_at(mesh: Mesh, tip: Tip) -> float:
    node = norm(mesh.points - tip.point).argmin()
    corners = mesh.points[mesh.elements[(mesh.elements == node).any(1)]]
    return float(norm(corners - np.roll(corners, 1, axis=1)).max())


def triangulate(outline: Outline, sizing: Sizing, most: int, algorithm: str) -> Mesh:
    """A mesh of at most `most` elements, whose tip elements keep to their limits."""
    while True:
        mesh = _fill(outline, sizing, most, algorithm)
        coarse = [
            tip for tip in outline.tips if _longest_edge_at(mesh, tip) > tip.radius / sizing.tip
        ]
        if not coarse:
            return mesh
        points = np.array([tip.point for tip in coarse])
        sizing = sizing.plus(points, SMALLER_TIP * sizing.at(points))


def _fill(outline: Outline, sizing: Sizing, most: int, algorithm: str) -> Mesh:
    """Constrained triangulation of the boundary's nodes, in the plane that `sizing` squeezes."""
    ring, facets, facet_regions = _boundary(outline, sizing)
    if len(facets) > most:
        raise MeshTooLarge(most)
    # gmsh sees a crack as one embedded line. Its second face gets nodes of its own afterward.
    faces = [facets[facet_regions == index] for index, _ in outline.crack_faces]
    cracks, twin = list(zip(faces[::2], faces[1::2], strict=True)), np.arange(len(ring))
    for first, second in cracks:
        twin[second[::-1, 1]] = first[:, 0]
    seen = np.flatnonzero(twin == np.arange(len(ring)))
    loops = np.repeat(np.arange(len(outline.loops)), list(map(len, outline.loops)))[facet_regions]
    on_crack = np.array([each.is_crack_face for each in outline.segments])[facet_regions]
    as_seen = np.searchsorted(seen, twin[facets])
    rims = [as_seen[(loops == n) & ~on_crack] for n in np.unique(loops[~on_crack])]
    slit = np.searchsorted(seen, np.vstack([np.empty((0, 2), int), *faces[::2]]))
    layer = np.empty(0, complex)
    if sizing.layer:
        is_notch = np.array([bool(each.notch) for each in outline.segments])[facet_regions]
        squeezed = sizing.squeezed(ring).view(float).reshape(-1, 2)
        layer = first_layer(squeezed, facets, is_notch, sizing.layer) @ [1, 1j]
    region = sizing.squeezed(ring[seen]), rims, slit, layer
    inner, corners = with_gmsh(functools.partial(_generate, *region, sizing, algorithm))
    nodes = np.vstack([ring, sizing.unsqueezed(inner)])
    numbers = np.append(seen, np.arange(len(ring), len(nodes)))
    elements = _without_degenerate_elements(nodes, numbers[corners])
    for first, second in cracks:
        tip, mouth = ring[second[0, 0]], ring[second[-1, 1]]
        beside_second = cross(mouth - tip, nodes[elements].mean(1) - tip) > 0
        own = np.arange(len(nodes))
        own[first[:, 0]] = second[::-1, 1]
        elements[beside_second] = own[elements[beside_second]]
    if len(elements) > most:
        raise MeshTooLarge(most)
    # Euler's count for a region with holes: anything else means gmsh left a gap or a stray node.
    if len(elements) != 2 * len(nodes) - len(facets) + 2 * len(outline.loops) - 4:
        raise RuntimeError("gmsh could not fill the outline")
    return Mesh(nodes, elements, facets, facet_regions)


def _without_degenerate_elements(nodes: Array, elements: Array) -> Array:
    """On a slanted line, rounding can let gmsh join three of its nodes into an element. That
    element and the one across its long side then swap their diagonal."""
    while True:
        edges = nodes[np.roll(elements, 1, 1)] - nodes[np.roll(elements, -1, 1)]  # opposite each
        lengths = norm(edges)
        flat = np.abs(cross(edges[:, 0], edges[:, 1])) < 1e-7 * lengths[:, 0] * lengths[:, 1]
        for element in np.flatnonzero(flat):
            middle, *ends = np.roll(elements[element], -int(lengths[element].argmax()))
            if len(across := np.flatnonzero((np.isin(elements, ends).sum(1) == 2) & ~flat)):
                whole = elements[across[0]].copy()
                elements[[element, across[0]]] = [
                    np.where(whole == end, middle, whole) for end in ends
                ]
                break
        else:
            return elements


def _generate(
    ring: Array,
    rims: list[Array],
    slit: Array,
    layer: Array,
    sizing: Sizing,
    algorithm: str,
    gmsh: Any,
    abandoned: threading.Event,
) -> tuple[Array, Array]:
    """The inner nodes and the elements, from the complex points of a ring, and its facets. Those
    of the `layer` are among the inner nodes."""
    algorithm = "delaunay" if sizing.growth > STEEP else algorithm
    for name, value in (_OPTIONS | {"Mesh.Algorithm": ALGORITHMS[algorithm]}).items():
        gmsh.option.setNumber(name, value)
    tags = np.array([gmsh.model.geo.addPoint(z.real, z.imag, 0) for z in ring.tolist()])
    *outer, embedded = (_lines(gmsh, tags[facets]) for facets in (*rims, slit))
    surface = gmsh.model.geo.addPlaneSurface(list(map(gmsh.model.geo.addCurveLoop, outer)))
    inner = [gmsh.model.geo.addPoint(z.real, z.imag, 0) for z in layer.tolist()]
    gmsh.model.geo.synchronize()
    gmsh.model.mesh.embed(0, inner, 2, surface)
    gmsh.model.mesh.embed(1, embedded, 2, surface)
    size_at = sizing.pointwise(complex(ring.mean()), float(np.abs(ring - ring.mean()).max()))

    def size(dim: int, tag: int, x: float, y: float, *_: float) -> float:
        if dim < 2 or abandoned.is_set():
            return 1e22
        return size_at(complex(x, y))

    gmsh.model.mesh.setSizeCallback(size)
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(tags)  # gmsh numbers the nodes of points first, in their order
    corners = np.searchsorted(np.asarray(tags)[order], gmsh.model.mesh.getElementsByType(2)[1])
    return np.reshape(coordinates, (-1, 3))[order[len(ring) :], :2], corners.reshape(-1, 3)


def _boundary(outline: Outline, sizing: Sizing) -> tuple[Array, Array, Array]:
    """Its nodes, its facets, and their segments."""
    chains: list[Array] = []
    facets = []
    first = 0
    for loop in outline.loops:
        for before, segment in zip((None, *loop), loop, strict=False):
            curve = segment.curve
            if before and before.is_crack_face and segment.is_crack_face:
                chains.append(chains[-1][::-1])
            else:
                least = 1 if isinstance(curve, Line) else 2
                chains.append(curve.at(divide(curve, sizing.along(curve), least)))
        numbers = first + np.arange(sum(len(chain) - 1 for chain in chains[-len(loop) :]))
        first += len(numbers)
        facets.append(np.column_stack([numbers, np.roll(numbers, -1)]))
    segments = np.repeat(np.arange(len(chains)), [len(chain) - 1 for chain in chains])
    return np.vstack([chain[:-1] for chain in chains]), np.vstack(facets), segments


def _lines(gmsh: Any, ends: Array) -> list[int]:
    """Each stays one element."""
    lines = [gmsh.model.geo.addLine(*pair) for pair in ends.tolist()]
    for line in lines:
        gmsh.model.geo.mesh.setTransfiniteCurve(line, 2)
    return lines
