from argparse import Namespace

from notchproof.storage.installed import PACKAGE


def run(arguments: Namespace) -> int:
    print((PACKAGE / "config.schema.json").read_text("utf-8"), end="")
    return 0
