"""Bounds of a range, as a person would write them: rounded outward to few digits."""

import ast
import math
import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

# A bound is rounded outward by at most this fraction of itself, and of the range's width.
SLACK = 0.005


def shortest_number(start: float, reach: float) -> float:
    """Of the numbers from `start` to `start + reach`, the nearest one with the fewest digits."""
    exact = Decimal(repr(float(start)))
    for digits in range(1, 17):
        unit = Decimal(1).scaleb(exact.adjusted() - digits + 1)
        found = float(exact.quantize(unit, ROUND_CEILING if reach > 0 else ROUND_FLOOR))
        if abs(found - start) <= abs(reach):
            return found + 0.0
    return float(start)


def rounded_outward(
    low: float, high: float, below: float = -math.inf, above: float = math.inf
) -> tuple[float, float]:
    """`below` and `above` are values that must stay outside."""
    width = high - low or math.inf
    down = min(SLACK * min(abs(low), width), (low - below) / 2)
    up = min(SLACK * min(abs(high), width), (above - high) / 2)
    return shortest_number(low, -down), shortest_number(high, up)


def condition(low: float, text: str, high: float) -> str:
    """For a formula's `valid`. It never starts with a minus, which a spreadsheet would run."""
    first, last = (repr(float(each)).removesuffix(".0") for each in (low, high))
    if low == high:
        whole = f"({text}) == {first}"
    elif low < 0:
        whole = f"({text}) >= {first} and ({text}) <= {last}"
    else:
        whole = f"{first} <= ({text}) <= {last}"
    tidied = ast.unparse(ast.parse(whole))
    return f"({tidied})" if tidied.startswith("-") else tidied


def chained(text: str) -> str:
    """A `condition` as a person writes it, with the lower bound first even if that is negative."""
    return re.sub(r"^(.*) >= (\S+) and \1 <= ", r"\2 <= \1 <= ", text)
