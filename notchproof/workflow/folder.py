"""The result folder. A ledger of what we wrote there keeps us from touching anything else."""

import json
import os
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from notchproof.errors import BadInput
from notchproof.storage.files import checksum, replace_file, sealed_body, write_sealed

STATE = ".notchproof"
TABLES = ("results.csv", "comparisons.csv", "limits.csv")
REPORTS = ("report.html", "summary.md", "junit.xml", "run.json")

_ANY_CONTENT = "log"


class Folder:
    def __init__(self, path: Path) -> None:
        self.path, self.state = path, path / STATE

    def _ledger(self) -> dict[str, list[str]]:
        # Two copies, so that damage to one does not make our own files look foreign.
        bodies = (sealed_body(self.state / name) for name in ("written.json", "written.copy"))
        return dict(json.loads(next((body for body in bodies if body), b"{}")))

    def _record(self, ledger: dict[str, list[str]]) -> None:
        for name in ("written.json", "written.copy"):
            write_sealed(self.state / name, ledger)

    def _is_ours(self, name: str, ledger: Mapping[str, list[str]]) -> bool:
        file, known = self.path / name, ledger.get(name, [])
        if file.is_symlink() or not file.is_file():
            return False
        return _ANY_CONTENT in known or checksum(file.read_bytes()) in known

    def unedited(self, names: Iterable[str]) -> dict[str, bytes]:
        """The content of each of these that we wrote, and that nobody has changed."""
        ledger = self._ledger()
        ours = (name for name in names if self._is_ours(name, ledger))
        return {name: (self.path / name).read_bytes() for name in ours}

    def refuse_foreign(self, names: Iterable[str]) -> None:
        ledger = self._ledger()
        for name in names:
            file = self.path / name
            blocking = [each for each in file.parents if each.is_file()]
            if blocking or (name not in ledger and os.path.lexists(file)):
                raise BadInput(
                    f"{(blocking or [file])[0]} is in the way, and notchproof did not write it. "
                    "Move it, or choose another --out."
                )

    def set_aside_edits(self, names: Iterable[str]) -> list[str]:
        """A file of ours that someone has changed since is kept under a new name."""
        ledger, moved = self._ledger(), []
        for name in names:
            file = self.path / name
            if os.path.lexists(file) and not self._is_ours(name, ledger):
                spare = (file.with_stem(f"{file.stem}.edited-{n}") for n in range(1, 10**6))
                kept = file.rename(next(each for each in spare if not os.path.lexists(each)))
                moved.append(f"{file} was changed after it was written. It is kept as {kept.name}.")
        return moved

    def claim_logs(self, names: Collection[str]) -> None:
        """Removes the logs of jobs that are no more."""
        self.refuse_foreign(names)
        self.withdraw("logs/", keep=names)
        self._record(self._ledger() | {name: [_ANY_CONTENT] for name in names})

    def publish(self, contents: Mapping[str, bytes]) -> None:
        self.refuse_foreign(contents)
        self.set_aside_edits(contents)
        ledger = self._ledger()
        for name, content in contents.items():
            # The old checksum stays valid, in case the run dies before the file is replaced.
            file = self.path / name
            old = [checksum(file.read_bytes())] if file.exists() else []
            ledger[name] = [*old, checksum(content)]
        self._record(ledger)
        for name, content in contents.items():
            if len(ledger[name]) == 1 or len(set(ledger[name])) == 2:
                replace_file(self.path / name, content)

    def withdraw(self, prefix: str | tuple[str, ...], keep: Collection[str]) -> None:
        ledger = self._ledger()
        for name in [each for each in ledger if each.startswith(prefix) and each not in keep]:
            if self._is_ours(name, ledger):
                (self.path / name).unlink()
            del ledger[name]
        self._record(ledger)

    def is_intact(self, checksums: Mapping[str, str]) -> bool:
        files = {self.path / name: expected for name, expected in checksums.items()}
        return all(
            file.is_file() and expected in ("", expected and checksum(file.read_bytes()))
            for file, expected in files.items()
        )
