"""Each specimen's form, from its declaration."""

import itertools
import re
from typing import Any

from notchproof.dimensions import DEGREES, LENGTH, LOADS, MM_PER, MPA_PER, STRESS, Dimension
from notchproof.meshes.specimens import specimens
from notchproof.meshes.specimens.base.parameters import Parameter
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.interface.quantity import offered, quantities
from notchproof.wording import plain, symbol


def is_typed(kind: type[Specimen]) -> bool:
    """Whether numbers and choices describe it, and no file or drawing."""
    return not any(each.kind in ("text", "drawing") for each in kind.parameters().values())


def forms() -> dict[str, Any]:
    return {
        "specimens": [_form(kind) for kind in specimens().values() if is_typed(kind)],
        "units": {"length": [*MM_PER], "stress": [*MPA_PER]},
        # By the dimension, and then by the length and the stress, either of which may be unchosen.
        "labels": {
            dimension.name: {
                f"{length} {stress}": _label(dimension, length, stress)
                for length, stress in itertools.product(("", *MM_PER), ("", *MPA_PER))
            }
            for dimension in (LENGTH, STRESS, DEGREES, *LOADS)
        },
    }


def _label(dimension: Dimension, length: str, stress: str) -> str:
    if (dimension.length and not length) or (dimension.stress and not stress):
        return ""
    units = {"length": length, "stress": stress}
    return "°" if dimension == DEGREES else dimension.customary(units)[0]


def _form(kind: type[Specimen]) -> dict[str, Any]:
    return {
        "name": kind.name,
        "summary": kind.summary().replace("`", ""),
        "nominal": kind.nominal,
        "example": {name: plain(value) for name, value in kind.example.items()},
        "fields": [_field(kind, name, each) for name, each in kind.parameters().items()],
        "quantities": [
            {"name": name, "symbol": symbol(name), "meaning": quantities()[name].meaning}
            for name in offered(kind)
        ],
    }


def _field(kind: type[Specimen], name: str, parameter: Parameter) -> dict[str, Any]:
    has_default = not parameter.required and parameter.default is not None
    is_main = parameter.required or name in (*kind.example, kind.loaded_by, "load")
    return {
        "name": name,
        # Its label has its unit.
        "meaning": re.sub(r"`|, stress·length.$", "", parameter.meaning),
        "choices": parameter.choices,
        "default": plain(parameter.default) if has_default else "",
        "group": "main" if is_main else "more" if name in kind.own_parameters() else "material",
        "sweeps": parameter.kind != "layup",
        "dimension": parameter.dimension.name,
        # What it measures instead, once another field is filled.
        "dimension_with": {
            other: found.name
            for other in kind.parameters()
            if (found := kind.dimensions_with([other])[name]) != parameter.dimension
        },
    }
