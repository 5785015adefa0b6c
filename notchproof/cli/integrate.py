import json
from argparse import Namespace

from notchproof.api.profiles import integrate_profile
from notchproof.compare.wording import aligned, with_error
from notchproof.inputs.columns import read_columns
from notchproof.meshes.parameters import BadInput


def run(arguments: Namespace) -> int:
    columns = ("depth", "stress")
    _, rows = read_columns(
        arguments.table, "profile", (*columns, "error"), columns, arguments.ignore_column, 10**6
    )
    depths, stresses = ([row[name] for _, row in rows] for name in columns)
    try:
        found = {
            a: integrate_profile(depths, stresses, crack=a, thickness=arguments.thickness)
            for a in arguments.crack
        }
    except BadInput as error:
        raise BadInput(f"{arguments.table}: {error}") from None
    if arguments.json:
        print(
            json.dumps(
                [
                    {"crack": a, "value": k.value, "error": k.error, "in_range": not k.note}
                    for a, k in found.items()
                ]
            )
        )
    else:
        lines = [(f"{a:g}", with_error(k.value, k.error), k.note) for a, k in found.items()]
        print(*aligned([("crack", "k1_bueckner", ""), *lines]), sep="\n")
    return 0
