"""Listings as Markdown, in which a user's text stays text."""

import re

from notchproof.report.listing import Listing
from notchproof.wording import visible

MOST_ROWS = 50


def as_markdown(listing: Listing) -> str:
    header = listing.header + ("Repeat it",) * any(listing.commands or ())
    lines = [tuple(map(escaped, header)), ("---",) * len(header)]
    for place, row in enumerate(listing.rows[:MOST_ROWS]):
        command = listing.commands[place] if listing.commands else ""
        lines.append((*map(escaped, row), _code(command))[: len(header)])
    table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return f"## {escaped(listing.title)}\n\n{table}" + listing.more(MOST_ROWS, "\n\n")


def escaped(text: str) -> str:
    text = visible(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    # An underscore inside a word is no emphasis. The rest could start markup, links or mentions.
    text = re.sub(r"[\\`*\[\]|~$#!]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])", r"\\\g<0>", text)
    return re.sub(r"@|:(?=//)|(?<=www)\.", lambda match: f"&#{ord(match[0])};", text)


def _code(text: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return text and fence + visible(text).replace("|", "\\|") + fence
