"""Splits a bore's faces where its pin's pressure ends. The stress has a kink there, often at its
peak, and no element should straddle that."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.linalg import norm

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.model.bearing import Bearing

NEAR_SEAM = 0.02  # of the radius. An edge that is so near serves instead, and spares a sliver
SAME_FACE = 1e-3  # of its size: how far OpenCASCADE's integrals of it may differ


def imprint(gmsh: Any, bearings: Sequence[Bearing], scale: float) -> dict[int, int]:
    """Gives for each new face the one that it was. `scale` leads to the bearings' lengths."""
    if not (lines := [line for each in bearings for line in _ends(gmsh, each, scale)]):
        return {}
    occ = gmsh.model.occ

    def measures() -> dict[int, Array]:
        """Each face's centroid, and the root of its area."""
        faces = (tag for _, tag in occ.getEntities(2))
        return {f: np.append(occ.getCenterOfMass(2, f), occ.getMass(2, f) ** 0.5) for f in faces}

    before = measures()
    occ.fragment(gmsh.model.getEntities(3), lines)
    occ.synchronize()

    def original(new: Array) -> int:
        """A face whose rim was split has a new number, though it is the same face."""
        same = min(before, key=lambda face: float(norm(before[face] - new)))
        if norm(before[same] - new) < SAME_FACE * new[3]:
            return same
        around = (each for each in bearings if _from_axis(each, new[:3] * scale) < 1.01)
        faces = (face for each in around for face in each.faces)
        return min(faces, key=lambda face: float(norm((before[face] - new)[:3])), default=same)

    return {face: original(each) for face, each in measures().items()}


def _from_axis(bearing: Bearing, point: Array) -> float:
    """In radii."""
    return float(
        norm(np.cross(point - bearing.bore.centre, bearing.bore.axis)) / -bearing.bore.radius
    )


def _ends(gmsh: Any, bearing: Bearing, scale: float) -> list[tuple[int, int]]:
    """New lines on the bore, in the plane through its axis that is normal to the pressure."""
    occ, bore, faces = gmsh.model.occ, bearing.bore, [(2, each) for each in bearing.faces]
    box = np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3))
    normal = np.divide(bearing.traction.bearing, norm(bearing.traction.bearing))
    reach = 2 * norm(box[1] - box[0])
    disk = occ.addDisk(*bore.centre / scale, reach, reach, zAxis=normal.tolist())
    own = [tag for face in bearing.faces for tag in gmsh.model.getAdjacencies(2, face)[1]]
    seams = [tag for tag in own if gmsh.model.getType(1, tag) == "Line"]
    # OpenCASCADE finds where faces cross only as the edges of their fragments.
    pieces, _ = occ.fragment(occ.copy(faces), [(2, disk)])
    edges = {
        e for _, f in pieces for loop in occ.getCurveLoops(f)[1] for e in np.abs(loop).tolist()
    }
    lines = []
    for edge in sorted(edges):
        middle = np.array(occ.getCenterOfMass(1, edge))
        lever = middle * scale - bore.centre
        from_axis = _from_axis(bearing, middle * scale)
        is_on_end = abs(lever @ normal) < 1e-4 * -bore.radius and abs(from_axis - 1) < 0.01
        gaps = (norm(gmsh.model.getClosestPoint(1, each, middle)[0] - middle) for each in seams)
        if is_on_end and all(gap * scale > NEAR_SEAM * -bore.radius for gap in gaps):
            lines += occ.copy([(1, edge)])
    occ.remove(pieces, recursive=True)
    return lines
