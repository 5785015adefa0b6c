#!/bin/bash
# Runs a study with every dependency at the oldest version that pyproject.toml allows.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
python3 -m venv "$scratch/venv"
bin=$scratch/venv/bin
"$bin/python" - > "$scratch/floors.txt" <<'PYTHON'
import re, tomllib

with open("pyproject.toml", "rb") as file:
    for each in tomllib.load(file)["project"]["dependencies"]:
        print(re.sub(r">=([\d.]+)(,<[\d.]+)?", r"==\1", each))
PYTHON
git clone --quiet . "$scratch/source"
"$bin/python" -m pip install --quiet --constraint "$scratch/floors.txt" "$scratch/source"
sh scripts/ensure_gmsh.sh "$bin/python"
cp -r examples scripts/floors.yaml "$scratch" && cd "$scratch"
"$bin/python" examples/draw_bracket.py
"$bin/python" examples/draw_lever.py
"$bin/python" -c 'import openpyxl; book = openpyxl.Workbook()
for row in (["name", "Tq (kN·m)"], ["rated", 0.2]): book.active.append(row)
book.save("loads.xlsx")'
"$bin/notchproof" run floors.yaml
"$bin/python" -P -c 'import notchproof.calculator.server
shaft = {"section": "round", "load": "torsion", "large": 40, "small": 30}
study = notchproof.run_study("stepped-bar", set=shaft, sweep={"radius": [1, 2]}, cores=2)
study.plot().savefig("study.png"), study.cases[0].plot().savefig("case.png")'
