"""Every error floor: the least that an error estimate may claim.

Two solutions can agree by chance, and they share some errors, such as that of the geometry. Their
difference shows neither. Each floor was set so that the error bars of `make error-bars` hold, and
a change to one needs that benchmark on a fresh seed.
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class AccuracyFloor:
    """A fraction of the accuracy that the mesh was made for."""

    fraction: float
    loosest: float = math.inf  # a looser accuracy gets the same mesh, and so the same floor

    def relative(self, accuracy: float) -> float:
        return self.fraction * min(accuracy, self.loosest)


FEM_SECTION = AccuracyFloor(1 / 50, 1e-4)  # errors near and far can cancel at two orders alike
FEM_ANGLE = AccuracyFloor(1 / 25)  # the same, of an allowance that no accuracy changes
FEM_CRACK_TIP = AccuracyFloor(0.1)  # K converges slowly with the order, and not always steadily
FEM_SOLID = AccuracyFloor(0.1, 5e-3)  # both orders share the geometry and the search's spacing
DBEM = AccuracyFloor(0.1, 1e-3)  # as FEM_CRACK_TIP
# Under a residual stress, the errors from the parts of a crack have either sign, and may cancel
# between two orders. This is of the K that its accuracy is relative to.
RESIDUAL_STRESS = AccuracyFloor(1.0)
SUPERPOSITION = AccuracyFloor(1 / 30, 1e-3)  # what a spline through the stored points may miss

# The elements at a crack front converge slowly with the order, so two orders understate their
# error. It is under this fraction of K, times their size over the tube's radius.
FEM_CRACK_FRONT = 0.02
# CalculiX's nodal stresses ripple, and three meshes may agree by chance. This fraction of the
# stress, over the square of the mesh's fineness, by the dimension of the body.
CALCULIX = {2: 0.018, 3: 0.08}
# Two Richardson extrapolations can agree by chance, so this fraction of the last correction counts.
BEM_CORRECTION = 0.1
# The residual between the collocation points at a corner leaks some load, about as much at two
# steps in a row. This bounds that fraction at the first step. It falls as the spacing squared, or
# as the spacing where a load steps.
BFM_LEAK = 2.5e-4
# The same for the stress gradient, which the first steps smooth alike. It falls as the 4th power.
BFM_GRADIENT = 1e-2
