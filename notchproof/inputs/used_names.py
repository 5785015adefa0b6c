"""The names that a study's expressions read, which its case table may therefore supply."""

from collections.abc import Iterator
from typing import Any

from notchproof.compare.assessment import assessments
from notchproof.errors import BadInput
from notchproof.formats.table import RESERVED
from notchproof.inputs import schema
from notchproof.inputs.expressions import Expression, parsed
from notchproof.inputs.headers import Column
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.drawing.entries import WORD_KEYS
from notchproof.solvers.cases.compatibility import later_names
from notchproof.solvers.interface.quantity import offered


def expressions_in(config: schema.Config, name: str) -> Iterator[Expression]:
    """Those of the study, and of its formulas."""
    study = config.studies[name]
    yield from _within([study.set, study.sweep, study.variables])
    yield from formula_expressions(config, name)


def formula_expressions(config: schema.Config, name: str) -> Iterator[Expression]:
    specimen = config.studies[name].specimen
    return _within([[f.value, f.valid] for f in config.formulas.values() if f.specimen == specimen])


def names_used(config: schema.Config, name: str) -> set[str]:
    """The study's variables, and the names that its expressions read."""
    read = (each for found in expressions_in(config, name) for each in found.names)
    return {*config.studies[name].variables, *read} - RESERVED


def form_and_candidates(config: schema.Config, name: str) -> Iterator[Expression]:
    """The `form` of the study's fit, and the `candidates` of its envelope."""
    fit, envelope = config.studies[name].fit, config.studies[name].envelope
    return _within([fit and fit.form, envelope and envelope.candidates])


def names_analysed(config: schema.Config, name: str) -> set[str]:
    """The names that only its fit, its envelope or an assessment may read. They do not take a
    parameter's or a quantity's name from it."""
    kind, fit = specimen_named(config.studies[name].specimen), config.studies[name].fit
    expressions = (*form_and_candidates(config, name), *_within(fit and fit.variables))
    expressions += (*_within(_assessed_texts(config.studies[name])),)
    read, free = (
        {each for found in expressions for each in found.names},
        fit.coefficients if fit else {},
    )
    return read - {*kind.parameters(), *offered(kind), *free, *RESERVED}


def _assessed_texts(study: schema.Study) -> list[str]:
    texts: list[str] = []
    for key, kind in assessments().items():
        if settings := getattr(study, key):
            kind.worked_out(settings, lambda _, text: texts.append(text))
    return texts


def own_names(config: schema.Config, name: str) -> set[str]:
    """Those of added parameters and quantities that stay the user's, as they were before."""
    study, kind = config.studies[name], specimen_named(config.studies[name].specimen)
    return later_names(kind) & {
        *names_used(config, name),
        *(Column.of(each).name for each in study.ignore_columns),
    }


def solved_names(config: schema.Config, name: str) -> list[str]:
    """The columns that would hold a quantity's values from elsewhere."""
    kind, own = specimen_named(config.studies[name].specimen), own_names(config, name)
    return [each for each in offered(kind) if each not in own]


def _within(value: Any) -> Iterator[Expression]:
    if isinstance(value, dict):
        value = [each for key, each in value.items() if key not in (*WORD_KEYS, "scale", "layer")]
    if isinstance(value, list):
        for each in value:
            yield from _within(each)
    elif isinstance(value, str):
        try:
            found = parsed(value)
        except BadInput:
            return  # it is refused, with its place, when the case is built
        yield from [found] if isinstance(found, Expression) else ()
