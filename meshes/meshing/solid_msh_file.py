"""Writes and reads a solid's mesh in gmsh's own format, with every digit kept."""

import numpy as np

from notchproof.meshes.geometry.cad_shape import TYPES, cell_weights
from notchproof.meshes.meshing.gmsh_session import with_gmsh
from notchproof.meshes.meshing.msh_file import msh_numbers, msh_text
from notchproof.meshes.meshing.tetrahedra import Tetrahedra


def to_msh(mesh: Tetrahedra, scale: float = 1.0) -> str:
    """Each face becomes a physical surface, of the sides' corners alone."""
    names = [f'2 {tag} "face-{tag}"' for tag in np.unique(mesh.side_faces)]
    points = enumerate((mesh.points * scale).tolist(), 1)
    sides = np.column_stack([mesh.side_faces, mesh.sides + 1]).tolist()
    elements = [f"2 2 {tag} {tag} {a} {b} {c}" for tag, a, b, c in sides]
    elements += [f"{TYPES[3]} 2 1 1 {' '.join(map(str, n))}" for n in (mesh.cells + 1).tolist()]
    nodes = [f"{n} {x!r} {y!r} {z!r}" for n, (x, y, z) in points]
    return msh_text([*names, '3 1 "body"'], nodes, elements)


def from_msh(text: str) -> Tetrahedra:
    """Only what `to_msh` wrote."""
    (points, numbers), weights = msh_numbers(text), with_gmsh(cell_weights)
    # After their count, each side has 8 numbers, and each cell 5 and its nodes.
    width = 5 + len(weights)
    end = 1 + 8 * ((width * numbers[0] - len(numbers[1:])) // (width - 8))
    sides, cells = numbers[1:end].reshape(-1, 8), numbers[end:].reshape(-1, width)
    return Tetrahedra(points.copy(), cells[:, 5:] - 1, weights, sides[:, 5:] - 1, sides[:, 3])
