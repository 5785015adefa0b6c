import json
from argparse import Namespace

from notchproof.api.profiles import integrate_profile
from notchproof.cli.words import amount, print_reading, table_choices
from notchproof.dimensions import INTENSITY, LENGTH
from notchproof.errors import BadInput
from notchproof.inputs.profile_table import read_profile
from notchproof.quantity_names import K1_BUECKNER
from notchproof.solvers.fracture.weight_function import is_past_half
from notchproof.wording import aligned, with_error


def run(arguments: Namespace) -> int:
    beside = {
        "--thickness": (LENGTH, [amount("--thickness", arguments.thickness)]),
        "--crack": (LENGTH, [amount("--crack", each) for each in arguments.crack]),
    }
    path = read_profile(arguments.table, table_choices(arguments), beside)
    (thickness,), cracks, depths, stresses = path.values.values()
    try:
        found = {
            a: integrate_profile(depths, stresses, crack=a, thickness=thickness) for a in cracks
        }
    except BadInput as error:
        unit = path.units.get("length")
        hint = f" All are read in {unit}. A flag may have its own unit, as in --thickness 5mm."
        raise BadInput(f"{arguments.table}: {error}{hint * bool(unit)}") from None
    past_half = {a: is_past_half(a, thickness) for a in found}
    length, intensity = (each.label(path.units) for each in (LENGTH, INTENSITY))
    if arguments.json:
        listed = [
            {"crack": a, "value": k.value, "error": k.error, "in_range": not past_half[a]}
            | {"notes": [*path.notes, *filter(None, [k.note])]}
            | ({"unit": intensity, "units": path.units} if path.units else {})
            for a, k in found.items()
        ]
        print(json.dumps(listed))
    else:
        names = (("crack", length), (K1_BUECKNER, intensity), ("", ""))
        lines = [tuple(f"{name} ({unit})" if unit else name for name, unit in names)]
        for a, k in found.items():
            warning = "too low past a / thickness = 0.5" if past_half[a] else ""
            lines.append((f"{a:g}", with_error(k.value, k.error), warning))
        print(*aligned(lines), sep="\n")
    print_reading(path.reading, [*path.notes, *(k.note for k in found.values() if k.note)])
    return 0
