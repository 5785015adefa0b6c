"""A solved field as pictures and ParaView take it. They need to know nothing else of a solver."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.meshing.msh_file import written
from notchproof.meshes.model.model import Model


@dataclass(frozen=True)
class SampledField:
    """Stresses on small straight triangles or tetrahedra."""

    points: Array
    cells: Array
    stresses: dict[str, Array]  # the first is the one whose peak is K_t
    element_outlines: Array | None = None  # [element, point, xy], on a section

    def scaled(self, size: float, stress: float) -> "SampledField":
        stresses = {name: stress * each for name, each in self.stresses.items()}
        outlines = None if self.element_outlines is None else size * self.element_outlines
        return SampledField(size * self.points, self.cells, stresses, outlines)

    def to_vtu(self) -> str:
        import meshio

        dimension = self.points.shape[1]
        points = np.pad(self.points, ((0, 0), (0, 3 - dimension)))
        cells = [("triangle" if dimension == 2 else "tetra", self.cells)]
        data = {name: values.astype(np.float32) for name, values in self.stresses.items()}
        return written(meshio.vtu.write, meshio.Mesh(points, cells, data))


@dataclass(frozen=True)
class SampledSurface:
    """A solid's surface on small flat triangles. Those on constrained faces come last."""

    corners: Array  # [triangle, corner, xyz]
    normals: Array
    stresses: Array  # the largest principal stress, on those that are not constrained
    peak_point: Array
    peak_normal: Array
    peak_size: float  # of the element there


class Field(Protocol):
    @property
    def model(self) -> Model[Any]: ...

    @property
    def mesh(self) -> Mesh: ...

    def sampled(self, load: str) -> SampledField:
        """In the body's units. `load` picks one, where several were solved at once."""


class SurfaceField(Field, Protocol):
    def sampled_surface(self, most_triangles: int) -> SampledSurface: ...
