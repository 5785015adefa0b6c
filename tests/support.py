"""What many tests share."""

import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from notchproof.cli.main import main
from notchproof.meshes.specimens import specimen_named

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-P", "-m", "notchproof"]
BAR = {"section": "round", "load": "bending", "large": 40, "small": 30, "radius": 2}
PLATE = {"width": 4, "semi_across": 1, "semi_along": 1}
WELD = {"thickness": 2, "height": 2, "length": 6, "radius": 0.3}
# Torsion has one unknown a node, so these are the quickest cases there are.
SHAFTS = """\
studies:
  shafts:
    specimen: stepped-bar
    set: {section: round, load: torsion, large: 40, small: 30}
    sweep: {radius: [1, 2, 4]}
    solvers: [fem]
"""


def rectangle(width, height, bottom, top, x=0.0, y=0.0):
    """An outline's boundary about (x, y), with what acts on its two ends."""
    left, right, low, high = x - width / 2, x + width / 2, y - height / 2, y + height / 2
    return [
        {"start": [left, low]},
        {"line": [right, low], **bottom},
        {"line": [right, high]},
        {"line": [left, high], **top},
        {"line": [left, low]},
    ]


def pulled(stress, *size, **place):
    return rectangle(*size, {"normal": stress}, {"normal": stress}, **place)


def agree(one, other):
    """Within their two error bars."""
    return abs(one.value - other.value) <= one.error + other.error


def rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def model_of(name, **parameters):
    return specimen_named(name).build(parameters).to_model()


def start(folder, *words, env=None, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    environment = os.environ | (env or {})
    return subprocess.Popen([*COMMAND, *words], cwd=folder, env=environment, **pipes, **options)


def command(folder, *words, status=0, **options):
    """In a process of its own. Gives all that it printed."""
    process = start(folder, *words, **options)
    printed = "".join(process.communicate(timeout=300))
    assert process.returncode == status, printed
    assert "Traceback" not in printed
    return printed


def here(capsys, *words, status=0):
    """In this process, which is quicker. Gives standard output and standard error."""
    found = main([str(word) for word in words])
    printed = capsys.readouterr()
    assert found == status, printed
    return printed


def summary(folder):
    return json.loads((Path(folder) / "run.json").read_text("utf-8"))


def patched(folder, code):
    """An environment in which every Python process runs `code` first."""
    (folder / "patch").mkdir(exist_ok=True)
    (folder / "patch" / "sitecustomize.py").write_text(code)
    return {"PYTHONPATH": str(folder / "patch")}


def copied(folder):
    """A copy of the source to change, and an environment in which it is the one that runs."""
    for name in ("notchproof", "meshes", "solvers", "compare", "profiles"):
        shutil.copytree(ROOT / name, folder / "copy" / name)
    shutil.copy(ROOT / "Snakefile", folder / "copy")
    return folder / "copy", {"PYTHONPATH": str(folder / "copy")}
