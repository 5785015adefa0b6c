"""Reads a user's file, and its text."""

import codecs
import re
from pathlib import Path

from notchproof.errors import BadInput

_LEGACY = {"cp1252": "Windows-1252", "cp932": "Shift-JIS"}
_ENCODINGS = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", *_LEGACY)


def read_bytes(path: Path, what: str, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = b"" if path.stat().st_size > most else file.read(most + 1)
            too_large = len(content) > most or path.stat().st_size > most
    except OSError as error:
        raise BadInput(f"{path}: cannot read this {what}: {error.strerror}.") from None
    if too_large:
        raise BadInput(f"{path}: a {what} may not exceed the limit of {most // 10**6} MB.")
    return content


def decode(content: bytes, path: Path, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the name of its encoding if that is not Unicode."""
    import chardet

    content = content.rstrip(b"\x1a")  # the mark with which DOS ends a file
    found = (
        encoding
        or chardet.detect(
            content,
            max_bytes=len(content) + 1,
            compat_names=False,
            include_encodings=_ENCODINGS,
            no_match_encoding="cp932",
        )["encoding"]
    )
    try:
        text = content.decode(found or "utf-8")
    except (LookupError, UnicodeError):
        text = "\0"
    if "\0" in text:
        raise BadInput(
            f"{path}: this is not plain text in {encoding or 'a known encoding'}. Save it as "
            "UTF-8, or give a table's own with `encoding` or --encoding."
        )
    name = codecs.lookup(found or "utf-8").name
    legacy = "" if name.startswith(("utf", "ascii")) else _LEGACY.get(name, name)
    return re.sub(r"\r+\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a"), legacy


def not_unicode(path: Path, legacy: str) -> str:
    return f"{path.name} is not Unicode, and is read as {legacy}."


def known_encoding(name: object) -> str:
    try:
        "".encode(str(name))
    except (LookupError, ValueError):
        raise BadInput(
            f"unknown encoding {name!r:.40}. Use one such as utf-8, windows-1252 or shift-jis."
        ) from None
    # What Windows saves as Shift-JIS is its own extension of that.
    return "cp932" if codecs.lookup(str(name)).name == "shift_jis" else str(name)
