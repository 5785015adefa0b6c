"""Reads the entries of a solid's `faces`."""

from typing import Any

from notchproof.errors import BadInput, unknown
from notchproof.meshes.model.boundary_conditions import (
    CLAMP,
    SYMMETRY_X,
    SYMMETRY_Y,
    Constraint,
    FaceTraction,
    Vector,
)
from notchproof.meshes.model.solid import FaceEntry, entry_fault
from notchproof.meshes.specimens.base.parameters import Parameter, checked_name

SUPPORTS = {"x": SYMMETRY_X, "y": SYMMETRY_Y, "z": Constraint(2), "all": CLAMP, "both": CLAMP}
LENGTH_POWERS = {"traction": 0, "force": 2, "moment": 3, "pin": 2}
KEYS = ("at", "normal", *LENGTH_POWERS, "support", "notch", "name")
MOST_ENTRIES = 200


def read_faces(entries: Any, size: float, stress: float) -> tuple[FaceEntry, ...]:
    """In those units."""
    if not (
        isinstance(entries, list)
        and 0 < len(entries) <= MOST_ENTRIES
        and all(isinstance(each, dict) for each in entries)
    ):
        raise BadInput("faces must be a list, such as [{at: [0, 5, 0], normal: 1}].", "faces")
    found = []
    for number, entry in enumerate(entries):
        try:
            found.append(_face(entry, size, stress))
        except BadInput as error:
            raise entry_fault(number, error) from None
    return tuple(found)


def _face(entry: dict[str, Any], size: float, stress: float) -> FaceEntry:
    if stray := [key for key in entry if key not in KEYS]:
        raise unknown("key", stray[0], KEYS)
    if "at" not in entry or len(entry) < 2:
        raise BadInput("it needs `at: [x, y, z]`, and a load, a `support`, a `name` or `notch`.")
    if "support" in entry and entry.keys() & {"normal", *LENGTH_POWERS}:
        raise BadInput("a face takes a load or a support, but not both.")
    if "pin" in entry and (others := entry.keys() & {"normal", "traction", "force", "moment"}):
        raise BadInput(f"a bore with a pin takes no other load. Take out `{min(others)}`.")
    if (support := str(entry.get("support", "x")).strip().lower()) == "pin":
        raise BadInput(
            "`support: pin` is for a flat outline. On a solid, give the pin's force as "
            "`pin: [fx, fy, fz]`, or clamp the bore with `support: all`."
        )
    if support not in SUPPORTS:
        raise unknown("support", support, SUPPORTS)
    if (notch := entry.get("notch")) not in (None, True, False):
        raise BadInput("notch is true or false.")
    if (name := checked_name(entry.get("name"))) and notch is not None and not notch:
        raise BadInput("a name makes it a notch, but it has `notch: false`. Keep one of those.")
    at = entry["at"]
    points = at if isinstance(at, list) and at and isinstance(at[0], list) else [at]
    traction, force, moment, pin = (
        _vector(key, entry.get(key, [0, 0, 0]), stress * size**power)
        for key, power in LENGTH_POWERS.items()
    )
    return FaceEntry(
        tuple(_vector("at", each, size) for each in points),
        FaceTraction(_number("normal", entry.get("normal", 0)) / stress, traction),
        force,
        moment,
        constraint=SUPPORTS[support] if "support" in entry else None,
        notch=None if notch is None else bool(notch),
        name=name,
        pin=pin,
    )


def _number(key: str, value: Any) -> float:
    return float(Parameter("number", "").checked(key, value))


def _vector(key: str, value: Any, unit: float) -> Vector:
    if not (isinstance(value, list) and len(value) == 3):
        raise BadInput(f"{key} takes three numbers, as in [0, 1, 0].")
    x, y, z = (_number(key, each) / unit for each in value)
    return x, y, z
