from argparse import Namespace

from notchproof.solvers.interface.quantity import quantities
from notchproof.solvers.interface.solver import solvers
from notchproof.wording import aligned

QUANTITY_HEADER = ("Quantity", "Dimension", "Allowed error", "Solvers", "Default", "Meaning")
SOLVER_HEADER = ("Solver", "Bodies", "Default", "Method")
ON_REQUEST = "on request"


def run(arguments: Namespace) -> int:
    for header, rows in ((QUANTITY_HEADER, quantity_rows()), (SOLVER_HEADER, solver_rows())):
        print(*aligned([header, *rows]), "", sep="\n")
    print(
        f"What is {ON_REQUEST} is also on for a lug, a joint, and a case with a bore, an offset "
        "or the like."
    )
    return 0


def quantity_rows() -> list[tuple[str, ...]]:
    return [
        (
            name,
            each.dimension.name,
            f"{each.fixed:g}" if each.fixed else f"{each.allowance:g} × accuracy",
            ", ".join(key for key, solver in solvers().items() if solver.gives(each.reads)),
            "on" if each.since == 1 else ON_REQUEST,
            each.meaning,
        )
        for name, each in quantities().items()
        if each.listed and each.reads
    ]


def solver_rows() -> list[tuple[str, ...]]:
    return [
        (
            name,
            ", ".join(each.numerics) + ", under loads alone" * (not each.reactions),
            "only on request" if each.program else "on" if each.since == 1 else ON_REQUEST,
            each.meaning,
        )
        for name, each in solvers().items()
    ]
