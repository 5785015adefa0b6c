"""Lets any Python function be a formula."""

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, dataclass
from types import SimpleNamespace
from typing import Any

from notchproof.compare import formula as internal
from notchproof.errors import BadInput, unknown
from notchproof.inputs.numbers import proportion
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import KT
from notchproof.solvers.interface.quantity import offered
from notchproof.studies.own_formulas import OnNames, own_formula


@dataclass(frozen=True)
class Formula:
    """A function with what it predicts, its range and its claimed accuracy.

    `function` and `valid` get their arguments by name: the specimen's parameters and the study's
    variables. `function` may also name a solved quantity, such as `kt`. A function with a single
    argument of any other name gets one object, with the parameters and variables as attributes.
    """

    function: Callable[..., float]
    _: KW_ONLY
    name: str | None = None
    quantity: str = KT
    valid: Callable[..., bool] | None = None
    claimed: float | str | None = None
    source: str = "a Python function"


def name_of(given: Formula | Callable[..., float]) -> str:
    own = given if isinstance(given, Formula) else Formula(given)
    return own.name or str(getattr(own.function, "__name__", "formula")).strip("<>")


def declared(
    given: Formula | Callable[..., float], kind: type[Specimen], variables: Collection[str]
) -> internal.Formula:
    own = given if isinstance(given, Formula) else Formula(given)
    if not callable(own.function):
        raise BadInput(f"a formula must be a function or a notchproof.Formula, not {given!r:.40}.")
    name, inputs = name_of(own), {*kind.parameters(), *variables}
    value, uses = _by_name(own.function, inputs | set(offered(kind)), name)
    valid, also = _by_name(own.valid, inputs, name) if own.valid else (None, set())
    return own_formula(
        name,
        kind,
        own.quantity,
        value,
        valid,
        uses | also,
        variables,
        range_text=(inspect.getdoc(own.valid) or "as `valid` says") if own.valid else "any",
        claimed=None if own.claimed is None else proportion(own.claimed),
        source=own.source,
    )


def _by_name(
    function: Callable[..., Any], known: set[str], formula: str
) -> tuple[OnNames, set[str]]:
    arguments = inspect.signature(function).parameters.values()
    takes_all = any(each.kind is each.VAR_KEYWORD for each in arguments)
    named = [each for each in arguments if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)]
    needed = [each.name for each in named if each.default is each.empty]
    if len(needed) == 1 and needed[0] not in known and not takes_all:
        return lambda names: function(SimpleNamespace(**names)), set()
    for name in needed:
        if name not in known:
            raise BadInput(f"formula {formula}: {unknown('argument', name, sorted(known))}")
    by_place = [
        each.name for each in named if each.kind is each.POSITIONAL_ONLY and each.name in needed
    ]
    by_word = {each.name for each in named if each.kind is not each.POSITIONAL_ONLY}

    def call(names: Mapping[str, Any]) -> Any:
        words = {
            k: v for k, v in names.items() if k in by_word or (takes_all and k not in by_place)
        }
        return function(*(names[name] for name in by_place), **words)

    return call, set(needed)
