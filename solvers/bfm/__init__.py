"""The body force method of Murakami, Noda and Nisitani: rings of forces in an infinite solid."""

from notchproof.solvers.interface.solver import Solver
from notchproof.solvers.stress.section_stress import NotchSlope, SectionStress

SOLVER = Solver(
    "bfm",
    "The body force method, after Murakami, Noda and Nisitani",
    {"round": f"{__name__}.adaptivity"},
    (SectionStress, NotchSlope),
    reactions=False,  # the forces are fitted to tractions
    sharp_corners=False,  # rings off the surface cannot follow that field, and converge elsewhere
    since=1,
)
