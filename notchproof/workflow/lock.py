"""One run at a time in a folder, and no job that outlives its run."""

import fcntl
import os
import secrets
import socket
import threading
from pathlib import Path

from notchproof.workflow.files import Unfinished

LIFELINE = "NOTCHPROOF_LIFELINE"


class Lock:
    """The system releases it when its process ends, however that happens."""

    def __init__(self, state: Path) -> None:
        state.mkdir(parents=True, exist_ok=True)
        self.files = [(state / "lock").open("a")]
        try:
            fcntl.flock(self.files[0], fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self.release()
            raise Unfinished(
                f"{state.parent} is in use by another run. Wait for it, or choose another --out."
            ) from None
        for stale in state.glob("alive-*"):
            stale.unlink()
        self.token = secrets.token_hex(8)
        alive = state.resolve() / f"alive-{self.token}"
        self.files.append(alive.open("w"))
        fcntl.flock(self.files[1], fcntl.LOCK_EX)
        self.environment = {LIFELINE: f"{socket.gethostname()} {alive}"}

    def release(self) -> None:
        for file in reversed(self.files):
            file.close()

    def __enter__(self) -> "Lock":
        return self

    def __exit__(self, *_: object) -> None:
        self.release()


def end_with_the_run() -> None:
    """Ends this process as soon as the run that started it, on this machine, has ended."""
    host, _, alive = os.environ.get(LIFELINE, "").partition(" ")
    if host != socket.gethostname():
        return

    def wait() -> None:
        try:
            with Path(alive).open() as file:
                fcntl.flock(file, fcntl.LOCK_SH)
        finally:
            os._exit(3)

    threading.Thread(target=wait, daemon=True).start()
