"""A STEP file's content as a parameter's value, so that a case is its shape and not its path."""

import base64
import functools
import hashlib
import re
import tempfile
import zlib
from pathlib import Path
from typing import Any

from notchproof.errors import BadInput
from notchproof.meshes.geometry.boundary_surface import BoundarySurface, boundary_surface
from notchproof.meshes.geometry.cad_shape import Shape, WillNotMesh

# The millimetres in its unit, its content, and the number of one of its solids if it has several.
_PACKED = re.compile(r"step:([\d.e+-]+):([\w+/=]+)(?::(\d+))?")
# The file's own header holds its name and the hour at which it was saved.
_HEADER = (
    b"ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
    b"FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\n"
)
# What OpenCASCADE would take for a second body, and gmsh can crash on.
_TESSELLATED_BODY = re.compile(
    rb"=\s*TESSELLATED_(?:SOLID|SHELL|WIRE)\s*\((?:'[^']*'|[^';])*+;", re.IGNORECASE
)


class SeveralSolids(BadInput):
    """The file is an assembly, and nothing says which solid is the part."""


def packed(data: bytes, mm_per_unit: float) -> str:
    """`data` runs from the file's DATA section on."""
    return f"step:{mm_per_unit:.12g}:{base64.b64encode(zlib.compress(data)).decode()}"


def is_packed(value: object) -> bool:
    return isinstance(value, str) and bool(_PACKED.fullmatch(value))


def one_solid(model: str, number: int) -> str:
    return f"{model}:{number}"


@functools.lru_cache(maxsize=16)
def label_of(model: str) -> str:
    """Compression may differ from machine to machine, so this is of what the file holds."""
    _, unit, content, *solid = model.split(":")
    held = unit.encode() + _unpacked(content) + "".join(solid).encode()
    return "step-" + hashlib.sha256(held).hexdigest()[:16]


def shape_of(model: str, size: float = 1.0) -> Shape:
    """In the user's unit, over `size`."""
    _, unit, content, *solid = model.split(":")
    return Shape(_import_one, (content, *map(int, solid)), 1 / (float(unit) * size), foreign=True)


def assembly_of(model: str) -> Shape:
    """With all of its solids."""
    shape = shape_of(model)
    return Shape(_import, shape.arguments[:1], shape.scale, foreign=True)


def surveyed(model: str) -> BoundarySurface:
    shape = shape_of(model)
    try:
        _ = boundary_surface(Shape(shape.draw, shape.arguments, foreign=True)).neighbours
    except WillNotMesh as error:
        raise BadInput(f"{error.explained(shape.scale)}.") from None
    except RuntimeError as error:
        raise BadInput(f"it cannot be read ({error}). Export it again.") from None
    return boundary_surface(shape)


def _unpacked(content: str) -> bytes:
    return zlib.decompress(base64.b64decode(content))


def _import(occ: Any, content: str) -> list[tuple[int, int]]:
    """Gives its solids. Loose surfaces and curves beside them are not imported."""
    data = _TESSELLATED_BODY.sub(b"=DIRECTION('',(0.,0.,1.));", _unpacked(content))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "part.step")).write_bytes(_HEADER + data)
        try:
            found = occ.importShapes(str(path))
        except Exception:
            raise BadInput("it is damaged, or holds no shape. Export it again.") from None
    if not (solids := [each for each in found if each[0] == 3]):
        only = ", only surfaces" if any(each[0] == 2 for each in found) else ""
        raise BadInput(f"it holds no solid{only}. Export the part as a closed solid.")
    return solids


def _import_one(occ: Any, content: str, number: int = 0) -> None:
    """`number` counts from 1."""
    solids = _import(occ, content)
    if len(solids) > 1 and not number:
        raise SeveralSolids(f"it holds {len(solids)} solids.")
    if others := [each for each in solids if each != solids[number - 1]]:
        occ.remove(others, recursive=True)
