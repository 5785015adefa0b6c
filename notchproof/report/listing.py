"""A table of plain text, which each format escapes in its own way."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Listing:
    """If `commands` are given, there is one for each row."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]
    commands: list[str] | None = None

    @staticmethod
    def of(title: str, columns: dict[str, Callable[[Any], str]], items: Iterable[Any]) -> "Listing":
        """A row for each item, from each column's header and what fills its cell."""
        rows = [tuple(cell(item) for cell in columns.values()) for item in items]
        return Listing(title, tuple(columns), rows)

    def more(self, shown: int, lead: str) -> str:
        """On the rows past those that are shown."""
        hidden = len(self.rows) - shown
        return f"{lead}… and {hidden:,} more." if hidden > 0 else ""
