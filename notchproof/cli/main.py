"""Parses the command line, and turns errors into one message and an exit status."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from notchproof.meshes.parameters import BadInput
from notchproof.workflow.files import Unfinished
from notchproof.workflow.job_list import ONE_THREAD

STATUSES = "Exit status: 0, all is well. 1, a verdict failed. 2, bad input. 3, could not finish."


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BadInput(f"{message}. See `{self.prog} --help`.")


def _cores(text: str) -> str:
    if text != "all" and not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"give a whole number above 0, or all, not {text!r}")
    return text


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="notchproof",
        description="Find out where a stress-concentration formula stops being true.",
        epilog=STATUSES,
        allow_abbrev=False,
    )
    top.add_argument("--version", action="store_true", help="print the version")
    commands = top.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, does: str, more: str = "") -> argparse.ArgumentParser:
        description = f"{does[0].upper()}{does[1:]}. {more}"
        return commands.add_parser(name, help=does, description=description, allow_abbrev=False)

    def on_config(each: argparse.ArgumentParser) -> argparse.ArgumentParser:
        each.add_argument(
            "config", nargs="?", type=Path, default=Path("config.yaml"), help="default: config.yaml"
        )
        each.add_argument("--out", type=Path, metavar="DIR", help="the result folder")
        return each

    run = on_config(command("run", "run a config's workflow", "Flags after -- go to Snakemake."))
    run.add_argument(
        "--study",
        action="append",
        default=[],
        metavar="NAME",
        help="run only this; may be repeated",
    )
    run.add_argument("--cores", type=_cores, default="all", metavar="N", help="default: all")

    solve = command(
        "solve",
        "solve one case and compare it with the formulas",
        "For example: notchproof solve stepped-bar section=round load=bending large=40 small=30 "
        "radius=2. It also takes solver=fem, accuracy=0.01% and quantities=kt.",
    )
    solve.add_argument("words", nargs="*", metavar="SPECIMEN key=value")
    solve.add_argument("--json", action="store_true", help="print JSON and nothing else")
    solve.add_argument("--config", type=Path, metavar="FILE", help="with --case: repeat its case")
    solve.add_argument("--case", metavar="ID", help="a case's id, from the result files")

    accept = on_config(command("accept", "make the last run the baseline"))
    accept.add_argument(
        "--force", action="store_true", help="even if it failed verification or is out of date"
    )

    diff = command("diff", "compare two baselines, result files or result folders")
    diff.add_argument("old", type=Path)
    diff.add_argument("new", type=Path)
    diff.add_argument("--config", type=Path, metavar="FILE", help="use its regression tolerances")

    init = command("init", "write a short config to start from", "It overwrites nothing.")
    init.add_argument("folder", nargs="?", type=Path, default=Path(), metavar="DIR")
    init.add_argument("--papers", action="store_true", help="write the papers' studies instead")

    command("specimens", "list the specimens and their parameters")
    command("formulas", "list the formulas, with their sources and ranges")
    return top


def main(argv: Sequence[str] | None = None) -> int:
    os.environ.update(ONE_THREAD)  # as in the workflow, so that `solve` repeats its digits
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a terminal may have no ρ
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
    return int(importlib.import_module(f"notchproof.cli.{arguments.command}").run(arguments))


def _stop(message: object, status: int) -> int:
    text = "".join(each if each.isprintable() else " " for each in str(message))
    print(f"notchproof: {text}", file=sys.stderr)
    return status
