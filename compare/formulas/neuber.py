"""Neuber's rule, and his deep hyperbolic notches (Noda and Takase's equations 1 and 3 to 6)."""

from notchproof.compare.symbols import atan, hypot, sqrt
from notchproof.meshes.specimens.base.bar import Bar


def blend(shallow: float, deep: float) -> float:
    """Equation 1: a notch of any depth, from the shallow and the deep limit."""
    return 1 + (shallow - 1) * (deep - 1) / hypot(shallow - 1, deep - 1)


def with_deep_notch(shallow: float, bar: Bar) -> float:
    deep = deep_notch(bar.section, bar.load, bar.small / (2 * bar.radius), bar.poisson)
    return blend(shallow, deep)


def deep_notch(section: str, load: str, x: float, nu: float) -> float:
    """K_t on the net section, with x the net half-width over the root's radius."""
    if section == "flat":
        root = sqrt(x)
        if load == "tension":
            return 2 * (x + 1) * root / ((x + 1) * atan(root) + root)
        return 4 * x * root / (3 * (root + (x - 1) * atan(root)))
    root = sqrt(x + 1)
    if load == "tension":
        return (x * root + (0.5 + nu) * x + (1 + nu) * (root + 1)) / (x + 2 * nu * root + 2)
    if load == "torsion":
        return 3 * (1 + root) ** 2 / (4 * (1 + 2 * root))
    n = 3 * (x + 1) + (1 + 4 * nu) * root + (1 + nu) / (1 + root)
    return 0.75 * (root + 1) * (3 * x - (1 - 2 * nu) * root + 4 + nu) / n
