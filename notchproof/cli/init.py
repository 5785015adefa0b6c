import shlex
from argparse import Namespace
from importlib import resources

from notchproof.meshes.parameters import BadInput


def run(arguments: Namespace) -> int:
    source = resources.files("notchproof") / ("config.yaml" if arguments.papers else "starter.yaml")
    target = arguments.folder / "config.yaml"
    try:
        arguments.folder.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as file:
            file.write(source.read_bytes())
    except (FileExistsError, NotADirectoryError) as error:
        raise BadInput(
            f"{error.filename} exists, and is left as it is. Name another folder."
        ) from None
    named = "" if str(target) == "config.yaml" else f" {shlex.quote(str(target))}"
    print(f"Wrote {target}. Next: notchproof run{named}")
    return 0
