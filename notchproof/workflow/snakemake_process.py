"""Snakemake in a process of its own. Its imports take a second, so it starts while we plan."""

import contextlib
import gc
import importlib
import json
import os
import runpy
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

Snakemake: TypeAlias = subprocess.Popen[bytes]


@contextlib.contextmanager
def waiting_snakemake(environment: Mapping[str, str]) -> Iterator[Snakemake]:
    """It touches no file until it is told to `begin`, and it is killed at the end."""
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env={**os.environ, **environment},
    ) as child:
        try:
            yield child
        finally:
            child.kill()


def begin(
    child: Snakemake, arguments: Sequence[str], environment: Mapping[str, str], log: Path
) -> None:
    """As `snakemake ARGUMENTS >> LOG 2>&1`."""
    assert child.stdin
    with contextlib.suppress(BrokenPipeError), child.stdin:  # if it died, its status says so
        child.stdin.write(json.dumps([arguments, environment, str(log)]).encode())


def _serve() -> None:
    gc.disable()  # what the imports make is never garbage
    with contextlib.suppress(Exception):  # it is raised again below, where the log records it
        importlib.import_module("snakemake.cli")
    gc.freeze()
    gc.enable()
    if not (order := sys.stdin.read()):
        return
    sys.argv[1:], environment, log = json.loads(order)
    os.environ.update(environment)
    with Path(log).open("ab") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    _serve()
