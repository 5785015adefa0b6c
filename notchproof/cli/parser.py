"""The commands and their flags."""

import argparse
from pathlib import Path
from typing import NoReturn

from notchproof.errors import BadInput

STATUSES = "Exit status: 0, all is well. 1, a verdict failed. 2, bad input. 3, could not finish."


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BadInput(f"{message}. See `{self.prog} --help`.")


def _cores(text: str) -> str:
    if text != "all" and not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"give a whole number above 0, or all, not {text!r}")
    return text


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"give a whole number up to 65535, not {text!r}")
    return int(text)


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

    run.add_argument("--profile", choices=["slurm"], help="send the jobs to a cluster")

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
    solve.add_argument("--study", metavar="NAME", help="with --case: the study, if several have it")
    solve.add_argument(
        "--nth", type=int, metavar="N", help="with --case: which of its rows, from 1"
    )
    solve.add_argument(
        "--picture",
        type=Path,
        metavar="FILE",
        help="save the mesh and the stress, as SVG, PNG or PDF",
    )
    solve.add_argument(
        "--field", type=Path, metavar="FILE", help="save the field, as .vtu for ParaView"
    )

    serve = command(
        "serve",
        "open the calculator in a browser",
        "Only this machine can reach it. Ctrl-C ends it.",
    )
    serve.add_argument("--port", type=_port, metavar="N", help="default: 8750, or else a free one")
    serve.add_argument("--no-browser", action="store_true", help="only print its address")

    faces = command("faces", "list a STEP file's faces, with a point on each")
    faces.add_argument("model", type=Path, help="a STEP file")
    faces.add_argument("--unit", help="the unit of length to list them in; default: the file's")
    faces.add_argument(
        "--picture", type=Path, metavar="FILE", help="save views of them, as SVG, PNG or PDF"
    )
    faces.add_argument("--json", action="store_true", help="print JSON and nothing else")

    profile = command("profile", "print the stress along a crack's line, as CSV")
    profile.add_argument("words", nargs="*", metavar="SPECIMEN key=value")
    profile.add_argument(
        "--plot", type=Path, metavar="FILE", help="save a plot, as SVG, PNG or PDF"
    )

    def on_table(
        each: argparse.ArgumentParser, columns: str, flag: str = "table"
    ) -> argparse.ArgumentParser:
        each.add_argument(
            flag, type=Path, help=f"CSV, XLSX or a listing, with the columns {columns}"
        )
        each.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="NAME=HEADER",
            help="say which column is which",
        )
        each.add_argument("--sheet", metavar="NAME", help="which sheet of a workbook")
        each.add_argument(
            "--encoding", metavar="NAME", help="a text file's, as windows-1252; default: detected"
        )
        each.add_argument(
            "--ignore-column", action="append", default=[], metavar="NAME", help="pass over it"
        )
        return each

    integrate = command(
        "integrate",
        "integrate Bueckner's K_I over a stress profile of your own",
        "Lengths are in the profile's unit, unless they have their own, as in --thickness 5mm.",
    )
    on_table(integrate, "depth and stress")
    integrate.add_argument("--thickness", required=True, help="the plate's")
    integrate.add_argument(
        "--crack", nargs="+", action="extend", required=True, help="one depth or more"
    )
    integrate.add_argument("--json", action="store_true", help="print JSON and nothing else")

    life = command(
        "life",
        "grow a crack by Paris's law, da/dN = C·ΔK^m",
        "C is for da/dN in LENGTH/cycle and ΔK in STRESS·√LENGTH, the units that the specimen "
        "is given in, unless --c-units names others.",
    )
    life.add_argument("words", nargs="*", metavar="SPECIMEN key=value")
    for flag, meaning in (
        ("--first", "the crack's first depth"),
        ("--c", "Paris's C, in LENGTH/cycle per (STRESS·√LENGTH)^m"),
        ("--m", "Paris's exponent"),
        ("--stress-range", "the range of the nominal stress, or of compact-tension's force"),
    ):
        life.add_argument(flag, required=True, help=meaning)
    life.add_argument(
        "--c-units", nargs="+", metavar="UNIT", help="the length and stress that C is for: m MPa"
    )
    life.add_argument("--last", help="its last depth")
    life.add_argument("--toughness", help="in place of --last: the K_I at which the part breaks")
    life.add_argument("--ratio", help="the least stress over the largest; default: 0")
    life.add_argument("--length-unit", required=True, metavar="LENGTH", help="mm, cm, m or in")
    life.add_argument("--stress-unit", required=True, metavar="STRESS", help="MPa, Pa or ksi, say")
    life.add_argument("--json", action="store_true", help="print JSON and nothing else")

    endurance = command("endurance", "estimate endurance limits from a table of fatigue tests")
    on_table(endurance, "stress, cycles, broken and, if there are several, series")
    endurance.add_argument(
        "--runout", metavar="CYCLES", help="a test with no outcome did not break if it reached this"
    )
    endurance.add_argument("--plain", default="", metavar="SERIES", help="the one without a notch")
    endurance.add_argument(
        "--plot", type=Path, metavar="FILE", help="save the S-N plot, as SVG, PNG or PDF"
    )

    distance = command(
        "critical-distance",
        "find the critical distance from a plain and a notched endurance limit",
        "The notch is a specimen, or the stress path below it from another program.",
    )
    distance.add_argument("words", nargs="*", metavar="SPECIMEN key=value")
    distance.add_argument("--plain", required=True, help="the plain limit")
    distance.add_argument("--notched", required=True, help="the notched limit, nominal")
    on_table(distance, "depth and stress", "--table")
    distance.add_argument("--nominal", help="the nominal stress of that table")
    distance.add_argument("--json", action="store_true", help="print JSON and nothing else")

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

    command("schema", "print the config's JSON Schema, for an editor")
    command("specimens", "list the specimens and their parameters")
    command("quantities", "list the quantities, and the solvers that give them")
    command("formulas", "list the formulas, with their sources and ranges")
    return top
