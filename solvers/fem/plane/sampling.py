"""A solved field on small flat triangles, for pictures and for ParaView."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.elements import element
from notchproof.solvers.fem.plane.field import Field
from notchproof.solvers.fem.plane.space import from_corner

STEPS = 5  # along each side of a cell
_LATTICE = [(i, j) for i in range(STEPS + 1) for j in range(STEPS + 1 - i)]
_SMALL = [
    [_LATTICE.index(corner) for corner in corners]
    for i, j in _LATTICE
    for corners in (((i, j), (i + 1, j), (i, j + 1)), ((i + 1, j), (i + 1, j + 1), (i, j + 1)))
    if all(corner in _LATTICE for corner in corners)
]
_RIM = [
    _LATTICE.index(corner)
    for side in (lambda k: (k, 0), lambda k: (STEPS - k, k), lambda k: (0, STEPS - k))
    for corner in map(side, range(STEPS))
]


@dataclass(frozen=True)
class Sampled:
    """In the user's units. Cells share no points, so a jump in the stress shows as it is."""

    points: Array
    triangles: Array
    rims: Array  # [cell, point, xy]: each cell's curved outline
    stresses: dict[str, Array]  # the first is the one whose peak is K_t

    def to_vtu(self) -> str:
        points = np.column_stack([self.points, np.zeros(len(self.points))])
        return vtu_text(points, "triangle", self.triangles, self.stresses)


def vtu_text(points: Array, kind: str, cells: Array, stresses: dict[str, Array]) -> str:
    import meshio

    data = {name: values.astype(np.float32) for name, values in stresses.items()}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "field.vtu")
        meshio.vtu.write(path, meshio.Mesh(points, [(kind, cells)], data))
        return path.read_text("utf-8")


def sample(field: Field, size: float, stress: float) -> Sampled:
    """A round body in bending is shown in the plane of bending."""
    space, body = field.space, field.problem.body
    # A hair inside the cell, since 1/r has no value on the axis.
    local = np.array(_LATTICE).T / STEPS * (1 - 3e-6) + 1e-6
    values, slopes = element(space.order).shapes(local)
    nodes = space.nodes[space.cell_nodes]
    points, slopes = values @ nodes, slopes.transpose(1, 0, 2)
    applied = np.linalg.solve(slopes @ from_corner(nodes)[:, None], slopes)
    if field.formulation.revolved:
        applied = np.concatenate([applied, values[:, None] / points[..., :1, None]], axis=2)
    found = stress * field.stresses_from(applied @ field.displacements[space.cell_nodes][:, None])
    parts = found.reshape(-1, found.shape[-1]).T
    if body.load == "torsion":
        named = {"largest_shear": np.hypot(*parts), "shear_rt": parts[0], "shear_tz": parts[1]}
    else:
        names = ("rr", "zz", "tt", "rz") if body.section == "round" else ("xx", "yy", "xy")
        a, b, shear = parts[[0, 1, len(names) - 1]]
        largest = (a + b) / 2 + np.hypot((a - b) / 2, shear)
        named = {"largest_principal": np.maximum(largest, parts[2]) if len(names) == 4 else largest}
        named |= {f"stress_{name}": part for name, part in zip(names, parts, strict=False)}
    triangles = np.array(_SMALL) + len(_LATTICE) * np.arange(len(nodes))[:, None, None]
    return Sampled(
        size * points.reshape(-1, 2), triangles.reshape(-1, 3), size * points[:, _RIM], named
    )
