"""All that a DXF file draws, out of its blocks: the curves, and what is left out and why."""

import itertools
import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from notchproof.errors import BadInput, unknown
from notchproof.inputs.dxf.geometry import CURVES, curves_of
from notchproof.inputs.dxf.roles import Rank, Role, role_by_layer, role_by_style
from notchproof.inputs.text import read_bytes
from notchproof.meshes.geometry.curves import Array, Curve

MOST_BYTES, MOST_ENTITIES, DEEPEST = 50 * 10**6, 100_000, 16
# These only say something about the part, so passing them over needs no word.
_LETTERING = {"TEXT", "MTEXT", "ATTDEF", "ATTRIB", "DIMENSION", "ARC_DIMENSION", "TOLERANCE"}
_LETTERING |= {"LARGE_RADIAL_DIMENSION", "LEADER", "MLEADER", "MULTILEADER", "ACAD_TABLE"}
_LETTERING |= {"POINT", "VIEWPORT"}
_NAMES = {"LWPOLYLINE": "polyline", "INSERT": "block", "HATCH": "hatch pattern"}


@dataclass(frozen=True)
class Stroke:
    curve: Curve
    layer: str

    @property
    def ends(self) -> Array:
        return self.curve.at([0.0, 1.0])


@dataclass(frozen=True)
class Item:
    """One entity. It has no strokes if it is surely not the part's."""

    kind: str
    role: Role
    strokes: tuple[Stroke, ...] = ()


@dataclass(frozen=True)
class Contents:
    items: list[Item]
    unit: str  # that the file names, if any
    notes: list[str]
    layers: list[str]  # that have a curve


@dataclass(frozen=True)
class _Placed:
    """An entity, with what it has from the blocks that it lies in."""

    entity: Any
    matrix: Any
    layer: str = "0"
    style: str = "CONTINUOUS"
    hidden: str = ""  # why it cannot be seen, whatever its own layer


def read_contents(path: Path, layer: str | None) -> Contents:
    import ezdxf
    from ezdxf.math import Matrix44

    document, notes = _document(path)
    try:
        found = _flattened(document, document.modelspace(), _Placed(None, Matrix44()), 0)
        entities = [*itertools.islice(found, MOST_ENTITIES + 1)]
        if len(entities) > MOST_ENTITIES:
            raise _too_many()
        drawn = (each for each in entities if each.entity.dxftype() in CURVES)
        layers = [*dict.fromkeys(_decoded(each.layer) for each in drawn)]
        if layer is not None and _decoded(layer).casefold() not in map(str.casefold, layers):
            raise unknown("layer", layer, layers or ["(none has a curve)"])
        items, pieces = [], 0
        for each in entities:
            notes += _block_notes(each)
            if item := _item(document, each, layer):
                items.append(item)
                if (pieces := pieces + len(item.strokes)) > MOST_ENTITIES:
                    raise _too_many()
    except BadInput:
        raise
    except (ezdxf.DXFError, ArithmeticError, LookupError, ValueError) as error:
        raise BadInput(
            f"it is damaged ({error!s:.80}). Save it again from your CAD program."
        ) from None
    unit = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}.get(document.units, "")
    return Contents(items, unit, [*dict.fromkeys(notes)], layers)


def _too_many() -> BadInput:
    return BadInput(f"it has more than the limit of {MOST_ENTITIES:,} entities.")


def _document(path: Path) -> tuple[Any, list[str]]:
    """With a note if it had to be repaired."""
    import ezdxf
    from ezdxf import recover

    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    if read_bytes(path, "drawing", MOST_BYTES).startswith(b"AC10"):
        raise BadInput("this is a DWG file. Save it as DXF.")
    repaired = "It is damaged, and was repaired as it was read. Check that nothing is missing."
    for read, notes in ((ezdxf.readfile, []), (lambda name: recover.readfile(name)[0], [repaired])):
        try:
            return read(path), notes
        except Exception:  # ezdxf passes on whatever its parsers raise
            continue
    raise BadInput("this is not a DXF file that can be read. Save it again as DXF.")


