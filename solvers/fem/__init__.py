"""Finite elements of high order, on scikit-fem."""

from notchproof.solvers.fracture.crack_line import CrackPath, Interior
from notchproof.solvers.fracture.intensity import Intensity
from notchproof.solvers.interface.solver import Solver
from notchproof.solvers.stress.section_stress import NotchSlope, NotchStress

SOLVER = Solver(
    "fem",
    "Finite elements of rising order, on graded meshes",
    numerics=f"{__name__}.plane.adaptivity",
    bodies=("flat", "round", "solid", "cracked solid"),
    reads=(NotchStress, NotchSlope, Interior, CrackPath, Intensity),
    default=True,
    mesher=f"{__name__}.plane.first_mesh",
    others={
        "solid": (f"{__name__}.solid.adaptivity", f"{__name__}.solid.first_mesh"),
        "cracked solid": (f"{__name__}.front.adaptivity", f"{__name__}.front.first_mesh"),
    },
)
