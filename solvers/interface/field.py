"""A solved field as pictures and ParaView take it. They need to know nothing else of a solver."""

import functools
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.mesh import Mesh
from notchproof.meshes.meshing.msh_file import written
from notchproof.meshes.model.model import Model

VOIGT = [0, 1, 2, 3, 5, 4]  # xx, yy, zz, xy, yz, xz, from the solvers' order, which ends xz, zy
COMPONENTS = {f"stress_{name}": n for n, name in enumerate(("xx", "yy", "zz", "xy", "yz", "xz"))}


@dataclass(frozen=True, eq=False)
class SampledField:
    """On small straight triangles or tetrahedra. In a round body x is the radius, y the axis, and
    z runs round it."""

    points: Array
    cells: Array
    displacements: Array  # [point, xyz], for a Young's modulus of 1 along the load
    tensors: Array  # [point; xx, yy, zz, xy, yz or xz]
    components: dict[str, int]  # the names of those that this body has, and their places
    element_outlines: Array | None = None  # [element, point, xy], on a section

    def scaled(self, size: float, stress: float) -> "SampledField":
        outlines = None if self.element_outlines is None else size * self.element_outlines
        arrays = size * self.points, self.cells, size * stress * self.displacements
        return SampledField(*arrays, stress * self.tensors, self.components, outlines)

    def in_space(self, origin: tuple[float, float]) -> "SampledField":
        """With a z for every point, and its (0, 0) moved to `origin`."""
        points = np.pad(self.points, ((0, 0), (0, 3 - self.points.shape[1])))
        return replace(self, points=points + np.array([*origin, 0]), element_outlines=None)

    @functools.cached_property
    def stresses(self) -> dict[str, Array]:
        """The first is the one whose peak is K_t."""
        matrices = self.tensors[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
        least, middle, largest = principal = np.linalg.eigvalsh(matrices).T
        named = {"largest_shear": largest} if "shear_tz" in self.components else {}
        named |= {"largest_principal": largest, "middle_principal": middle}
        named |= {"least_principal": least, "von_mises": np.sqrt(4.5 * principal.var(0))}
        return named | {name: self.tensors[:, place] for name, place in self.components.items()}

    def to_vtu(self) -> str:
        """After `in_space`."""
        import meshio

        cells = [("triangle" if self.cells.shape[1] == 3 else "tetra", self.cells)]
        data = {name: values.astype(np.float32) for name, values in self.stresses.items()}
        # In a user's units these may be past the range of single precision.
        data["displacement"] = self.displacements
        return written(meshio.vtu.write, meshio.Mesh(self.points, cells, data))


@dataclass(frozen=True)
class SampledSurface:
    """A solid's surface on small flat triangles. Those on constrained faces come last."""

    corners: Array  # [triangle, corner, xyz]
    normals: Array
    stresses: Array  # [triangle, corner]: the largest principal one, unless it is constrained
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
