"""Reads a point that is needed before a study's cases are worked out, as `part_at` is."""

import contextlib
from typing import Any

from notchproof.dimensions import MM_PER
from notchproof.errors import BadInput
from notchproof.inputs import schema
from notchproof.inputs.expressions import finite, parsed
from notchproof.inputs.units import Measured, measured


class EarlyValues:
    """An expression may use the study's fixed numbers and a case's own."""

    def __init__(self, given: dict[str, Any], study: schema.Study, unit: str | None) -> None:
        known = study.variables | given
        self.names = {name: each for name, each in known.items() if isinstance(each, int | float)}
        self.unit = unit

    def number(self, value: Any) -> float:
        if isinstance(value := measured(value), Measured):
            return float(value.value * (value.unit.size / MM_PER[self.unit] if self.unit else 1))
        return finite(found(self.names) if callable(found := parsed(value)) else found)

    def point(self, value: Any, dimension: int) -> Any:
        """A tuple, or None if it is no such point."""
        with contextlib.suppress(BadInput):
            if isinstance(value, list) and len(value) == dimension:
                return tuple(map(self.number, value))
        return None
