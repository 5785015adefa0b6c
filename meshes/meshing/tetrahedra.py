"""Fills a solid with curved tetrahedra. gmsh makes straight ones and the curved boundary."""

import functools
import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from notchproof.meshes.geometry.cad_shape import (
    ORDER,
    WillNotMesh,
    node_weights,
    nodes,
    on_shape,
    tetrahedron_weights,
    triangles_of,
)
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.bisection import graded
from notchproof.meshes.meshing.crossings import crossings
from notchproof.meshes.meshing.curved_mesh import RawMesh, edges_of, volumes
from notchproof.meshes.meshing.curving import evened
from notchproof.meshes.meshing.gmsh_session import STALL, still_working, taking_long
from notchproof.meshes.meshing.healing import healed
from notchproof.meshes.meshing.imprinting import imprint
from notchproof.meshes.meshing.mesh import Mesh, MeshTooLarge
from notchproof.meshes.meshing.solid_sizes import Sizes
from notchproof.meshes.meshing.untangling import untangled
from notchproof.meshes.model.bearing import Bearing
from notchproof.meshes.model.solid import Solid

MOST_TRIES, MOST_FAILURES = 8, 4
# How far a facet may be flattened, in healing tolerances: on the first mesh, the second, and after.
FLATTENING = 1, 2, 4
MOST_WORK = 2  # the elements of all tries together, in `max_elements`. So a failure is soon told
SMALLER = 0.55  # the next try's size, of an element that could not be repaired
FINER = 0.85  # the next try's sizes, where gmsh fails and names no place
MOST_CALLS = 500  # for sizes, for each element allowed. With more, gmsh has run away


class _FacetsCross(WillNotMesh):
    def __init__(self, places: Array, lengths: Array) -> None:
        super().__init__("two of its faces cut or touch each other", places[0])
        self.args = places, lengths


def tetrahedra(solid: Solid, sizes: Sizes, most: int) -> tuple[Mesh, Sizes]:
    """Also gives the sizes that it took to follow the model within its tolerance."""
    shape, tolerance, work, failures = solid.shape, solid.surface.tolerance, 0, 0
    failure: WillNotMesh
    for tries in range(MOST_TRIES):
        generate = functools.partial(
            _generate, sizes, [*solid.bearings.values()], shape.scale, most
        )
        try:
            raw = on_shape(shape, generate)
        except _FacetsCross as error:
            failure, (places, lengths) = error, (shape.scale * each for each in error.args)
            sizes, failures = sizes.plus(places, SMALLER**2 * lengths), failures + 1
            if failures > MOST_FAILURES:
                break
            continue
        except WillNotMesh as error:
            failure, failures, sizes = error, failures + 1, sizes.finer(FINER)
            if failures > 1 or STALL in error.cause:
                break
            continue
        if raw is None and tries:
            break  # the repairs took too many
        if raw is None:
            raise MeshTooLarge(most)
        if len(pinched := _pinched_edges(raw)):
            place = raw.points[pinched[0]].mean(0) / shape.scale
            failure = WillNotMesh("two faces touch along a line, and leave no wall", place)
            break
        mesh, shifts = untangled(graded(healed(raw, tolerance, sizes.at), sizes.at))
        allowed = tolerance * FLATTENING[min(tries - failures, len(FLATTENING) - 1)]
        if not (is_off := shifts > allowed).any():
            return mesh.to_mesh(tetrahedron_weights()), sizes
        centres = mesh.points[mesh.vertices].mean(1)
        failure = WillNotMesh("its elements stay inverted", centres[shifts.argmax()] / shape.scale)
        factors = SMALLER * np.sqrt(2 * tolerance / shifts[is_off]).clip(SMALLER, 1)  # as a sagitta
        sizes = sizes.plus(centres[is_off], factors * mesh.sizes[is_off])
        if (work := work + len(centres)) > MOST_WORK * most:
            break
    raise RuntimeError(failure.explained(shape.scale * solid.size))


def _pinched_edges(raw: RawMesh) -> Array:
    """Those that more than two facets share."""
    edges, uses = np.unique(edges_of(raw.facets), return_counts=True, axis=0)
    return np.asarray(edges[uses > 2])


def _generate(
    sizes: Sizes,
    bearings: Sequence[Bearing],
    scale: float,
    most: int,
    gmsh: Any,
    abandoned: threading.Event,
) -> RawMesh | None:
    """None if it would have more than `most` elements."""
    calls = iter(range(MOST_CALLS * most))

    def size(dimension: int, tag: int, x: float, y: float, z: float, *_: float) -> float:
        if abandoned.is_set() or next(calls, None) is None:
            return 1e22
        still_working()
        return sizes.at(np.array([x, y, z]) * scale) / scale

    originals, mesh = imprint(gmsh, bearings, scale), gmsh.model.mesh
    mesh.setSizeCallback(size)
    for dimension, kind in ((2, 2), (3, 4)):
        _mesh_in(gmsh, dimension)
        if len(mesh.getElementsByType(kind)[0]) > most or next(calls, None) is None:
            return None
    points, elements = nodes(gmsh), np.reshape(mesh.getElementsByType(4)[1], (-1, 4)).astype(int)
    if not len(elements):
        raise RuntimeError("it makes no tetrahedra")
    gmsh.option.setNumber("Mesh.Renumber", 0)
    mesh.clear(gmsh.model.getEntities(3))
    with taking_long():
        mesh.setOrder(ORDER)
    triangles, faces = triangles_of(gmsh)
    planes = [face for face in np.unique(faces).tolist() if gmsh.model.getType(2, face) == "Plane"]
    raw = RawMesh(
        points * scale,
        elements,
        triangles[:, :3],
        np.array([originals.get(face, face) for face in faces.tolist()]),
        evened(gmsh, triangles, faces)[triangles] * scale,
        node_weights(gmsh, 2),
        np.isin(faces, planes),
    )
    is_left_handed = volumes(points, elements)[:, None] < 0
    return replace(raw, elements=np.where(is_left_handed, elements[:, [1, 0, 2, 3]], elements))


def _mesh_in(gmsh: Any, dimension: int) -> None:
    try:
        gmsh.model.mesh.generate(dimension)
    except Exception:  # gmsh raises nothing more specific
        facets = np.reshape(gmsh.model.mesh.getElementsByType(2)[1], (-1, 3)).astype(int)
        if dimension == 3 and len((found := crossings(nodes(gmsh), facets))[0]):
            raise _FacetsCross(*found) from None
        raise
