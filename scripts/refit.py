"""Writes the coefficients of `fillet-refit` from our own solves. Run it with `make refit`."""

import itertools
import multiprocessing
import os
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import notchproof

DEGREES = {"x": 5, "y": 7}
TARGET = Path(__file__).parent.parent / "compare" / "data" / "fillet_refit.csv"


def fitted_rows(section: str, load: str) -> list[str]:
    study = notchproof.run_study(
        "stepped-bar",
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
        accuracy="0.03%",
        fit={
            "name": f"{section} {load}",
            "base": "neuber-fillet",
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
    with multiprocessing.Pool() as pool:
        parts = pool.starmap(
            fitted_rows, itertools.product(("round", "flat"), ("tension", "bending"))
        )
    header = "section,load,x_middle,x_half,y_middle,y_half,x_power"
    header += "".join(f",c{power}" for power in range(DEGREES["y"] + 1))
    TARGET.write_text("\n".join([header, *itertools.chain(*parts)]) + "\n")
