"""Cracks at a weld toe: Maeda, Okura and Kawabata."""

from math import pi, sqrt

from notchproof.compare.formula import formula, own, within
from notchproof.meshes.specimens.weld_fillet import WeldFillet

SURFACE_FACTOR = 1.129  # what equation 1 gives for a vanishing crack under uniform stress


def is_shallow(weld: WeldFillet) -> bool:
    """a ≤ thickness / 10, where the paper uses Y₁"""
    return within(0, weld.crack / weld.thickness, 0.1)


@formula(
    "short-crack",
    WeldFillet,
    "k1_bueckner",
    source="The peak stress on the whole crack: Y₁ = 1 in the terms of Maeda, Okura and Kawabata",
    reading=is_shallow,
    needs={"kt": own("kt")},
)
def short_crack(weld: WeldFillet, kt: float) -> float:
    return SURFACE_FACTOR * kt * weld.stress * sqrt(pi * weld.crack)
