"""Fills a box that holds a crack: the tube's elements first, and then a column over each plane
triangle.

All columns step through the same heights, but a wide one starts higher up. The vertices that are
then too close for their distance from the front are taken out.
"""

import itertools

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.cad_shape import ORDER, tetrahedron_weights
from notchproof.meshes.geometry.crack_front import EllipticalFront
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.crack_front.box.plane import Plane, plane_of
from notchproof.meshes.meshing.crack_front.box.thinning import EDGES, thinned
from notchproof.meshes.meshing.crack_front.tube import Tube, swept
from notchproof.meshes.meshing.mesh import Mesh, right_handed
from notchproof.meshes.model.cracked_solid import CRACK_FACE, FREE_SURFACE, LIGAMENT, MID_PLANE

SPACING = 0.45  # of vertices above the plane, over their distance from the front
FINER_SPACING, FINER_GROWTH = 0.75, 0.8  # on it and on the growth, at each h-refinement
# A column's first vertex stands so many tube radii over the roof's foot, or elsewhere so many of
# the triangle's sizes. Any lower, and its element would be flat.
OVER_TUBE, OVER_PLANE = 1.7, 0.6
# The first layer's height in tube radii, and what each adds, over its own height, near and far.
FIRST_LAYER, GROWTH, FAR_GROWTH = 2.5, 1.8, 3.0
LEAST_LAST_LAYER = 1.3  # the box's end over the last height before it, so that no sliver is left


def box_mesh(tube: Tube, box: Array) -> Mesh:
    """`box` is the greatest x, y and z. The first vertices and elements are the tube's."""
    plane = plane_of(tube, box)
    phi, ahead, above = tube.places.T
    columns, feet, heights = _columns(plane, box[1])
    heights[: len(phi)] = above * tube.radius(phi)
    flat = np.vstack([tube.in_plane(phi, ahead), plane.points[feet[len(phi) :]]])
    corners, elements = np.insert(flat, 1, heights, 1), np.vstack([tube.elements, columns])
    elements = right_handed(corners, elements)

    away = norm(corners[:, None] - corners[tube.vertices(len(tube.web) - 1)], axis=2).min(1)
    spacings = SPACING * FINER_SPACING**tube.refinement * away * (heights > 0)
    spacings[elements[(elements < len(phi)).sum(1) > 1]] *= 1e-9  # curved elements could invert
    spacings[: len(phi)] = 0
    elements = thinned(corners, elements, spacings)
    used, elements = np.unique(elements, return_inverse=True)
    corners, elements, weights = corners[used], elements.reshape(-1, 4), tetrahedron_weights()
    nodes = _curved(tube, corners, elements, weights / ORDER)
    # A node is known by the corners that it lies between, each as often as its weight.
    listed = np.array([np.repeat(range(4), each) for each in weights])
    names = np.sort(elements[:, listed]).reshape(-1, ORDER)
    keys = np.column_stack([names[:, 0] != names[:, -1], names])  # so that corners come first
    _, first, numbers = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    facets = _boundary(elements)
    points, regions = nodes.reshape(-1, 3)[first], _regions(tube.front, corners[facets])
    return Mesh(points, numbers.reshape(len(elements), -1), facets, regions)


def _curved(tube: Tube, corners: Array, elements: Array, barycentric: Array) -> Array:
    """[element, node, xyz]. Beyond the tube, its bulge fades across each element."""
    nodes, count = barycentric @ corners[elements], len(tube.elements)
    for ends in EDGES:
        on = (elements[:, ends] < len(tube.places)).all(1)
        one, other = barycentric[:, ends].T
        along = ((1 + np.outer(other - one, [-1, 1])) / 2).clip(1e-9, 1 - 1e-9)
        phi, ahead, _ = np.moveaxis(along @ tube.places[edges := elements[on][:, ends]], 2, 0)
        bulges = tube.in_plane(phi, ahead) - along @ corners[edges][..., ::2]
        nodes[on, :, ::2] += bulges * (one * other / along.prod(1))[:, None]
    phi, ahead, _ = np.moveaxis(barycentric @ tube.places[elements[:count]], 2, 0)
    nodes[:count, :, ::2] = tube.in_plane(phi, ahead)
    return np.asarray(nodes)


def _columns(plane: Plane, end: float) -> tuple[Array, Array, Array]:
    """The elements, and for each vertex the plane's corner below it and its height."""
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
    elements = [*swept(beside, [*floor, *ground], enumerate(roof))]

    radii, moves = np.repeat(tube.radius(tube.angles), 3), []
    lowest = np.append(OVER_TUBE * radii, OVER_PLANE * plane.sizes[roofed:])
    for height in _heights(tube, FIRST_LAYER * radii.min(), end):
        for corner in np.flatnonzero(lowest.clip(max=end) <= height).tolist():
            moves.append((corner, len(feet)))
            feet.append(corner)
            heights.append(height)
    elements += swept(plane.triangles, [*roof, *ground], moves)
    return np.array(elements), np.array(feet), np.array(heights)


def _heights(tube: Tube, first: float, end: float) -> list[float]:
    """They grow faster once they are far from the crack."""
    found = [first]
    while LEAST_LAST_LAYER * found[-1] < end:
        is_far = found[-1] > 2 * tube.front.major_axis
        growth = (FAR_GROWTH if is_far else GROWTH) * FINER_GROWTH**tube.refinement
        found.append(found[-1] * (1 + growth))
    return [*found[:-1], end]


def _boundary(elements: Array) -> Array:
    faces = np.sort(elements[:, [*itertools.combinations(range(4), 3)]]).reshape(-1, 3)
    facets, counts = np.unique(faces, axis=0, return_counts=True)
    return np.asarray(facets[counts == 1])


def _regions(front: EllipticalFront, corners: Array) -> Array:
    """[facet], from [facet, corner, xyz]."""
    x, y, z = corners.T
    inside = front.encloses(x, z).any(0)
    on_x, on_y = (np.abs(each).max(0) < 1e-9 for each in (x, y))
    return np.select([on_y & inside, on_y, on_x], [CRACK_FACE, LIGAMENT, MID_PLANE], FREE_SURFACE)
