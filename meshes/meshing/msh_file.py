"""Mesh files in gmsh's format 2.2, through meshio, with every digit kept."""

import functools
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from notchproof.meshes.meshing.mesh import Mesh

CELL_TYPES = {2: ("line", "triangle"), 3: ("triangle", "tetra35")}  # of facets and of elements


def written(write: Callable[[Path, Any], None], mesh: Any) -> str:
    """The text that one of meshio's writers gives, as they take only a path."""
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "mesh"), mesh)
        return path.read_text("utf-8")


def to_msh(mesh: Mesh, body: Any, scale: float = 1.0) -> str:
    """Each segment or face becomes a physical group. A face's has its facets' vertices alone."""
    import meshio

    dimension = mesh.points.shape[1]
    if dimension == 2:
        tags = mesh.facet_regions + 1
        labels = {tag: each.label for tag, each in enumerate(body.outline.segments, 1)}
    else:
        tags = mesh.facet_regions
        labels = dict.fromkeys(np.unique(tags).tolist(), "face")
    names = {f"{label}-{tag}": [tag, dimension - 1] for tag, label in labels.items()}
    groups = [tags, np.ones(len(mesh.elements), int)]
    content = meshio.Mesh(
        np.pad(mesh.points * scale, ((0, 0), (0, 3 - dimension))),
        [*zip(CELL_TYPES[dimension], (mesh.facets, mesh.elements), strict=True)],
        cell_data={"gmsh:physical": groups, "gmsh:geometrical": groups},
        field_data=names | {"body": [1, dimension]},
    )
    return written(functools.partial(meshio.gmsh.write, fmt_version="2.2", binary=False), content)


def from_msh(text: str) -> Mesh:
    """Only what `to_msh` wrote."""
    import meshio

    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "mesh")).write_bytes(text.encode())
        content = meshio.gmsh.read(path)
    facets, elements = (each.data.astype(int) for each in content.cells)
    dimension, tags = facets.shape[1], content.cell_data["gmsh:physical"][0].astype(int)
    regions = tags - 1 if dimension == 2 else tags
    return Mesh(content.points[:, :dimension].copy(), elements, facets, regions)
