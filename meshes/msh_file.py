"""Writes and reads meshes in gmsh's own format, with every digit kept."""

from pathlib import Path

import meshio
import numpy as np

from notchproof.meshes.outline import Outline
from notchproof.meshes.triangles import Triangles


def to_msh(mesh: Triangles, outline: Outline, scale: float = 1.0) -> str:
    """Each segment of the outline becomes a physical curve, named after its tag.

    meshio would take a sixth as long to write this as FEM takes to solve it.
    """
    names = [f'1 {tag} "{each.edge}-{tag}"' for tag, each in enumerate(outline.segments, 1)]
    nodes = [f"{n} {x!r} {y!r} 0" for n, (x, y) in enumerate((mesh.points * scale).tolist(), 1)]
    sides = (np.column_stack([mesh.side_segments, mesh.sides]) + 1).tolist()
    # Its type, two tags (physical and geometrical), and its nodes.
    elements = [f"1 2 {tag} {tag} {a} {b}" for tag, a, b in sides]
    elements += [f"2 2 1 1 {a} {b} {c}" for a, b, c in (mesh.cells + 1).tolist()]
    sections = {
        "PhysicalNames": [*names, '2 1 "body"'],
        "Nodes": nodes,
        "Elements": [f"{n} {each}" for n, each in enumerate(elements, 1)],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for name, rows in sections.items():
        lines += [f"${name}", str(len(rows)), *rows, f"$End{name}"]
    return "\n".join(lines) + "\n"


def read_msh(path: Path) -> Triangles:
    # Not meshio.read, which ends the process on a file that it cannot read.
    content = meshio.gmsh.read(path)
    cells, tags = content.cells_dict, content.cell_data_dict["gmsh:physical"]
    points = np.ascontiguousarray(content.points[:, :2])
    return Triangles(
        points, cells["triangle"].astype(int), cells["line"].astype(int), tags["line"] - 1
    )
