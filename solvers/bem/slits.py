"""A body with a slit. The equations of two faces that all but touch are all but the same, so the
slit is opened wide, in several ways, and the solutions are blended."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from notchproof.meshes.geometry.curves import norm
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.geometry.spline import cubic_spline
from notchproof.meshes.meshing.boundary_elements import Boundary, halved_meshes
from notchproof.meshes.meshing.sizing import Sizing
from notchproof.meshes.model.section import SectionModel
from notchproof.solvers.bem.field import Field
from notchproof.solvers.stress.samples import Surface

LONGEST = 4.0  # an element on a slit at the first mesh, over the slit's width there


@dataclass(frozen=True)
class Blended(Field):
    """It is the first of its `parts`, but for the stress on its surface."""

    parts: tuple[tuple[float, Field], ...]

    def surface(self, segments: list[int]) -> Surface:
        return self._added(lambda field: field.surface(segments))

    def slopes(self, segments: list[int]) -> Surface:
        return self._added(lambda field: field.slopes(segments))

    def _added(self, read: Callable[[Field], Surface]) -> Surface:
        found = [(weight, read(field)) for weight, field in self.parts]
        return {
            index: cubic_spline(
                first.x, np.sum([weight * each[index](first.x) for weight, each in found], 0)
            )
            for index, first in found[0][1].items()
        }


def along_slits(outline: Outline, sizing: Sizing) -> Sizing:
    faces = [each.curve for each in outline.segments if each.is_slit_face]
    u = np.linspace(0, 1, 257)
    for face in faces:
        points = face.at(u)
        others = (each for each in faces if np.dot(each.velocity(0.5), face.velocity(0.5)) < 0)
        widths = np.min(
            [norm(points - each.at(each.locate(points).clip(0, 1))) for each in others], 0
        )
        sizing = sizing.plus_along(face, u, LONGEST * widths)
    return sizing


def halvings(model: SectionModel, sizing: Sizing) -> Iterator[tuple[Boundary, Callable[[], Field]]]:
    """Each step's elements, and what solves it."""
    body = model.body
    weights, outlines = zip(
        *(body.blend.outlines if body.blend else [(1.0, body.outline)]), strict=True
    )
    models = [replace(model, body=replace(body, outline=each)) for each in outlines]

    def solved(boundaries: tuple[Boundary, ...]) -> Field:
        first, *rest = fields = list(map(Field.solve, models, boundaries))
        solution = first.boundary, first.images, first.displacements, first.tractions
        return (
            Blended(model, *solution, tuple(zip(weights, fields, strict=True))) if rest else first
        )

    for each in zip(*(halved_meshes(o, sizing, o.mirrors()) for o in outlines), strict=True):
        yield each[0], functools.partial(solved, each)
