"""Works out a study's parameter or variable, which is a word, a drawing or an expression."""

from collections.abc import Set
from typing import Any

from notchproof.compare.assessment import Assessment, assessments
from notchproof.errors import BadInput
from notchproof.inputs.expressions import expression, finite, parsed
from notchproof.inputs.places import Placed
from notchproof.meshes.specimens.base.parameters import Parameter
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.meshes.specimens.drawing.entries import holds_word
from notchproof.studies.sweeps import Scope


def worked_out(
    kind: type[Specimen],
    own_names: Set[str],
    name: str,
    value: Any,
    scope: Scope,
    is_parameter: bool,
) -> Any:
    """`own_names` are the user's variables that are named like a parameter."""
    declared = kind.parameters().get(name) if is_parameter else None
    if value is None:
        raise BadInput(f"{name} has no value. Give one, or take it out.")
    if declared and declared.kind == "drawing":
        return _drawn(value, scope)
    if declared and declared.kind in ("layup", "text"):
        is_name = isinstance(value, str) and value in scope
        named = is_name and (value != name or name in own_names)
        return declared.checked(name, scope[value] if named else value)
    if not declared and isinstance(value, str) and value.startswith("["):
        return value  # a layup
    if isinstance(value, list | dict):
        raise BadInput(f"{name} takes one value here. For several, put it under `sweep:`.")
    if declared and (declared.kind == "choice" or _is_word(declared, value, scope)):
        # `plane: stress` is a word, though stress is a name too. `plane: plane` is the user's.
        own = {name} & set(own_names)
        names = set(scope) - {name, *declared.choices * declared.added} | own
        computed = isinstance(value, str) and (" if " in value or value in names)
        return declared.checked(name, scope.evaluate(parsed(value)) if computed else value)
    words = {word.lower() for each in kind.parameters().values() for word in each.words}
    words |= {word for each in assessments().values() for word in each.words}
    if not declared and isinstance(value, str) and value.lower() in words - set(scope):
        return value.lower()
    result = scope.evaluate(parsed(value))
    if declared:
        return declared.checked(name, result)
    return result if isinstance(result, str) else finite(result)


def settings_worked_out(assessment: Assessment, scope: Scope) -> tuple[dict[str, Any], set[str]]:
    """Those that hold expressions, with their values. Also gives the names that they read."""
    read: set[str] = set()

    def evaluate(key: str, text: str) -> Any:
        try:
            read.update((found := expression(text)).names)
            value = scope.evaluate(found)
            return value if isinstance(value, str) else finite(value)
        except Placed:
            raise
        except BadInput as error:
            raise BadInput(str(error), assessment.key, key) from None

    return assessment.worked_out(assessment.settings, evaluate), read


def _is_word(declared: Parameter, value: Any, scope: Scope) -> bool:
    """Whether a length that has choices is given one, or a misspelt one."""
    is_unknown = isinstance(value, str) and value.isidentifier() and value not in scope
    return bool(declared.choices) and (is_unknown or bool(declared.word_in(value)))


def _word(key: str, value: Any, scope: Scope) -> Any:
    """A variable may hold an undercut's designation, so that a study can sweep it."""
    return (
        scope[value] if key == "undercut" and isinstance(value, str) and value in scope else value
    )


def _drawn(value: Any, scope: Scope) -> Any:
    """A drawing with its expressions worked out. Its words stay as they are."""
    if isinstance(value, dict):
        return {
            key: _word(key, each, scope) if holds_word(key, each) else _drawn(each, scope)
            for key, each in value.items()
        }
    if isinstance(value, list):
        return [_drawn(each, scope) for each in value]
    return scope.evaluate(parsed(value))
