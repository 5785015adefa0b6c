"""Dual boundary elements of high order, for flat, isotropic bodies with cracks."""

from notchproof.solvers.fracture.intensity import Intensity
from notchproof.solvers.interface.solver import Solver

SOLVER = Solver(
    "dbem",
    "Dual boundary elements of high order, for a crack's K",
    numerics=f"{__name__}.intensity",
    bodies=("flat",),
    reads=(Intensity,),
)
