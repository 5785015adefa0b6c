"""What a workbook's cell shows beside its stored value: raised digits, or a unit."""

import functools
import re
from typing import Any

_RAISED = str.maketrans("0123456789+-−o", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻°")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
# In a number format: quoted or escaped text, a currency, what only pads or colours, and the rest.
_TOKEN = re.compile(
    r""""([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*\]|\[[^]]*\]|[_*].|(General|[eE][+-]|.)""", re.I
)


class Formatted(float):
    """A number with the text that its format puts `before` and `after` it, as in 0.125 in."""

    before: str
    after: str
    shown: float  # a format may show it in thousands
    stored: object

    def __str__(self) -> str:
        return str(self.stored)


def text_of(value: Any) -> str:
    """Of plain or rich text. Flattened, 10⁷ would read as 107."""
    from openpyxl.utils.escape import unescape

    text = value if isinstance(value, str) else "".join(map(_run_text, value))
    return str(unescape(text))  # a line break may be stored as _x000D_


def _run_text(run: Any) -> str:
    text, place = str(run), getattr(getattr(run, "font", None), "vertAlign", None)
    if place == "superscript" and text.strip():
        is_plain = re.fullmatch(r"\s*([-+−]?\d*|o)\s*", text)
        return text.translate(_RAISED) if is_plain else f"^{text}"
    return text.translate(_LOWERED) if place == "subscript" else text


def with_format(number: float, code: str) -> float:
    """A Formatted, if the format adds any text."""
    sections = _sections(code)
    before, after, thousands = sections[1 if number < 0 and len(sections) > 1 else 0]
    if not (before or after):
        return number
    found = Formatted(number)
    found.before, found.after, found.stored = before, after, number
    found.shown = number / 1000**thousands
    return found


@functools.lru_cache(maxsize=256)
def _sections(code: str) -> list[tuple[str, str, int]]:
    """For positive numbers, and perhaps for negative ones: the text before and after the digits,
    and how often they are divided by 1,000."""
    marked = ""  # with \0 for each digit, \1 for a bare comma and \2 between the sections
    for token in _TOKEN.finditer(code):
        if (bare := token[4]) is None:
            marked += token[1] or token[2] or token[3] or ""
        elif len(bare) > 1 or bare in "0#?.%@":
            marked += "\0"
        else:
            marked += {",": "\1", ";": "\2"}.get(bare, bare)
    found = []
    for section in marked.split("\2"):
        before, after = section.partition("\0")[0], section.rpartition("\0")[2]
        text = after.lstrip("\1")
        # A denominator of 16 is no unit, and nor are the signs and brackets of a negative number.
        unit = re.sub(r"^/\d+", "", text).replace("\1", ",").strip(" ()[]")
        found.append((before.strip(" ()+-"), unit, len(after) - len(text)))
    return found
