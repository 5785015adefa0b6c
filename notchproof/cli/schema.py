from argparse import Namespace
from importlib import resources


def run(arguments: Namespace) -> int:
    print((resources.files("notchproof") / "config.schema.json").read_text("utf-8"), end="")
    return 0
