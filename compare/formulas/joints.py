"""The load-carrying cruciform joint. Both rules are at second hand."""

from math import cos, inf, pi, sqrt

from notchproof.compare.formula import formula, own, saying, series, within
from notchproof.compare.formulas.noda_takase import is_isotropic
from notchproof.meshes.specimens.load_carrying_joint import LoadCarryingJoint


def in_fitted_range(joint: LoadCarryingJoint) -> bool:
    """0.2 ≤ leg/thickness ≤ 1.2; gap ≤ 0.7 (thickness + 2 leg); isotropic"""
    fraction = joint.gap / (joint.thickness + 2 * joint.leg)
    is_fitted = within(0.2, joint.leg / joint.thickness, 1.2) and within(0, fraction, 0.7)
    return is_fitted and is_isotropic(joint)


@formula(
    "frank-fisher",
    LoadCarryingJoint,
    "kt_root",
    source="Frank and Fisher's K_I of 1979, at second hand. We take 2K_I/√(πρ) for the peak",
    valid=in_fitted_range,
    reading=saying(
        "a keyhole as sharp as a crack, with gap ≥ 20 ρ",
        lambda joint: within(20, joint.gap / joint.radius, inf),
    ),
    unconfirmed=True,
)
def frank_fisher(joint: LoadCarryingJoint) -> float:
    x, a = joint.leg / joint.thickness, joint.gap / 2
    fraction = a / (joint.leg + joint.thickness / 2)
    first = series((0.528, 3.287, -4.361, 3.696, -1.875, 0.415), x)
    second = series((0.218, 2.717, -10.171, 13.122, -7.755, 1.783), x)
    k1 = (first + second * fraction) * sqrt(pi * a / cos(pi * fraction / 2)) / (1 + 2 * x)
    return 2 * k1 / sqrt(pi * joint.radius)


@formula(
    "iiw-notch-stress",
    LoadCarryingJoint,
    "kf",
    source="The effective notch stress of Radaj 1990 and Hobbacher 2008, at second hand: the "
    "larger solved factor, for use with FAT 225",
    valid=saying(
        "steel, in mm: radius = 1 and thickness ≥ 5",
        lambda joint: joint.radius == 1 and joint.thickness >= 5 and is_isotropic(joint),
    ),
    needs={"toe": own("kt_toe"), "root": own("kt_root")},
    unconfirmed=True,
)
def iiw_notch_stress(joint: LoadCarryingJoint, toe: float, root: float) -> float:
    return max(toe, root)
