"""A new quantity is one new file, and so is a new solver."""

import pytest

from support import SHAFTS, command, copied, rows

TRESCA = """
from notchproof.solvers.stress.notch_stress import NotchStress
from notchproof.dimensions import STRESS
from notchproof.solvers.interface.quantity import quantity
from notchproof.solvers.stress.tensors import largest_compression, largest_principal


def tresca(tensor):
    return largest_principal(tensor) + largest_compression(tensor)


@quantity("peak_tresca", dimension=STRESS, reads=NotchStress)
def peak_tresca(stress):
    "The largest difference of two principal stresses."
    return stress.greatest(tresca)
"""
FINER = """
from dataclasses import replace

from notchproof.solvers.stress.notch_stress import NotchStress
from notchproof.solvers.interface.solver import Solver

SOLVER = Solver("finer", "The rings, held tighter", {"round": __name__}, (NotchStress,))


def solve(problem, request, limits):
    from notchproof.solvers.bfm import adaptivity as refine

    return refine.solve(problem, replace(request, accuracy=request.accuracy / 4), limits)
"""


@pytest.mark.slow
def test_a_declared_quantity_and_solver_reach_the_listings_and_the_results(tmp_path):
    source, environment = copied(tmp_path)
    (source / "solvers" / "quantities" / "tresca.py").write_text(TRESCA)
    (source / "solvers" / "finer").mkdir()
    (source / "solvers" / "finer" / "__init__.py").write_text(FINER)
    listed = command(tmp_path, "quantities", env=environment)
    assert "The largest difference of two" in listed
    assert "The rings, held tighter" in listed

    stored = SHAFTS.replace("[1, 2, 4]", "[2]").replace("    solvers: [fem]\n", "")
    asking = stored.partition("\n")[2].replace("shafts", "asking")
    asking += "    solvers: [fem, finer]\n    quantities: [kt, peak_tresca]\n"
    (tmp_path / "config.yaml").write_text(stored + asking)
    command(tmp_path, "run", env=environment)
    found = {
        (row["study"], row["solver"], row["quantity"]): float(row["value"])
        for row in rows(tmp_path / "results" / "results.csv")
    }
    # A config that does not ask for them is as it was.
    assert {key[1:] for key in found if key[0] == "shafts"} == {
        (solver, quantity) for solver in ("fem", "bfm") for quantity in ("kt", "peak_angle")
    }
    for solver in ("fem", "finer"):  # in pure shear it is twice the principal stress
        kt = found["asking", solver, "kt"]
        assert found["asking", solver, "peak_tresca"] == pytest.approx(2 * kt, rel=1e-8)
