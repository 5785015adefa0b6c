"""The extremes of the stress on the notch."""

import functools
from typing import Any

from notchproof.dimensions import RATIO, STRESS
from notchproof.quantity_names import LEAST_STRESS, PEAK_MISES, PEAK_STRESS
from notchproof.solvers.estimation.estimate import Estimate
from notchproof.solvers.interface.quantity import quantity
from notchproof.solvers.stress.notch_stress import NotchStress
from notchproof.solvers.stress.tensors import largest_compression, largest_principal, von_mises

extreme = functools.partial(quantity, dimension=STRESS, reads=NotchStress, since=2)


@extreme(PEAK_STRESS)
def peak_stress(stress: NotchStress[Any]) -> Estimate:
    """The largest principal stress on the notch, with its sign."""
    return stress.greatest(largest_principal)


@extreme(LEAST_STRESS, anywhere=True)
def least_stress(stress: NotchStress[Any]) -> Estimate:
    """The smallest principal stress on the notch, with its sign."""
    return stress.greatest(largest_compression).times(-1)


@extreme(PEAK_MISES)
def peak_mises(stress: NotchStress[Any]) -> Estimate:
    """The largest von Mises stress on the notch."""
    return stress.greatest(von_mises)


@extreme("kt_mises", dimension=RATIO, on_nominal=True, stress_of=PEAK_MISES)
def kt_mises(stress: NotchStress[Any]) -> Estimate:
    """`peak_mises` over `stress`, or over √3 times it in torsion."""
    return stress.greatest(von_mises).times(3**-0.5 if stress.body.load == "torsion" else 1)
