"""Stacks of plies, as people type them: `[0/±45/90]s`, `[0_2/+-45]2s`, or a list of angles."""

import re
import unicodedata
from typing import Any

from notchproof.errors import BadInput

MOST_PLIES = 1000
_PLY = re.compile(r"([±∓]?)([-+]?\d+(?:\.\d+)?)(\u0304?)(?:_(\d{1,4}))?")
_SPACE = re.compile(r"(?<=[\d\u0304)\]s])\s+(?=[\d(\[]|[±∓]|[-+]\d)")  # that parts two plies
_GROUP = re.compile(r"[(\[]([^][()]*)[)\]]_?(\d{0,4})_?([st]?)")


def plies_of(given: Any) -> tuple[float, ...]:
    """Each ply's angle, from −90° up to 90°. Raises BadInput unless the stack is symmetric."""
    text = _with_slashes(given)
    try:
        while group := _GROUP.search(text):
            if not (plies := _angles(group[1]) * int(group[2] or 1)):
                raise ValueError(group[0])
            plies += plies[::-1]["\u0304" in group[1] :] * (group[3] == "s")
            text = "/".join(
                [text[: group.start()], *map(repr, plies[: MOST_PLIES + 1]), text[group.end() :]]
            )
            if text.count("/") > 2 * MOST_PLIES:
                break
        plies = [90 - (90 - each) % 180 for each in _angles(text)]
    except ValueError:
        raise BadInput(
            f"{given!r:.60} is no layup. Write one as [0/±45/90]s or [0_2/45/-45]2s.", "layup"
        ) from None
    if len(plies) > MOST_PLIES:
        raise BadInput(
            f"a layup may not have more than the limit of {MOST_PLIES:,} plies.", "layup"
        )
    if plies != plies[::-1]:
        raise BadInput(
            f"the layup {given!r:.60} is not symmetric about its middle, so it would bend when it "
            "is "
            "pulled, and we solve flat plates only. An s after the bracket mirrors it.",
            "layup",
        )
    return tuple(plies)


def _with_slashes(given: Any) -> str:
    """With a slash between any two plies. Raises BadInput where that can be done in two ways."""

    def ambiguous(why: str) -> BadInput:
        return BadInput(f"the layup {given!r:.60} is ambiguous: {why}.", "layup")

    text = str(given)
    if isinstance(given, list):  # YAML may have cut [0/22,5] in two, at its decimal comma
        text = ("," if any("/" in str(each) for each in given) else "/").join(map(str, given))
    if re.search("[⁰¹²³⁴-⁹]", text := text[:20_000]):
        raise ambiguous("a raised digit may be a count or a degree sign. Write two plies as 0_2")
    # A subscript counts plies, and a bar marks the middle one.
    text = re.sub("([₀-₉]+)", r"_\1", text).replace("\u0305", "\u0304").replace("−", "-")
    text = re.sub(r"[°{}]", "", unicodedata.normalize("NFKC", text).lower())
    text = re.sub(r"- ?/ ?\+|-\+", "∓", re.sub(r"\+ ?/ ?-|\+-", "±", text))
    if flat := re.search(r"(?<![\d._])(0|90|45|30|60)([1-9]\d?)(?![\d.])", text):
        angle, count = flat.groups()
        other = f", or {count} for one ply at {count}°" * (angle == "0")
        raise ambiguous(f"write {angle}_{count} for {count} plies at {angle}°{other}")

    text = re.sub(r"\([^()/;]*\)", lambda group: re.sub(r",(?![1-9]\b)", "/", group[0]), text)
    has_others = bool(re.search(r"[/;]|,\s", text) or _SPACE.search(text))
    for comma in re.finditer(r"(?<![\d._])(\d+),(\d+)", text) if has_others else ():
        if comma[2] != "5" and int(comma[2]) % 5 + (comma[2] in ("25", "75")):
            raise ambiguous(f"write {comma[1]}.{comma[2]} for one ply, or a slash between two")
    text = re.sub(r"(?<=\d),5(?!\d)", ".5", text) if has_others else text
    if lone := re.search(r"(\d+),([1-9])(?![\d.])", text):
        raise ambiguous(f"write {lone[1]}.{lone[2]} for one ply, or a slash between two")

    text = re.sub(r"(?<=\])\s+(?=_?\d*\s*[st]?\s*$)", "", text)  # before the whole stack's count
    if re.search(r"[/,;]", text) and (gap := re.search(r"[\d)]\s+([1-9])(?![\d.])", text)):
        raise ambiguous(f"write _{gap[1]} for a count, or a slash before a ply at {gap[1]}°")
    return re.sub(r"\s", "", re.sub(r"[,;]", "/", _SPACE.sub("/", text)))


def _angles(text: str) -> list[float]:
    found: list[float] = []
    for part in filter(None, text.split("/")):
        if not (ply := _PLY.fullmatch(part)) or abs(angle := float(ply[2])) > 180:
            raise ValueError(part)
        if not int(ply[4] or 1):
            raise ValueError(part)
        signs = {"±": (1, -1), "∓": (-1, 1), "": (1,)}[ply[1]]
        found = (found + [sign * angle for sign in signs] * int(ply[4] or 1))[: MOST_PLIES + 1]
    if not found:
        raise ValueError(text)
    return found


def written(given: Any) -> str:
    """In one way for each stack, so that its case has one id."""
    plies = [f"{each + 0.0:g}" for each in plies_of(given)]
    half, odd = divmod(len(plies), 2)
    return f"[{'/'.join(plies if odd else plies[:half])}]" + "s" * (not odd)
