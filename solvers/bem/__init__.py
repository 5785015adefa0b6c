"""Linear boundary elements for plane bodies, by collocation, after Maeda, Okura and Kawabata."""

from notchproof.solvers.fracture.crack_line import CrackPath
from notchproof.solvers.interface.solver import Solver
from notchproof.solvers.stress.section_stress import NotchSlope, SectionStress

SOLVER = Solver(
    "bem",
    "Linear boundary elements, after Maeda, Okura and Kawabata",
    {"flat": f"{__name__}.adaptivity"},
    (SectionStress, NotchSlope, CrackPath),
    since=1,
)
