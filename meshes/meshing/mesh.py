"""A mesh of triangles or tetrahedra."""

from dataclasses import dataclass

import numpy as np

from notchproof.meshes.geometry.curves import Array


class MeshTooLarge(RuntimeError):
    """A discretisation would exceed max_elements."""

    def __init__(self, most: int) -> None:
        super().__init__(most)

    def __str__(self) -> str:
        return f"the mesh needs more than max_elements ({self.args[0]:,}) allows"


@dataclass(frozen=True, eq=False)
class Mesh:
    """Of straight triangles, or of curved tetrahedra with their nodes in gmsh's order."""

    points: Array  # [node, axis]. The elements' vertices come first
    elements: Array  # [element, node]
    facets: Array  # [facet, vertex] of the boundary. In 2D, in the outline's order and direction
    facet_regions: Array  # [facet]: the segment or the face that each lies on


def right_handed(points: Array, tetrahedra: Array) -> Array:
    """The same straight tetrahedra, each with a positive volume."""
    is_inverted = np.linalg.det(points[tetrahedra[:, 1:]] - points[tetrahedra[:, :1]]) < 0
    return np.where(is_inverted[:, None], tetrahedra[:, [1, 0, 2, 3]], tetrahedra)
