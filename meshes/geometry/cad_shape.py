"""Has gmsh draw a shape, and reads the curved elements that it makes of it."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.gmsh_session import Work, apart, with_gmsh

Value = TypeVar("Value")
ORDER = 4  # of the geometry
TYPES = {2: 23, 3: 30}  # gmsh's numbers for triangles and tetrahedra of that order


@dataclass(frozen=True)
class Shape:
    """`draw(occ, *arguments)` makes one volume with gmsh's OpenCASCADE kernel."""

    draw: Callable[..., None]
    arguments: tuple[Any, ...]
    scale: float = 1.0  # from the drawing's lengths to the body's
    foreign: bool = False  # it comes from a user's file, which might crash the kernel


def on_shape(shape: Shape, work: Work[Value]) -> Value:
    return (apart if shape.foreign else with_gmsh)(functools.partial(_on_shape, shape, work))


def _on_shape(shape: Shape, work: Work[Value], gmsh: Any, abandoned: Any) -> Value:
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)
    gmsh.option.setNumber("Mesh.MinimumCirclePoints", 0)
    gmsh.option.setNumber("Mesh.MinimumCurvePoints", 0)
    shape.draw(gmsh.model.occ, *shape.arguments)
    gmsh.model.occ.synchronize()
    return work(gmsh, abandoned)


def gmsh_elements(gmsh: Any, dimension: int) -> tuple[Array, Array]:
    """Their nodes' tags, and the face or volume that each lies in."""
    count = len(node_weights(gmsh, dimension))
    found = {
        tag: np.reshape(gmsh.model.mesh.getElementsByType(TYPES[dimension], tag)[1], (-1, count))
        for _, tag in gmsh.model.getEntities(dimension)
    }
    if empty := [tag for tag, each in found.items() if not len(each)]:
        raise RuntimeError(f"{'face' if dimension == 2 else 'volume'} {empty[0]} has no elements")
    owners = np.repeat([*found], [*map(len, found.values())])
    return np.vstack([*found.values()]).astype(int), owners


def nodes(gmsh: Any) -> Array:
    """[tag, xyz]"""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(np.max(tags)) + 1, 3))
    points[np.asarray(tags, int)] = np.reshape(coordinates, (-1, 3))
    return points


def node_weights(gmsh: Any, dimension: int) -> Array:
    """[node, corner]: the barycentric coordinates of an element's nodes, times the order."""
    local = gmsh.model.mesh.getElementProperties(TYPES[dimension])[4]
    steps = np.rint(ORDER * np.reshape(local, (-1, dimension))).astype(int)
    return np.column_stack([ORDER - steps.sum(1), steps])


@functools.cache
def tetrahedron_weights() -> Array:
    return with_gmsh(_tetrahedron_weights)


def _tetrahedron_weights(gmsh: Any, _: object) -> Array:
    return node_weights(gmsh, 3)
