"""A STEP file's scene: its solids, or the chosen one's faces."""

import functools
from pathlib import Path
from typing import Any

import numpy as np

from notchproof.calculator.scenes.scene import (
    Choice,
    Remark,
    Scene,
    Target,
    packed,
    packed_triangles,
)
from notchproof.dimensions import MM_PER
from notchproof.errors import BadInput
from notchproof.inputs.step_files import naming_file, read_step
from notchproof.meshes.geometry.boundary_surface import BoundarySurface, boundary_surface
from notchproof.meshes.geometry.cad_shape import WillNotMesh
from notchproof.meshes.geometry.cylinders import Cylinder, all_round, cylinder_of
from notchproof.meshes.geometry.quadrature import lattice, small_triangles
from notchproof.meshes.specimens.cad.assembly import Component, assembly_at
from notchproof.meshes.specimens.cad.faces import band_of, described
from notchproof.meshes.specimens.cad.step import SeveralSolids, assembly_of, surveyed
from notchproof.solvers.interface.progress import tell
from notchproof.wording import count, visible

MOST_TRIANGLES = 40_000
HALF_ROUND = 0.7  # the mean normal's length is 2/π on half a bore, and 0.9 on a quarter
MOST_SOLIDS = 60  # of an assembly, that can be picked. They are the largest


def model_scene(path: Path, layer: str | None, part_at: Any) -> dict[str, Any]:
    """In the file's own unit, if the page has that."""
    file = read_step(path)
    unit = file.own_unit if file.own_unit in MM_PER else "mm"
    whole = file.whole(unit)
    with naming_file(path):
        solids, components = _components(whole)
        choices = [_choice(number, each) for number, each in enumerate(components, 1)]
        picked = (n for n, each in enumerate(choices) if part_at and each.at == part_at)
        if (chosen := next(picked, None if choices else 0)) is None:
            tell(f"drawing its {solids} solids")
            surface = _assembly_surface(whole)
            geometry = _geometry(surface, [each.faces for each in components])
            more = f"Of its {solids} solids, the largest {len(choices)} can be picked."
            remarks = [Remark(more)] * (solids > len(choices))
            return Scene(surface.box.tolist(), unit, choices, None, [], remarks, geometry).to_dict()
    model, _, _, notes = file.part(unit, tuple(part_at) if choices else None)
    surface = surveyed(model)
    box = surface.box.tolist()
    tell(f"finding a point on {count(len(surface.kinds), 'face')}")
    groups, targets = _targets(surface)
    geometry, remarks = _geometry(surface, groups), [*map(Remark, notes)]
    return Scene(box, unit, choices, chosen, targets, remarks, geometry, box).to_dict()


@functools.lru_cache(maxsize=2)
def _components(model: str) -> tuple[int, list[Component]]:
    """How many solids it has, and those to choose from if that is more than one."""
    try:
        surveyed(model)
    except SeveralSolids:
        assembly = assembly_at(model, None, MOST_SOLIDS)
        return assembly.solids, assembly.choices
    return 1, []


def _assembly_surface(model: str) -> BoundarySurface:
    shape = assembly_of(model)
    try:
        return boundary_surface(shape)
    except WillNotMesh as error:
        advice = "Export the part alone."
        raise BadInput(f"{error.explained(shape.scale)}. {advice}") from None


def _choice(number: int, component: Component) -> Choice:
    name = visible(component.name.rpartition("/")[2])[:60]
    label = f"solid {number}: {component.size}" + f", {name}" * bool(name)
    return Choice(label, None if component.inside is None else [*component.inside])


def _targets(surface: BoundarySurface) -> tuple[list[list[int]], list[Target]]:
    """Each with its faces. A cylinder that the file splits in halves is one."""
    groups, cylinders, target_of = [], [], dict[int, int]()
    for face in surface.kinds:
        if face not in target_of:
            cylinders.append(cylinder := cylinder_of(surface, [face]))
            band = band_of(surface, face, cylinder) if cylinder else [face]
            groups.append([each for each in band if each not in target_of])
            target_of |= dict.fromkeys(groups[-1], len(groups) - 1)
    pairs = zip(groups, cylinders, strict=True)
    return groups, [_target(surface, faces, cylinder, target_of) for faces, cylinder in pairs]


def _target(
    surface: BoundarySurface, faces: list[int], cylinder: Cylinder | None, target_of: dict[int, int]
) -> Target:
    first, *others = (described(surface, each) for each in faces)
    at = [each.at for each in (first, *others)] if others else first.at
    name = f"face {' and '.join(map(str, faces))}"
    if not cylinder:
        axis = int(np.abs(first.normal).argmax())
        is_square = first.kind == "plane" and abs(first.normal[axis]) == 1
        facing = f", facing {'−+'[first.normal[axis] > 0]}{'xyz'[axis]}" * is_square
        return Target(
            f"{name}: {first.kind} of area {first.area:g}{facing}", at, first.at, first.normal
        )
    whole, radius = all_round(surface, faces[0]), f"radius {abs(cylinder.radius):.4g}"
    _, normals, areas = surface.quadrature([*whole], 2)
    if cylinder.radius > 0 or np.linalg.norm(areas @ normals) > HALF_ROUND * areas.sum():
        kind = "cylinder" if cylinder.radius > 0 else "fillet"
        return Target(f"{name}: {kind} of {radius}", at, first.at, first.normal)
    pinned_with = sorted({target_of[each] for each in whole})
    centre = cylinder.centre.tolist()
    return Target(f"{name}: bore of {radius}", at, first.at, first.normal, centre, pinned_with)


def _geometry(surface: BoundarySurface, groups: list[list[int]]) -> dict[str, Any]:
    """Each triangle has the number of its group of faces, or −1."""
    steps = int(np.clip((MOST_TRIANGLES / len(surface.faces)) ** 0.5, 1, 4))
    local = lattice(steps)[0]
    corners, normals = (
        small_triangles(each, steps) for each in (surface.at(local)[0], surface.normals(local))
    )
    group_of = np.full(surface.faces.max() + 1, -1)
    for number, faces in enumerate(groups):
        group_of[faces] = number
    triangles = packed_triangles(corners, normals.mean(1))
    return triangles | {
        "groups": packed(np.repeat(group_of[surface.faces], steps**2)),
        "edges": packed(_edges(surface, steps) - triangles["centre"]),
    }


def _edges(surface: BoundarySurface, steps: int) -> Any:
    """[line, end, xyz] of the faces' rims: the sides that only one triangle of a face has."""
    ends = np.sort(np.stack([surface.corners, np.roll(surface.corners, -1, 1)], 2).reshape(-1, 2))
    sides = np.column_stack([np.repeat(surface.faces, 3), ends])
    _, first, uses = np.unique(sides, return_index=True, return_counts=True, axis=0)
    lines = surface.along_sides(first[uses == 1], steps + 1)
    return np.stack([lines[:, :-1], lines[:, 1:]], 2).reshape(-1, 2, 3)
