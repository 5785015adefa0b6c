"""Finds where an expression converts a value's unit itself, as `r * 25.4` does.

Converting such a value for it would apply the factor twice.
"""

import ast
import copy
import itertools
import math
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple, TypeVar

from notchproof.errors import BadInput
from notchproof.inputs.expressions import Expression, constant_value, expression

Item = TypeVar("Item")
ROUNDING = 5e-3  # of a typed factor, such as 4.45 for 4.448
MOST_TERMS = 5  # of one product, among which a factor is sought
DEGREES_PER_RADIAN = math.degrees(1)
_IN_THE_SAME_UNIT = ("abs", "min", "max", "hypot", "round", "floor", "ceil")
_OF_RADIANS = ("sin", "cos", "tan")


class _Term(NamedTuple):
    """The uses of names in a part of an expression that no factor has met yet."""

    uses: frozenset[ast.Name] = frozenset()
    factor: float = 1.0  # that converts the whole part


class OwnFactors:
    """After `read`, each use of a name in `factors` is among the `converting` or the `plain`.

    `variables` are followed, so that `1000 * T` converts the Tq of `T: 1.5 * Tq`. `angles` are
    the names that hold one.
    """

    def __init__(
        self,
        factors: Mapping[str, float],
        variables: Mapping[str, Expression | float],
        angles: Collection[str],
    ) -> None:
        self.factors, self.variables, self.angles = factors, variables, angles
        self.converting: set[ast.Name] = set()
        self.plain: set[ast.Name] = set()
        self._terms: dict[str, _Term] = {}
        self._alike: Collection[str] = ()

    def read(self, whole: Expression, alike: Collection[str] = ()) -> None:
        """`alike` are the names that measure what the whole expression does."""
        self._alike = alike
        self._as_they_are(self._term(whole.tree))

    def _as_they_are(self, *terms: _Term) -> _Term:
        self.plain.update(use for each in terms for use in each.uses)
        return _Term()

    def _term(self, node: ast.AST) -> _Term:
        match node:
            case ast.Name(name) if name in self.factors:
                return _Term(frozenset([node]), self.factors[name])
            case ast.Name(name) if isinstance(own := self.variables.get(name), Expression):
                if name not in self._terms:
                    self._terms[name] = _Term()  # a circle is refused when the case is built
                    self._terms[name] = self._term(own.tree)
                return self._terms[name]
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                return self._product(node)
            case ast.BinOp(left, ast.Add() | ast.Sub(), right):
                return self._sum(left, right)
            case ast.BinOp(base, ast.Pow(), power) if (n := _number(power)) and abs(n) < 10:
                uses, factor = self._term(base)
                return _Term(uses, factor**n)
            case ast.UnaryOp(operand=operand):
                return self._term(operand)
            case ast.IfExp(test, yes, no):
                self._as_they_are(self._term(test))
                return self._sum(yes, no)
            case ast.Call(ast.Name("sqrt"), [argument]):
                uses, factor = self._term(argument)
                return _Term(uses, math.sqrt(factor))
            case ast.Call(ast.Name(name), arguments) if name in _IN_THE_SAME_UNIT:
                return self._sum(*arguments)
            case ast.Call(ast.Name(name), [argument]) if name in ("degrees", *_OF_RADIANS):
                return self._of_radians(name, argument)
        return self._as_they_are(*map(self._term, ast.iter_child_nodes(node)))

    def _sum(self, *nodes: ast.expr) -> _Term:
        terms = [each for each in map(self._term, nodes) if each.uses]
        if not terms or not all(math.isclose(each.factor, terms[0].factor) for each in terms):
            return self._as_they_are(*terms)
        return _Term(frozenset(use for each in terms for use in each.uses), terms[0].factor)

    def _product(self, node: ast.expr) -> _Term:
        terms, numbers = list[_Term](), list[tuple[float, bool]]()
        for part, power in _factors_of(node, 1):
            named = self.variables.get(part.id) if isinstance(part, ast.Name) else None
            if number := named if isinstance(named, float) else _number(part):
                numbers.append((abs(number) ** power, named is not None))
            elif (term := self._term(part)).uses:
                terms.append(_Term(term.uses, term.factor**power))
        while match := self._match(terms, numbers):
            for term in match[0]:
                self.converting.update(term.uses)
                terms.remove(term)
            for each in match[1]:
                numbers.remove(each)
        uses = frozenset(use for each in terms for use in each.uses)
        # `theta * pi / 180` is in radians, whatever else multiplies it.
        if any(use.id in self.angles for use in uses) and _turn_to_radians(numbers):
            return self._as_they_are(*terms)
        return _Term(uses, math.prod(each.factor for each in terms))

    def _match(
        self, terms: list[_Term], numbers: list[tuple[float, bool]]
    ) -> tuple[tuple[_Term, ...], tuple[tuple[float, bool], ...]] | None:
        """Some of the terms, and the numbers that together are their factor."""
        unconverted = [each for each in terms if not _is_near(each.factor, 1)]
        for some, typed in itertools.product(_subsets(unconverted), _subsets(numbers)):
            factor = math.prod(each.factor for each in some)
            if _is_near(factor, 1) or not _is_near(math.prod(n for n, _ in typed), factor):
                continue
            # A variable of 1000 in `moment: F * L` is a lever, and no factor from kN to N.
            is_round = math.isclose(factor, 10 ** round(math.log10(factor)))
            is_alike = all(use.id in self._alike for each in some for use in each.uses)
            if is_alike or not (is_round and any(is_named for _, is_named in typed)):
                return some, typed
        return None

    def _of_radians(self, function: str, argument: ast.expr) -> _Term:
        """An angle that is given in radians stays so here. Any other is in degrees."""
        term = self._term(argument)
        angles = sorted(use.id for use in term.uses if use.id in self.angles)
        if not angles:
            return self._as_they_are(term)
        if not _is_near(term.factor, DEGREES_PER_RADIAN):
            raise BadInput(
                f"{function} takes radians, but {angles[0]} is in degrees there. Write "
                f"{function}(radians(…))."
            )
        self.converting.update(term.uses)
        return _Term()


def rescaled(whole: Expression, factors: Mapping[ast.Name, float]) -> str:
    """Its text, with those uses of names multiplied by their factors."""
    tree = copy.deepcopy(whole.tree)
    pairs = [*zip(ast.walk(whole.tree), ast.walk(tree), strict=True)]
    for original, use in pairs:
        if isinstance(original, ast.Name) and isinstance(use, ast.Name) and original in factors:
            use.id = f"({use.id} * {factors[original]!r})"
    return ast.unparse(tree)


def _factors_of(node: ast.expr, power: int) -> Iterator[tuple[ast.expr, int]]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
        yield from _factors_of(node.left, power)
        yield from _factors_of(node.right, -power if isinstance(node.op, ast.Div) else power)
    else:
        yield node, power


def _number(node: ast.expr) -> float | None:
    return constant_value(expression(ast.unparse(node)))


def _turn_to_radians(numbers: list[tuple[float, bool]]) -> bool:
    products = [math.prod(n for n, _ in some) for some in _subsets(numbers)]
    return any(_is_near(k * each, math.radians(1)) for each in products for k in (0.5, 1, 2))


def _subsets(items: list[Item]) -> list[tuple[Item, ...]]:
    """The largest first."""
    some = items[:MOST_TERMS]
    return [each for n in range(len(some), 0, -1) for each in itertools.combinations(some, n)]


def _is_near(number: float, factor: float) -> bool:
    return math.isclose(number, factor, rel_tol=ROUNDING)
