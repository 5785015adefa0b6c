"""The memory that this process may use: the machine's, or less in a container or a batch job.

psutil reports the host's memory alone. Linux keeps the other limits in control groups.
"""

import contextlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import psutil

MEMBERSHIP, GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# By the controller that a line of MEMBERSHIP names, which in version 2 is none: the files of a
# group's limit and of its use, and the entry of memory.stat for the cache that it can give up.
_NAMES = {
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


class Memory(NamedTuple):
    """In bytes."""

    total: int
    available: int


def usable_memory() -> Memory:
    host = psutil.virtual_memory()
    limits = [Memory(host.total, host.available), *_group_limits()]
    return Memory(min(each.total for each in limits), min(each.available for each in limits))


def _group_limits() -> Iterator[Memory]:
    """Of this process's groups and of all above them, as any of them may hold the limit."""
    for line in _text(MEMBERSHIP).splitlines():
        _, controller, path = line.split(":", 2)
        if controller not in _NAMES:
            continue
        limit_file, use_file, cache_entry = _NAMES[controller]
        own = PurePosixPath(path.lstrip("/"))
        for folder in (GROUPS / controller / each for each in (own, *own.parents)):
            if (limit := _text(folder / limit_file).strip()).isdecimal():  # or else it is "max"
                words = _text(folder / "memory.stat").split()
                cache = dict(zip(words[::2], words[1::2], strict=False)).get(cache_entry, 0)
                used = int(_text(folder / use_file) or 0) - int(cache)
                yield Memory(int(limit), max(int(limit) - used, 0))


def _text(path: Path) -> str:
    with contextlib.suppress(OSError):
        return path.read_text("utf-8", "replace")
    return ""
