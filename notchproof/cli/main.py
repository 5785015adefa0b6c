"""Runs a command, and turns errors into one message and an exit status."""

import importlib
import os
import sys
from collections.abc import Sequence

from notchproof.cli.parser import parser
from notchproof.errors import BadInput, Unfinished
from notchproof.threads import ONE_THREAD


def main(argv: Sequence[str] | None = None) -> int:
    os.environ.update(ONE_THREAD)  # as in the workflow, so that `solve` repeats its digits
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # Windows' pipes and old consoles have no ρ
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except BadInput as error:
        return _stop(error, 2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 3
    except (Unfinished, OSError) as error:
        named = isinstance(error, OSError) and error.filename
        return _stop(f"{error.filename}: {error.strerror}." if named else error, 3)  # type: ignore[union-attr]
    except KeyboardInterrupt:
        return _stop("interrupted. The same command goes on from the finished work.", 3)
    return status


def _dispatch(words: list[str]) -> int:
    split = words.index("--") if "--" in words and words[0] == "run" else len(words)
    top = parser()
    arguments, rest = top.parse_known_args(words[:split])
    if hasattr(arguments, "words"):  # key=value may stand after a flag
        arguments.words += [word for word in rest if not word.startswith("-")]
        rest = [word for word in rest if word.startswith("-")]
    if rest:
        top.error(f"unrecognized arguments: {' '.join(rest)}")
    arguments.snakemake = words[split + 1 :]
    if arguments.version:
        print("notchproof", importlib.import_module("importlib.metadata").version("notchproof"))
        return 0
    if arguments.command is None:
        top.print_help()
        return 0
    module = arguments.command.replace("-", "_")
    return int(importlib.import_module(f"notchproof.cli.{module}").run(arguments))


def _stop(message: object, status: int) -> int:
    text = "".join(each if each.isprintable() else " " for each in str(message))
    print(f"notchproof: {text}", file=sys.stderr)
    return status
