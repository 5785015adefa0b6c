"""Rewords what a message says to a config's author, for a user who has only the page."""

import re
from typing import Any

from notchproof.calculator.uploads import Upload

MESSAGE_KEYS = ("error", "notes", "faults", "note")
_IN_A_CONFIG = "A config can allow more"
# The first that fits a phrase wins, as it leaves nothing for the later ones.
REWORDINGS = {
    r"(?:time_limit|max_memory) \((.+?)\), which the config can raise": (
        rf"the calculator's limit of \1. {_IN_A_CONFIG}"
    ),
    r"max_memory, which the config can raise,": "the calculator's limit",
    r"max_memory, or else the free memory,": "the calculator's limit",
    r"to keep within max_elements": "to keep within the calculator's limit",
    r"more than max_elements \((.+?)\) allows": r"more than the calculator's \1 elements",
    r"max_elements\. Raise that, if you have the memory": f"the calculator's limit. {_IN_A_CONFIG}",
    r"raise max_elements, or leave it out of solvers": "the calculator can refine it no further",
    r"raise max_elements, or ask for less": "try a looser accuracy",
    r"so ask for less": "so try a looser accuracy",
    r"State yours: `units: \{.*?\}`": "Choose the units of length and of stress",
    r"or state `units: \{.*?\}`": "or choose the units of length and of stress",
    r"Check `units`": "Check the unit of stress",
    r"those of units": "the page's units",
    r" For K alone, ask for `quantities: .*?`fatigue`\.": "",
    r"Mark a piece with `notch: true`": "Name the edge to search",
    r"mark a face with `notch: true`": "name the face to search",
    r"a name makes it a notch, but it has `notch: false`": (
        "a name makes it a notch, but it is left out of the search"
    ),
    r"`support: (?:all|both)` is a clamp": "Choose Clamped to hold it still",
    r"`support: x` and `y` are": "Edges of symmetry are",
    r"`support: x` or `y`": "an edge of symmetry",
    r"`support: [xyz]` is a plane of symmetry": "this is a plane of symmetry",
    r" Give it to a hole such as \{.*?lies on one\.": "",
    r"Give a piece `normal`.*?`pin`\.|Give one `normal`.*?the like\.": "Give one that is not 0.",
    r" `notchproof (?:faces|edges)` [^.]*\.": "",
    r"`part_at: \[(.*?)\]`": r"at (\1)",
    r"^(?:edges|faces) is ": "one of the loads is ",
    r": (?:edges|faces)\.$": ": the loads.",
    r"messages, pictures and mesh files": "messages",
    r"only the one at part_at": "only the chosen one",
    r"(entry \d+) of faces": r"\1",
    r" A list, as of faces or edges, goes in a config's study, without quotes\.": "",
    r" For several, put it under `sweep:`\.": "",
    r"^\w+\.(\w+): ": r"\1: ",  # as life.c, whose field the message stands at
    r"`(\w+): ([^`]+)`": r"\1 = \2",
    r"`": "",
}


def in_page_words(text: str, upload: Upload | None = None) -> str:
    if upload:
        file = f"(?:{re.escape(str(upload.path))}|{re.escape(upload.path.name)})"
        text = re.sub(rf" See {re.escape(str(upload.path.parent))}.*?\.svg\.", "", text)
        text = re.sub(f"{file}: [Ii]t ", "The file ", text)
        text = re.sub(file, "The file", re.sub(f"{file}: ", "", text))
    for phrase, wording in REWORDINGS.items():
        text = re.sub(phrase, wording, text)
    return text


def reworded(content: Any, upload: Upload | None, is_message: bool = False) -> Any:
    """A worker's message, with all of its errors, notes and faults in the page's words."""
    if isinstance(content, dict):
        return {key: reworded(each, upload, key in MESSAGE_KEYS) for key, each in content.items()}
    if isinstance(content, list) and content and isinstance(content[0], str | dict):
        return [reworded(each, upload, is_message) for each in content]
    return in_page_words(content, upload) if is_message and isinstance(content, str) else content
