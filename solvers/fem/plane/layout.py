"""A mesh as scikit-fem holds it, tied to the outline."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import skfem

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.meshing.triangles import Triangles
from notchproof.solvers.fem.dissection import dissect


@dataclass(frozen=True)
class Layout:
    """All orders share one."""

    outline: Outline
    mesh: Triangles
    flat: Any
    facets: Array  # scikit-fem's number for each side of the boundary
    spans: Array  # [side, 2]: the u at which each side starts and ends
    patches: Array  # [cell]: for the equation solver

    @staticmethod
    def of(outline: Outline, mesh: Triangles) -> "Layout":
        # Unknowns on a shared side match only if every cell lists its corners in rising order.
        flat = skfem.MeshTri(mesh.points.T.copy(), np.sort(mesh.cells, axis=1).T.copy())
        spans = np.empty(mesh.sides.shape)
        for index, segment in enumerate(outline.segments):
            on = mesh.side_segments == index
            spans[on] = segment.curve.locate(mesh.points[mesh.sides[on]])
        code = [len(mesh.points), 1]
        codes = flat.facets.T.astype(np.int64) @ code
        by_code = np.argsort(codes)
        facets = by_code[np.searchsorted(codes[by_code], np.sort(mesh.sides, axis=1) @ code)]
        patches = dissect(mesh.points[mesh.cells], flat.f2t)
        return Layout(outline, mesh, flat, facets, spans, patches)
