"""A fit's range: the choices that its study made, and the space near its samples."""

from collections.abc import Sequence

import numpy as np

from notchproof.dimensions import LENGTH, Dimension
from notchproof.errors import BadInput
from notchproof.inputs.expressions import CONSTANTS, EQUAL, Expression, expression, meant
from notchproof.meshes.geometry.curves import Array
from notchproof.studies.bounds import chained
from notchproof.studies.fits import region
from notchproof.studies.fits.exports import tidied
from notchproof.studies.fits.model import values_of
from notchproof.studies.study import Study


class Validity:
    def __init__(self, study: Study, dimension: Dimension) -> None:
        """`dimension` is that of the fitted quantity. Raises BadInput."""
        self.study, self.dimension = study, dimension
        self.cases, self.declared = [each.names for each in study.entries], study.kind.parameters()
        self.choices = self._choices()

    def conditions(self, value: str, bounds: Sequence[str]) -> list[str]:
        """For the formula `value`, whose own variables keep within `bounds`."""
        coordinates, unit = self._coordinates(value)
        set_by_study = self._set_from_variables(coordinates, unit)
        free = {text: values for text, values in coordinates.items() if text not in set_by_study}
        found = (*self.choices, *bounds, *region.conditions(free), *set_by_study.values())
        return [*dict.fromkeys(found)]

    def _choices(self) -> list[str]:
        """The fit says nothing of another choice, or of a parameter that the study left out."""
        conditions, unset = [], []
        for name, declared in self.declared.items():
            values = self.study.values_taken(name)
            is_users_name = declared.added and name in self.cases[0] and values == [None]
            if declared.kind == "drawing" or is_users_name:
                continue
            if len(values) > 1 and (None in values or declared.is_text):
                raise BadInput(
                    f"the cases differ in {name}. Make one study for each, and fit each."
                )
            if values == [None]:
                unset.append(repr(name))
            elif declared.is_text:
                conditions.append(f"{name} == {values[0]!r}")
        return conditions + [f"unset({', '.join(unset)})"] * bool(unset)

    def _coordinates(self, value: str) -> tuple[dict[str, Array], str]:
        """All the numbers that tell one case from another. Lengths count by their ratios to one
        of them, which is given too, if the formula scales with the part as its quantity does."""
        declared, variables = self.declared, self.study.entries[0].variables
        drawn = any(
            e.kind == "drawing" and (not e.row or k in self.cases[0]) for k, e in declared.items()
        )
        unused = set() if drawn else variables.keys() - {*declared, *expression(value).names}
        unused |= set() if drawn or self.dimension.stress else {"stress"}
        used = [name for name in self.cases[0] if name not in unused]
        numbers = [k for k in used if all(isinstance(each.get(k), float) for each in self.cases)]
        lengths = [k for k in numbers if k in declared and declared[k].dimension == LENGTH]
        # A length that stays the same leaves the other ratios as the study swept them.
        usable = (name for name in lengths if values_of(name, self.cases).all())
        unit = min(usable, key=lambda name: len(self.study.values_taken(name)) > 1, default="")
        if not unit or not self._scales(value, lengths):
            return {name: values_of(name, self.cases) for name in numbers}, ""

        def ratio(name: str) -> str:
            """To an earlier length that it keeps in proportion with, if there is one."""
            for other in lengths[: lengths.index(name)]:
                if values_of(other, self.cases).all():
                    ratios = values_of(f"{name} / {other}", self.cases)
                    if np.allclose(ratios, ratios[0], rtol=EQUAL / 4, atol=0):
                        return f"{name} / {other}"
            return f"{name} / {unit}"

        texts = (ratio(k) if k in lengths else k for k in numbers if k != unit)
        return {text: values_of(text, self.cases) for text in texts}, unit

    def _scales(self, value: str, lengths: list[str]) -> bool:
        try:
            larger = [
                expression(value)(names | {name: 4 * names[name] for name in lengths})
                for names in self.cases
            ]
        except BadInput:
            return False
        expected = 4.0**self.dimension.length * values_of(value, self.cases)
        return bool(np.allclose(larger, expected, rtol=1e-9, atol=0))

    def _set_from_variables(self, coordinates: dict[str, Array], unit: str) -> dict[str, str]:
        """For each coordinate that the study sets from variables which the formula reads, the
        study's own expression for it, as a condition."""
        variables = coordinates.keys() & self.study.entries[0].variables.keys()
        sizes = self.study.values_taken(unit) if unit else [1.0]
        found = {}
        for name, given in self.study.entry.set.items() if len(sizes) == 1 else ():
            text = name if name in coordinates else f"{name} / {unit}"
            own = meant(given)
            if text in coordinates.keys() - variables and isinstance(own, Expression):
                scaled = (
                    own.source if text == name or sizes == [1] else f"({own.source}) / {sizes[0]}"
                )
                if own.names - CONSTANTS.keys() <= variables and np.allclose(
                    values_of(scaled, self.cases), coordinates[text], rtol=1e-11, atol=0
                ):
                    found[text] = tidied(f"{text} == ({scaled})")
        return found


def in_words(conditions: Sequence[str]) -> str:
    """For a person. The patches of an irregular range are only mentioned."""

    def worded(condition: str) -> str:
        if condition.startswith("unset("):
            return "no other parameter set"
        if " or " in condition:
            return "near the samples, which leave gaps in that range"
        text = chained(condition)
        return text.replace("<=", "≤").replace(">=", "≥").replace("==", "=").replace("'", "")

    return "; ".join(map(worded, sorted(conditions, key=lambda each: each.startswith("unset("))))
