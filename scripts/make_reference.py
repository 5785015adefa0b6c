"""Writes the reference pages and the config's JSON Schema from the code's own declarations.

With --check it writes nothing, and fails if a file is stale.
"""

import argparse
import dataclasses
import inspect
import json
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

import notchproof
from notchproof.cli.formulas import claim_of
from notchproof.cli.parser import STATUSES, parser
from notchproof.cli.quantities import QUANTITY_HEADER, SOLVER_HEADER, quantity_rows, solver_rows
from notchproof.cli.specimens import parameter_rows
from notchproof.compare.assessment import assessments
from notchproof.compare.formula import UNCONFIRMED
from notchproof.compare.formulas import built_in
from notchproof.compare.published import published
from notchproof.compare.tables import notches_table, peaks_table
from notchproof.formats import table as tables
from notchproof.inputs import schema
from notchproof.inputs.schema_types import Units
from notchproof.meshes.specimens import specimens
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.report import canvas
from notchproof.report.fatigue_tables import endurance_table
from notchproof.report.solid_figures import figures_for
from notchproof.solvers.bfm.cavity import Cavity
from notchproof.solvers.interface.quantity import offered
from notchproof.solvers.interface.solver import solvers

ROOT = Path(__file__).parent.parent
MARKED = re.compile(r"(<!-- made by `make docs`: (\w+) -->\n).*?(<!-- end -->)", re.S)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(
        "| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines
    )


def parameters_table(parameters: dict[str, Any]) -> str:
    return table(
        ("Parameter", "Default", "Meaning"),
        (
            (f"`{name}`", default.removeprefix("default "), meaning)
            for name, default, meaning in parameter_rows(parameters)
        ),
    )


def specimens_part() -> str:
    parts = ["## Every specimen\n", parameters_table(Specimen.parameters())]
    for name, kind in specimens().items():
        parts += [
            f"## {name}\n",
            f"{kind.summary()}\n",
            *[f"![A drawing of a {name}](../images/{name}.svg)\n"] * bool(kind.example),
            *(
                f"![The same with {key}](../images/{name}-{key}.svg)\n"
                for key in kind.other_examples
            ),
        ]
        quantities = ", ".join(f"`{each}`" for each in offered(kind))
        parts += [
            parameters_table(kind.own_parameters()),
            f"Quantities: {quantities}. Nominal stress: {kind.nominal}.\n",
        ]
    return "\n".join(parts)


def quantities_part() -> str:
    return "\n".join(
        table(header, ((f"`{name}`", *rest) for name, *rest in rows))
        for header, rows in ((QUANTITY_HEADER, quantity_rows()), (SOLVER_HEADER, solver_rows()))
    )


def formulas_part() -> str:
    parts = []
    for specimen in dict.fromkeys(each.specimen for each in built_in()):
        rows = [
            (
                f"`{f.name}`{UNCONFIRMED * f.unconfirmed}",
                f"`{f.quantity}`",
                f.source,
                f.range,
                claim_of(f),
            )
            for f in built_in()
            if f.specimen == specimen and f.is_listed
        ]
        parts += [
            f"## {specimen.replace('any', 'Any specimen')}\n",
            table(("Formula", "Predicts", "Source", "Range", "Claimed"), rows),
        ]
    return "\n".join(parts)


def config_part() -> str:
    sections = {
        "The top level": schema.Config,
        "A study": schema.Study,
        **{
            f"A study's `{each.__name__.lower()}`": each
            for each in (schema.Limit, schema.Envelope, schema.Fit, schema.Mesh, schema.Fatigue)
        },
        **{f"A study's `{key}`": each.Settings for key, each in assessments().items()},
        "`units`": Units,
        "An entry of `formulas`": schema.Formula,
        "An entry of `regression`": schema.Tolerance,
        "An entry of `fatigue_tests`": schema.FatigueTests,
    }

    def default(field: Any) -> str:
        return "required" if field.is_required() else f"`{field.default}`" if field.default else ""

    return "\n".join(
        f"## {title}\n\n"
        + table(
            ("Key", "Default", "Meaning"),
            (
                (f"`{name}`", default(each), each.description or "")
                for name, each in model.model_fields.items()
            ),
        )
        for title, model in sections.items()
    )


def columns_part() -> str:
    def listed(*names: str) -> str:
        return ", ".join(f"`{name}`" for name in names)

    head = listed("study", "case", "specimen") + ", labels, parameters and variables, "
    rows = [
        ("`results.csv`", head + listed(*tables.RESULT)),
        ("`comparisons.csv`", head + listed(*tables.COMPARISON)),
        (
            "`limits.csv`",
            f"{listed(*tables.LIMIT_HEAD)}, what else is swept, {listed(*tables.LIMIT_TAIL)}",
        ),
        ("`envelopes.csv`", listed(*tables.ENVELOPE)),
        *(
            (f"`{name}`", head + listed(*columns))
            for each in assessments().values()
            for name, columns in each.files().items()
        ),
        ("`endurance.csv`", listed(*endurance_table([]).columns)),
        ("`peaks.csv`", head + listed(*peaks_table([]).columns[3:])),
        ("`notches.csv`", head + listed(*notches_table([]).columns[3:])),
    ]
    return table(("File", "Columns"), rows)


