"""The extremes of the stress on the notch."""

from notchproof.dimensions import RATIO, STRESS
from notchproof.solvers.estimation.estimate import Reading
from notchproof.solvers.interface.quantity import quantity
from notchproof.solvers.stress.section_stress import NotchStress
from notchproof.solvers.stress.tensors import largest_compression, largest_principal, von_mises


@quantity("peak_stress", dimension=STRESS, reads=NotchStress)
def peak_stress(stress: NotchStress) -> Reading:
    """The largest principal stress on the notch, with its sign."""
    return stress.greatest(largest_principal)


@quantity("least_stress", dimension=STRESS, reads=NotchStress, anywhere=True)
def least_stress(stress: NotchStress) -> Reading:
    """The smallest principal stress on the notch, with its sign."""
    return stress.greatest(largest_compression).times(-1)


@quantity("peak_mises", dimension=STRESS, reads=NotchStress)
def peak_mises(stress: NotchStress) -> Reading:
    """The largest von Mises stress on the notch."""
    return stress.greatest(von_mises)


@quantity("kt_mises", dimension=RATIO, reads=NotchStress)
def kt_mises(stress: NotchStress) -> Reading:
    """`peak_mises` over `stress`, or over √3 times it in torsion."""
    return stress.greatest(von_mises).times(3**-0.5 if stress.body.load == "torsion" else 1)
