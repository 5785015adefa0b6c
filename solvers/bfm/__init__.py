"""The body force method of Murakami, Noda and Nisitani: rings of forces in an infinite solid."""

from notchproof.solvers.interface.solver import Solver
from notchproof.solvers.stress.section_stress import NotchSlope, NotchStress

SOLVER = Solver(
    "bfm",
    "Rings of body forces, after Murakami, Noda and Nisitani",
    numerics=f"{__name__}.adaptivity",
    bodies=("round",),
    reads=(NotchStress, NotchSlope),
    default=True,
    reactions=False,  # rings are fitted to tractions
)
