"""Writes the coefficients of `fillet-refit` and `groove-refit` from our own solves: `make refit`.

Users' baselines hold the predictions of a released fit, so its rows are kept, unless with --all.
"""

import itertools
import multiprocessing
import os
import sys
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import notchproof
from notchproof.compare.formulas.refits import twisted_fillet
from notchproof.compare.symbols import Symbol, as_expression
from notchproof.meshes.specimens.stepped_bar import SteppedBar

DEGREES = {"x": 5, "y": 7}
DATA = Path(__file__).parent.parent / "compare" / "data"
FILES = {"stepped-bar": DATA / "fillet_refit.csv", "notched-bar": DATA / "groove_refit.csv"}
LOADS = [*itertools.product(("round", "flat"), ("tension", "bending")), ("round", "torsion")]


def base_of(specimen: str, load: str) -> str:
    if specimen == "notched-bar" or load != "torsion":
        return "neuber-notch" if specimen == "notched-bar" else "neuber-fillet"
    symbols: Any = {name: Symbol(name) for name in ("large", "small", "radius")}
    return as_expression(lambda: twisted_fillet(SteppedBar(section="round", load=load, **symbols)))


def fitted_rows(specimen: str, section: str, load: str) -> list[str]:
    lines = FILES[specimen].read_text().splitlines()
    released = [line for line in lines if line.startswith(f"{section},{load},")]
    if released and "--all" not in sys.argv:
        return released
    study = notchproof.run_study(
        specimen,
        set={
            "section": section,
            "load": load,
            "large": 1,
            "small": "1 - root**2",
            "radius": "epsilon / 2",
        },
        variables={
            "epsilon": {"from": 0.03, "to": 1, "count": 13, "scale": "log"},
            "root": {"from": "sqrt(0.05)", "to": "sqrt(0.9)", "count": 16},
        },
        solvers=["fem"],
        quantities=["kt"],
        # These stand in for the fits that are being made.
        formulas=[
            notchproof.Formula(lambda: 1.0, name=name) for name in ("fillet-refit", "groove-refit")
        ],
        accuracy="0.03%",
        fit={
            "name": f"{specimen} {section} {load}",
            "base": base_of(specimen, load),
            "variables": {"x": "ln(2 * radius / large)", "y": "sqrt(1 - small / large)"},
            "degrees": DEGREES,
        },
    )
    if study.faults or study.fit is None:
        raise RuntimeError(f"not every case converged: {study.faults}")
    print(study.fit)
    scales, width = [number for pair in study.fit.scales for number in pair], DEGREES["y"] + 1
    return [
        ",".join(
            map(
                str,
                (section, load, *scales, power, *study.fit.coefficients[power * width :][:width]),
            )
        )
        for power in range(DEGREES["x"] + 1)
    ]


if __name__ == "__main__":
    header = "section,load,x_middle,x_half,y_middle,y_half,x_power"
    header += "".join(f",c{power}" for power in range(DEGREES["y"] + 1))
    with multiprocessing.Pool() as pool:
        for specimen, file in FILES.items():
            parts = pool.starmap(fitted_rows, [(specimen, *each) for each in LOADS])
            file.write_text("\n".join([header, *itertools.chain(*parts)]) + "\n")
