"""The formula that a polynomial corrects, as one expression."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from notchproof.compare.formula import Formula
from notchproof.compare.symbols import Symbol, as_expression
from notchproof.dimensions import LENGTH
from notchproof.errors import BadInput
from notchproof.inputs.expressions import expression
from notchproof.studies.fits.exports import tidied
from notchproof.studies.study import Study


def base_text(study: Study, formulas: Sequence[Formula]) -> str:
    assert study.entry.fit
    entries, base, quantity = study.entries, study.entry.fit.base, study.entry.fit.quantity
    named = [each for each in formulas if each.name == base]
    if not named:
        return expression(base).source
    named = [each for each in named if each.quantity == quantity]
    fitting = [each for each in named if all(entry.formulas([each]) for entry in entries)]
    if not fitting:
        raise BadInput(f"{base} does not predict {quantity} for every case of this study.")
    if base in study.config.formulas and not fitting[0].needs:
        return expression(study.config.formulas[base].value).source
    first, declared = entries[0].case.specimen, study.kind.parameters()
    symbols: dict[str, Any] = {
        name: Symbol(name)
        for name, value in first.stated().items()
        if isinstance(value, float) and declared[name].dimension == LENGTH
    }
    symbols |= {name: Symbol(name) for name in declared if len(study.values_taken(name)) > 1}
    try:
        text = as_expression(lambda: fitting[0].function(replace(first, **symbols), {}, {}))
    except TypeError:
        raise BadInput(
            f"{base} cannot be written out as one expression, so it cannot be a base. "
            "Use another formula, or an expression of your own."
        ) from None
    return tidied(text)
