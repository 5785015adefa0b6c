"""Has gmsh draw a shape, and reads the curved elements that it makes of it."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.gmsh_session import Work, apart, with_gmsh

Value = TypeVar("Value")
ORDER = 4  # of the geometry
TYPES = {2: 23, 3: 30}  # gmsh's numbers for triangles and tetrahedra of that order


@dataclass(frozen=True)
class Shape:
    """`draw(occ, *arguments)` makes one volume with gmsh's OpenCASCADE kernel."""

    draw: Callable[..., object]
    arguments: tuple[Any, ...]
    scale: float = 1.0  # from the drawing's lengths to the body's
    foreign: bool = False  # it comes from a user's file, which might crash the kernel


class WillNotMesh(RuntimeError):
    """With a cause, and a place in the drawing's lengths."""

    def __init__(self, cause: str, place: Any) -> None:
        super().__init__(cause, place)
        self.cause, self.place = cause, np.asarray(place)

    def explained(self, scale: float) -> str:
        """`scale` leads to the user's unit."""
        return (
            f"this part will not mesh near {shown_point(self.place * scale)}: {self.cause}. Look "
            "for a sliver, a gap or a knife edge there, and take it out of the model"
        )


def shown_point(point: Any, size: float = 1.0) -> str:
    return "({:.4g}, {:.4g}, {:.4g})".format(*(round(each, 9) * size + 0.0 for each in point))


def on_shape(shape: Shape, work: Work[Value]) -> Value:
    """Whatever goes wrong in gmsh is raised as WillNotMesh."""
    lend = apart if shape.foreign else with_gmsh
    try:
        return lend(functools.partial(_on_shape, shape, work))
    except (BadInput, OSError, WillNotMesh):
        raise
    except Exception as error:  # gmsh raises nothing more specific
        place = lend(functools.partial(_on_shape, shape, _narrowest_face))
        raise WillNotMesh(f"gmsh fails ({error}), and its narrowest face is there", place) from None


def _narrowest_face(gmsh: Any, _: object) -> Array:
    occ = gmsh.model.occ

    def width(face: int) -> float:
        rim = gmsh.model.getAdjacencies(2, face)[1]
        return float(occ.getMass(2, face) / max(sum(occ.getMass(1, each) for each in rim), 1e-300))

    return np.array(occ.getCenterOfMass(2, min((t for _, t in occ.getEntities(2)), key=width)))


def _on_shape(shape: Shape, work: Work[Value], gmsh: Any, abandoned: Any) -> Value:
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)
    gmsh.option.setNumber("Mesh.MinimumCirclePoints", 0)
    gmsh.option.setNumber("Mesh.MinimumCurvePoints", 0)
    shape.draw(gmsh.model.occ, *shape.arguments)
    gmsh.model.occ.synchronize()
    return work(gmsh, abandoned)


def triangles_of(gmsh: Any) -> tuple[Array, Array]:
    """Their nodes' tags, and the face that each lies in."""
    count = len(node_weights(gmsh, 2))
    found = {
        tag: np.reshape(gmsh.model.mesh.getElementsByType(TYPES[2], tag)[1], (-1, count))
        for _, tag in gmsh.model.getEntities(2)
    }
    if empty := [tag for tag, each in found.items() if not len(each)]:
        raise WillNotMesh("a face has no elements", gmsh.model.occ.getCenterOfMass(2, empty[0]))
    faces = np.repeat([*found], [*map(len, found.values())])
    return np.vstack([*found.values()]).astype(int), faces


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
