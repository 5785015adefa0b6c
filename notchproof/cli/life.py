from argparse import Namespace

from notchproof.assessments.life import LifeSettings
from notchproof.cli import solve


def run(arguments: Namespace) -> int:
    """`solve`, with the life's settings from flags."""
    arguments.c_units = arguments.c_units and " ".join(arguments.c_units)
    life = {name: getattr(arguments, name) for name in LifeSettings.model_fields}
    arguments.words += [f"life.{name}={value}" for name, value in life.items() if value is not None]
    units = {"length": arguments.length_unit, "stress": arguments.stress_unit}
    arguments.words += [f"units.{name}={unit}" for name, unit in units.items()]
    arguments.config = arguments.case = arguments.study = arguments.nth = None
    arguments.picture = arguments.field = arguments.export = None
    arguments.cores = "all"
    return solve.run(arguments)
