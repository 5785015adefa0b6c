"""Each specimen's form, from its declaration and from those of the assessments."""

import itertools
import json
import re
from collections.abc import Callable, Collection
from typing import Any

from notchproof.calculator import uploads
from notchproof.calculator.entries import ROLES
from notchproof.calculator.page_wording import in_page_words
from notchproof.calculator.sections import Section, Setting, sections
from notchproof.dimensions import (
    DEGREES,
    INTENSITY,
    LENGTH,
    LOADS,
    MM_PER,
    MPA_PER,
    RATIO,
    STRESS,
    Dimension,
)
from notchproof.inputs.study_values import section_dimensions
from notchproof.meshes.specimens import specimens
from notchproof.meshes.specimens.base.parameters import Parameter
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.interface.quantity import offered, quantities
from notchproof.solvers.interface.solver import own_solvers, solvers
from notchproof.wording import plain, symbol

# These come from the file or from clicks on it. They have no field, and a file's name no word.
NOT_TYPED = ("boundary", "holes", "drawing", "model", "edges", "faces", "part_at")
MAIN_OF_A_FILE = ("thickness", "sharp_corners", "notches")
HINTS_OF_A_FILE = {
    "stress": {"default": "", "meaning": "the nominal stress, for Kₜ and Kf. It scales no load"},
    "thickness": {"meaning": "the forces act on all of it"},
    "notches": {"meaning": "which get a row of their own"},
}
LONGEST_TABLE = 20_000  # characters of a typed one, which the address must hold
START_OF_A_FILE = {"notches": "all"}


def is_typed(kind: type[Specimen]) -> bool:
    """Whether numbers, words and tables describe it, and no file."""
    return not kind.parameters().keys() & NOT_TYPED


def simplest_words(kind: type[Specimen]) -> dict[str, str]:
    example = kind.simplest_example().items()
    return {name: json.dumps(e) if isinstance(e, list) else plain(e) for name, e in example}


def typed_parameters(kind: type[Specimen]) -> dict[str, Parameter]:
    is_known = is_typed(kind)
    return {k: each for k, each in kind.parameters().items() if is_known or k not in NOT_TYPED}


def dimensions_in_form(kind: type[Specimen], given: Collection[str]) -> dict[str, Dimension]:
    """Of the parameters and of the sections' settings, in a case that sets the `given` ones."""
    parameters = kind.dimensions_with(given)
    groups = section_dimensions(parameters[kind.loaded_by]).items()
    return parameters | {f"{g}.{key}": each for g, keys in groups for key, each in keys.items()}


def forms() -> dict[str, Any]:
    return {
        "specimens": [_typed_form(kind) for kind in specimens().values() if is_typed(kind)],
        "files": [*map(_file_form, uploads.FORMATS)],
        "further_solvers": [name for name in solvers() if name not in own_solvers()],
        "largest_file": uploads.LARGEST,
        "units": {"length": [*MM_PER], "stress": [*MPA_PER]},
        # By the dimension, and then by the length and the stress, either of which may be unchosen.
        "labels": {
            dimension.name: {
                f"{length} {stress}": _label(dimension, length, stress)
                for length, stress in itertools.product(("", *MM_PER), ("", *MPA_PER))
            }
            for dimension in (LENGTH, STRESS, INTENSITY, DEGREES, *LOADS)
        },
    }


def _label(dimension: Dimension, length: str, stress: str) -> str:
    if (dimension.length and not length) or (dimension.stress and not stress):
        return ""
    units = {"length": length, "stress": stress}
    return "°" if dimension == DEGREES else dimension.customary(units)[0]


def _typed_form(kind: type[Specimen]) -> dict[str, Any]:
    example = simplest_words(kind)
    loads = (kind.loaded_by, "load", *itertools.chain(*kind.loads_of.values()))
    return _form(kind, {*example, *loads}) | {"example": example}


