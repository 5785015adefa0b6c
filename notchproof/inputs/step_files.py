"""Reads a STEP file, and the unit that it is in."""

import functools
import math
import re
from pathlib import Path

from notchproof.dimensions import MM_PER
from notchproof.errors import BadInput
from notchproof.inputs import schema
from notchproof.inputs.named_files import with_files
from notchproof.inputs.places import Places
from notchproof.inputs.step_entities import Entities, with_typed_measures
from notchproof.inputs.text import read_bytes
from notchproof.meshes.specimens.cad.step import packed, surveyed

LARGEST = 20 * 10**6


def with_models(config: schema.Config, name: str, places: Places, folder: Path) -> schema.Study:
    """After the study's own units are settled."""
    units = config.studies[name].units or config.units

    @functools.cache
    def read(path: Path) -> tuple[str, list[str]]:
        model, own, unit = read_model(path, units.length if units else None)
        if own == unit:
            places.readings.append(f"{path.name}: read in its own unit, {unit}.")
            return model, [f"{path.name} is in {unit}, and so are the lengths here."] * (
                unit != "mm" and not (units and units.length)
            )
        return model, [f"{path.name} is in {own}. It was converted to {unit}, as `at` must be."]

    return with_files(config, name, places, folder, "STEP", ("model",), lambda path, _: read(path))


def read_model(path: Path, unit: str | None) -> tuple[str, str, str]:
    """The model, its own unit, and the one that it is given in: `unit`, or else its own."""
    content = read_bytes(path, "STEP file", LARGEST)
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        content = content.decode("utf-16", "replace").encode()
    try:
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
        surface = surveyed(model := packed(data, MM_PER[unit] if unit else mm))
        if surface.shells < entities.shells:
            raise BadInput(
                f"it is damaged: it describes {entities.shells} closed surfaces, of solids and "
                f"their cavities, and only {surface.shells} could be read. Export it again."
            )
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None
    return model, own, unit or own
