"""Finite elements of high order, on scikit-fem.

The modules here serve 2D and 3D alike. `plane/`, `solid/` and `front/` add each one's element
kernels, its estimator and its rules for refinement.
"""

from notchproof.solvers.fracture.crack_line import CrackPath, InteriorStress
from notchproof.solvers.fracture.intensity import Intensity
from notchproof.solvers.interface.solver import Solver
from notchproof.solvers.stress.section_stress import NotchSlope, SectionStress

_FOLDERS = {"flat": "plane", "round": "plane", "solid": "solid", "cracked solid": "front"}

SOLVER = Solver(
    "fem",
    "Finite elements with h- and p-refinement",
    {body: f"{__name__}.{folder}.adaptivity" for body, folder in _FOLDERS.items()},
    (SectionStress, NotchSlope, InteriorStress, CrackPath, Intensity),
    since=1,
    meshers={body: f"{__name__}.{folder}.first_mesh" for body, folder in _FOLDERS.items()},
)
