"""What a drawing's scene and a solid's share. Points are in the user's own coordinates."""

import base64
import math
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from notchproof.meshes.geometry.curves import Array

DIGITS = 7  # of the scene's size. The smallest feature that can be solved is 1e-5 of it


@dataclass(frozen=True)
class Target:
    """An edge, a hole or a face that a click can pick."""

    label: str
    at: list[Any]  # a point on it, or a list with one on each of its pieces
    point: list[float]  # where its label and its arrow stand
    normal: list[float]  # the outward one there
    centre: list[float] | None = None  # of a bore
    pinned_with: list[int] = field(default_factory=list)  # the others that a pin in it bears on
    lines: list[Any] = field(default_factory=list)  # in a drawing


@dataclass(frozen=True)
class Choice:
    """A region of a drawing, or a solid of an assembly."""

    label: str
    at: list[float] | None  # its `part_at`
    rings: list[Any] = field(default_factory=list)  # in a drawing


@dataclass(frozen=True)
class Remark:
    note: str
    kind: str = "note"  # or repair, corner or fault
    points: list[Any] = field(default_factory=list)


@dataclass(frozen=True)
class Scene:
    box: list[Any]  # [low or high, axis], of all that is drawn
    unit: str  # that the file states, if any
    choices: list[Choice]
    chosen: int | None  # until there is one, a click picks one of the choices
    targets: list[Target]
    remarks: list[Remark]
    geometry: dict[str, Any]  # as its viewer takes it
    part_box: list[Any] | None = None  # of the chosen one
    layers: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def listed(points: ArrayLike, size: float) -> Any:
    """With no more digits than a scene of that size needs."""
    return (np.asarray(points).round(DIGITS - math.floor(math.log10(size))) + 0.0).tolist()


def packed(values: Array) -> str:
    """As a browser's Float32Array."""
    return base64.b64encode(np.ascontiguousarray(values, "<f4").tobytes()).decode()


def packed_triangles(corners: Array, normals: Array) -> dict[str, Any]:
    """From [triangle, corner, xyz]. They are measured from their centre, as single precision would
    lose a small part that lies far from the origin."""
    centre = (corners.min((0, 1)) + corners.max((0, 1))) / 2
    return {
        "centre": centre.tolist(),
        "corners": packed(outward(corners, corners, normals) - centre),
    }


def outward(values: Array, corners: Array, normals: Array) -> Array:
    """Values [triangle, corner, ...], in the order that turns about each outward normal."""
    sides = corners[:, 1:] - corners[:, :1]
    is_inward = (np.cross(sides[:, 0], sides[:, 1]) * normals).sum(1) < 0
    ordered = values.copy()
    ordered[is_inward] = values[is_inward, ::-1]
    return ordered
