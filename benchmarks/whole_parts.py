"""The shaft, the rod and the keyseat by which large solids are timed. Lengths are in mm."""

import functools
import math
from pathlib import Path
from typing import Any

import notchproof
from notchproof.meshes.meshing.gmsh_session import apart

from random_brackets import save_step

SHOULDER = {"large": 40, "small": 30, "radius": 1.5}
CROSS_HOLE = {"diameter": 20, "hole": 5}
KEYSEAT = {"diameter": 40, "width": 12, "depth": 5, "radius": 0.4, "length": 50, "load": "torsion"}


def whole_parts(folder: Path) -> dict[str, tuple[str, dict[str, Any]]]:
    """By name: the specimen and its parameters. Each nominal stress is 1."""
    torque = math.pi * SHOULDER["small"] ** 3 / 16
    twisted = [{"at": [0, y, 0], "moment": [0, math.copysign(torque, y), 0]} for y in (-60, 60)]
    pulled = [{"at": [0, y, 0], "normal": 1} for y in (0, 1000)]
    found = {}
    for name, draw, faces in (("shaft", _shaft, twisted), ("rod", _rod, pulled)):
        apart(functools.partial(save_step, path := folder / f"{name}.step", draw))
        found[name] = "solid", {"model": path, "faces": faces}
    return found | {"keyseat": ("keyed-shaft", KEYSEAT)}


def converged_peak(name: str) -> float:
    """The shaft's by the body force method, and the others' by a tighter solve."""
    if name == "shaft":
        bar = {"section": "round", "load": "torsion", "solver": "bfm"} | SHOULDER
        return notchproof.solve("stepped-bar", **bar)["kt"].value
    rod = "drilled-bar", CROSS_HOLE | {"load": "tension"}
    specimen, given = rod if name == "rod" else ("keyed-shaft", KEYSEAT)
    return notchproof.solve(specimen, quantities="kt", accuracy="0.2%", **given)["kt"].value


def _shaft(gmsh: Any) -> None:
    occ, small = gmsh.model.occ, SHOULDER["small"] / 2
    thick = occ.addCylinder(0, -60, 0, 0, 60, 0, SHOULDER["large"] / 2)
    ((_, body),), _ = occ.fuse([(3, thick)], [(3, occ.addCylinder(0, 0, 0, 0, 60, 0, small))])
    corner = occ.getEntitiesInBoundingBox(-small - 1, -1, -small - 1, small + 1, 1, small + 1, 1)
    occ.fillet([body], [tag for _, tag in corner], [SHOULDER["radius"]])


def _rod(gmsh: Any) -> None:
    """50 diameters long."""
    occ = gmsh.model.occ
    rod = occ.addCylinder(0, 0, 0, 0, 1000, 0, CROSS_HOLE["diameter"] / 2)
    occ.cut([(3, rod)], [(3, occ.addCylinder(-11, 100, 0, 22, 0, 0, CROSS_HOLE["hole"] / 2))])