def _file_form(format: uploads.Format) -> dict[str, Any]:
    form = _form(specimens()[format.specimen], MAIN_OF_A_FILE)
    return form | {
        "fields": [each | HINTS_OF_A_FILE.get(each["name"], {}) for each in form["fields"]],
        "example": START_OF_A_FILE,
        "format": format.name,
        "endings": format.endings,
        "entries": format.entries,
        "entry": format.entry,
        "roles": [each.declared() for each in ROLES[format.entries]],
    }


def _form(kind: type[Specimen], main: Collection[str]) -> dict[str, Any]:
    dimensions = _dimensions(kind)

    def group(name: str) -> str:
        is_own = name in kind.own_parameters() or name == kind.loaded_by
        return "main" if name in main else "more" if is_own else "material"

    return {
        "name": kind.name,
        "summary": kind.summary().replace("`", ""),
        "nominal": kind.nominal.replace("`", ""),
        "loaded_by": kind.loaded_by,
        "loads_of": kind.loads_of,
        "fields": [
            _field(name, each) | dimensions(name) | {"group": group(name)}
            for name, each in typed_parameters(kind).items()
            if not each.columns
        ],
        "tables": [_table(name, each) for name, each in kind.parameters().items() if each.columns],
        "sections": [
            _section(each, dimensions) for each in sections().values() if each.takes(kind)
        ],
        "quantities": [
            {"name": name, "symbol": symbol(name), "meaning": quantities()[name].meaning}
            for name in offered(kind)
        ],
    }


def _dimensions(kind: type[Specimen]) -> Callable[[str], dict[str, Any]]:
    """Gives what a field measures, and what it measures instead once another field is filled."""
    usual = dimensions_in_form(kind, ())
    with_other = {other: dimensions_in_form(kind, [other]) for other in kind.parameters()}

    def of_field(name: str) -> dict[str, Any]:
        own = usual.get(name, RATIO)
        instead = {other: each.get(name, RATIO) for other, each in with_other.items()}
        return {
            "dimension": own.name,
            "dimension_with": {other: each.name for other, each in instead.items() if each != own},
        }

    return of_field


def _field(name: str, parameter: Parameter) -> dict[str, Any]:
    has_default = not parameter.required and parameter.default is not None
    is_choice = parameter.kind == "choice"
    words = f"{', '.join(parameter.choices)}, " * bool(
        parameter.choices and parameter.kind == "length"
    )
    return {
        "name": name,
        # Its label has its unit.
        "meaning": words + re.sub(r"`|, stress·length.$", "", parameter.meaning),
        "choices" if is_choice else "suggestions": parameter.choices,
        "default": plain(parameter.default) if has_default else "",
        "sweeps": parameter.kind not in ("layup", "drawing"),
        "longest": LONGEST_TABLE if parameter.row else None,
    }


def _table(name: str, parameter: Parameter) -> dict[str, Any]:
    columns = [
        {
            "path": each.path,
            "label": each.label or " ".join(map(str, each.path)),
            "dimension": each.dimension and each.dimension.name,
            "choices": each.choices,
        }
        for each in parameter.columns
    ]
    meaning = parameter.meaning.replace("`", "")
    return {"name": name, "noun": name.removesuffix("s"), "meaning": meaning, "columns": columns}


def _section(section: Section, dimensions: Callable[[str], dict[str, Any]]) -> dict[str, Any]:
    def field(setting: Setting) -> dict[str, Any]:
        name = f"{section.key}.{setting.name}"
        # A choice with no default starts blank, so that it does not switch its section on.
        blank = ("",) if setting.choices and not setting.default else ()
        return dimensions(name) | {
            "name": name,
            "label": setting.name.replace("_", " "),
            "meaning": in_page_words(setting.meaning),
            "choices": (*blank, *setting.choices),
            "default": "needed" if setting.required and not blank else setting.default,
            "longest": LONGEST_TABLE if setting.is_list else None,
        }

    fields = [*map(field, section.settings.values())]
    return {"key": section.key, "title": section.title, "about": section.meaning, "fields": fields}
