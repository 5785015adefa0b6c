"""The values within a typed part's lists, such as a shaft's segments."""

import json
from collections.abc import Callable
from typing import Any

from notchproof.dimensions import Dimension
from notchproof.inputs.places import Places
from notchproof.inputs.yaml_file import parse_yaml
from notchproof.meshes.specimens.base.parameters import Parameter
from notchproof.meshes.specimens.drawing.entries import holds_word


def with_values_changed(
    name: str, parameter: Parameter, text: str, change: Callable[[str, Dimension], str]
) -> str:
    """The list's text, with what `change` gives for each value that measures something."""
    known = parameter.key_dimensions

    def changed(value: Any, dimension: Dimension) -> Any:
        if (
            isinstance(value, list)
            and value
            and len(value) == len(parameter.row)
            and not isinstance(value[0], list)
        ):
            return [*map(changed, value, parameter.row)]
        if isinstance(value, list):
            return [changed(each, dimension) for each in value]
        if isinstance(value, dict):
            measured = (k for k, each in value.items() if k in known and not holds_word(k, each))
            return value | {key: changed(value[key], known[key]) for key in measured}
        return value if (new := change(str(value), dimension)) == str(value) else new

    if not text.startswith("["):
        return text
    before = parse_yaml(text, Places(name))
    after = changed(before, parameter.dimension)
    return text if after == before else json.dumps(after, ensure_ascii=False)
