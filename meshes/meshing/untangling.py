"""Repairs the elements that turn inside out, or nearly, when the boundary is curved.

The remedies are tried in turn: smoothing what is inside, bisecting an edge, and at last flattening
the boundary itself a little.
"""

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.bisection import bisected
from notchproof.meshes.meshing.curved_mesh import CurvedMesh, RawMesh, codes
from notchproof.meshes.meshing.smoothing import freedom_of, smooth

# Scaled Jacobians: below the first an element is improved, and below the second it will not do.
POOR, UNUSABLE = 0.15, 0.015
ROUNDS = 3  # of bisection and smoothing
FLATTER = 0.9  # the factor on an unusable element's bulges, at each pass
MOST_PASSES, BULGE_PASSES = 80, 25  # after the second, its vertices give way too


def untangled(raw: RawMesh) -> tuple[CurvedMesh, Array]:
    """Also gives [element]: how far the boundary had to be moved for it. That is infinite if it is
    still inverted."""
    mesh = CurvedMesh(raw)
    quality = mesh.scaled_jacobians()
    # One with no vertex inside has nothing to move.
    is_stuck = (quality < POOR) & np.isin(raw.elements, raw.facets).all(1)
    for step in range(ROUNDS):
        if len(edges := _to_bisect(mesh, is_stuck)):
            mesh = _refined(mesh, edges)
            quality = mesh.scaled_jacobians()
        for least in (POOR, POOR / 2) if step == 0 else (POOR / 2,):
            changed = smooth(mesh, quality < least)
            quality[changed] = mesh.scaled_jacobians(changed)
        is_stuck = quality < 2 * UNUSABLE
    return mesh, _flatten(mesh, quality)


def _to_bisect(mesh: CurvedMesh, is_stuck: Array) -> Array:
    """Each such element's longest chord: an inner edge between two vertices of the boundary.

    An element with two facets on a smooth face is flat along the edge between them, at any size.
    """
    own, outer = (
        mesh.edge_numbers(mesh.functions[is_stuck]),
        mesh.edge_numbers(mesh.facet_functions),
    )
    lengths = norm(np.diff(mesh.points[mesh.edges], axis=1)[:, 0], axis=1)
    lengths[outer] = lengths[~np.isin(mesh.edges, mesh.raw.facets).all(1)] = 0
    longest = np.take_along_axis(own, lengths[own].argmax(1)[:, None], 1)
    return np.unique(longest[lengths[longest] > 0])


def _refined(mesh: CurvedMesh, edges: Array) -> CurvedMesh:
    """With those edges bisected. What smoothing has done to the others is kept."""
    finer = CurvedMesh(bisected(mesh.raw, mesh.edges[edges]))
    middles = mesh.points[mesh.edges[edges]].mean(1) + mesh.bulges[edges, 0]
    finer.points[:] = np.vstack([mesh.points, middles])
    is_kept = np.isin(codes(finer.edges), codes(mesh.edges))
    finer.bulges[is_kept] = np.delete(mesh.bulges, edges, 0)
    return finer


def _flatten(mesh: CurvedMesh, quality: Array) -> Array:
    """Draws the unusable elements toward the straight ones that they came from. No other remedy
    serves in a cusp, as where a fillet runs out."""
    curved, straight = mesh.coefficients.copy(), np.zeros(mesh.coefficients.shape)
    straight[: len(mesh.points)] = mesh.raw.points
    was_unusable = np.zeros(len(quality), bool)
    for step in range(MOST_PASSES):
        if not (is_unusable := quality < UNUSABLE).any():
            break
        was_unusable |= is_unusable
        own = np.unique(mesh.functions[is_unusable, 4 * (step < BULGE_PASSES) :])
        mesh.coefficients[own] = straight[own] + FLATTER * (mesh.coefficients[own] - straight[own])
        changed = np.isin(mesh.functions, own).any(1)
        quality[changed] = mesh.scaled_jacobians(changed)
    shifts, on_boundary = np.zeros(len(curved)), np.unique(mesh.facet_functions)
    change = (mesh.coefficients - curved)[on_boundary]
    # A shift within a plane face changes no shape.
    change -= (freedom_of(mesh, on_boundary) @ change[..., None])[..., 0]
    shifts[on_boundary] = norm(change, axis=1)
    return np.where(quality < UNUSABLE, np.inf, shifts[mesh.functions].max(1) * was_unusable)
