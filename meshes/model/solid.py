"""A solid: a CAD shape, and what acts on the faces that are nearest to given points."""

import functools
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.geometry.boundary_surface import (
    CENTRE,
    CORNERS,
    BoundarySurface,
    boundary_surface,
)
from notchproof.meshes.geometry.cad_shape import Shape
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.boundary_conditions import (
    ZERO,
    BoundaryCondition,
    Constraint,
    FaceConditions,
    FaceTraction,
    Vector,
    face_tractions,
)
from notchproof.meshes.model.model import WHOLE_PART, Body, Notch
from notchproof.meshes.model.singularities import Singularity, find_singularities

# A point that is further from every face than this fraction of the diagonal is in a wrong unit.
FAR_FROM_PART = 0.25


@dataclass(frozen=True)
class FaceEntry:
    """A load, a constraint or a mark for the faces that are nearest to some points.

    `force` and `moment` are resultants, which are spread over those faces about their centroid.
    """

    at: tuple[Vector, ...]
    traction: FaceTraction = field(default_factory=FaceTraction)
    force: Vector = ZERO
    moment: Vector = ZERO
    constraint: Constraint | None = None
    notch: bool | None = None

    @property
    def is_loaded(self) -> bool:
        own = self.traction
        return any((own.normal, *own.vector, *own.spin, *self.force, *self.moment))


@dataclass(frozen=True)
class Solid(Body):
    shape: Shape
    entries: tuple[FaceEntry, ...]
    load: str = "tension"
    # For the planes x = 0, y = 0 and z = 0: the `PARITY` if the shape is cut there, or else 0.
    mirrors: tuple[int, int, int] = (0, 0, 0)
    everywhere: bool = False  # whether all free faces are searched, and not only the curved ones
    size: float = 1.0  # its units of length and stress, for messages
    stress: float = 1.0

    kind = "solid"

    @property
    def surface(self) -> BoundarySurface:
        return boundary_surface(self.shape)

    @functools.cached_property
    def entry_faces(self) -> list[tuple[int, ...]]:
        """The faces of each entry. Raises BadInput if a point names no one face."""
        return [
            tuple(sorted({self._face_at(point, number) for point in entry.at}))
            for number, entry in enumerate(self.entries)
        ]

    @functools.cached_property
    def boundary_conditions(self) -> FaceConditions:
        found: dict[int, BoundaryCondition[FaceTraction]] = {}
        for number, (entry, faces) in enumerate(zip(self.entries, self.entry_faces, strict=True)):
            if not (entry.is_loaded or entry.constraint):
                continue
            if found.keys() & faces:
                raise entry_fault(number, "the face nearest to it already has its load or support.")
            traction = _spread(entry, self.surface, faces) if entry.is_loaded else None
            constrained = entry.constraint.components(self.mirrors) if entry.constraint else ()
            found |= {face: BoundaryCondition(face, traction, constrained) for face in faces}
        points = self.surface.at(np.vstack([CORNERS, CENTRE]))[0]
        for axis in np.flatnonzero(self.mirrors).tolist():
            off_plane = self.surface.faces[np.abs(points[..., axis]).max(1) > 1e-7].tolist()
            for face in set(self.surface.kinds).difference(off_plane):
                found[face] = BoundaryCondition(
                    face, None, Constraint(axis).components(self.mirrors)
                )
        return tuple(found.values())

    @functools.cached_property
    def notches(self) -> dict[str, Notch]:
        """The marked faces, or else the curved ones, less those that touch a singularity."""
        pairs = list(zip(self.entries, self.entry_faces, strict=True))
        marked = {face for entry, faces in pairs if entry.notch for face in faces}
        barred = {face for entry, faces in pairs if entry.notch is False for face in faces}
        unloaded = set(self.surface.kinds) - self.loaded_regions
        usual = unloaded if self.everywhere else self.surface.curved
        faces = (marked or usual) - barred - self.constrained_regions
        singular = frozenset(face for each in self.singularities for face in each.faces & faces)
        return {WHOLE_PART: Notch(WHOLE_PART, tuple(sorted(faces)), singular)}

    @functools.cached_property
    def singularities(self) -> list[Singularity]:
        return find_singularities(self.surface, self.boundary_conditions)

    @property
    def singular_points(self) -> Array:
        return np.vstack([np.empty((0, 3)), *(each.points for each in self.singularities)])

    def on_face(self, face: int) -> tuple[Array, Array, Array, Array]:
        """The tractions at its quadrature points, those points, their unit normals and areas."""
        points, normals, areas = self.surface.quadrature(face)
        faces = np.full(len(points), face)
        return (
            face_tractions(self.boundary_conditions, faces, points, normals),
            points,
            normals,
            areas,
        )

    def _face_at(self, point: Vector, number: int) -> int:
        distances, place = self.surface.distances(point), shown_point(point, self.size)
        first, *others = sorted(distances, key=distances.__getitem__)
        if distances[first] > FAR_FROM_PART * np.linalg.norm(np.diff(self.surface.box, axis=0)):
            low, high = (shown_point(each, self.size) for each in self.surface.box)
            message = f"{place} is far from the part, which lies between {low} and {high}."
            raise entry_fault(number, f"{message} Check the unit.")
        if others and distances[others[0]] <= 1.02 * distances[first] + 1e-5:
            message = f"{place} is as near to one face as to another."
            raise entry_fault(number, f"{message} `notchproof faces` gives a point on each.")
        return first


def _spread(entry: FaceEntry, surface: BoundarySurface, faces: tuple[int, ...]) -> FaceTraction:
    """With its force and moment as the traction of least square that has those resultants."""
    if not any((*entry.force, *entry.moment)):
        return entry.traction
    points, _, areas = surface.quadrature(faces)
    centre = areas @ points / areas.sum()
    second_moment = ((points - centre).T * areas) @ (points - centre)
    spin = np.linalg.solve(np.trace(second_moment) * np.eye(3) - second_moment, entry.moment)
    vector = np.add(entry.traction.vector, np.divide(entry.force, areas.sum()))
    return FaceTraction(entry.traction.normal, tuple(vector), tuple(spin), tuple(centre))


def entry_fault(number: int, message: object) -> BadInput:
    return BadInput(f"entry {number + 1} of faces: {message}", "faces", number)


def shown_point(point: Any, size: float = 1.0) -> str:
    return "({:.4g}, {:.4g}, {:.4g})".format(*(round(each, 9) * size + 0.0 for each in point))
