"""Writes a model as an input deck, in the part of Abaqus's language that CalculiX reads.

Dhondt's *CalculiX CrunchiX User's Manual* and its source set the rules. A number is cut off after
20 characters, with no warning. A line holds 16 entries at most, and a name 80 characters.
"""

import itertools
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.meshes.geometry.curves import Array, Point
from notchproof.meshes.meshing.quadratic_mesh import QuadraticMesh
from notchproof.meshes.model.material import Material
from notchproof.meshes.model.model import Model
from notchproof.solvers.calculix.nodal_conditions import nodal_conditions
from notchproof.wording import visible

DIGITS = 13  # with a sign and an exponent of three digits, that is 20 characters
CONSTANT_DIGITS = 9  # so that a line of eight elastic constants is under 132 characters
LONGEST_NAME = 70  # of a set, before a number that tells it from another
# Of the body's size, or of the greatest force. It could put a node on the wrong side of the axis,
# and is all that the corners of a flat triangle carry.
ROUNDING = 1e-13


@dataclass(frozen=True)
class Scales:
    """What turns a body's units into the deck's."""

    length: float = 1.0
    stress: float = 1.0
    modulus: float = 1.0  # Young's, along y
    thickness: float = 1.0  # of a plane body
    origin: Point = (0.0, 0.0)


# For a deck that only we read. A body's size is 1, which would leave its smallest elements no room
# above the least Jacobian that CalculiX takes.
ROOMY = Scales(length=1e3, thickness=1e3)


def least_jacobian(model: Model[Any], mesh: QuadraticMesh, scales: Scales) -> float:
    """About that of the solid elements which CalculiX integrates. It expands a plane element over
    its thickness, and an axisymmetric one over 2°."""
    centre = np.full((1, mesh.dimension), 1 / (mesh.dimension + 1))
    jacobians = mesh.jacobians(centre)[:, 0] * scales.length**mesh.dimension
    radii = scales.length * mesh.points[mesh.elements, 0].mean(1)
    half_depths = {"flat": scales.thickness / 2, "round": np.radians(1) * radii}
    return float((jacobians * half_depths.get(model.body.kind, 1.0)).min())


def deck_of(
    model: Model[Any],
    mesh: QuadraticMesh,
    scales: Scales,
    node_sets: Mapping[str, Array],
    comments: Sequence[str] = (),
) -> str:
    """The deck's nodes and elements are the mesh's, numbered from 1. It is plain ASCII."""
    points = scales.length * np.where(np.abs(mesh.points) > ROUNDING, mesh.points, 0.0)
    points[:, :2] += scales.origin
    is_plane = model.body.kind == "flat"
    conditions = nodal_conditions(model.body, mesh)
    area = scales.length * (scales.thickness if is_plane else scales.length)
    forces = scales.stress * area * conditions.forces
    is_loaded = np.abs(forces) > ROUNDING * np.abs(forces).max()
    lines = [
        *_comment(*comments),
        "*HEADING",
        "Linear elastic model, written by notchproof",
        "*NODE, NSET=NALL",
        *(f"{n}, {_numbers(each)}" for n, each in enumerate(points.tolist(), 1)),
        f"*ELEMENT, TYPE={element_type(model)}, ELSET=EALL",
        *(_integers([n, *each]) for n, each in enumerate((mesh.elements + 1).tolist(), 1)),
        *_node_sets(node_sets),
        "*MATERIAL, NAME=ELASTIC",
        *_elastic(model.material, scales.modulus, is_plane and not model.material.through),
        "*SOLID SECTION, ELSET=EALL, MATERIAL=ELASTIC",
        *[_numbers([scales.thickness])] * is_plane,
        *_boundary("Supports, and planes of symmetry or antisymmetry.", conditions.is_constrained),
        *_boundary(
            "These only stop rigid-body motion, and carry no force.", conditions.stops_motion
        ),
        "*STEP",
        "*STATIC",
        *_comment(
            "Consistent nodal forces" + ", for the whole ring" * (model.body.kind == "round")
        ),
        "*CLOAD",
        *(f"{n + 1}, {k + 1}, {_numbers([forces[n, k]])}" for n, k in np.argwhere(is_loaded)),
        *("*NODE FILE", "U", "*EL FILE", "S", "*END STEP"),
    ]
    return "\n".join(lines) + "\n"


def element_type(model: Model[Any]) -> str:
    plane = "CPE6" if model.material.through else "CPS6"
    return {"flat": plane, "round": "CAX6"}.get(model.body.kind, "C3D10")


def _numbers(values: Iterable[float], digits: int = DIGITS) -> str:
    return ", ".join(f"{each + 0.0:.{digits}g}" for each in values)


def _integers(values: Iterable[int]) -> str:
    return ", ".join(map(str, values))


def _comment(*paragraphs: str) -> Iterator[str]:
    for paragraph in paragraphs:
        text = visible(paragraph).encode("ascii", "backslashreplace").decode()
        yield from textwrap.wrap(text, 100, initial_indent="** ", subsequent_indent="**   ")


def _node_sets(node_sets: Mapping[str, Array]) -> Iterator[str]:
    """CalculiX ignores case and blanks, and merges two sets of one name."""
    taken = {"NALL"}
    for name, nodes in node_sets.items():
        letters = unicodedata.normalize("NFKD", name.upper()).encode("ascii", "ignore").decode()
        stem = re.sub(r"[^A-Z0-9_-]+", "_", letters)[:LONGEST_NAME]
        stem = stem if stem[:1].isalpha() else f"N{stem}"
        numbered = (f"{stem}_{number}" for number in itertools.count(2))
        own = next(each for each in itertools.chain([stem], numbered) if each not in taken)
        taken.add(own)
        if own != name.upper():
            yield from _comment(f"The notch {name}")
        yield f"*NSET, NSET={own}"
        yield from (_integers(nodes[n : n + 12] + 1) for n in range(0, len(nodes), 12))


def _boundary(comment: str, is_constrained: Array) -> Iterator[str]:
    if is_constrained.any():
        yield from (*_comment(comment), "*BOUNDARY")
        yield from (_integers([n, k, k]) for n, k in (np.argwhere(is_constrained) + 1).tolist())


def _elastic(material: Material, modulus: float, is_plane_stress: bool) -> Iterator[str]:
    if not is_plane_stress:
        yield from ("*ELASTIC", _numbers([modulus, material.through or material.poisson]))
        return
    yield from _comment(
        "CalculiX expands plane elements into one layer of solid ones, as thick as the section. "
        "So the material has no Poisson effect through the thickness, which makes that layer "
        "exactly plane stress. Its constants in the plane are the real ones."
    )
    compliance = material.compliance / modulus
    across, along, shear = 1 / np.diag(compliance)
    if material.coupled:
        stiffness = np.diag([0, 0, along, 0, shear, shear])  # 11, 22, 33, 12, 13, 23
        stiffness[np.ix_([0, 1, 3], [0, 1, 3])] = np.linalg.inv(compliance)
        kind, constants = "ANISOTROPIC", [*stiffness[np.tril_indices(6)]]
    else:
        poisson = -compliance[0, 1] * across
        kind, constants = "ENGINEERING CONSTANTS", [across, along, along, poisson, 0, 0]
        constants += [shear] * 3
    yield f"*ELASTIC, TYPE={kind}"
    yield from (
        _numbers(constants[n : n + 8], CONSTANT_DIGITS) for n in range(0, len(constants), 8)
    )
