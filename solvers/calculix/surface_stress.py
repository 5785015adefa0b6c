"""Corrects a solid's nodal stresses on its surface, by the tractions that are known there.

A quadratic tetrahedron's pressure ripples from node to node, the more so as Poisson's ratio nears
0.5. The strains within the surface do not. So those are kept, and the traction sets the rest.
"""

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.quadratic_mesh import EDGES, QuadraticMesh, shapes
from notchproof.meshes.model.boundary_conditions import face_tractions
from notchproof.meshes.model.model import Model
from notchproof.meshes.model.solid import Solid

_CORNERS = np.eye(3)[:, 1:]
_NODES = np.vstack([_CORNERS, _CORNERS[EDGES[:3]].mean(1)])
_ROWS, _COLUMNS = [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]


def with_known_tractions(model: Model[Solid], mesh: QuadraticMesh, stresses: Array) -> Array:
    """[node; xx, yy, zz, xy, yz or zx]. A node gets the mean of its facets' corrections."""
    is_known = ~np.isin(mesh.facet_regions, [*model.body.constrained_regions])
    facets, faces, poisson = (
        mesh.facets[is_known],
        mesh.facet_regions[is_known],
        model.material.poisson,
    )
    points, slopes = mesh.points[facets], shapes(_NODES)[1]
    normals = np.cross(slopes[:, 0] @ points, slopes[:, 1] @ points)
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    tensors = stresses[facets][..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    tractions = face_tractions(model.body.boundary_conditions, faces, points, normals)
    residuals = tractions - np.einsum("fnij,fnj->fni", tensors, normals)
    across = (residuals * normals).sum(2, keepdims=True)
    projection = normals[..., _ROWS] * normals[..., _COLUMNS]
    corrections = (
        residuals[..., _ROWS] * normals[..., _COLUMNS]
        + residuals[..., _COLUMNS] * normals[..., _ROWS]
        - across * projection
        + across * poisson / (1 - poisson) * (np.equal(_ROWS, _COLUMNS) - projection)
    )
    sums = np.zeros(stresses.shape)
    np.add.at(sums, facets, corrections)
    counts = np.bincount(facets.ravel(), minlength=len(stresses))
    return np.asarray(stresses + sums / counts.clip(1)[:, None])
