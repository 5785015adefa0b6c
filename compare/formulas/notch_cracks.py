"""Predictions of the K_I of a crack from a hole or a notch."""

import functools
from collections.abc import Callable
from math import cos, pi, sqrt
from typing import Any

from notchproof.compare.formula import formula, saying, series, the_solved_value, within
from notchproof.compare.formulas.cracks import bueckner, bueckner_on_residual, on_residual, plain_k
from notchproof.meshes.specimens.cracked_strip import CrackedStrip
from notchproof.meshes.specimens.holed_plate import HoledPlate
from notchproof.meshes.specimens.lug import Lug
from notchproof.meshes.specimens.notched_bar import NotchedBar

FREE_SURFACE = 1.12
BOWIE = {1: [0.707, -0.18, 6.55, -10.54, 6.85], 2: [1, -0.15, 3.46, -4.47, 3.52]}


def _radius(specimen: Any) -> float:
    """At the crack's mouth."""
    if isinstance(specimen, HoledPlate):
        return specimen.tip_radius
    return specimen.hole / 2 if isinstance(specimen, Lug) else float(specimen.radius)


def _up_to(radii: float) -> Callable[[Any], bool]:
    return saying(f"a ≤ {radii:g} ρ", lambda each: within(0, each.crack / _radius(each), radii))


def _own_kt(specimen: Any) -> tuple[Any, str]:
    """On the nominal stress of its K."""
    return specimen, "kt_gross" if isinstance(specimen, HoledPlate) else "kt"


def short_crack(specimen: Any, kt: float) -> float:
    return FREE_SURFACE * kt * plain_k(specimen)


def lukas_klesnil(specimen: Any, kt: float) -> float:
    return short_crack(specimen, kt) / sqrt(1 + 4.5 * specimen.crack / _radius(specimen))


on_kt = functools.partial(formula, quantity="k1", needs={"kt": _own_kt}, variants=["sides"])
for _kind in (HoledPlate, NotchedBar, Lug):
    _source = "The solved peak stress on the whole crack: 1.12·K_t·σ·√(πa)"
    on_kt("short-crack", _kind, source=_source, reading=_up_to(0.1))(short_crack)
    _source = "Lukáš and Klesnil 1978, at second hand, with the solved K_t"
    on_kt("lukas-klesnil", _kind, source=_source, reading=_up_to(1), unconfirmed=True)(
        lukas_klesnil
    )
for _kind, _applies in (
    (HoledPlate, None),
    (NotchedBar, saying("a flat bar", lambda bar: not bar.is_round)),
):
    _source = "Bueckner's weight function for a flat strip, as wide as the section ahead"
    _where: dict[str, Any] = {"source": _source, "applies": _applies, "variants": ["sides"]}
    bueckner(_kind, gates=False, **_where)(the_solved_value)
    on_residual(_kind, **_where)(bueckner_on_residual)


def _eccentric(plate: HoledPlate) -> float:
    """Newman's secant for the hole and its cracks, taken as one crack."""
    count, a = plate.cracks or 1, plate.crack_depth
    return cos(pi * (2 * plate.semi_across + count * a) / (2 * plate.width + (2 * count - 4) * a))


@formula(
    "bowie-newman",
    HoledPlate,
    "k1",
    source="Bowie 1956, in Newman's fit and with his width correction (1976), at second hand",
    applies=saying("a round hole", lambda plate: plate.semi_across == plate.semi_along),
)
def bowie_newman(plate: HoledPlate) -> float:
    radius = plate.semi_across
    wide = series(BOWIE[int(plate.cracks or 1)], radius / (radius + plate.crack_depth))
    return plain_k(plate) * wide / sqrt(cos(pi * radius / plate.width) * _eccentric(plate))


def is_long(specimen: Any) -> bool:
    """a ≥ ρ/4"""
    return bool(4 * specimen.crack >= _radius(specimen) * (1 - 1e-9))


@formula(
    "long-crack",
    HoledPlate,
    "k1",
    source="The hole counted as a part of the crack, in the secant formula",
    reading=is_long,
)
def hole_as_crack(plate: HoledPlate) -> float:
    half = plate.semi_across + (plate.cracks or 1) * plate.crack_depth / 2
    return plate.stress * sqrt(pi * half / _eccentric(plate))


def _as_strip(bar: NotchedBar) -> tuple[CrackedStrip, str]:
    values = {"width": bar.large, "crack": bar.height + bar.crack_depth, "load": bar.load}
    return CrackedStrip.build(values | {"place": "both-edges"}), "k1"


@formula(
    "long-crack",
    NotchedBar,
    "k1",
    source="The notch counted as a part of the crack: the solved K_I of a strip with such cracks",
    applies=saying("two cracks, and no pitch", lambda bar: bar.cracks == 2 and not bar.pitch),
    reading=is_long,
    needs={"k1": _as_strip},
)
def notch_as_crack(bar: NotchedBar, k1: float) -> float:
    return k1 * bar.stress * bar.gross_over_net
