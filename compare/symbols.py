"""Turns a formula's own code into one expression, by running it on symbols in place of numbers.

A formula that is to be a fit's base takes its functions from here, and not from `math`.
"""

import math
from collections.abc import Callable
from typing import Any

MOST_BRANCHES = 6
_decide: list[Callable[[str], bool]] = []


def text_of(value: Any) -> str:
    if isinstance(value, Symbol):
        return value.text
    number = repr(float(value)).removesuffix(".0")
    return f"({number})" if value < 0 else number


def _operator(sign: str, swapped: bool = False) -> Callable[["Symbol", Any], "Symbol"]:
    def apply(own: "Symbol", other: Any) -> "Symbol":
        left, right = (other, own) if swapped else (own, other)
        return Symbol(f"({text_of(left)} {sign} {text_of(right)})")

    return apply


class Symbol:
    def __init__(self, text: str) -> None:
        self.text = text

    __add__, __radd__ = _operator("+"), _operator("+", swapped=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", swapped=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", swapped=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", swapped=True)
    __pow__, __rpow__ = _operator("**"), _operator("**", swapped=True)
    __lt__ = _operator("<")
    __le__ = _operator("<=")
    __gt__ = _operator(">")
    __ge__ = _operator(">=")

    def __neg__(self) -> "Symbol":
        return Symbol(f"(-{self.text})")

    def __bool__(self) -> bool:
        return _decide[-1](self.text)


def _function(name: str) -> Callable[..., float]:
    numeric = getattr(math, name)

    def apply(*arguments: Any) -> Any:
        if any(isinstance(each, Symbol) for each in arguments):
            return Symbol(f"{name}({', '.join(map(text_of, arguments))})")
        return numeric(*arguments)

    return apply


sqrt, atan, hypot, log, exp, sin, radians = map(
    _function, ("sqrt", "atan", "hypot", "log", "exp", "sin", "radians")
)


def as_expression(function: Callable[[], Any], taken: dict[str, bool] | None = None) -> str:
    """Runs `function` once for each way through its `if`s. Raises TypeError if that fails."""
    taken, open_questions = taken or {}, []

    def decide(condition: str) -> bool:
        if condition not in taken:
            open_questions.append(condition)
        return taken.get(condition, True)

    _decide.append(decide)
    try:
        result = function()
    finally:
        _decide.pop()
    if not open_questions:
        return text_of(result)
    if len(taken) >= MOST_BRANCHES:
        raise TypeError("it has too many branches")
    condition = open_questions[0]
    yes, no = (as_expression(function, taken | {condition: each}) for each in (True, False))
    return yes if yes == no else f"({yes} if {condition} else {no})"
