from argparse import Namespace

from notchproof.meshes.specimens import specimens
from notchproof.meshes.specimens.base.parameters import Parameter
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.interface.quantity import offered
from notchproof.wording import aligned, plain


def run(arguments: Namespace) -> int:
    for name, kind in specimens().items():
        print(f"{name}: {kind.summary()}")
        print(*aligned(parameter_rows(kind.own_parameters())), sep="\n")
        print(f"  Quantities: {', '.join(offered(kind))}. Nominal stress: {kind.nominal}.\n")
    print("Every specimen takes these. Only a flat one without a crack may be orthotropic:")
    print(*aligned(parameter_rows(Specimen.parameters())), sep="\n")
    print("Lengths are in any one unit. Angles are in degrees.")
    return 0


def parameter_rows(parameters: dict[str, Parameter]) -> list[tuple[str, str, str]]:
    def default(each: Parameter) -> str:
        if each.required or each.default is None:
            return "required" if each.required else "optional"
        return f"default {plain(each.default)}"

    def meaning(each: Parameter) -> str:
        symbols = ", ".join(name for name in each.also if len(name) < 3)
        parts = " or ".join(each.choices), each.meaning, symbols and f"in a table also {symbols}"
        return "; ".join(filter(None, parts))

    return [(name, default(each), meaning(each)) for name, each in parameters.items()]
