from argparse import Namespace

from notchproof.errors import BadInput
from notchproof.storage.installed import PACKAGE, TOP
from notchproof.wording import command_line


def run(arguments: Namespace) -> int:
    source = TOP / "config.yaml" if arguments.papers else PACKAGE / "starter.yaml"
    target = arguments.folder / "config.yaml"
    try:
        arguments.folder.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as file:
            file.write(source.read_bytes())
    except (FileExistsError, NotADirectoryError) as error:
        raise BadInput(
            f"{error.filename} exists, and is left as it is. Name another folder."
        ) from None
    named = [str(target)] * (str(target) != "config.yaml")
    print(f"Wrote {target}. Next: {command_line('run', *named)}")
    return 0
