"""Finds CalculiX's solver, `ccx`, and runs it on a deck."""

import functools
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from notchproof.threads import ONE_THREAD

VARIABLE = "NOTCHPROOF_CCX"
HOW_TO_GET = (
    "Install it with `apt install calculix-ccx` on Debian or Ubuntu, or `conda install -c "
    f"conda-forge calculix`. If it is not on the PATH as ccx, set {VARIABLE} to its file"
)
# Several threads can change its digits, and these override OMP_NUM_THREADS.
_THREADS = (
    "NUMBER_OF_CPUS",
    "CCX_NPROC_STIFFNESS",
    "CCX_NPROC_EQUATION_SOLVER",
    "CCX_NPROC_RESULTS",
)


def _path() -> str | None:
    found = shutil.which(os.environ.get(VARIABLE) or "ccx")
    return found and str(Path(found).absolute())


def version() -> str:
    """Nothing if it is not installed, or does not start."""
    path = _path()
    return _version_of(path, Path(path).stat().st_mtime_ns) if path else ""


@functools.cache
def _version_of(path: str, modified: int) -> str:
    try:
        said = re.search(r"Version\s+(\S+)", _run(path, "-v").stdout)
    except OSError:
        return ""
    return said[1] if said else ""


def lacking() -> str:
    """What to tell a user who does not have it."""
    if version():
        return ""
    state = "was not found" if not (path := _path()) else f"does not start ({path})"
    return f"calculix needs CalculiX's program ccx, which {state}. {HOW_TO_GET}."


def run_deck(deck: str) -> str:
    """Gives the text of the .frd file. ccx's exit status does not tell whether it failed."""
    if not (path := _path()):
        raise FileNotFoundError(lacking())
    with tempfile.TemporaryDirectory(prefix="notchproof-") as folder:
        Path(folder, "model.inp").write_bytes(deck.encode())
        done = _run(path, "-i", "model", folder=folder)
        if "*ERROR" in done.stdout or "Job finished" not in done.stdout:
            said = done.stdout[done.stdout.find("*ERROR") :].split()[:30]
            cause = " ".join(said) or f"exit status {done.returncode}"
            raise RuntimeError(f"CalculiX did not finish: {cause}")
        return Path(folder, "model.frd").read_text("ascii", "replace")


def _run(*command: str, folder: str | None = None) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(
        command,
        cwd=folder,
        env=os.environ | ONE_THREAD | dict.fromkeys(_THREADS, "1"),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
