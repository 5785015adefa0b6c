"""One line on standard error that says how far a call has come."""

import sys
import time

QUIET = 1.0  # seconds. A call that ends sooner shows nothing, unless that is asked for
BEAT = 0.2  # seconds between updates


class ProgressLine:
    """It rewrites itself, in a terminal and in a notebook."""

    def __init__(self, wanted: bool | None) -> None:
        """With None, it shows where somebody is looking."""
        is_watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self.is_on = is_watched if wanted is None else wanted
        self.started = time.monotonic()
        self.due = self.started + (0 if wanted else QUIET)
        self.text, self.width = "", 0

    def show(self, text: str) -> None:
        self.text = text
        if self.is_on and time.monotonic() >= self.due:
            self.due = time.monotonic() + BEAT
            self._write("")

    def close(self) -> None:
        if self.width:
            self._write("\n")

    def _write(self, end: str) -> None:
        line = f"notchproof: {self.text} ({time.monotonic() - self.started:.0f} s)"
        self.width = max(self.width, len(line))
        print("\r" + line.ljust(self.width), end=end, file=sys.stderr, flush=True)
