"""Numbers and cases as they are shown to people."""

import math
import re
import shlex
import subprocess
import sys
from collections.abc import Sequence
from typing import Any


def with_error(value: float, error: float) -> str:
    """Only the digits that the error bar supports. The bar is rounded up, to cover that too."""
    if math.isnan(value):
        return "–"
    if not error > 0:
        return f"{value:.5g}"
    places = _places(value, error)
    shown = round(value, places) + 0.0
    bar = math.ceil((error + abs(shown - value)) * 10.0**places) / 10.0**places
    return f"{shown:.{max(places, 0)}f} ± {bar:.{max(places, 0)}f}"


def supported(value: float, error: float) -> str:
    """The same digits, without the error bar."""
    if not error > 0:
        return f"{value:.5g}"
    places = _places(value, error)
    return f"{round(value, places) + 0.0:.{max(places, 0)}f}"


def _places(value: float, error: float) -> int:
    return min(-math.floor(math.log10(error)), 7 - math.floor(math.log10(abs(value) or 1)))


def span_of_changes(fractions: Sequence[float]) -> str:
    """As +3.1 to +8 %."""
    ends = (f"{float(f'{100 * end:.2g}') + 0.0:+g}" for end in (min(fractions), max(fractions)))
    return " to ".join(dict.fromkeys(ends)) + " %"


def deviation(fraction: float, error: float = 0.0) -> str:
    """To 0.01 % at best, and no finer than its error."""
    if math.isnan(fraction):
        return "–"
    places = 0 if error >= 0.01 else 1 if error >= 0.001 or abs(fraction) >= 0.1 else 2
    number = round(100 * fraction, places) + 0.0
    return f"{number:+.{places}f} %" if abs(number) < 1e6 else f"{number:+.1e} %"


def percent(fraction: float) -> str:
    return f"{100 * fraction:.6g} %"


def plain(value: Any) -> str:
    return f"{value:.5g}" if isinstance(value, float) else str(value)


def assignments(values: dict[str, Any]) -> str:
    return ", ".join(
        plain(value) if name == "name" else f"{name} = {plain(value)}"
        for name, value in values.items()
    )


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some_of(items: Sequence[str], between: str = ", ", most: int = 6) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return between.join(items[:most]) + more


def command_line(*words: str, program: Sequence[str] = ("notchproof",)) -> str:
    """Quoted for this system's shell."""
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return join([*program, *words])


def visible(text: str) -> str:
    """Without line breaks and control characters, which a terminal would obey and XML forbids."""
    return "".join(each if each.isprintable() else " " for each in text)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    rows = [list(map(visible, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


_SYMBOLS = {"rho": "ρ", "sigma": "σ", "tau": "τ", "phi": "φ", "nu": "ν", "theta": "θ", "two": "2"}
_WHOLE = {"kt": "Kₜ", "k1": "Kɪ", "k2": "Kɪɪ", "kf": "Kf", "poisson": "ν"}


def symbol(name: str) -> str:
    """As an engineer writes it: 2ρ/D for two_rho_over_D. A name that spells no symbol is kept."""
    first, _, rest = name.partition("_")
    if first in _WHOLE:
        return _WHOLE[first] + f" ({rest.replace('_', ' ')})" * bool(rest)
    if "_over_" not in name:
        return _SYMBOLS.get(name, name) if name != "two" else name
    words = ([_SYMBOLS.get(w, w) for w in side.split("_")] for side in name.split("_over_"))
    return "/".join((" " * any(len(w) > 1 for w in side)).join(side) for side in words)


def expression_in_symbols(text: str) -> str:
    """(h/ρ)·(d/D)² for h_over_rho * d_over_D ** 2."""
    if text.isidentifier():
        return symbol(text)
    text = re.sub(r" \*\* 2(?![\d.])", "²", text).replace(" * ", "·").replace("sqrt(", "√(")
    text = re.sub(r"\((\w+_over_\w+)\)", lambda name: f"({symbol(name[1])})", text)
    return re.sub(r"[^\W²]+_over_[^\W²]+", lambda name: f"({symbol(name[0])})", text)


def in_symbols(values: dict[str, Any]) -> str:
    return assignments({symbol(name): value for name, value in values.items()})
