"""The page's case as a command line, as a config, and as an archive with its file."""

import contextlib
import io
import math
import shutil
import sys
import sysconfig
import zipfile
from typing import Any

from ruamel.yaml import YAML

from notchproof.api.solving import typed_study
from notchproof.calculator.query import Query
from notchproof.meshes.specimens.drawing.entries import WORD_KEYS
from notchproof.wording import command_line

TEXT_KEYS = (*WORD_KEYS, "layer")  # a layer named 007 is not the number 7
HEADER = "# `notchproof run` in this folder repeats the calculator's numbers.\n"


def command(query: Query) -> str:
    words = (
        f"{key}={_flow(_as_typed(each)) if isinstance(each, list | dict) else each}"
        for key, each in query.values().items()
    )
    return command_line("solve", query.specimen, *words, program=_program())


def _program() -> tuple[str, ...]:
    """How the user starts this very install, which is often not on the PATH."""
    script = shutil.which("notchproof", path=sysconfig.get_path("scripts"))
    if script is None:
        return sys.executable, "-P", "-m", "notchproof"
    return ("notchproof",) if script == shutil.which("notchproof") else (script,)


def config(query: Query, sweep: dict[str, list[str]] | None = None) -> str:
    """A whole config, with one study."""
    study = {"specimen": query.specimen, **typed_study(query.values()), "sweep": sweep}
    study["set"] = {k: v for k, v in study["set"].items() if k not in (sweep or ())}
    study |= {key: study[key].split(",") for key in ("solvers", "quantities") if study[key]}
    studies = {query.specimen: _as_typed({key: each for key, each in study.items() if each})}
    return _dumped({"format": 1, "studies": studies}, None, 100)


def archive(query: Query) -> bytes:
    assert query.upload
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as files:
        files.write(query.upload.path, query.upload.format.file_name)
        files.writestr("config.yaml", HEADER + config(query))
    return content.getvalue()


def _flow(value: Any) -> str:
    return _dumped(value, True, sys.maxsize).strip()


def _dumped(value: Any, is_flow: bool | None, width: int) -> str:
    yaml, text = YAML(), io.StringIO()
    yaml.default_flow_style, yaml.width = is_flow, width
    yaml.dump(value, text)
    return text.getvalue()


def _as_typed(value: Any) -> Any:
    """Numbers lose their quotes."""
    if isinstance(value, dict):
        return {key: each if key in TEXT_KEYS else _as_typed(each) for key, each in value.items()}
    if isinstance(value, list):
        return [*map(_as_typed, value)]
    for kind in (int, float) if isinstance(value, str) else ():
        with contextlib.suppress(ValueError, OverflowError):
            if math.isfinite(number := kind(value)):
                return number
    return value
