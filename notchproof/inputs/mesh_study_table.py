"""Reads a mesh study: one value for each of another program's meshes."""

from dataclasses import dataclass
from pathlib import Path

from notchproof.dimensions import LENGTH
from notchproof.errors import BadInput
from notchproof.inputs.columns import AtLeast, UserTable
from notchproof.inputs.headers import Choices, Field, usual
from notchproof.inputs.unit_system import in_one_system
from notchproof.inputs.units import Measured
from notchproof.mesh_studies.convergence import MOST_MESHES, convergence
from notchproof.mesh_studies.record import Convergence

_SIZE = usual(
    "h, element size, mesh size, grid size, cell size, edge length, element length, seed size, "
    "local size, Elementgröße, Netzgröße"
)
_ELEMENTS = usual(
    "N, cells, element count, number of elements, no of elements, number of cells, cell count, "
    "mesh elements, total elements, Elemente"
)
_VALUE = usual(
    "φ, phi, result, kt, SCF, S, σ, sigma, stress, peak stress, max stress, maximum stress, Mises, "
    "von Mises, von Mises stress, max von Mises, max von Mises stress, equivalent stress, S1, σ1, "
    "max principal, max principal stress, maximum principal stress, Spannung"
)
_FIELDS = (
    Field("size", _SIZE),
    Field("elements", _ELEMENTS, whole=True),
    Field("value", _VALUE, required=True, own=True),
)


@dataclass(frozen=True)
class MeshStudyTable:
    meshes: list[float]  # their sizes, or with dimensions their numbers of elements
    values: list[float]
    study: Convergence
    size_unit: str
    unit: str
    reading: str
    notes: tuple[str, ...]


def read_mesh_study(path: Path, choices: Choices, dimensions: int | None) -> MeshStudyTable:
    table = UserTable(path, "mesh study", _FIELDS, choices, MOST_MESHES)
    table.check_whole()
    by = _measure_of_meshes(table, dimensions)
    # A column that is not used may hold anything, and is said to be passed over.
    table.placed = {name: each for name, each in table.placed.items() if name in (by, "value")}
    table.read("meshes")
    for number, row in table.rows:
        if by not in row or isinstance(row[by], AtLeast):
            raise table.error(
                number, by, "the cell has no plain number. Fill it, or take out the row."
            )
    meshes, size_unit, size_notes = _in_one_unit(table, by)
    values, unit, value_notes = _in_one_unit(table, "value")
    try:
        study = convergence(meshes, values, dimensions=dimensions)
    except BadInput as error:
        if not error.inside:
            raise BadInput(f"{table.name}: {error}") from None
        column = "value" if error.key == "values" else by
        raise table.error(table.rows[int(error.inside[0])][0], column, error) from None
    notes = (*table.notes, *size_notes, *value_notes)
    return MeshStudyTable(meshes, values, study, size_unit, unit, table.reading, notes)


def _measure_of_meshes(table: UserTable, dimensions: int | None) -> str:
    """The column that tells how fine each is."""
    if (by := "elements" if dimensions else "size") in table.placed:
        return by
    how = table.headers.asking(by, table.sheet.columns)
    if "elements" in table.placed:
        message = (
            "a number of elements gives a size only with the model's dimensions. Add "
            "--dimensions 2 or 3, or `dimensions` in a config."
        )
        raise table.error(None, "elements", message)
    if "size" in table.placed:
        raise table.error(None, "size", f"dimensions is only for the column elements. {how}")
    raise table.error(None, None, f"the column {by} is missing. {how}")


def _in_one_unit(table: UserTable, name: str) -> tuple[list[float], str, list[str]]:
    """Also gives that unit, and notes on what was converted."""
    cells = [row[name] for _, row in table.rows]
    if not (units := [each.unit for each in cells if isinstance(each, Measured)]):
        return cells, "", []
    if name != "size" and len(units) == len(cells) and len({*map(str, units)}) == 1:
        return [each.value for each in cells], str(units[0]), []
    dimension = LENGTH if name == "size" else units[0].dimension
    try:
        found, system = in_one_system({name: (dimension, cells)})
    except BadInput as error:
        raise table.error(None, name, error) from None
    return found[name], dimension.label(system.units), system.notes
