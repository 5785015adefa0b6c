"""Says where in the user's files a piece of bad input stands."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from notchproof.errors import BadInput

Path: TypeAlias = tuple[str | int, ...]


class Placed(BadInput):
    """Its message already names the place."""

    def __init__(self, message: str, path: Path = ()) -> None:
        super().__init__(message)
        self.path = path


@dataclass
class Places:
    file: str = ""
    lines: dict[Path, int] = field(default_factory=dict)
    elsewhere: dict[Path, str] = field(default_factory=dict)  # rows that came from a case table
    notes: dict[str, tuple[str, ...]] = field(default_factory=dict)  # on each table, by dotted path
    readings: list[str] = field(default_factory=list)  # how each table's columns were read
    units: dict[str, dict[str, str]] = field(default_factory=dict)  # likewise, where one was met

    def name(self, path: Path) -> str:
        prefixes = [path[:length] for length in range(len(path), -1, -1)]
        for prefix in prefixes:
            if prefix in self.elsewhere:
                return ", column ".join([self.elsewhere[prefix], *map(str, path[len(prefix) :])])
        line = next((f"line {self.lines[each]}" for each in prefixes if each in self.lines), "")
        dotted = ".".join(str(part + 1) if isinstance(part, int) else part[:60] for part in path)
        return ", ".join(filter(None, (self.file, line, dotted)))

    def error(self, path: Path, message: object) -> Placed:
        return Placed(": ".join(filter(None, (self.name(path), str(message)))), path)

    @contextlib.contextmanager
    def at(self, *path: str | int) -> Iterator[None]:
        """An error that has the path's end as its key may name a place inside that."""
        try:
            yield
        except Placed:
            raise
        except BadInput as error:
            raise self.error((*path, *error.inside * ((error.key,) == path[-1:])), error) from None
