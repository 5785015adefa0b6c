"""Refines a mesh locally, by bisecting inner edges."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.curved_mesh import EDGES, RawMesh, codes, edges_of

LONGEST = 3.0  # an inner edge from the boundary, in the size that is wanted at that end


def graded(raw: RawMesh, size_at: Callable[[Array], float]) -> RawMesh:
    """gmsh goes by an element's mean size, and so can leave a needle under a small facet. The
    stress at its corners then has spikes."""
    wanted, outer = np.full(len(raw.points), np.inf), np.unique(raw.facets)
    wanted[outer] = [*map(size_at, raw.points[outer])]
    edges = np.sort(raw.elements)[:, EDGES].reshape(-1, 2)
    edges = edges[np.unique(codes(edges), return_index=True)[1]]
    edges = edges[~np.isin(codes(edges), codes(edges_of(raw.facets)))]
    lengths = norm(np.diff(raw.points[edges], axis=1)[:, 0], axis=1)
    longest_first = np.argsort(-lengths)
    is_long = lengths > LONGEST * wanted[edges].min(1)
    return bisected(raw, edges[longest_first[is_long[longest_first]]])


def bisected(raw: RawMesh, edges: Array) -> RawMesh:
    """With a new vertex in the middle of each of those inner edges, numbered in their order."""
    elements, around = raw.elements.tolist(), defaultdict[int, set[int]](set)
    for number in np.flatnonzero(np.isin(raw.elements, edges).any(1)).tolist():
        for vertex in elements[number]:
            around[vertex].add(number)
    for middle, (one, other) in enumerate(edges.tolist(), len(raw.points)):
        for whole in sorted(around[one] & around[other]):
            corners = elements[whole]
            elements[whole] = [middle if each == one else each for each in corners]
            elements.append([middle if each == other else each for each in corners])
            around[one].remove(whole)
            for vertex in elements[-1]:
                around[vertex].add(len(elements) - 1)
    points = np.vstack([raw.points, raw.points[edges].mean(1)])
    return replace(raw, points=points, elements=np.array(elements))
