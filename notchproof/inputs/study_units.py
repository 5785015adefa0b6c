"""Puts all of a study's values into one system of units, so that the rest sees plain numbers."""

from typing import Any

from notchproof.compare.assessment import assessments
from notchproof.dimensions import FORCE, LINE_FORCE, MM_PER, MPA_PER
from notchproof.errors import BadInput
from notchproof.inputs import schema
from notchproof.inputs.expressions import Expression, meant
from notchproof.inputs.own_values import OwnValues
from notchproof.inputs.places import Places
from notchproof.inputs.schema_types import Units
from notchproof.inputs.study_values import Slot, StudyValues
from notchproof.inputs.unit_system import UnitSystem
from notchproof.inputs.units import Measured, measured
from notchproof.inputs.used_names import form_and_candidates, formula_expressions


def converted(config: schema.Config, name: str, places: Places) -> schema.Study:
    """The study without units on its values. `places` gets its units, and notes on them."""
    study, root = config.studies[name], ("studies", name)
    stated = study.units or config.units
    system = UnitSystem(stated.model_dump(exclude_none=True) if stated else {})
    readers = [*formula_expressions(config, name), *form_and_candidates(config, name)]
    values, own = StudyValues(config, name), OwnValues(readers)

    def meet(slot: Slot, value: Any) -> Any:
        try:
            value = measured(value)
        except BadInput as error:
            raise BadInput(str(error), slot.name, *slot.path) from None
        read = meant(value)
        own.add(slot, read, not isinstance(study.variables.get(slot.name), list | dict))
        if slot.dimension and isinstance(read, Measured | float):
            _check_whole_force(slot, read)
            system.meet(slot.name, read, slot.dimension, slot.path)
        return value

    def convert(slot: Slot, value: Any) -> Any:
        if not isinstance(value, Measured):
            return own.text_of(value) if isinstance(meant(value), Expression) else value
        if slot.dimension is None and slot.name in own.staying:
            return value.value
        return system.plain(slot.name, value, slot.dimension or own.dimension(slot.name))

    try:
        typed = values.rebuilt(study, meet)
        own.join(system)
        if system.has_units or own.units:
            system.settle()
        own.decide(system)
    except BadInput as error:
        raise places.error((*root, *error.inside), error) from None
    study = values.rebuilt(typed, convert) if system.has_units or own.units else typed
    notes, key = [*system.notes, *own.notes], ".".join(root)
    assessed = [(kind, given) for k, kind in assessments().items() if (given := getattr(typed, k))]
    if stated and stated.length and stated.stress:
        notes += (
            note for kind, each in assessed for note in kind.unit_notes(each, stated.model_dump())
        )
    if notes:
        places.notes[key] = (*places.notes.get(key, ()), *notes)
    if not (system.has_units or system.units):
        return study
    places.units[key] = units = system.units
    if stated or assessed:  # a constant such as Paris's C is in units that the user must state
        return study
    known = {k: v for k, v in units.items() if v in MM_PER | MPA_PER}
    return study.model_copy(update={"units": Units(**known)})


def _check_whole_force(slot: Slot, value: Measured | float) -> None:
    if not isinstance(value, Measured):
        return
    if (slot.dimension, value.unit.dimension) == (LINE_FORCE, FORCE):
        raise BadInput(
            f"{slot.name} is a force per thickness, but {value.unit} is the unit of a force. For "
            "the whole force, give `thickness` too.",
            slot.name,
            *slot.path,
        )
