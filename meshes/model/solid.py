"""A solid as a solver sees it: a shape, and what acts on its faces."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from notchproof.meshes.geometry.curves import Array

Vector: TypeAlias = tuple[float, float, float]
ZERO: Vector = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Shape:
    """`draw(occ, *arguments)` makes one volume with gmsh's OpenCASCADE kernel."""

    draw: Callable[..., None]
    arguments: tuple[Any, ...]
    scale: float = 1.0  # from the drawing's lengths to the body's
    foreign: bool = False  # it comes from a user's file, which might crash the kernel


@dataclass(frozen=True)
class Face:
    """What acts on the faces that are nearest to some points.

    The traction is `normal` along the outward normal, plus `traction`, plus `spin` × the lever
    from `centre`. `force` and `moment` are spread in that way too, about the faces' centroid.
    """

    at: tuple[Vector, ...]
    normal: float = 0.0
    traction: Vector = ZERO
    spin: Vector = ZERO
    centre: Vector = ZERO
    force: Vector = ZERO
    moment: Vector = ZERO
    held: tuple[int, ...] = ()  # the axes along which it cannot move
    notch: bool | None = None

    @property
    def loaded(self) -> bool:
        return any((self.normal, *self.traction, *self.spin, *self.force, *self.moment))


@dataclass(frozen=True, eq=False)
class Loading:
    """What acts on each face of a mesh, by its number."""

    loads: dict[int, Face]  # with any force and moment spread
    held: dict[int, tuple[int, ...]]

    def tractions(self, faces: Array, points: Array, normals: Array) -> Array:
        """[..., xyz], where `faces` runs along the first axis."""
        found = np.zeros(points.shape)
        for face, load in self.loads.items():
            on = faces == face
            turning = np.cross(load.spin, points[on] - load.centre)
            found[on] = load.normal * normals[on] + load.traction + turning
        return found


@dataclass(frozen=True)
class Solid:
    """In units of the specimen's size and nominal stress."""

    shape: Shape
    faces: tuple[Face, ...]
    load: str = "tension"
    # For the planes x = 0, y = 0 and z = 0: 1 or −1 if the shape is cut there, and the part that
    # is left out carries the same stress or its opposite.
    mirrors: tuple[int, int, int] = (0, 0, 0)
    everywhere: bool = False  # whether all free faces are searched, and not only the curved ones
    size: float = 1.0  # those units, for messages
    stress: float = 1.0

    # What a quantity may ask of any body.
    net = 1.0
    gauges = ()


def end_face(load: str, at: Vector, lever: Vector, stress: float = 1.0) -> Face:
    """A plain end of a bar along y, with that stress at the end of the `lever` from its axis."""
    outward = math.copysign(stress, at[1]) / math.hypot(*lever) ** 2
    x, _, z = (each * outward for each in lever)
    spin = {"tension": ZERO, "bending": (-z, 0.0, x), "torsion": (0.0, x + z, 0.0)}[load]
    return Face((at,), stress * (load == "tension"), spin=spin, centre=(0.0, at[1], 0.0))


def shown(point: Any, size: float = 1.0) -> str:
    return "({:.4g}, {:.4g}, {:.4g})".format(*(round(each, 9) * size + 0.0 for each in point))
