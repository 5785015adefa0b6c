"""Linear boundary elements for flat bodies, after Maeda, Okura and Kawabata."""

from notchproof.solvers.fracture.crack_line import CrackPath
from notchproof.solvers.interface.solver import Solver
from notchproof.solvers.stress.section_stress import NotchSlope, NotchStress

SOLVER = Solver(
    "bem",
    "Linear boundary elements, after Maeda, Okura and Kawabata",
    numerics=f"{__name__}.adaptivity",
    bodies=("flat",),
    reads=(NotchStress, NotchSlope, CrackPath),
    default=True,
)
