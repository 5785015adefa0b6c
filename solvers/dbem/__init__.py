"""Dual boundary elements of high order, by collocation, for plane, isotropic bodies with cracks."""

from notchproof.solvers.fracture.intensity import Intensity
from notchproof.solvers.interface.solver import Solver

SOLVER = Solver(
    "dbem",
    "Dual boundary elements of high order, for a crack's K",
    {"flat": f"{__name__}.intensity"},
    (Intensity,),
    since=2,
)
