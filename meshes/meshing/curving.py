"""Moves the inner nodes of gmsh's curved triangles, so that they follow the faces more closely.

gmsh projects the points of a chord. They then crowd toward its ends, and the polynomial through
them ripples about the face some ten times as much as one through evenly spaced points.
"""

from typing import Any

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.cad_shape import ORDER, node_weights, nodes
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.curved_mesh import shapes
from notchproof.meshes.meshing.gmsh_session import still_working

STRAY = 0.1  # of a side. A projection that goes further has found another part of the face
LEAST_ANGLE = np.radians(18)  # in a facet's corner, unless its straight triangle has little more
MOST_BENDS = 4
_END_SLOPE = np.linalg.inv(np.vander(np.linspace(0, 1, ORDER + 1), increasing=True))[1]


def evened(gmsh: Any, facets: Array, faces: Array) -> Array:
    """[tag, xyz] of triangles of the full order. Corners and the model's edges keep their nodes."""
    points, weights = nodes(gmsh), node_weights(gmsh, 2)
    for face in np.unique(faces).tolist():
        _even_face(gmsh, face, points, facets[faces == face], weights)
        still_working()
    return points


def _even_face(gmsh: Any, face: int, points: Array, facets: Array, weights: Array) -> None:
    """Spaces the nodes of each edge evenly, blends the inner ones, and projects all on the face."""
    is_plane = gmsh.model.getType(2, face) == "Plane"

    def move(tags: Array, places: Array, sizes: Array) -> None:
        if is_plane:
            points[tags] = places
        elif tags.size:
            found = np.reshape(gmsh.model.getClosestPoint(2, face, places.ravel())[0], places.shape)
            near = norm(found - places, axis=2).max(1) < STRAY * sizes
            points[tags[near]] = found[near]

    rims = [np.flatnonzero(weights[:, n] == 0) for n in range(3)]
    sides = np.stack([facets[:, on[weights[on, n - 1].argsort()]] for n, on in enumerate(rims)], 1)
    edges = sides.reshape(-1, ORDER + 1)
    edges = edges[np.unique(edges[:, 1:-1].min(1), return_index=True)[1]]
    edges = edges[np.isin(edges[:, 1], np.asarray(gmsh.model.mesh.getNodes(2, face)[0], int))]
    chords = norm(np.diff(points[edges], axis=1), axis=2)
    move(edges[:, 1:-1], _evenly(points[edges], chords), chords.sum(1))
    for _ in range(MOST_BENDS):
        bends = _bends(points, sides, edges)
        if not (is_bent := bends.any((1, 2))).any():
            break
        bent = edges[is_bent, 1:-1]
        move(bent, points[bent] + bends[is_bent], 3 * chords[is_bent].sum(1))
    inner, own = weights.min(1) > 0, points[facets]
    places = _blended(own, weights)
    move(facets[:, inner], places[:, inner], norm(own[:, 1] - own[:, 0], axis=1))


def _bends(points: Array, sides: Array, edges: Array) -> Array:
    """[edge, inner node, xyz]: shifts along the face that open the corners which a curved rim has
    all but closed, as beside a hole or in a narrow ring.

    Args:
        sides: [facet, side, node]. Each starts where the one before it ends.
        edges: [edge, node]: those of them that may be bent, once each.
    """
    own = points[sides]
    chords = own[:, :, -1] - own[:, :, 0]
    normals = np.cross(chords[:, 0], chords[:, 1])[:, None]
    normals /= norm(normals, axis=2, keepdims=True).clip(1e-300)

    def angles(leaving: Array, arriving: Array) -> Array:
        """[facet, side], at the start of each."""
        back = -np.roll(arriving, 1, 1)
        sines = (np.cross(leaving, back) * normals).sum(2)
        return np.asarray(np.arctan2(sines, (leaving * back).sum(2)))

    curved = angles(_END_SLOPE @ own, -(_END_SLOPE @ own[:, :, ::-1]))
    least = np.minimum(LEAST_ANGLE, angles(chords, chords) / 2)
    lacking = (least - curved) * (curved < 0.7 * least) * (curved > -np.pi / 2)
    # A parabola of this height turns both ends of a side by that much.
    outward = (
        np.cross(chords, normals) * np.maximum(lacking, np.roll(lacking, -1, 1))[..., None] / 4
    )
    heights = np.zeros((sides.max() + 1, 3))
    np.add.at(heights, sides[..., 1:-1].min(2), outward)
    steps = np.linspace(0, 1, ORDER + 1)[1:-1, None]
    return np.asarray(heights[edges[:, 1:-1].min(1), None] * 4 * steps * (1 - steps))


def _evenly(curves: Array, chords: Array) -> Array:
    """[curve, inner node, xyz]: on the polynomial through each one's nodes."""
    steps, powers = np.linspace(0, 1, ORDER + 1), np.arange(ORDER + 1)
    passed = np.pad(chords.cumsum(1), ((0, 0), (1, 0))) / chords.sum(1, keepdims=True)
    wanted = np.reshape([np.interp(steps[1:-1], each, steps) for each in passed], (-1, ORDER - 1))
    return np.asarray(
        wanted[..., None] ** powers @ np.linalg.inv(steps[:, None] ** powers) @ curves
    )


def _blended(places: Array, weights: Array) -> Array:
    """[facet, node, xyz], where the inner nodes follow the edges with no bulge of their own."""
    values, on_rim = shapes(weights / ORDER), int((weights.min(1) == 0).sum())
    origins = places[:, :1]
    return np.asarray(
        origins + values[:, :on_rim] @ np.linalg.inv(values)[:on_rim] @ (places - origins)
    )
