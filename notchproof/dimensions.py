"""What a parameter or a quantity measures, and how its unit is written."""

from collections.abc import Mapping
from typing import NamedTuple

MM_PER = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "µm": 1e-3, "ft": 304.8}
MPA_PER = {
    "Pa": 1e-6,
    "kPa": 1e-3,
    "MPa": 1.0,
    "GPa": 1e3,
    "psi": 6.894757e-3,
    "ksi": 6.894757,
    "kgf/mm2": 9.80665,
}
NEWTONS_PER = {"N": 1.0, "lbf": 4.4482216152605}


class Dimension(NamedTuple):
    name: str
    stress: float = 0.0  # the powers of each
    length: float = 0.0

    def measures_like(self, other: "Dimension") -> bool:
        return self[1:] == other[1:] and (self == DEGREES) == (other == DEGREES)

    def label(self, units: Mapping[str, str]) -> str:
        """In terms of the `length` and the `stress` in `units`. Empty if neither says anything."""
        parts = [
            (key, power) for key, power in zip(("stress", "length"), self[1:], strict=True) if power
        ]
        if not any(key in units for key, _ in parts):
            return ""
        text = "·".join(_POWERS[power].format(units.get(key, key)) for key, power in parts)
        return _USUAL.get(text, text)

    def customary(self, units: Mapping[str, str]) -> tuple[str, float]:
        """The unit that an engineer would read it in, and how many of those one of `label` is.

        They differ for a load in a system such as mm and ksi, whose force is the ksi·mm².
        """
        label, length, stress = self.label(units), units.get("length"), units.get("stress")
        is_odd = self in LOADS and label not in _USUAL.values()
        if not (is_odd and length in MM_PER and stress in MPA_PER):
            return label, 1.0
        force = "lbf" if length in ("in", "ft") else "N"
        lever = {FORCE: "", MOMENT: f"·{length}", LINE_FORCE: f"/{length}"}[self]
        return force + lever, MPA_PER[stress] * MM_PER[length] ** 2 / NEWTONS_PER[force]


RATIO, DEGREES = Dimension("ratio"), Dimension("degrees")
STRESS, MODULUS = Dimension("stress", 1), Dimension("modulus", 1)
LENGTH, PER_LENGTH = Dimension("length", 0, 1), Dimension("1/length", 0, -1)
FORCE, MOMENT = Dimension("force", 1, 2), Dimension("moment", 1, 3)
LINE_FORCE = Dimension("force per thickness", 1, 1)
INTENSITY = Dimension("stress·√length", 1, 0.5)
LOADS = FORCE, MOMENT, LINE_FORCE
# No parameter has these, but a column that an expression reads may.
AREA, SECTION_MODULUS = Dimension("area", 0, 2), Dimension("section modulus", 0, 3)
SECOND_MOMENT = Dimension("second moment of area", 0, 4)

_POWERS = {1: "{}", 2: "{}²", 3: "{}³", 4: "{}⁴", 0.5: "√{}", -1: "1/{}"}
_USUAL = {"MPa·mm²": "N", "Pa·m²": "N", "psi·in²": "lbf", "ksi·in²": "kip", "MPa·m²": "MN"}
_USUAL |= {"MPa·mm": "N/mm", "Pa·m": "N/m", "psi·in": "lbf/in", "ksi·in": "kip/in", "MPa·m": "MN/m"}
_USUAL |= {"MPa·mm³": "N·mm", "Pa·m³": "N·m", "psi·in³": "lbf·in", "ksi·in³": "kip·in"}
_USUAL |= {"MPa·m³": "MN·m"}


def rounded(number: float) -> float:
    """To the 12 significant digits that tell two cases apart."""
    return float(f"{number:.12g}") + 0.0
