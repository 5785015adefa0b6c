"""Arithmetic, comparisons and the usual functions, on floats. Nothing here can reach Python."""

import ast
import contextlib
import functools
import math
import operator
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import simpleeval

from notchproof.dimensions import rounded
from notchproof.errors import BadInput, unknown
from notchproof.inputs.numbers import lone_number

LONGEST = 10_000
EQUAL = 1e-10  # numbers that differ by less, relatively, compare as equal
CONSTANTS = {"pi": math.pi}

_MATH = (
    *("sqrt", "exp", "log", "log10", "log2", "sin", "cos", "tan", "asin", "acos", "atan", "atan2"),
    *("sinh", "cosh", "tanh", "hypot", "radians", "degrees", "floor", "ceil", "pow"),
)


def _on_floats(function: Callable[..., Any]) -> Callable[..., float]:
    """With no integers and no text, no operation can take long or fill the memory."""

    def checked(*arguments: Any) -> float:
        if any(isinstance(each, str) for each in arguments):
            raise TypeError("text can only be compared")
        return float(function(*map(float, arguments)))

    return checked


_USUAL: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in _MATH},
    "ln": math.log,
    "abs": abs,
    "min": min,
    "max": max,
    "round": lambda number, digits=0: round(number, int(digits)),
}
FUNCTIONS = {name: _on_floats(function) for name, function in _USUAL.items()}
_ARITHMETIC: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def _near(a: Any, b: Any) -> bool:
    """So that 0.3 / 30 lies in a range that starts at 0.01."""
    if isinstance(a, str) or isinstance(b, str):
        return str(a).lower() == str(b).lower()
    return math.isclose(a, b, rel_tol=EQUAL)


_OPERATORS: dict[type, Callable[..., Any]] = {
    **{node: _on_floats(function) for node, function in _ARITHMETIC.items()},
    ast.Eq: _near,
    ast.NotEq: lambda a, b: not _near(a, b),
    ast.LtE: lambda a, b: a < b or _near(a, b),
    ast.GtE: lambda a, b: a > b or _near(a, b),
    ast.Lt: lambda a, b: a < b and not _near(a, b),
    ast.Gt: lambda a, b: a > b and not _near(a, b),
    ast.Not: operator.not_,
}
_ALLOWED = (
    *(ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.IfExp, ast.Call, ast.Name),
    *(ast.Constant, ast.Load, ast.And, ast.Or, *_OPERATORS),
)
_HINTS = {
    ast.BitXor: "Write a power as **.",
    ast.Tuple: "Write decimals with a point.",
    ast.List: "A list, as of faces or edges, goes in a config's study, without quotes.",
}


@dataclass(frozen=True)
class Expression:
    text: str
    tree: ast.expr
    names: frozenset[str]
    probed: frozenset[str]  # by unset('name'), which needs no value

    @property
    def source(self) -> str:
        return ast.unparse(self.tree)

    def check_names(self, known: Mapping[str, Any] | set[str], probed: bool = False) -> None:
        for name in sorted(self.names | self.probed if probed else self.names):
            if name not in known and name not in CONSTANTS:
                raise unknown("name", name, [*sorted(known), *CONSTANTS])

    def __call__(self, values: Mapping[str, Any]) -> Any:
        self.check_names(values)
        functions = FUNCTIONS | {"unset": lambda *names: all(values.get(n) is None for n in names)}
        evaluator = simpleeval.SimpleEval(_OPERATORS, functions, {**CONSTANTS, **values})
        try:
            return evaluator.eval(self.text, previously_parsed=self.tree)
        except (ArithmeticError, ValueError, TypeError, simpleeval.InvalidExpression) as error:
            causes = {OverflowError: "it is too large", ValueError: "it has no real value"}
            cause = causes.get(type(error), str(error))
        except RecursionError:
            cause = "it is nested too deeply"
        raise BadInput(f"cannot work out {_short(self.text)}: {cause}.")


@functools.lru_cache(maxsize=4096)
def expression(text: str) -> Expression:
    if len(text) > LONGEST:
        raise BadInput(f"an expression may not exceed the limit of {LONGEST:,} characters.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(" ".join(text.replace("−", "-").split()), mode="eval").body
    except (SyntaxError, ValueError) as error:
        cause = getattr(error, "msg", error)
        raise BadInput(f"{_short(text)} is neither a number nor an expression ({cause}).") from None
    except (RecursionError, MemoryError):
        raise BadInput(f"{_short(text)} is nested too deeply.") from None
    called, probed = set(), []
    for node in ast.walk(tree):
        odd = isinstance(node, ast.Constant) and not isinstance(node.value, int | float | str)
        if odd or not isinstance(node, _ALLOWED):
            hint = _HINTS.get(type(node), "Use arithmetic, comparisons and functions such as sqrt.")
            raise BadInput(f"{_short(text)} is not allowed in an expression. {hint}")
        if isinstance(node, ast.Call):
            if (name := getattr(node.func, "id", "")) == "unset":
                probed += [getattr(each, "value", None) for each in node.args]
            elif name not in FUNCTIONS:
                raise unknown("function", name or ast.unparse(node.func), FUNCTIONS)
            called.add(node.func)
    if not all(isinstance(each, str) for each in probed):
        raise BadInput("unset takes names in quotes, as in unset('pitch').")
    names = (node for node in ast.walk(tree) if isinstance(node, ast.Name) and node not in called)
    return Expression(text, tree, frozenset(node.id for node in names), frozenset(map(str, probed)))


def _short(text: str) -> str:
    return repr(text if len(text) < 70 else text[:67] + "...")


def parsed(value: Any) -> Any:
    """Text becomes a number if it is one, and otherwise an expression."""
    if not isinstance(value, str):
        return value
    number = lone_number(value)
    return expression(value) if number is None else number


def constant_value(whole: Expression) -> float | None:
    """Of one that reads no names, such as `1/8`."""
    try:
        value = None if whole.names - CONSTANTS.keys() else whole({})
    except BadInput:  # it is refused, with its place, when the case is built
        return None
    return float(value) if isinstance(value, int | float) and abs(value) < 1e100 else None


def meant(value: Any) -> Any:
    """Text as its number or its expression. One that reads no name, as `1/8`, is a number."""
    if isinstance(value, str):
        with contextlib.suppress(BadInput):  # it is refused, with its place, when the case is built
            value = parsed(value)
    if isinstance(value, Expression) and (number := constant_value(value)) is not None:
        return number
    return float(value) if isinstance(value, int) and abs(value) < 1e300 else value


def finite(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise BadInput(f"{value!r:.40} is not a finite number.")
    return rounded(value)