def commands_part() -> str:
    def typed(argument: argparse.Action) -> str:
        return " ".join([*argument.option_strings, str(argument.metavar or "")]).strip()

    (commands,) = (
        each for each in parser()._actions if isinstance(each, argparse._SubParsersAction)
    )
    parts = [STATUSES + "\n"]
    for name, command in commands.choices.items():
        rows = [
            (
                f"`{typed(each) or each.dest.upper()}`",
                each.help or "",
            )
            for each in command._actions[1:]
        ]
        parts += [
            f"## notchproof {name}\n",
            command.description.strip() + "\n",
            *[table(("Argument", "Meaning"), rows)] * bool(rows),
        ]
    return "\n".join(parts)


def api_part() -> str:
    def signature(function: Any) -> str:
        bare = [
            each.replace(annotation=each.empty)
            for each in inspect.signature(function).parameters.values()
        ]
        return str(inspect.Signature([each for each in bare if each.name != "self"]))

    parts = []
    for name in sorted(notchproof.__all__, key=lambda each: each[0].isupper()):
        found = getattr(notchproof, name)
        parts += [
            f"## {name}\n",
            *[f"`{name}{signature(found)}`\n"] * inspect.isfunction(found),
            f"{inspect.getdoc(found)}\n",
        ]
        if dataclasses.is_dataclass(found):
            members = [each.name for each in dataclasses.fields(found) if each.repr]
            members += [
                f"{key}{signature(each)}"
                for kind in found.__mro__
                for key, each in vars(kind).items()
                if inspect.isfunction(each) and key[0] != "_"
            ]
            parts.append(", ".join(f"`{each}`" for each in members) + "\n")
    return "\n".join(parts)


def divisions_part() -> str:
    rows = []
    for row in published("murakami_tables.csv")[:8]:
        shape = {
            "semi_radial": float(row["across_over_along"]),
            "semi_axial": 1,
            "poisson": float(row["poisson"]),
        }
        model = specimens()["spheroidal-cavity"].build(shape | {"load": "bending"}).to_model()
        six, eight = (f"{Cavity(model, n).solve().kt(1.0):.4f}" for n in (6, 8))
        rows.append(
            (
                row["across_over_along"],
                row["poisson"],
                six,
                row["kt_at_6"],
                eight,
                row["kt_at_8"],
                row["kt_neuber"],
            )
        )
    return table(("a/b", "ν", "Ours, 6", "Paper, 6", "Ours, 8", "Paper, 8", "Neuber, exact"), rows)


def json_schema() -> str:
    whole = schema.Config.model_json_schema()
    study = whole["$defs"]["Study"]
    study["properties"]["specimen"]["enum"] = list(specimens())
    for key, names in (("solvers", solvers()), ("quantities", [row[0] for row in quantity_rows()])):
        study["properties"][key]["examples"] = [[name] for name in names]
    study["allOf"] = [
        {
            "if": {"properties": {"specimen": {"const": name}}},
            "then": {"properties": {key: {"$ref": f"#/$defs/{name}"} for key in ("set", "sweep")}},
        }
        for name in specimens()
    ]
    for name, kind in specimens().items():
        known = {
            key: {"description": meaning} for key, _, meaning in parameter_rows(kind.parameters())
        }
        whole["$defs"][name] = {"properties": known, "additionalProperties": False}
    return (
        json.dumps({"$schema": "https://json-schema.org/draft/2020-12/schema"} | whole, indent=1)
        + "\n"
    )


def drawing(kind: type[Specimen], change: dict[str, Any]) -> str:
    with canvas.style():
        figure = Figure(figsize=(4.6, 3.0))
        specimen = kind.build(kind.example | change)
        figures_for(specimen).draw(figure.add_axes((0, 0, 1, 1)), specimen, values=False)
        return canvas.picture(figure, "", "").svg


def wanted_files() -> dict[Path, str]:
    parts = {
        each.__name__.removesuffix("_part"): each
        for each in (
            specimens_part,
            quantities_part,
            formulas_part,
            config_part,
            columns_part,
            commands_part,
            api_part,
            divisions_part,
        )
    }
    files = {ROOT / "notchproof" / "config.schema.json": json_schema()}
    files |= {
        ROOT / "docs" / "images" / f"{name}{f'-{key}' * bool(key)}.svg": drawing(kind, change)
        for name, kind in specimens().items()
        for key, change in ({"": {}} | kind.other_examples).items()
        if kind.example
    }
    for page in (ROOT / "docs").rglob("*.md"):
        files[page] = MARKED.sub(
            lambda found: f"{found[1]}\n{parts[found[2]]()}\n{found[3]}", page.read_text("utf-8")
        )
    return files


if __name__ == "__main__":
    stale = {
        path: text
        for path, text in wanted_files().items()
        if not path.exists() or path.read_text("utf-8") != text
    }
    if stale and "--check" in sys.argv:
        sys.exit(f"Stale: {', '.join(path.name for path in stale)}. Run `make docs`.")
    for path, text in stale.items():
        path.write_text(text, "utf-8")
