"""Writes and reads meshes in gmsh's own format, with every digit kept.

Through meshio, a mesh's files would take a third as long as its solve.
"""

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.geometry.outline import Outline
from notchproof.meshes.meshing.triangles import Triangles


def to_msh(mesh: Triangles, outline: Outline, scale: float = 1.0) -> str:
    """Each segment of the outline becomes a physical curve, named after its tag."""
    names = [f'1 {tag} "{each.edge}-{tag}"' for tag, each in enumerate(outline.segments, 1)]
    nodes = [f"{n} {x!r} {y!r} 0" for n, (x, y) in enumerate((mesh.points * scale).tolist(), 1)]
    sides = (np.column_stack([mesh.side_segments, mesh.sides]) + 1).tolist()
    # Its type, two tags (physical and geometrical), and its nodes.
    elements = [f"1 2 {tag} {tag} {a} {b}" for tag, a, b in sides]
    elements += [f"2 2 1 1 {a} {b} {c}" for a, b, c in (mesh.cells + 1).tolist()]
    return msh_text([*names, '2 1 "body"'], nodes, elements)


def msh_text(names: list[str], nodes: list[str], elements: list[str]) -> str:
    sections = {
        "PhysicalNames": names,
        "Nodes": nodes,
        "Elements": [f"{n} {each}" for n, each in enumerate(elements, 1)],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for name, rows in sections.items():
        lines += [f"${name}", str(len(rows)), *rows, f"$End{name}"]
    return "\n".join(lines) + "\n"


def msh_numbers(text: str) -> tuple[Array, Array]:
    """The nodes [node, xyz], and the elements' count followed by all their numbers."""
    nodes, elements = (
        text.partition(f"${name}\n")[2].partition("$End")[0] for name in ("Nodes", "Elements")
    )
    return np.fromstring(nodes, sep=" ")[1:].reshape(-1, 4)[:, 1:], np.fromstring(
        elements, int, sep=" "
    )


def from_msh(text: str) -> Triangles:
    """Only what `to_msh` wrote."""
    points, numbers = msh_numbers(text)
    # After their count, each side has 7 numbers and each cell 8.
    end = 1 + 7 * (8 * numbers[0] - len(numbers[1:]))
    sides, cells = numbers[1:end].reshape(-1, 7) - 1, numbers[end:].reshape(-1, 8) - 1
    return Triangles(points[:, :2].copy(), cells[:, 5:], sides[:, 5:], sides[:, 3])
