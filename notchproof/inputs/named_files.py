"""Puts what a file holds in place of its name, so that a case is its shape and not its path."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from notchproof.errors import BadInput
from notchproof.inputs import schema
from notchproof.inputs.places import Places
from notchproof.inputs.used_names import own_names


def with_files(
    config: schema.Config,
    name: str,
    places: Places,
    folder: Path,
    kind: str,
    keys: tuple[str, ...],
    read: Callable[[Path, dict[str, Any]], tuple[Any, list[str]]],
) -> schema.Study:
    """`keys` are the file's parameter and those on how to read it. `read` takes the file and a
    case's values, and gives the content and notes. A sweep over them becomes rows of cases, which
    their names label.
    """
    study, root, main = config.studies[name], ("studies", name), keys[0]
    rows, own = study.cases or [{}], own_names(config, name)
    given = {key: study.set[key] for key in keys if key in study.set}
    listed = [key for key in keys if key not in own or given.get(key) == key]
    if not (
        main in study.set | study.sweep or (main in listed and any(main in row for row in rows))
    ):
        return study
    for key in (each for each in keys if each in study.sweep):
        values = study.sweep[key] if isinstance(study.sweep[key], list) else [study.sweep[key]]
        rows, listed = [row | {key: each} for row in rows for each in values], [*listed, key]
    notes, found = dict[str, None](), []
    for row in rows:
        chosen = {key: row[key] for key in keys if key in listed and row.get(key) is not None}
        others = {key: each for key, each in row.items() if key not in keys and each is not None}
        file = (values := study.set | others | chosen).get(main)
        with places.at(
            *root,
            "set" if main in given else "sweep" if main in study.sweep else "cases",
            main,
        ):
            if not isinstance(file, str):
                raise BadInput(f"{main} takes the name of a {kind} file.")
            if not (folder / file).is_file():
                raise BadInput(f"there is no file {folder / file}.")
            content, more = read(folder / file, values)
        notes |= dict.fromkeys(more)
        label = (
            {"name": ", ".join(Path(str(each)).name for each in chosen.values())} if chosen else {}
        )
        found.append(label | {k: v for k, v in row.items() if k not in chosen} | {main: content})
    places.notes[".".join(root)] = (*places.notes.get(".".join(root), ()), *notes)
    update: dict[str, Any] = {
        section: {k: v for k, v in getattr(study, section).items() if k not in keys}
        for section in ("set", "sweep")
    }
    if any(key in row for row in rows for key in listed) or any(
        e[main] != found[0][main] for e in found
    ):
        return study.model_copy(update=update | {"cases": found})
    return study.model_copy(update=update | {"set": update["set"] | {main: found[0][main]}})
