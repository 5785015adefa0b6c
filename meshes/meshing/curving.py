"""Moves the inner nodes of gmsh's curved elements, so that their facets follow the faces more
closely.

gmsh projects the points of a chord. They then crowd toward its ends, and the polynomial through
them ripples about the face some ten times as much as one through evenly spaced points.
"""

import itertools
from typing import Any

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.cad_shape import ORDER, node_weights, nodes
from notchproof.meshes.geometry.curves import Array

STRAY = 0.1  # of a side. A projection that goes further has found another part of the face


def evened(gmsh: Any, elements: Array, facets: Array, faces: Array) -> Array:
    """[tag, xyz] of a mesh of the full order. Corners and the model's edges keep their nodes."""
    points, weights = nodes(gmsh), node_weights(gmsh, 2)
    for face in np.unique(faces).tolist():
        if gmsh.model.getType(2, face) != "Plane":
            _even_face(gmsh, face, points, facets[faces == face], weights)
    weights = node_weights(gmsh, 3)
    inside = ~np.isin(elements, facets) & (weights.max(1) < ORDER)
    points[elements[inside]] = _blended(points[elements], weights, inside)[inside]
    return points


def _even_face(gmsh: Any, face: int, points: Array, facets: Array, weights: Array) -> None:
    """Spaces the nodes of each edge evenly, blends the inner ones, and projects all on the face."""

    def move(tags: Array, places: Array, sizes: Array) -> None:
        if tags.size:
            found = np.reshape(gmsh.model.getClosestPoint(2, face, places.ravel())[0], places.shape)
            near = norm(found - places, axis=2).max(1) < STRAY * sizes
            points[tags[near]] = found[near]

    rims = [np.flatnonzero(weights[:, n] == 0) for n in range(3)]
    edges = np.vstack([facets[:, on[weights[on, n - 1].argsort()]] for n, on in enumerate(rims)])
    edges = edges[np.unique(edges[:, 1:-1].min(1), return_index=True)[1]]
    edges = edges[np.isin(edges[:, 1], np.asarray(gmsh.model.mesh.getNodes(2, face)[0], int))]
    chords = norm(np.diff(points[edges], axis=1), axis=2)
    move(edges[:, 1:-1], _evenly(points[edges], chords), chords.sum(1))
    inner, own = weights.min(1) > 0, points[facets]
    places = _blended(own, weights, np.broadcast_to(inner, facets.shape))
    move(facets[:, inner], places[:, inner], norm(own[:, 1] - own[:, 0], axis=1))


def _evenly(curves: Array, chords: Array) -> Array:
    """[curve, inner node, xyz]: on the polynomial through each one's nodes."""
    steps, powers = np.linspace(0, 1, ORDER + 1), np.arange(ORDER + 1)
    passed = np.pad(chords.cumsum(1), ((0, 0), (1, 0))) / chords.sum(1, keepdims=True)
    wanted = np.reshape([np.interp(steps[1:-1], each, steps) for each in passed], (-1, ORDER - 1))
    return np.asarray(
        wanted[..., None] ** powers @ np.linalg.inv(steps[:, None] ** powers) @ curves
    )


def _blended(places: Array, weights: Array, free: Array) -> Array:
    """[element, node, xyz], where the `free` nodes follow the others with no bulge of their own."""
    barycentric, columns = weights / ORDER, np.empty((len(weights), len(weights)))
    for spanned in np.unique(weights > 0, axis=0):  # a corner, an edge, a face or the inside
        own, spare = barycentric[:, spanned], ORDER - spanned.sum()
        powers = itertools.product(range(spare + 1), repeat=spanned.sum() - 1)
        modes = [(np.diff(own) ** each).prod(1) for each in powers if sum(each) <= spare]
        columns[:, ((weights > 0) == spanned).all(1)] = (own.prod(1) * modes).T
    origins = places[:, :1]
    coefficients = np.linalg.inv(columns) @ (places - origins)
    return np.asarray(origins + columns @ (coefficients * ~free[..., None]))
