"""Rules for the fatigue notch factor. They apply in a study that has `fatigue:`, at the notch
where they give the most."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import isclose, nan, sqrt
from typing import Any

from notchproof.compare.formula import ANY_SPECIMEN, DECLARED, Formula, Need, Variables, range_text
from notchproof.dimensions import MM_PER, MPA_PER
from notchproof.meshes.specimens.base.specimen import Specimen

SETTINGS = "<fatigue>"  # its key among a case's variables, which no user's name can be
NOT_AT_WELDS = "not at a weld with the reference radius of 1 mm"


@dataclass(frozen=True)
class Fatigue:
    mm_per_unit: float
    strength_mpa: float | None
    critical_distance: float | None  # in the specimen's unit
    yield_mpa: float | None = None
    hardened: bool = False

    def is_reference_radius(self, specimen: Specimen) -> bool:
        """Whether it is a weld with the effective notch stress method's 1 mm, or 0.04 in."""
        return isclose((specimen.weld_radius or 0.0) * self.mm_per_unit, 1.0, rel_tol=0.02)


def _is_real_radius(specimen: Specimen, variables: Variables) -> bool:
    return not variables[SETTINGS].is_reference_radius(specimen)


def peterson_length(strength_mpa: float) -> float:
    """In mm."""
    return float(0.0254 * (2070 / strength_mpa) ** 1.8)


def neuber_length(strength_mpa: float) -> float:
    """In mm. Past 255 ksi the fit turns negative, where the notch has its full effect."""
    s = strength_mpa / MPA_PER["ksi"]
    return max(0.246 - 3.08e-3 * s + 1.51e-5 * s**2 - 2.67e-8 * s**3, 0) ** 2 * MM_PER["in"]


def _own(*names: str) -> dict[str, Need]:
    return {name: functools.partial(lambda q, specimen: (specimen, q), name) for name in names}


def declare_sensitivity(name: str, source: str, blunting: Callable[[float, float], float]) -> None:
    def kf(specimen: Specimen, variables: Variables, solved: Mapping[str, float]) -> float:
        settings = variables[SETTINGS]
        radius_mm = solved["peak_radii"] * settings.mm_per_unit
        return 1 + (solved["kt"] - 1) / (1 + blunting(settings.strength_mpa, radius_mm))

    DECLARED.append(
        Formula(
            name,
            ANY_SPECIMEN,
            "kf",
            source,
            kf,
            valid=lambda specimen, variables: (
                getattr(specimen, "load", "") != "torsion"
                and 345 <= variables[SETTINGS].strength_mpa <= 1725
                and _is_real_radius(specimen, variables)
            ),
            range=range_text(
                "a study with `fatigue.strength`; it takes the radius at each notch's peak",
                "steel",
                f"345 to 1725 MPa, in tension or bending; {NOT_AT_WELDS}",
            ),
            applies=_with("strength_mpa"),
            needs=_own("peak_radii"),
            gates=False,
        )
    )


def declare_support(
    name: str, source: str, setting: str, support: Callable[[float, Fatigue], float], **more: Any
) -> None:
    """K_f = K_t / n, with the support factor n from the solved gradient in 1/mm."""

    def kf(specimen: Specimen, variables: Variables, solved: Mapping[str, float]) -> float:
        settings = variables[SETTINGS]
        return solved["kt"] / support(solved["peak_gradients"] / settings.mm_per_unit, settings)

    DECLARED.append(
        Formula(
            name,
            ANY_SPECIMEN,
            "kf",
            source,
            kf,
            valid=_is_real_radius,
            applies=_with(setting),
            needs=_own("peak_gradients"),
            gates=False,
            **more,
        )
    )


def stieler(gradient: float, steel: Fatigue) -> float:
    """It has no value outside its range."""
    assert steel.strength_mpa
    k = 10 ** -(0.5 + steel.strength_mpa / 2700)
    if not 0 <= gradient <= 100:
        return nan
    return 1 + k * min(sqrt(10) * gradient, sqrt(gradient), sqrt(sqrt(gradient)))


def din_support(gradient: float, steel: Fatigue) -> float:
    assert steel.yield_mpa
    return 1 + sqrt(gradient) * 10 ** (-0.7 if steel.hardened else -(0.33 + steel.yield_mpa / 712))


def declare_distance(method: str, what: str) -> None:
    DECLARED.append(
        Formula(
            f"critical-{method}",
            ANY_SPECIMEN,
            "kf",
            f"The theory of critical distances: the solved stress {what}",
            lambda specimen, variables, solved: solved["stress"],
            valid=_is_real_radius,
            range=f"only for a study with `fatigue.critical_distance`, L; {NOT_AT_WELDS}",
            applies=_with("critical_distance"),
            needs={"stress": lambda specimen: (specimen, f"kf_{method}")},
        )
    )


def _with(setting: str) -> Callable[[Specimen, Variables], bool]:
    """A notch factor also needs a nominal stress."""
    return lambda specimen, variables: (
        bool(getattr(variables.get(SETTINGS), setting, None)) and not specimen.unit_loads()
    )


declare_sensitivity(
    "peterson",
    "Peterson's notch sensitivity, at second hand",
    lambda s, rho: peterson_length(s) / rho,
)
declare_sensitivity(
    "neuber-sensitivity",
    "Neuber's notch sensitivity, at second hand",
    lambda s, rho: sqrt(neuber_length(s) / rho),
)
declare_distance("point", "at L/2 below the worst peak")
declare_distance("line", "averaged over 2L below the worst peak")
declare_support(
    "stieler",
    "Siebel and Stieler's support factor, 1955, in the FKM guideline's form, at second hand",
    "strength_mpa",
    stieler,
    range="only for a study with `fatigue.strength`; steel; a gradient up to 100/mm; "
    + NOT_AT_WELDS,
    unconfirmed=True,
)
declare_support(
    "din-support",
    "The support factor of DIN 743-2, 2000, at second hand",
    "yield_mpa",
    din_support,
    range=f"only for a study with `fatigue.yield_strength`; steel; {NOT_AT_WELDS}",
)
