"""Files that are whole or absent, and that show it if they were damaged later."""

import contextlib
import hashlib
import json
import os
import secrets
import sys
from pathlib import Path
from typing import Any

from notchproof.errors import Unfinished


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def replace_file(path: Path, content: bytes, durable: bool = False) -> None:
    """Atomically. A `durable` file also survives a power cut."""
    if not path.parent.is_dir():
        path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".notchproof-{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            file.write(content)
            if durable:
                file.flush()
                _write_through(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if partial.exists():
            partial.unlink()


def _write_through(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":  # whose fsync leaves the data in the drive's own cache
        import fcntl

        with contextlib.suppress(OSError):  # not every file system has it
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def write_sealed(path: Path, content: Any) -> None:
    """JSON after a line with its checksum. Dataclasses are written as their fields."""
    body = json.dumps(content, default=vars, separators=(",", ":")).encode()
    replace_file(path, checksum(body).encode() + b"\n" + body)


def sealed_body(path: Path) -> bytes | None:
    """None if the file is missing or damaged."""
    try:
        seal, _, body = path.read_bytes().partition(b"\n")
    except FileNotFoundError:
        return None
    return body if seal == checksum(body).encode() else None


def read_sealed(path: Path) -> Any:
    if (body := sealed_body(path)) is None:
        raise Unfinished(f"{path} is missing or damaged. Run again, and it will be made anew.")
    return json.loads(body)
