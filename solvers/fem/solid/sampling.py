"""A solid's stress on small straight tetrahedra, for ParaView."""

import functools
import itertools

import numpy as np

from notchproof.meshes.geometry.cad_shape import ORDER
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.tetrahedra import Tetrahedra
from notchproof.solvers.fem.elements import element
from notchproof.solvers.fem.plane.sampling import vtu_text
from notchproof.solvers.fem.solid.space import CELL, Space, lattice_nodes

PARTS = {"xx": (0, 0), "yy": (1, 1), "zz": (2, 2), "xy": (0, 1), "yz": (1, 2), "xz": (0, 2)}


def hooke(gradients: Array, poisson: float) -> Array:
    """The stresses [..., 3, 3] of those gradients of displacement."""
    swelling = np.einsum("...ii->...", gradients)[..., None, None] * np.eye(3)
    strains = (gradients + gradients.mT) / 2
    return np.asarray((strains + poisson / (1 - 2 * poisson) * swelling) / (1 + poisson))


def nodal_stresses(space: Space, displacements: Array, poisson: float) -> Array:
    """[point of the mesh, 3, 3]. Each has the mean of its cells."""
    slopes = CELL.shapes(element(ORDER, 3).lattice)[1].swapaxes(0, 1)
    places, moved = (
        np.einsum("pan,cnk->cpak", slopes, each[space.cell_nodes], optimize=True)
        for each in (space.nodes, displacements)
    )
    nodes, tensors = lattice_nodes(space.mesh), np.zeros((len(space.mesh.points), 3, 3))
    np.add.at(tensors, nodes, hooke(np.linalg.pinv(places) @ moved, poisson))
    return np.asarray(tensors / np.bincount(nodes.ravel())[:, None, None])


def to_vtu(mesh: Tetrahedra, tensors: Array, size: float) -> str:
    """Of the part that is modelled."""
    principal = np.linalg.eigvalsh(tensors)
    named = {
        "largest_principal": principal[:, -1],
        "least_principal": principal[:, 0],
        "von_mises": np.sqrt(1.5 * 3 * principal.var(1)),
    } | {f"stress_{name}": tensors[:, i, j] for name, (i, j) in PARTS.items()}
    cells, points = lattice_nodes(mesh)[:, small_cells()].reshape(-1, 4), size * mesh.points
    inverted = np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) < 0
    cells[inverted] = cells[inverted][:, [1, 0, 2, 3]]
    return vtu_text(points, "tetra", cells, named)


@functools.cache
def small_cells() -> Array:
    """Kuhn's tetrahedra, in the coordinates x + y + z, y + z and z."""
    x, y, z = np.rint(ORDER * element(ORDER, 3).lattice).astype(int)
    numbers = {each: n for n, each in enumerate(zip(x + y + z, y + z, z, strict=True))}
    walks = (
        [*map(tuple, np.cumsum([start, *steps], 0))]
        for start in numbers
        for steps in itertools.permutations(np.eye(3, dtype=int))
    )
    return np.array([[numbers[p] for p in walk] for walk in walks if set(walk) <= numbers.keys()])
