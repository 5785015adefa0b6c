"""Reads YAML 1.2 into plain data, keeping each entry's line and refusing what would be lost."""

import re
import warnings
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, ScalarNode

from notchproof.inputs.places import Path, Placed, Places

MOST_BYTES = 10**6
DEEPEST = 30
_LAYUP = re.compile(
    r"""(?<!["'])\[[-+−±∓\d(][^][\n"'a-z]{0,300}\](?:[_\d₀-₉]*[sSTₛ]|[_\d₀-₉]+)(?!\w)"""
)
_TAG = "tag:yaml.org,2002:"


def parse_yaml(text: str, places: Places) -> Any:
    yaml = YAML(typ="safe", pure=True)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            root = _composed(yaml, text.replace("\xa0", " "))
        if root is None:
            return None
        if _size(root, {}, 0, places) > MOST_BYTES:
            raise places.error(
                (), "with its aliases expanded, the config exceeds the limit of 1 MB."
            )
        return _plain(root, (), places, yaml.constructor)
    except MarkedYAMLError as error:
        mark = error.problem_mark
        cause = " ".join(filter(None, (error.context, error.problem)))
        advice = "Check the indentation, brackets and quotes here and just above."
        if "\\t" in cause:
            advice = "Indent with spaces, not tabs."
        where = f"{places.file}, line {mark.line + 1}, column {mark.column + 1}"
        raise Placed(f"{where}: not valid YAML: {cause}. {advice}") from None
    except YAMLError as error:
        raise places.error((), f"not valid YAML: {str(error).splitlines()[0]}.") from None
    except RecursionError:
        raise places.error((), f"entries nest past the limit of {DEEPEST} levels.") from None


def _composed(yaml: YAML, text: str) -> Any:
    """A layup such as [0/90]s is no YAML without quotes, but that is how everybody types it."""
    try:
        return yaml.compose(text)
    except MarkedYAMLError:
        if (quoted := _LAYUP.sub(r'"\g<0>"', text)) == text:
            raise
    return YAML(typ="safe", pure=True).compose(quoted)


def _size(node: Any, known: dict[int, int], depth: int, places: Places) -> int:
    """About the bytes that the node would take if its aliases were written out."""
    if depth > DEEPEST:
        raise RecursionError
    if id(node) not in known:
        if isinstance(node, ScalarNode):
            known[id(node)] = len(node.value) + 1
        else:
            pairs = isinstance(node, MappingNode)
            children = [each for pair in node.value for each in pair] if pairs else node.value
            known[id(node)] = 1 + sum(_size(each, known, depth + 1, places) for each in children)
    return known[id(node)]


def _plain(node: Any, path: Path, places: Places, constructor: Any) -> Any:
    places.lines.setdefault(path, node.start_mark.line + 1)
    kind = str(node.tag).removeprefix(_TAG)
    if kind in ("int", "float", "bool", "null") and isinstance(node, ScalarNode):
        if path[-1:] in (("name",), ("about",)) and kind != "null":
            return node.value  # a label such as 007 or 1.10 stays as typed
        try:
            return constructor.construct_object(node)
        except (ValueError, KeyError, IndexError):
            raise places.error(path, f"cannot read {node.value[:40]!r} as a number.") from None
    if kind not in ("str", "timestamp", "value", "merge", "seq", "map"):
        raise places.error(path, f"the tag {node.tag} means nothing here. Put the text in quotes.")
    if isinstance(node, ScalarNode):
        return node.value
    if not isinstance(node, MappingNode):
        return [_plain(each, (*path, i), places, constructor) for i, each in enumerate(node.value)]

    own: dict[str, Any] = {}
    marks: dict[str, Any] = {}
    merged: dict[str, Any] = {}
    for key, value in sorted(node.value, key=lambda pair: pair[0].value == "<<"):
        if not isinstance(key, ScalarNode):
            raise places.error(path, "a key must be a plain name.")
        name, mark = key.value, key.start_mark
        if name in marks:
            raise Placed(
                f"{places.file}, line {mark.line + 1}, column {mark.column + 1}: {name!r} is given "
                f"twice, here and on line {marks[name].line + 1}. Keep one."
            )
        marks[name] = mark
        if name != "<<":
            places.lines.setdefault((*path, name), mark.line + 1)
            own[name] = _plain(value, (*path, name), places, constructor)
            continue
        for source in [value] if isinstance(value, MappingNode | ScalarNode) else value.value:
            if not isinstance(source, MappingNode):
                raise places.error(path, "<< takes a mapping, or a list of them.")
            merged = _plain(source, path, places, constructor) | merged
    return merged | own
