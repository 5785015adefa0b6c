"""Picks one solid of a STEP file that holds several."""

import contextlib
import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.cad_shape import on_shape
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.boundary_conditions import Vector
from notchproof.meshes.specimens.cad.step import assembly_of
from notchproof.wording import count

MOST_LISTED = 8
TRIES = 400  # of points in a solid's bounding box, for one that is inside it


@dataclass(frozen=True)
class Component:
    name: str  # that the file gives it, if any
    size: str
    inside: tuple[float, ...] | None  # a point that no other solid holds, if one was found
    faces: list[int]

    def __str__(self) -> str:
        if self.inside is None:
            return f"a point in one of {self.size}"
        return f"part_at: {_listed(self.inside)} ({self.size})"


@dataclass(frozen=True)
class Assembly:
    solids: int
    shells: int  # their closed surfaces, with those of cavities
    holding: list[int]  # the numbers, from 1, of those that hold the point that was asked about
    choices: list[Component]  # the largest, unless one holds the point

    def chosen(self, point: Vector | None) -> int:
        """Raises BadInput unless one solid holds the point."""
        if len(self.holding) == 1:
            return self.holding[0]
        fault = f"it holds {count(self.solids, 'solid')}"
        if point is not None:
            where = f"in {len(self.holding)} of them" if self.holding else "in none"
            fault += f", and part_at, {_listed(point)}, is {where}"
        more = self.solids - len(self.choices)
        raise BadInput(
            f"{fault}. Pick the part by a point inside it, with "
            f"{', or '.join(map(str, self.choices))}{f', or one of {more} more' * bool(more)}."
        )


@functools.lru_cache(maxsize=16)
def assembly_at(model: str, point: Vector | None, most: int = MOST_LISTED) -> Assembly:
    shape = assembly_of(model)
    return on_shape(shape, functools.partial(_look, point, shape.scale, most))


def _look(point: Vector | None, scale: float, most: int, gmsh: Any, _: object) -> Assembly:
    occ, solids = gmsh.model.occ, [tag for _, tag in gmsh.model.getEntities(3)]

    def holders(place: Any) -> list[int]:
        own = np.divide(place, scale).tolist()
        return [tag for tag in solids if gmsh.model.isInside(3, tag, own)]

    def component(tag: int) -> Component:
        box = scale * np.reshape(gmsh.model.getBoundingBox(3, tag), (2, 3))
        size = " × ".join(f"{each:.3g}" for each in box[1] - box[0])
        points = _points_in(box, scale * np.array(occ.getCenterOfMass(3, tag)))
        inside = (each for each in points if gmsh.model.isInside(3, tag, (each / scale).tolist()))
        found = next((tuple(each.tolist()) for each in inside if holders(each) == [tag]), None)
        faces = gmsh.model.getAdjacencies(3, tag)[1].tolist()
        return Component(_name_of(gmsh, tag), size, found, faces)

    holding = [] if point is None else [solids.index(tag) + 1 for tag in holders(point)]
    listed = [] if len(holding) == 1 else sorted(solids, key=lambda tag: -occ.getMass(3, tag))
    shells = sum(len(faces) > 0 for tag in solids for faces in occ.getSurfaceLoops(tag)[1])
    return Assembly(len(solids), shells, holding, [*map(component, listed[:most])])


def _name_of(gmsh: Any, solid: int) -> str:
    """gmsh gives its path in the assembly's tree, under "Shapes"."""
    with contextlib.suppress(UnicodeError):
        return str(gmsh.model.getEntityName(3, solid)).removeprefix("Shapes").strip("/")
    return ""


def _points_in(box: Array, first: Array) -> Array:
    """With as few digits as its thinnest side allows."""
    points = np.vstack([first, np.random.default_rng(0).uniform(box[0], box[1], (TRIES, 3))])
    return np.asarray(points.round(1 - int(np.floor(np.log10(np.ptp(box, axis=0).min())))) + 0.0)


def _listed(point: Any) -> str:
    return f"[{', '.join(f'{each:.9g}' for each in point)}]"
