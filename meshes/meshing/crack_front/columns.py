"""Fills the cracked plate: the tube's cells first, and then a column over each plane triangle.

All columns step through the same heights, but a wide one starts higher up. The vertices that are
then too close for their distance from the front are taken out.
"""

import itertools

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.cad_shape import ORDER, cell_weights
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.crack_front.plane import Plane, plane_of
from notchproof.meshes.meshing.crack_front.plate import CRACK, FREE, LIGAMENT, MIRROR, CrackedPlate
from notchproof.meshes.meshing.crack_front.thinning import EDGES, thinned
from notchproof.meshes.meshing.crack_front.tube import Tube, pitched
from notchproof.meshes.meshing.gmsh_session import with_gmsh
from notchproof.meshes.meshing.tetrahedra import Tetrahedra

SPACING = 0.45  # of vertices above the plane, over their distance from the front


def cracked_mesh(tube: Tube) -> Tetrahedra:
    """Its first vertices and cells are the tube's, in the same order."""
    plane, (phi, ahead, above) = plane_of(tube), tube.places.T
    columns, feet, heights = _columns(plane)
    heights[: len(phi)] = above * tube.radius(phi)
    flat = np.vstack([tube.in_plane(phi, ahead), plane.points[feet[len(phi) :]]])
    corners, cells = np.insert(flat, 1, heights, 1), np.vstack([tube.cells, columns])
    inverted = np.linalg.det(corners[cells[:, 1:]] - corners[cells[:, :1]]) < 0
    cells[inverted] = cells[inverted][:, [1, 0, 2, 3]]

    away = norm(corners[:, None] - corners[tube.vertices(len(tube.web) - 1)], axis=2).min(1)
    spacings = SPACING * 0.75**tube.level * away * (heights > 0)
    spacings[cells[(cells < len(phi)).sum(1) > 1]] *= 1e-9  # curved cells could fold
    spacings[: len(phi)] = 0
    cells = thinned(corners, cells, spacings)
    used, cells = np.unique(cells, return_inverse=True)
    corners, cells, weights = corners[used], cells.reshape(-1, 4), with_gmsh(cell_weights)
    nodes = _curved(tube, corners, cells, weights / ORDER)
    # A node is known by the corners that it lies between, each as often as its weight.
    listed = np.array([np.repeat(range(4), each) for each in weights])
    names = np.sort(cells[:, listed]).reshape(-1, ORDER)
    keys = np.column_stack([names[:, 0] != names[:, -1], names])  # so that corners come first
    _, first, numbers = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    sides = _boundary(cells)
    return Tetrahedra(
        nodes.reshape(-1, 3)[first],
        numbers.reshape(len(cells), -1),
        weights,
        sides,
        _faces(tube.plate, corners[sides]),
    )


def _curved(tube: Tube, corners: Array, cells: Array, shares: Array) -> Array:
    """[cell, node, xyz]. Beyond the tube, an edge on it bulges, and that fades across the cell."""
    nodes, count = shares @ corners[cells], len(tube.cells)
    for ends in EDGES:
        on = (cells[:, ends] < len(tube.places)).all(1)
        one, other = shares[:, ends].T
        along = ((1 + np.outer(other - one, [-1, 1])) / 2).clip(1e-9, 1 - 1e-9)
        phi, ahead, _ = np.moveaxis(along @ tube.places[edges := cells[on][:, ends]], 2, 0)
        bulges = tube.in_plane(phi, ahead) - along @ corners[edges][..., ::2]
        nodes[on, :, ::2] += bulges * (one * other / along.prod(1))[:, None]
    phi, ahead, _ = np.moveaxis(shares @ tube.places[cells[:count]], 2, 0)
    nodes[:count, :, ::2] = tube.in_plane(phi, ahead)
    return np.asarray(nodes)


def _columns(plane: Plane) -> tuple[Array, Array, Array]:
    """The cells, and for each vertex the plane's corner below it and its height."""
    tube, roofed, count = plane.tube, plane.roofed, len(plane.tube.places)
    floor, roof = (
        np.column_stack([*map(tube.vertices, corners)]).ravel()
        for corners in ((0, 2, 4), (1, 2, 3))
    )
    feet = [*np.zeros(count, int), *range(roofed, len(plane.points))]
    for corner, vertex in (*enumerate(floor), *enumerate(roof)):
        feet[vertex] = corner
    heights, ground = [0.0] * len(feet), [*range(count, len(feet))]
    beside = plane.triangles[(plane.triangles >= roofed).any(1)]
    cells = [*pitched(beside, [*floor, *ground], enumerate(roof))]

    radii, moves = np.repeat(tube.radius(tube.angles), 3), []
    lowest = np.append(1.7 * radii, 0.6 * plane.sizes[roofed:])
    for height in _heights(tube, 2.5 * radii.min()):
        for corner in np.flatnonzero(lowest.clip(max=tube.plate.box[1]) <= height).tolist():
            moves.append((corner, len(feet)))
            feet.append(corner)
            heights.append(height)
    cells += pitched(plane.triangles, [*roof, *ground], moves)
    return np.array(cells), np.array(feet), np.array(heights)


def _heights(tube: Tube, first: float) -> list[float]:
    """They grow faster once they are far from the crack."""
    found, end = [first], tube.plate.box[1]
    while 1.3 * found[-1] < end:
        is_far = found[-1] > 2 * max(tube.plate.half_length, 1)
        found.append(found[-1] * (1 + (3.0 if is_far else 1.8) * 0.8**tube.level))
    return [*found[:-1], end]


def _boundary(cells: Array) -> Array:
    faces = np.sort(cells[:, [*itertools.combinations(range(4), 3)]]).reshape(-1, 3)
    sides, counts = np.unique(faces, axis=0, return_counts=True)
    return np.asarray(sides[counts == 1])


def _faces(plate: CrackedPlate, corners: Array) -> Array:
    """[side], from [side, corner, xyz]."""
    x, y, z = corners.T
    inside = (np.hypot(x / plate.half_length, z) < 1 - 1e-12).any(0)
    on_x, on_y = (np.abs(each).max(0) < 1e-9 for each in (x, y))
    return np.select([on_y & inside, on_y, on_x], [CRACK, LIGAMENT, MIRROR], FREE)
