"""Notches: Neuber's rule, the product rule for a double notch, and a notch's neighbour."""

from dataclasses import replace

from notchproof.compare.formula import formula, saying
from notchproof.compare.formulas.neuber import with_deep_notch
from notchproof.compare.formulas.noda_takase import is_isotropic
from notchproof.compare.symbols import sqrt
from notchproof.dimensions import rounded
from notchproof.meshes.specimens.base.bar import Bar
from notchproof.meshes.specimens.notched_bar import NotchedBar


def is_single(bar: NotchedBar) -> bool:
    """one notch, with no outer arc; isotropic"""
    return not (bar.outer_radius or bar.pitch) and is_isotropic(bar)


@formula(
    "neuber-notch",
    NotchedBar,
    "kt",
    source="Neuber's rule, from his shallow and deep notch",
    reading=is_single,
)
def neuber_notch(bar: NotchedBar) -> float:
    shallow = 1 + (1 if bar.load == "torsion" else 2) * sqrt(bar.height / bar.radius)
    return with_deep_notch(shallow, bar)


def _parts(bar: NotchedBar) -> tuple[NotchedBar, NotchedBar]:
    assert bar.outer_radius
    assert bar.outer_depth
    waist = rounded(bar.large - 2 * bar.outer_depth)
    plain = replace(bar, outer_radius=None, outer_depth=None, pitch=None)
    outer = replace(plain, small=waist, radius=bar.outer_radius, angle=0.0)
    return outer, replace(plain, large=waist)


def is_plain_u(bar: Bar) -> bool:
    """A shoulder counts too."""
    return not (isinstance(bar, NotchedBar) and (bar.angle or bar.outer_radius or bar.pitch))


@formula(
    "product-rule",
    NotchedBar,
    "kt",
    source="The product of the two parts' K_t, each solved, which Ôno leaves open",
    reading=saying("one notch", lambda bar: not bar.pitch),
    applies=saying("a notch within a notch", lambda bar: bool(bar.outer_radius)),
    needs={
        "outer": lambda bar: (_parts(bar)[0], "kt"),
        "inner": lambda bar: (_parts(bar)[1], "kt"),
    },
)
def product_rule(bar: NotchedBar, outer: float, inner: float) -> float:
    return outer * inner


@formula(
    "single-notch",
    NotchedBar,
    "kt",
    source="The same notch alone, solved: its excess is the relief that the neighbour gives",
    applies=saying("two notches, a `pitch` apart", lambda bar: bool(bar.pitch)),
    variants=["sides"],
    needs={"alone": lambda bar: (replace(bar, pitch=None), "kt")},
)
def single_notch(bar: NotchedBar, alone: float) -> float:
    return alone
