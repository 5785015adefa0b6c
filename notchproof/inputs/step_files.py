"""Reads a STEP file, and the unit that it is in."""

import contextlib
import functools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from notchproof.dimensions import MM_PER
from notchproof.errors import BadInput
from notchproof.inputs import schema
from notchproof.inputs.named_files import with_files
from notchproof.inputs.places import Places
from notchproof.inputs.points import EarlyValues
from notchproof.inputs.step_entities import Entities, with_typed_measures
from notchproof.inputs.text import read_bytes
from notchproof.meshes.model.boundary_conditions import Vector
from notchproof.meshes.specimens.cad.assembly import assembly_at
from notchproof.meshes.specimens.cad.step import SeveralSolids, one_solid, packed, surveyed

LARGEST = 20 * 10**6


def with_models(config: schema.Config, name: str, places: Places, folder: Path) -> schema.Study:
    """After the study's own units are settled."""
    study = config.studies[name]
    length = units.length if (units := study.units or config.units) else None
    opened = functools.cache(read_model)

    def read(path: Path, given: dict[str, Any]) -> tuple[str, list[str]]:
        part_at = EarlyValues(given, study, length).point(given.get("part_at"), 3)
        if given.get("part_at") is not None and not part_at:
            raise BadInput("part_at takes the three numbers of a point in the part: [10, 5, 2].")
        model, own, unit, notes = opened(path, length, part_at)
        notes = [f"{path.name}: {each}" for each in notes]
        if own != unit:
            notes.append(f"{path.name} is in {own}. It was converted to {unit}, as `at` must be.")
            return model, notes
        places.readings.append(f"{path.name}: read in its own unit, {unit}.")
        if unit != "mm" and not length:
            notes.append(f"{path.name} is in {unit}, and so are the lengths here.")
        return model, notes

    return with_files(config, name, places, folder, "STEP", ("model", "part_at"), read)


class StepModel(NamedTuple):
    model: str
    own_unit: str
    unit: str  # that it is given in
    notes: list[str]  # on what was left out


@dataclass(frozen=True)
class StepFile:
    """As text alone. Its geometry is not built yet."""

    path: Path
    data: bytes
    mm_per_unit: float
    own_unit: str
    entities: Entities

    def whole(self, unit: str | None) -> str:
        """The model with all of its solids, in `unit` or else in its own."""
        return packed(self.data, MM_PER[unit] if unit else self.mm_per_unit)

    def part(self, unit: str | None, part_at: Vector | None) -> StepModel:
        with naming_file(self.path):
            model, notes = _part(self.whole(unit), part_at, self.entities.shells)
        if self.entities.has_tessellation:
            notes.append("Its tessellation is ignored, and its exact solid is read.")
        return StepModel(model, self.own_unit, unit or self.own_unit, notes)


def read_model(path: Path, unit: str | None, part_at: Vector | None = None) -> StepModel:
    """In `unit`, or else in its own. So is `part_at`."""
    return read_step(path).part(unit, part_at)


def read_step(path: Path) -> StepFile:
    content = read_bytes(path, "STEP file", LARGEST)
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        content = content.decode("utf-16", "replace").encode()
    with naming_file(path):
        start = re.search(rb"ENDSEC\s*;(?:\s|/\*.*?\*/)*(DATA\b)", content, re.S)
        if b"ISO-10303-21" not in content[:2000] or not start:
            raise BadInput("it is not a STEP file. Export the part as STEP, and uncompressed.")
        data = re.sub(rb"\r\n?", b"\n", content[start.start(1) :]).strip() + b"\n"
        (entities := Entities(data)).check_whole()
        if not (mm := entities.mm_per_unit()):  # only then, as the content is the case's id
            mm = Entities(data := with_typed_measures(data)).mm_per_unit()
        if not mm:
            raise BadInput("its unit of length cannot be read. Export it in millimetres.")
        own = next((k for k, v in MM_PER.items() if math.isclose(v, mm)), f"{mm:g} mm")
        if entities.is_only_tessellation:
            raise BadInput(
                "it holds only a tessellation, whose flat facets have no true radii. Export the "
                "part as exact geometry (B-rep)."
            )
    return StepFile(path, data, mm, own, entities)


@contextlib.contextmanager
def naming_file(path: Path) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None


def _part(model: str, part_at: Vector | None, shells: int) -> tuple[str, list[str]]:
    """The solid that is meant, and a note if there are others. The file describes `shells`."""
    if part_at is None:
        with contextlib.suppress(SeveralSolids):
            _check_shells(surveyed(model).shells, shells)
            return model, []
    assembly = assembly_at(model, part_at)
    _check_shells(assembly.shells, shells)
    number = assembly.chosen(part_at)
    surveyed(model := one_solid(model, number) if assembly.solids > 1 else model)
    others = (
        f"Of its {assembly.solids} solids, only the one at part_at is read. The others neither "
        "load it nor hold it."
    )
    return model, [others] * (assembly.solids > 1)


def _check_shells(found: int, described: int) -> None:
    if found < described:
        raise BadInput(
            f"it is damaged: it describes {described} closed surfaces, of solids and their "
            f"cavities, and only {found} could be read. Export it again."
        )
