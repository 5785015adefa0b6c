#!/bin/bash
# Installs notchproof outside the checkout, from a wheel and from its git URL, and uses it there.
# As on Windows, the clone has no symbolic links, and the first study's processes are spawned.
set -euo pipefail
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
git -c core.symlinks=false clone --quiet "$checkout" "$scratch/source"
.venv/bin/python -m build --wheel --no-isolation --outdir "$scratch" "$scratch/source" > /dev/null
rm -rf "$scratch/source"
python3 -m venv "$scratch/a venv"
bin="$scratch/a venv/bin"

use() {
    mkdir "$scratch/$1" && cd "$scratch/$1"
    mkdir meshes
    echo 'raise SystemExit("the user’s own file was imported")' | tee compare.py > meshes/__init__.py
    "$bin/notchproof" init && "$bin/notchproof" run
    "$bin/notchproof" init --papers papers && "$bin/notchproof" schema > /dev/null
    "$bin/python" -P -c 'from importlib.resources import files; (files("notchproof.calculator") / "page" / "three.min.js").read_bytes()'
    "$bin/python" -c 'import notchproof; print(notchproof.solve("holed-plate", width=4, semi_across=1, semi_along=1))'
}
"$bin/python" -m pip install --quiet --constraint "$checkout/requirements.lock" "$scratch"/notchproof-*.whl
sh scripts/ensure_gmsh.sh "$bin/python"
mkdir "$scratch/spawn"
echo 'import multiprocessing; multiprocessing.set_start_method("spawn")' > "$scratch/spawn/sitecustomize.py"
(export PYTHONPATH="$scratch/spawn" && use "from a wheel")
"$bin/python" -m pip install --quiet --no-deps --force-reinstall "git+file://${checkout// /%20}"
(use "from git")
