"""A pin in a solid's bore: a cosine pressure on the half that it pushes, uniform along it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from notchproof.errors import BadInput
from notchproof.meshes.geometry.boundary_surface import BoundarySurface
from notchproof.meshes.geometry.cad_shape import shown_point
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.cylinders import Cylinder, cylinder_of
from notchproof.meshes.model.boundary_conditions import FaceTraction, Vector

ALONG_BORE = 0.01  # of the force: what rounding may leave of it, on a bore that is tilted
WIDEST_GAP = math.radians(20)  # in the pushed half, as a slit leaves
FINE_RULE = 24  # points across a triangle, so that the pressure's kink leaves under 1e-5 of it


@dataclass(frozen=True, eq=False)
class Bearing:
    bore: Cylinder
    faces: tuple[int, ...]
    traction: FaceTraction


def bearing_of(surface: BoundarySurface, faces: tuple[int, ...], force: Vector) -> Bearing:
    """Raises BadInput if no pin could push those faces so."""
    if not (bore := cylinder_of(surface, faces)) or bore.radius > 0:
        raise BadInput(
            "a pin needs one cylindrical bore, and this is none. Give each pin an entry of its "
            "own, with a point on its bore's wall."
        )
    along = bore.axis * (bore.axis @ force)
    if norm(along) > ALONG_BORE * norm(force):
        raise BadInput(
            f"a pin only presses across its bore, whose axis is {shown_point(bore.axis.round(3))}. "
            "Put the force along that axis on the face that takes it, as a `force`."
        )
    _, normals, areas = surface.quadrature(faces, FINE_RULE)
    across = force - along
    _check_pushed_half(normals, across / norm(across), bore.axis)
    # A cross hole or a slanted end takes some of the wall, which turns the resultant a little.
    bearing = across
    for _ in range(8):
        stiffness = (normals.T * areas * (normals @ bearing < 0)) @ normals
        bearing = np.linalg.solve(stiffness + areas.sum() * np.outer(bore.axis, bore.axis), across)
    traction = FaceTraction(vector=tuple(along / areas.sum()), bearing=tuple(bearing))
    return Bearing(bore, faces, traction)


def _check_pushed_half(normals: Array, toward: Array, axis: Array) -> None:
    angles = np.arctan2(normals @ np.cross(axis, toward), -normals @ toward)
    covered = np.sort([-math.pi / 2, *angles[np.abs(angles) < math.pi / 2], math.pi / 2])
    if np.diff(covered).max() > WIDEST_GAP:
        raise BadInput(
            "a pin presses on half of its bore, and some of that half is not there. If the part "
            "is cut through the bore's axis, solve it whole."
        )
