"""The commands and their flags."""

import argparse
from pathlib import Path
from typing import Any, NoReturn, Self

from notchproof.errors import BadInput

STATUSES = "Exit status: 0, all is well. 1, a verdict failed. 2, bad input. 3, could not finish."
LIFE_TABLES = ("--spectrum", "--rates", "--measured")
LIFE_FLAGS = {
    "--last": "an end: its last depth",
    "--toughness": "an end: the K_I at which the part breaks; also a law's K_c",
    "--yield-strength": "an end: the net section yields",
    "--last-half-length": "an end, for an elliptical crack",
    "--detectable": "a depth, from which the cycles to the end are counted too",
    "--stress-range": "the range of the nominal stress, or of compact-tension's force",
    "--ratio": "the least stress over the largest; default: 0",
    "--spectrum": "in place of those two: blocks of max, min and cycles, or a history of stress",
    "--scale": "a factor on the spectrum",
    "--law": "paris (default), walker, forman, nasgro or table",
    "--c": "the law's C",
    "--m": "the law's exponent",
    "--threshold": "the ΔK below which nothing grows; for nasgro, ΔK₀",
    "--gamma": "for walker",
    "--rates": "for table: rows of delta_k and rate",
    "--p": "for nasgro: the exponent near the threshold",
    "--q": "for nasgro: the exponent near the toughness",
    "--alpha": "for nasgro: the constraint factor",
    "--flow-ratio": "for nasgro: the peak stress over the flow stress; default: 0.3",
    "--c-th": "for nasgro: C_th, for a ratio of 0 or more",
    "--c-th-negative": "for nasgro: C_th below that; default: 0.1",
    "--formulas": "formulas for k1, on each of which the life is given too",
    "--measured": "a test to set beside the life: rows of crack and cycles",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BadInput(f"{message}. See `{self.prog} --help`.")

    def option(self, flag: str, metavar: str | None, meaning: str, **more: Any) -> None:
        more |= {"type": Path} if metavar in ("FILE", "DIR") else {}
        self.add_argument(flag, metavar=metavar, help=meaning, **more)

    def repeated(self, flag: str, metavar: str, meaning: str) -> None:
        self.option(flag, metavar, meaning, action="append", default=[])

    def switch(self, flag: str = "--json", meaning: str = "print JSON and nothing else") -> None:
        self.add_argument(flag, action="store_true", help=meaning)

    def picture(self, flag: str, of: str) -> None:
        self.option(flag, "FILE", f"save {of}, as SVG, PNG or PDF")

    def on_case(self) -> Self:
        self.add_argument("words", nargs="*", metavar="SPECIMEN key=value")
        return self

    def on_config(self) -> Self:
        default = Path("config.yaml")
        self.option("config", None, f"default: {default}", nargs="?", type=Path, default=default)
        self.option("--out", "DIR", "the result folder")
        return self

    def on_table(self, columns: str, flag: str = "table") -> None:
        self.option(flag, None, f"CSV, XLSX or a listing, with the columns {columns}", type=Path)
        self.on_reading()

    def on_reading(self) -> None:
        self.repeated("--column", "NAME=HEADER", "say which column is which")
        self.option("--sheet", "NAME", "which sheet of a workbook")
        self.option("--encoding", "NAME", "a text file's, as windows-1252; default: detected")
        self.repeated("--ignore-column", "NAME", "pass over it")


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
    top.switch("--version", "print the version")
    commands = top.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, does: str, more: str = "") -> _Parser:
        description = f"{does[0].upper()}{does[1:]}. {more}"
        return commands.add_parser(name, help=does, description=description, allow_abbrev=False)

    run = command("run", "run a config's workflow", "Flags after -- go to Snakemake.").on_config()
    run.repeated("--study", "NAME", "run only this; may be repeated")
    run.option("--cores", "N", "default: all", type=_cores, default="all")
    strictly = "also fail on any value that is gone or new"
    run.switch("--strict", f"{strictly}, and on a missing baseline")
    run.option("--profile", None, "send the jobs to a cluster", choices=["slurm"])

    solve = command(
        "solve",
        "solve one case and compare it with the formulas",
        "For example: notchproof solve stepped-bar section=round load=bending large=40 small=30 "
        "radius=2. It also takes solver=fem, accuracy=0.01% and quantities=kt. A list is in "
        "YAML's flow style, as in 'edges=[{at: [0, 50], normal: 1}]'.",
    ).on_case()
    solve.switch()
    solve.option("--config", "FILE", "with --case: repeat its case")
    solve.option("--case", "ID", "a case's id, from the result files")
    solve.option("--study", "NAME", "with --case: the study, if several have it")
    solve.option("--nth", "N", "with --case: which of its rows, from 1", type=int)
    solve.option("--cores", "N", "for a solid; default: all", type=_cores, default="all")
    solve.picture("--picture", "the mesh and the stress")
    solve.option("--field", "FILE", "save the field, as .vtu for ParaView")
    solve.option("--export", "FILE", "save the model, as an .inp deck for CalculiX")

    find = command(
        "find",
        "find the size at which a target is met",
        "The case is as for solve. The status is 1 if the target is not met, or is met twice.",
    ).on_case()
    meaning = "a parameter, a name that its expressions read, or a key such as life.first"
    find.option("--vary", "NAME", meaning, required=True)
    find.option("--between", "END", "the two ends of the search", nargs=2, required=True)
    meaning = "a quantity, safety or cycles, with its value: as kt=1.8"
    find.option("--target", "NAME=VALUE", meaning, required=True)
    find.switch()

    private = "Only this machine can reach it. Ctrl-C ends it."
    serve = command("serve", "open the calculator in a browser", private)
    serve.option("--port", "N", "default: 8750, or else a free one", type=_port)
    serve.switch("--no-browser", "only print its address")

    edges = command("edges", "list a DXF file's regions, pieces and holes, with a point on each")
    edges.add_argument("drawing", type=Path, help="a DXF file")
    edges.option("--layer", "NAME", "read only this layer")
    edges.picture("--picture", "the drawing, with their numbers")
    edges.switch()

    faces = command("faces", "list a STEP file's faces, with a point on each")
    faces.add_argument("model", type=Path, help="a STEP file")
    faces.add_argument("--unit", help="the unit of length to list them in; default: the file's")
    faces.option(
        "--part-at",
        "N",
        "the x, y and z of a point in one solid of an assembly",
        nargs=3,
        type=float,
    )
    faces.picture("--picture", "views of them")
    faces.switch()

    profile = command("profile", "print the stress along a crack's line, as CSV").on_case()
    profile.picture("--plot", "a plot")

    integrate = command(
        "integrate",
        "integrate Bueckner's K_I over a stress profile of your own",
        "Lengths are in the profile's unit, unless they have their own, as in --thickness 5mm.",
    )
    integrate.on_table("depth and stress")
    integrate.add_argument("--thickness", required=True, help="the plate's")
    integrate.option(
        "--crack", None, "one depth or more", nargs="+", action="extend", required=True
    )
    integrate.switch()

    converge = command(
        "converge",
        "judge another program's results on three or more meshes",
        "It says whether they converge, and to what, or which singular point makes them diverge.",
    )
    converge.on_table("size (or elements) and value")
    meaning = "with elements: those in which the meshes were refined"
    converge.option("--dimensions", "N", meaning, type=int, choices=(1, 2, 3))
    converge.picture("--plot", "a plot")
    converge.switch()

    life = command(
        "life",
        "grow a crack, under one range of load or a spectrum",
        "C is for da/dN in LENGTH/cycle and ΔK in STRESS·√LENGTH, the units that the specimen "
        "is given in, unless --c-units names others. A TABLE is a file, or a list of rows.",
    ).on_case()
    life.add_argument("--first", required=True, help="the crack's first depth")
    for flag, meaning in LIFE_FLAGS.items():
        life.option(flag, "TABLE" if flag in LIFE_TABLES else None, meaning)
    life.option("--c-units", "UNIT", "the length and stress that C is for: m MPa", nargs="+")
    life.option("--length-unit", "LENGTH", "mm, cm, m or in", required=True)
    life.option("--stress-unit", "STRESS", "MPa, Pa or ksi, say", required=True)
    life.on_reading()
    life.picture("--plot", "the crack against the cycles")
    life.switch()

    beta = command(
        "beta",
        "print β = K_I/(σ√(πa)) over a crack's length, as CSV",
        "Straight lines between its rows keep within the allowance that accuracy gives a K.",
    ).on_case()
    beta.add_argument("--first", required=True, help="the first row's crack")
    beta.add_argument("--last", required=True, help="the last row's")

    endurance = command("endurance", "estimate endurance limits from a table of fatigue tests")
    endurance.on_table("stress, cycles, broken and, if there are several, series")
    endurance.option(
        "--runout", "CYCLES", "a test with no outcome did not break if it reached this"
    )
    endurance.option("--plain", "SERIES", "the one without a notch", default="")
    endurance.picture("--plot", "the S-N plot")

    distance = command(
        "critical-distance",
        "find the critical distance from a plain and a notched endurance limit",
        "The notch is a specimen, or the stress path below it from another program.",
    ).on_case()
    distance.add_argument("--plain", required=True, help="the plain limit")
    distance.add_argument("--notched", required=True, help="the notched limit, nominal")
    distance.on_table("depth and stress", "--table")
    distance.add_argument("--nominal", help="the nominal stress of that table")
    distance.switch()

    accept = command("accept", "make the last run the baseline").on_config()
    accept.switch("--force", "even if it failed verification or is out of date")
    diff = command("diff", "compare two baselines, result files or result folders")
    diff.add_argument("old", type=Path)
    diff.add_argument("new", type=Path)
    diff.option("--config", "FILE", "use its regression tolerances, and its `strict`")
    diff.switch("--strict", strictly)
    init = command("init", "write a short config to start from", "It overwrites nothing.")
    init.add_argument("folder", nargs="?", type=Path, default=Path(), metavar="DIR")
    init.switch("--papers", "write the papers' studies instead")
    command("schema", "print the config's JSON Schema, for an editor")
    command("specimens", "list the specimens and their parameters")
    command("quantities", "list the quantities, and the solvers that give them")
    command("formulas", "list the formulas, with their sources and ranges")
    return top
