"""Writes and reads meshes in gmsh's own format, with every digit kept."""

import tempfile
from pathlib import Path

import meshio
import numpy as np

from notchproof.meshes.outline import Outline
from notchproof.meshes.triangles import Triangles


def to_msh(mesh: Triangles, outline: Outline, scale: float = 1.0) -> str:
    """Each segment of the outline becomes a physical curve, named after its tag."""
    names = {f"{each.edge}-{tag}": [tag, 1] for tag, each in enumerate(outline.segments, 1)}
    tags = [mesh.side_segments + 1, np.ones(len(mesh.cells), int)]
    content = meshio.Mesh(
        np.column_stack([mesh.points * scale, np.zeros(len(mesh.points))]),
        [("line", mesh.sides), ("triangle", mesh.cells)],
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data=names | {"body": [1, 2]},
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mesh.msh")
        meshio.gmsh.write(path, content, fmt_version="2.2", binary=False, float_fmt=".16e")
        return path.read_text()


def read_msh(path: Path) -> Triangles:
    # Not meshio.read, which ends the process on a file that it cannot read.
    content = meshio.gmsh.read(path)
    cells, tags = content.cells_dict, content.cell_data_dict["gmsh:physical"]
    points = np.ascontiguousarray(content.points[:, :2])
    return Triangles(
        points, cells["triangle"].astype(int), cells["line"].astype(int), tags["line"] - 1
    )
