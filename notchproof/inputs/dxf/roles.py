"""Tells the part's own lines from a drawing's others, by their layer and their line type."""

import enum
import re
from typing import Any, NamedTuple

_CENTRE_STYLE = re.compile(r"cent(er|re)|dashdot|phantom|divide|mitte|ISO(0[4-689]|1[0-5])", re.I)
_BROKEN_STYLE = re.compile(r"hidden|dash|dot|verdeckt|strich|ISO0[237]", re.I)
_CENTRES = r"cent(?:er|re) ?(?:lines?|marks?)?|cl|ax[ie]s"
_ANNOTATION = r"defpoints|dim(?:ension)?s?|hatch(?:es|ing)?"
_ASIDE_WORD = re.compile(rf"(?<![a-z])(?:({_CENTRES})|{_ANNOTATION})(?![a-z])")
_SURELY_ASIDE = re.compile(r"cent(er|re)[ _-]?(line|mark)|defpoints|pitch|pcd")
_PART_WORD = re.compile(r"hole|bore|slot|cut|drill|opening|outline|contour|profile")
_NEUTRAL_WORD = re.compile(r"anno|iso|ansi|din|jis|layer|lines?|marks?|text|and|thin|[a-z]{1,2}")
_UNSEEN_WORDS = {"hidden", "construction", "phantom"}


class Rank(enum.IntEnum):
    """How surely a curve belongs to the part."""

    PART = 0
    LIKELY = 1  # it does if it closes, as a circle on the layer CENTER_HOLE does
    UNLIKELY = 2  # it does only if the outline needs it
    ASIDE = 3


class Role(NamedTuple):
    rank: Rank
    why: str = ""  # it would be left out


def role_by_style(name: str, pattern: Any) -> Role:
    """`pattern` is the file's own entry for that line type, if it has one."""
    why = f"in the line type {name}"
    if _CENTRE_STYLE.search(name):
        return Role(Rank.ASIDE, why)
    has_gaps = pattern and any(
        tag.code == 49 and tag.value < 0 for tag in pattern.pattern_tags.tags
    )
    return Role(Rank.UNLIKELY, why) if has_gaps or _BROKEN_STYLE.search(name) else Role(Rank.PART)


def role_by_layer(name: str) -> Role:
    lower, why = name.lower(), f"on the layer {name}, by its name"
    words = re.findall(r"[^\W\d_]+", _ASIDE_WORD.sub(" ", lower))
    others = {word for word in words if not _NEUTRAL_WORD.fullmatch(word)}
    if not (aside := _ASIDE_WORD.search(lower)):
        return Role(Rank.UNLIKELY, why) if others and others <= _UNSEEN_WORDS else Role(Rank.PART)
    names_a_feature = _PART_WORD.search(lower) or (aside[1] and others - _UNSEEN_WORDS)
    is_likely = names_a_feature and not _SURELY_ASIDE.search(lower)
    return Role(Rank.LIKELY if is_likely else Rank.ASIDE, why)
