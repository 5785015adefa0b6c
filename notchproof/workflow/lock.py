"""One run at a time in a folder, and no job that outlives its run."""

import contextlib
import os
import secrets
import socket
import threading
from pathlib import Path

from filelock import FileLock, Timeout

from notchproof.errors import Unfinished

LIFELINE = "NOTCHPROOF_LIFELINE"


class Lock:
    """The system releases it when its process ends, however that happens. On a file system
    without `flock` it is only a marker file, which a killed run can leave behind."""

    def __init__(self, state: Path) -> None:
        state.mkdir(parents=True, exist_ok=True)
        self.token = secrets.token_hex(8)
        alive = state.resolve() / f"alive-{self.token}"
        self.locks = [FileLock(path, thread_local=False) for path in (state / "lock", alive)]
        try:
            self.locks[0].acquire(blocking=False)
        except Timeout:
            raise Unfinished(
                f"{state.parent} is in use by another run. Wait for it, or choose another --out. "
                f"If none is running, a killed one has left its lock: delete {state / 'lock'}."
            ) from None
        for stale in state.glob("alive-*"):
            with contextlib.suppress(OSError):  # on Windows, while a dying job has it open
                stale.unlink()
        self.locks[1].acquire()
        self.environment = {LIFELINE: f"{socket.gethostname()} {alive}"}

    def release(self) -> None:
        for lock in reversed(self.locks):
            lock.release()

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
            FileLock(alive).acquire(poll_interval=0.1)
        finally:
            os._exit(3)

    threading.Thread(target=wait, daemon=True).start()
