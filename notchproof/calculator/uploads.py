"""The files that were dropped on the page, kept in a private folder while the server runs."""

import hashlib
import itertools
import shutil
import threading
from dataclasses import dataclass
from pathlib import Path

from notchproof.errors import BadInput
from notchproof.wording import visible

LARGEST = 20 * 10**6  # bytes
MOST_KEPT = 20
LONGEST_NAME = 120


@dataclass(frozen=True)
class Format:
    name: str
    endings: tuple[str, ...]
    specimen: str
    parameter: str  # that names the file
    entries: str  # the parameter that lists its loads and supports
    entry: str  # what messages call one of those

    @property
    def file_name(self) -> str:
        """On the server and in a saved config, whatever the user called it."""
        return f"part{self.endings[0]}"


FORMATS = (
    Format("DXF", (".dxf",), "outline", "drawing", "edges", "edge"),
    Format("STEP", (".step", ".stp"), "solid", "model", "faces", "entry"),
)


@dataclass(frozen=True)
class Upload:
    format: Format
    path: Path
    title: str  # the user's name for it, which is only ever shown


class Uploads:
    """A request holds a digest of the content, which is looked up, and is no part of any path.
    So an address works again after a restart, once the same file is dropped."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.lock, self.numbers = folder, threading.Lock(), itertools.count(1)
        self.kept: dict[str, Upload] = {}  # the one that was used last comes last

    def add(self, title: str, content: bytes) -> tuple[str, Upload]:
        format = format_of(title)
        if not content:
            raise BadInput("the file is empty.")
        key = hashlib.sha256(format.name.encode() + content).hexdigest()[:20]
        with self.lock:
            if earlier := self.kept.pop(key, None):
                path = earlier.path
            else:
                path = self.folder / str(next(self.numbers)) / format.file_name
                path.parent.mkdir(parents=True)
                path.write_bytes(content)
            self.kept[key] = upload = Upload(format, path, visible(title)[-LONGEST_NAME:])
            for old in [*self.kept][:-MOST_KEPT]:
                shutil.rmtree(self.kept.pop(old).path.parent, ignore_errors=True)
        return key, upload

    def find(self, key: str) -> Upload:
        with self.lock:
            if key not in self.kept:
                raise BadInput(
                    "the calculator no longer has this file. Drop it here again, and its loads "
                    "come back.",
                    "upload",
                )
            self.kept[key] = self.kept.pop(key)
            return self.kept[key]


def format_of(title: str) -> Format:
    for each in FORMATS:
        if title.lower().endswith(each.endings):
            return each
    raise BadInput(
        "this is no DXF or STEP file, whose names end in .dxf, .step or .stp. Export the part as "
        "one of those."
    )
