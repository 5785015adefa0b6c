"""What the page asks for beyond its words: every solver, and the quantities that its user needs."""

from notchproof.calculator.page_units import as_labelled
from notchproof.calculator.query import Query
from notchproof.dimensions import DEGREES
from notchproof.errors import BadInput
from notchproof.quantity_names import KT, PEAK_STRESS
from notchproof.solvers.cases.case import is_of_notch
from notchproof.solvers.interface.quantity import quantities, quantities_of
from notchproof.solvers.interface.solver import own_solvers


def completed(query: Query) -> Query:
    """The words with which a command line or a config gives the page's answer."""
    query.check_accuracy()
    return by_all_solvers(_with_usual_quantities(as_labelled(query)))


def by_all_solvers(query: Query) -> Query:
    """With those too that a command line or a config gets only by asking."""
    case = query.entry().case
    every = case.build(case.specimen, [*own_solvers()], [*case.quantities]).solvers
    is_set = "solver" in query.words or {*every} <= {*case.solvers}
    return query if is_set else query.plus(solver=",".join(every))


def _with_usual_quantities(query: Query) -> Query:
    """Those that are ticked join the usual ones, and a `stress` brings the peak stress."""
    ticked = [*filter(None, query.words.get("quantities", "").lower().replace(" ", "").split(","))]
    entry = (query := query.without("quantities")).entry()
    case = entry.case
    usual, possible = [*case.quantities], quantities_of(case.specimen)
    if lacking := [each for each in ticked if each not in possible]:
        raise BadInput(f"this case has no {lacking[0]:.40}. Untick it.", "quantities")
    has_stress = "stress" in query.words
    if query.upload:  # a whole part is asked for little, as each notch must converge on all of it
        needed = {name for each in entry.assessments for name in each.switches_on}
        needed |= {KT} if has_stress else set()
        usual = [each for each in usual if each in needed or not is_of_notch(each)]
    if (has_stress or query.upload) and PEAK_STRESS in possible:
        usual.append(PEAK_STRESS)
    wanted = [*dict.fromkeys((*usual, *ticked))]
    if wanted == [*case.quantities]:
        return query
    wanted.sort(key=lambda each: quantities()[each].dimension == DEGREES)
    return query.plus(quantities=",".join(wanted))
