"""Turns a user's table into rows of parameters, labels and values from elsewhere."""

from collections.abc import Collection, Mapping
from pathlib import Path

from notchproof.dimensions import LENGTH
from notchproof.errors import unknown
from notchproof.inputs.columns import UserTable
from notchproof.inputs.headers import Choices, Field, listed, usual
from notchproof.inputs.sheets import Sheet
from notchproof.inputs.unit_words import without_qualifiers
from notchproof.meshes.specimens.base.parameters import Parameter
from notchproof.solvers.interface.quantity import quantities

MOST_CASES = 200_000

_LABELS = usual(
    "part, part no, part number, part name, label, ID, designation, item, no, nr, specimen, "
    "specimen ID, case, load case, shaft, drawing, drawing no"
)


def read_case_table(
    source: Path | Sheet,
    parameters: Mapping[str, Parameter],
    used: Collection[str],
    choices: Choices,
) -> UserTable:
    """`used` are the other names that a column may have."""
    fields = {name: Field(name, each.also, text=each.is_text) for name, each in parameters.items()}
    fields["name"] = Field("name", _LABELS, text=True)
    for name in used:
        quantity = quantities().get(name)
        fields.setdefault(name, Field(name, quantity.also) if quantity else Field(name, own=True))
    table = UserTable(
        source, "case table", [*fields.values()], choices, MOST_CASES, "`columns: {{{}: HEADER}}`"
    )
    # A column that is passed over without a word could be a misspelt parameter.
    if strange := [table.sheet.columns[place] for place in table.strange]:
        more = f" Nor do we know {listed(strange[1:])}." * (len(strange) > 1)
        words = {word for each in parameters.values() for word in each.choices} - {*parameters}
        names = [name for name in fields if name not in words]
        message = (
            f"{unknown('column', strange[0].name, names)}{more} Say what a column is, with "
            "`columns: {NAME: HEADER}`, or pass over it with `ignore_columns:`."
        )
        raise table.sheet.error(table.sheet.header_row, strange[0], message)
    table.read("cases")
    lengths = [
        name for name in table.placed if name in parameters and parameters[name].dimension == LENGTH
    ]
    for name in lengths:
        units = {table.placed[each][1].unit.lower() for each in lengths} - {""}
        if (text := without_qualifiers(table.unknown_unit(name))) and len(units) > 1:
            raise table.error(
                None, name, f"{text!r:.40} is no unit that we know. Use one such as mm or in."
            )
    return table
