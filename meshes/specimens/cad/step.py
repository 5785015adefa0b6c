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
from notchproof.meshes.geometry.cad_shape import Shape

_PACKED = re.compile(r"step:([\d.e+-]+):([\w+/=]+)")
# The file's own header holds its name and the hour at which it was saved.
_HEADER = (
    b"ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
    b"FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\n"
)


def packed(data: bytes, mm_per_unit: float) -> str:
    """`data` runs from the file's DATA section on."""
    return f"step:{mm_per_unit:.12g}:{base64.b64encode(zlib.compress(data)).decode()}"


def is_packed(value: object) -> bool:
    return isinstance(value, str) and bool(_PACKED.fullmatch(value))


@functools.lru_cache(maxsize=16)
def label_of(model: str) -> str:
    """Compression may differ from machine to machine, so this is of what the file holds."""
    _, unit, content = model.split(":")
    return "step-" + hashlib.sha256(unit.encode() + _unpacked(content)).hexdigest()[:16]


def shape_of(model: str, size: float = 1.0) -> Shape:
    """In the user's unit, over `size`."""
    _, unit, content = model.split(":")
    return Shape(_import, (content,), 1 / (float(unit) * size), foreign=True)


def surveyed(model: str) -> BoundarySurface:
    try:
        surface = boundary_surface(shape_of(model))
        _ = surface.neighbours
    except (BadInput, OSError):
        raise
    except Exception as error:  # gmsh raises nothing more specific
        raise BadInput(
            f"this part will not mesh ({error}). Look for slivers, gaps and tiny edges in it."
        ) from None
    return surface


def _unpacked(content: str) -> bytes:
    return zlib.decompress(base64.b64decode(content))


def _import(occ: Any, content: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "part.step")).write_bytes(_HEADER + _unpacked(content))
        try:
            found = [dimension for dimension, _ in occ.importShapes(str(path))]
        except Exception:
            raise BadInput("it is damaged, or holds no shape. Export it again.") from None
    if (count := found.count(3)) > 1:
        raise BadInput(f"it holds {count} solids. Export one, or fuse them into one.")
    if not count:
        only = ", only surfaces" if 2 in found else ""
        raise BadInput(f"it holds no solid{only}. Export the part as a closed solid.")
