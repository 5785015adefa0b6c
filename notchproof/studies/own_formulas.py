"""Makes formulas from a config's expressions, and from Python's functions."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from notchproof.compare.formula import Formula, Variables, own
from notchproof.errors import BadInput, unknown
from notchproof.inputs import schema
from notchproof.inputs.expressions import CONSTANTS, expression
from notchproof.inputs.places import Places
from notchproof.inputs.used_names import solved_names
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.interface.quantity import offered, quantities_of

OnNames = Callable[[Mapping[str, Any]], Any]


def own_formula(
    name: str,
    kind: type[Specimen],
    quantity: str,
    value: OnNames,
    valid: OnNames | None,
    uses: Collection[str],
    variables: Collection[str],
    *,
    range_text: str,
    claimed: float | None,
    source: str,
) -> Formula:
    """`uses` are the names that it reads: parameters, variables, or other solved quantities."""
    if name == "given":
        raise BadInput("the name 'given' is kept for a case table's own values. Choose another.")
    if quantity not in offered(kind):
        raise unknown(f"{kind.name} quantity", quantity, offered(kind))
    solved = sorted(set(uses) & set(offered(kind)) - set(variables))
    inputs = set(uses) - set(solved) - set(CONSTANTS)
    added = {name: each.default for name, each in kind.parameters().items() if each.added}
    usual = {name: added[name] for name in inputs & added.keys() - set(variables)}

    def names(specimen: Specimen, variables: Variables) -> dict[str, Any]:
        return {**usual, **specimen.values(), **variables}

    def in_range(specimen: Specimen, variables: Variables) -> bool:
        try:
            return valid is None or bool(valid(names(specimen, variables)))
        except (ArithmeticError, ValueError):
            return False

    return Formula(
        name,
        kind.name,
        quantity,
        source,
        function=lambda specimen, variables, got: value(names(specimen, variables) | dict(got)),
        valid=in_range,
        range=range_text,
        claimed=claimed,
        applies=lambda specimen, variables: (
            inputs <= names(specimen, variables).keys()
            and set(solved) <= set(quantities_of(specimen))
        ),
        needs={each: own(each) for each in solved},
        is_own=True,
    )


def variables_of(config: schema.Config, specimen: str) -> set[str]:
    """Every name that the specimen's studies add to its parameters."""
    names: set[str] = set()
    for name, study in config.studies.items():
        if study.specimen == specimen:
            columns = {column for row in study.cases or () for column in row}
            names |= {*study.variables} | columns - {"name", *solved_names(config, name)}
    return names


def config_formulas(config: schema.Config, places: Places) -> list[Formula]:
    return [_from_config(name, config, places) for name in config.formulas]


def _from_config(name: str, config: schema.Config, places: Places) -> Formula:
    entry, path = config.formulas[name], ("formulas", name)
    with places.at(*path, "specimen"):
        kind = specimen_named(entry.specimen)
    variables = variables_of(config, kind.name)
    known = {*kind.parameters(), *variables}
    with places.at(*path, "value"):
        value = expression(entry.value)
        value.check_names(known | set(offered(kind)), probed=True)
    valid = None
    if entry.valid is not None:
        with places.at(*path, "valid"):
            valid = expression(entry.valid)
            valid.check_names(known, probed=True)

    def number(names: Mapping[str, Any]) -> float:
        if isinstance(result := value(names), str | bool):
            raise BadInput(f"the value is {result!r:.40}, which is not a number.")
        return float(result)

    with places.at(*path):
        return own_formula(
            name,
            kind,
            entry.quantity,
            number,
            valid,
            value.names | (valid.names if valid else set()),
            variables,
            range_text=entry.valid or "any",
            claimed=entry.claimed,
            source=entry.source,
        )
