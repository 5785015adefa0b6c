"""Reads `SPECIMEN key=value …` from a command line."""

from notchproof.meshes.parameters import BadInput


def specimen_and_settings(words: list[str]) -> tuple[str, dict[str, str]]:
    if not words or "=" in words[0]:
        raise BadInput("name a specimen first. `notchproof specimens` lists them.")
    settings: dict[str, str] = {}
    for word in words[1:]:
        key, _, value = word.partition("=")
        if not (key and value):
            raise BadInput(f"{word!r} is not of the form key=value, with no spaces round the =.")
        if key in settings:
            raise BadInput(f"{key} is given twice. Keep one.")
        settings[key] = value
    return words[0], settings