def _flattened(
    document: Any, entities: Iterable[Any], outer: _Placed, depth: int
) -> Iterator[_Placed]:
    """In a block, layer 0 and the line type BYBLOCK stand for those that it is placed with."""
    if depth > DEEPEST:
        raise BadInput(f"its blocks nest past the limit of {DEEPEST} levels.")
    for entity in entities:
        layer = getattr(entity.dxf, "layer", "0")
        layer = outer.layer if layer == "0" else layer
        style = getattr(entity.dxf, "linetype", "BYLAYER")
        table = document.layers.get(layer) if layer in document.layers else None
        if style.upper() == "BYBLOCK" and depth:
            style = outer.style
        elif style.upper() in ("BYLAYER", "BYBLOCK"):
            style = table.dxf.linetype if table else "CONTINUOUS"
        hidden = outer.hidden or "marked invisible" * bool(getattr(entity.dxf, "invisible", 0))
        yield (own := _Placed(entity, outer.matrix, layer, style, hidden))
        if entity.dxftype() != "INSERT":
            continue
        if (block := entity.block()) is None:
            raise LookupError(f"the block {entity.dxf.name} is missing")
        if table and table.is_frozen():  # that hides all of a block, and being off does not
            own = replace(own, hidden=hidden or f"in a block on the frozen layer {_decoded(layer)}")
        for placed in entity.multi_insert() if entity.mcount > 1 else [entity]:
            inner = replace(own, entity=placed, matrix=placed.matrix44() * outer.matrix)
            yield from [inner] * (placed is not entity)  # so that it counts toward the limit
            yield from _flattened(document, block, inner, depth + 1)


def _block_notes(placed: _Placed) -> list[str]:
    entity = placed.entity
    if entity.dxftype() != "INSERT" or placed.hidden:
        return []
    name = _decoded(entity.dxf.name)
    if entity.block().block.is_xref:
        return [f"Left out: the block {name}, which is in another file. Bind it to this one."]
    if entity.has_extension_dict and "ACAD_FILTER" in entity.get_extension_dict():
        return [f"The block {name} is shown clipped, but all of it is read."]
    return []


def _item(document: Any, placed: _Placed, chosen: str | None) -> Item | None:
    entity, role = placed.entity, _role(document, placed, chosen)
    if (kind := entity.dxftype()) in (*_LETTERING, "INSERT"):
        return None
    name = _NAMES.get(kind, kind.lower())
    if kind == "REGION" and role.rank <= Rank.LIKELY:
        raise BadInput(
            f"it has a REGION on the layer {_decoded(placed.layer)}, which may be a hole, and "
            "which we cannot read. Explode it into curves, or turn its layer off."
        )
    is_mesh = kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)
    if role.rank < Rank.ASIDE and (kind not in CURVES or is_mesh):
        role = Role(Rank.ASIDE, "that we do not read")
    if role.rank == Rank.ASIDE:
        return Item(name, role)
    try:
        curves = [*itertools.islice(curves_of(entity, placed.matrix), MOST_ENTITIES + 1)]
    except BadInput:
        if role.rank == Rank.PART:
            raise
        return Item(name, Role(Rank.ASIDE, role.why))
    strokes = tuple(Stroke(curve, _decoded(placed.layer)) for curve in curves)
    return Item(name, role, strokes) if strokes else Item(name, Role(Rank.ASIDE, "of no length"))


def _role(document: Any, placed: _Placed, chosen: str | None) -> Role:
    name, styles = _decoded(placed.layer), document.linetypes
    is_chosen = chosen is not None and name.casefold() == _decoded(chosen).casefold()
    if placed.hidden and not (is_chosen and placed.hidden.endswith(f" {name}")):
        return Role(Rank.ASIDE, placed.hidden)
    if chosen is not None and not is_chosen:
        return Role(Rank.ASIDE, f"on other layers than {chosen}")
    table = document.layers.get(placed.layer) if placed.layer in document.layers else None
    if not is_chosen and table and (table.is_off() or table.is_frozen()):
        return Role(Rank.ASIDE, f"on the layer {name}, which is off")
    pattern = styles.get(placed.style) if placed.style in styles else None
    by_style = role_by_style(_decoded(placed.style), pattern)
    return by_style if is_chosen else max(by_style, role_by_layer(name), key=lambda each: each.rank)


def _decoded(name: str) -> str:
    """A letter that the file's code page lacks is stored as an escape."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

    return str(decode_mif_to_unicode(decode_dxf_unicode(name))) if "\\" in name else name
