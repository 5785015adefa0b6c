"""A lug under a pin. A formula's pin may bear otherwise than by our cosine pressure."""

from notchproof.compare.formula import formula, series, within
from notchproof.compare.formulas.noda_takase import is_isotropic
from notchproof.meshes.specimens.lug import Lug


def has_a_long_end(lug: Lug) -> bool:
    """a close fit; 0.15 ≤ hole/width ≤ 0.75; end_distance ≥ width; isotropic"""
    return within(0.15, lug.hole / lug.width, 0.75) and lug.end >= lug.width and is_isotropic(lug)


@formula(
    "frocht-hill",
    Lug,
    "kt",
    source="Frocht and Hill 1940, in Pilkey's fit, at second hand",
    valid=has_a_long_end,
    unconfirmed=True,
)
def frocht_hill(lug: Lug) -> float:
    return series((12.882, -52.714, 89.762, -51.667), lug.hole / lug.width)


@formula(
    "hart-smith",
    Lug,
    "kt",
    source="Hart-Smith 1977, at second hand",
    reading=is_isotropic,
    unconfirmed=True,
)
def hart_smith(lug: Lug) -> float:
    fraction, theta = lug.hole / lug.width, min(1.0, 1.5 - 0.5 * lug.width / lug.end)
    return 1 + 1 / fraction - 1.5 * theta * (1 - fraction) / (1 + fraction)
