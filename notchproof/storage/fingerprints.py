"""What a result depends on beyond its input: our code, and the libraries' versions."""

import functools
import importlib
import platform
import re
from importlib import metadata

from notchproof.solvers.cases.compatibility import digest
from notchproof.solvers.interface.solver import own_solvers, solvers
from notchproof.storage.files import checksum
from notchproof.storage.installed import PACKAGE, folder_of

LIBRARIES = ("notchproof", "gmsh", "scikit-fem", "numpy", "scipy", "snakemake", "matplotlib")
_MESHERS = tuple(f"meshes/meshing/{each}" for each in ("triangles", "msh", "gmsh"))


@functools.cache
def versions() -> dict[str, str]:
    return {name: _version(name) for name in LIBRARIES} | {"python": platform.python_version()}


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:  # a system's gmsh, or a checkout that is not installed
        try:
            return str(importlib.import_module(library).__version__)
        except (ImportError, OSError, AttributeError):
            return "unknown"


@functools.cache
def _sources() -> dict[str, str]:
    names = {each.name for each in PACKAGE.iterdir()} | {"meshes", "solvers", "compare"}
    return {
        file.relative_to(top.parent).as_posix(): checksum(_as_committed(file.read_bytes()))
        for top in map(folder_of, names - {"checkout"})
        for file in (top, *top.rglob("*"))
        if file.suffix in (".py", ".csv", ".html", ".css", ".js") and not file.name.startswith(".")
    }


def _as_committed(content: bytes) -> bytes:
    """Git on Windows may change the line ends."""
    return content.replace(b"\r\n", b"\n")


@functools.cache
def of_solver_code(solver: str) -> str:
    """Leaves out the other solvers, so that a change to one keeps the work of the rest."""
    unused = tuple(f"solvers/{other}/" for other in solvers() if other != solver)
    unused += () if solvers()[solver].uses_gmsh else _MESHERS
    own = (name for name in _sources() if name.startswith(("meshes/", "solvers/")))
    return digest({name: _sources()[name] for name in own if not name.startswith(unused)})


def of_solver(solver: str) -> str:
    """Its code, its libraries, any program that it runs, and the way its solves are stored."""
    version = solvers()[solver].program_version()
    return digest([_of_own_part(solver), version]) if version else _of_own_part(solver)


@functools.cache
def _of_own_part(solver: str) -> str:
    libraries = ("numpy", "scipy", *(("gmsh", "scikit-fem") if solvers()[solver].uses_gmsh else ()))
    return digest(
        [of_solver_code(solver), *map(_version, libraries), _sources()["storage/store.py"]]
    )


def of_formulas() -> str:
    folders = ("compare/formulas/", "compare/data/")
    return digest({name: each for name, each in _sources().items() if name.startswith(folders)})


def of_code() -> str:
    return digest(_sources())


@functools.cache
def of_everything() -> str:
    return digest([of_code(), versions(), [each.program_version() for each in solvers().values()]])


@functools.cache
def of_pictures() -> str:
    """Of a case's figures, which no formula enters but those along a crack's front."""
    files = (
        r"report/(canvas|drawing|labels|sketch|solid_views|\w+_figures)|compare/formulas/ellipses"
    )
    drawing = {name: content for name, content in _sources().items() if re.match(files, name)}
    return digest([drawing, list(map(of_solver, own_solvers())), _version("matplotlib")])
