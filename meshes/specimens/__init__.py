"""One file for each specimen. A new file here is found without being listed."""

import functools

from notchproof.discovery import import_all
from notchproof.errors import unknown
from notchproof.meshes.specimens.base.specimen import Specimen


@functools.cache
def specimens() -> dict[str, type[Specimen]]:
    import_all(__name__)
    kinds = Specimen.__subclasses__()
    for kind in kinds:
        kinds += kind.__subclasses__()
    return dict(sorted((kind.name, kind) for kind in kinds if "name" in vars(kind)))


def specimen_named(name: str) -> type[Specimen]:
    try:
        return specimens()[str(name).strip().lower()]
    except KeyError:
        raise unknown("specimen", name, specimens()) from None
