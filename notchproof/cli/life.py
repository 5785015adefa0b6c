from argparse import Namespace

from notchproof.cli import solve


def run(arguments: Namespace) -> int:
    """`solve`, with the life's settings from flags."""
    life = {name: getattr(arguments, name) for name in ("first", "last", "c", "m", "stress_range")}
    arguments.words += [f"life.{name}={value}" for name, value in life.items()]
    arguments.words += [
        f"units.length={arguments.length_unit}",
        f"units.stress={arguments.stress_unit}",
    ]
    arguments.config = arguments.case = arguments.picture = arguments.field = None
    return solve.run(arguments)
