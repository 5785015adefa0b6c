"""Corrects a solid's nodal stresses on its surface, by the tractions that are known there.

A quadratic tetrahedron's pressure ripples from node to node, the more so as Poisson's ratio nears
0.5. And on an edge between two faces the stress has a cusp, which its nodal values approach too
slowly for any sequence of meshes to show. The strains within a face, and along an edge, do neither.
So each stress is changed by the least complementary energy that meets the tractions of all its
faces, which keeps just those strains.
"""

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.quadratic_mesh import EDGES, QuadraticMesh, shapes
from notchproof.meshes.model.boundary_conditions import face_tractions
from notchproof.meshes.model.model import Model
from notchproof.meshes.model.solid import Solid

# Faces that meet at less than about this angle count as one. So slight an edge lowers the stress
# across it only within a grain of the material.
SMOOTH = np.radians(5)
_CORNERS = np.eye(3)[:, 1:]
_NODES = np.vstack([_CORNERS, _CORNERS[EDGES[:3]].mean(1)])
_AS_MATRIX = np.eye(6)[[[0, 3, 5], [3, 1, 4], [5, 4, 2]]]  # [row, column, component]


def with_known_tractions(model: Model[Solid], mesh: QuadraticMesh, stresses: Array) -> Array:
    """[node; xx, yy, zz, xy, yz or zx]"""
    nodes, faces, normals = _normals(model.body, mesh)
    tractions = face_tractions(model.body.boundary_conditions, faces, mesh.points[nodes], normals)
    own, firsts, rows = np.unique(nodes, return_index=True, return_inverse=True)
    places = np.arange(len(nodes)) - firsts[rows]
    # For each node: the matrix from its stress to the tractions on its faces, and those tractions.
    to_tractions = np.zeros((len(own), places.max() + 1, 3, 6))
    wanted = np.zeros(to_tractions.shape[:3])
    to_tractions[rows, places] = np.einsum("ijc,pj->pic", _AS_MATRIX, normals)
    wanted[rows, places] = tractions
    to_tractions = to_tractions.reshape(len(own), -1, 6)
    residuals = wanted.reshape(len(own), -1, 1) - to_tractions @ stresses[own, :, None]
    # The conditions that are independent. Which those are must not depend on the material.
    left, singular_values, conditions = np.linalg.svd(to_tractions, full_matrices=False)
    is_kept = singular_values > SMOOTH / 2 * singular_values[:, :1]
    misses = left.mT @ residuals / np.where(is_kept, singular_values, np.inf)[..., None]
    conditions *= is_kept[..., None]
    responses = _stiffness(model.material.poisson) @ conditions.mT
    dropped = np.eye(is_kept.shape[1]) * ~is_kept[..., None]
    corrected = stresses.copy()
    corrected[own] += (responses @ np.linalg.solve(conditions @ responses + dropped, misses))[
        ..., 0
    ]
    return corrected


def _normals(solid: Solid, mesh: QuadraticMesh) -> tuple[Array, Array, Array]:
    """Each pair of a node and an unconstrained face that holds it, in the order of the nodes, with
    the face's outward normal there."""
    is_known = ~np.isin(mesh.facet_regions, [*solid.constrained_regions])
    facets, slopes = mesh.facets[is_known], shapes(_NODES)[1]
    own = np.cross(slopes[:, 0] @ mesh.points[facets], slopes[:, 1] @ mesh.points[facets])
    count = mesh.facet_regions.max() + 1
    keys = count * facets + mesh.facet_regions[is_known, None]
    pairs, numbers = np.unique(keys.ravel(), return_inverse=True)
    normals = np.zeros((len(pairs), 3))
    np.add.at(normals, numbers, own.reshape(-1, 3))
    return pairs // count, pairs % count, normals / np.linalg.norm(normals, axis=1, keepdims=True)


def _stiffness(poisson: float) -> Array:
    """Over the shear modulus, for engineering shear strains."""
    is_normal = np.array([1, 1, 1, 0, 0, 0])
    lame = 2 * poisson / (1 - 2 * poisson)
    return np.asarray(lame * np.outer(is_normal, is_normal) + np.diag(1 + is_normal))
