"""The assessment `life`: the cycles that a crack takes to grow."""

import contextlib
import functools
import json
import math
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

import pydantic

from notchproof.assessments.life_display import COLUMNS, STEP_COLUMNS, LifeDisplay
from notchproof.assessments.life_settings import (
    KEY,
    NUMBERS,
    LifeSettings,
    at_key,
    is_expression,
    problem_of,
    setting_dimensions,
    table_in,
    units_of_law,
)
from notchproof.assessments.life_tables import LAYOUTS, PREPARED, dimensions_of
from notchproof.compare.assessment import Assessed, Assessment, UnitChange
from notchproof.compare.entry import REAL_LOAD, UNSET_STRESS, has_real_loads
from notchproof.compare.growth.curve_cases import load_of
from notchproof.compare.growth.ellipse import growth_of
from notchproof.compare.growth.notes import life_notes
from notchproof.compare.growth.straight import Growth
from notchproof.dimensions import INTENSITY, LINE_FORCE, Dimension
from notchproof.errors import BadInput, unknown
from notchproof.fatigue.growth.laws import LAWS
from notchproof.fatigue.growth.life import Life
from notchproof.fatigue.growth.rate import LawUnits
from notchproof.inputs.number_tables import (
    names_a_table,
    read_numbers,
    typed_numbers,
    with_cells_changed,
)
from notchproof.inputs.schema_types import flow_read
from notchproof.inputs.units import Measured
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import K1, K1_BUECKNER
from notchproof.solvers.cases.case import Case
from notchproof.solvers.cases.results import ResultsOf
from notchproof.solvers.interface.quantity import growth_curves
from notchproof.solvers.interface.solver import own_solvers

LIKE_A_MULTIPLIER = (0.1, 10.0)  # a range that may have been meant to scale the load
FAR_BELOW_THE_LOAD = 20  # and the load over it, from which a note says that it does not
# A life with no other key can stand in a config that is older than the last of the solvers.
FIRST_KEYS = {"first", "last", "c", "m", "stress_range", "ratio", "c_units"}


class CrackGrowthLife(Assessment):
    """Grows each case's crack, under one range of load or a spectrum."""

    key, table, Settings, columns = KEY, "lives", LifeSettings, COLUMNS
    further_tables = (("growth", STEP_COLUMNS),)
    words = tuple(LAWS)

    @classmethod
    def takes(cls, kind: type[Specimen]) -> bool:
        return bool(growth_curves(kind.offered))

    @classmethod
    def dimensions(cls, load: Dimension) -> dict[str, Dimension]:
        return setting_dimensions(load)

    @classmethod
    def with_files(cls, settings: LifeSettings, folder: Path) -> tuple[Any, tuple[str, ...]]:
        """A table is read and checked once, unless its cells have expressions."""
        update, notes = {}, list[str]()
        for key, layout in LAYOUTS.items():
            if (given := getattr(settings, key)) is None:
                continue
            with at_key(key):
                if names_a_table(given):
                    table, more = read_numbers(given, layout, folder, settings.encoding)
                    notes += more
                elif _with_expressions_changed(given, lambda _: None) != given:
                    continue
                else:
                    table = typed_numbers(given, layout)
                update[key] = PREPARED[key](table).packed()
        return settings.model_copy(update=update), tuple(notes)

    @classmethod
    def worked_out(
        cls, settings: LifeSettings, evaluate: Callable[[str, str], Any]
    ) -> dict[str, Any]:
        given = {name: getattr(settings, name) for name in NUMBERS}
        found = {name: evaluate(name, each) for name, each in given.items() if is_expression(each)}
        if settings.law not in LAWS:
            found["law"] = _law_from(settings.law, evaluate)
        for key in LAYOUTS:
            if not names_a_table(table := getattr(settings, key)):
                changed = _with_expressions_changed(table, functools.partial(evaluate, key))
                found |= {key: changed} if changed != table else {}
        return found

    @classmethod
    def unit_notes(cls, settings: LifeSettings, units: dict[str, str]) -> Iterator[str]:
        """A toughness, a threshold and a C are mostly from one source, and then share their
        units."""
        of_law = units_of_law(settings, units)
        in_mm = {"length": "mm", "stress": "MPa"}
        for name in (each for each in ("toughness", "threshold") if getattr(settings, each)):
            given = getattr(settings, name)
            unit = given.unit if isinstance(given, Measured) else None
            size = unit.size if unit else LawUnits.between(units, in_mm).intensity
            if math.isclose(size, LawUnits.between(of_law, in_mm).intensity, rel_tol=1e-6):
                continue
            if settings.rates is not None and all(
                settings.rates["units"] if isinstance(settings.rates, dict) else [""]
            ):
                continue
            constants = "C is" if settings.rates is None else "the rates are"
            advice = (
                f"{constants} for other units, give them as `c_units`"
                if unit
                else "it is not, give it its unit"
            )
            yield (
                f"The {name} is {'in' if unit else 'taken to be in'} "
                f"{unit or INTENSITY.label(units)}, but {constants} taken to be for "
                f"{of_law['length']}/cycle "
                f"and {INTENSITY.label(of_law)}. If {advice}."
            )

    @classmethod
    def in_old_units(cls, texts: dict[str, str], change: UnitChange) -> dict[str, str]:
        found = {}
        if texts.keys() & {"c", "rates"} and "c_units" not in texts and len(change.old) == 2:
            found["c_units"] = " ".join(change.old.values())
        for key in texts.keys() & {"spectrum", "measured"}:
            with contextlib.suppress(BadInput):  # it is refused when the case is solved
                table, dimensions = (
                    typed_numbers(flow_read(texts[key]), LAYOUTS[key]),
                    dimensions_of(key, change.load),
                )
                cells = [
                    [
                        f"{value:.12g} {unit}".strip()
                        for value, unit in zip(row, table.units, strict=True)
                    ]
                    for row in table.values.tolist()
                ]
                pinned = [
                    [
                        change.pinned(cell, dimensions[name])
                        for cell, name in zip(row, table.names, strict=True)
                    ]
                    for row in cells
                ]
                found |= (
                    {key: json.dumps(pinned, ensure_ascii=False).replace('"', "")}
                    if pinned != cells
                    else {}
                )
        return found

    def __init__(
        self, settings: LifeSettings, kind: type[Specimen], units: dict[str, str], load: Dimension
    ) -> None:
        super().__init__(settings, kind, units, load)
        if not self.takes(kind):
            raise BadInput(f"a {kind.name} has no crack to grow.")
        usual = LifeSettings.model_fields
        is_new = any(
            value != usual[name].default for name, value in settings if name not in FIRST_KEYS
        )
        self.switches_on = own_solvers() if is_new else ()
        if self.worked_out(settings, lambda name, text: None):
            return  # each case gets one of its own, with numbers
        _check_again(settings)
        self.problem = problem_of(settings, units, load)
        self.parameters = {"crack": settings.first}
        measured = table_in(settings, "measured", units, load).tolist() if settings.measured else []
        self.display = LifeDisplay(settings, self.problem, units, load, kind.loaded_by, measured)

    def growth(self, case: Case) -> Growth:
        return growth_of(case, self.problem, tuple(dict.fromkeys(self.settings.formulas)))

    def check(self, case: Case, written: Collection[str]) -> list[str]:
        specimen, times = case.specimen, float(self.problem.rate.spectrum.ranges.max())
        traction, name = (
            specimen.greatest_traction,
            "spectrum" if self.settings.spectrum else "stress_range",
        )
        if times > REAL_LOAD and has_real_loads(specimen, written):
            raise BadInput(
                f"`stress` is not set, so this would multiply the loads, of up to {traction:g}, by "
                f"{times:g}. Set `stress` to the nominal stress that they give, such as `stress: "
                f"{traction:g}`. Or give `stress_range: 1`, if they are the range itself.",
                self.key,
                name,
            )
        if not load_of(specimen):
            raise BadInput(
                f"{name} is the range of `stress`, which is 0. For a pin that takes all the "
                "load, use the specimen `lug`.",
                self.key,
                name,
            )
        if not specimen.scales_with_load:
            raise BadInput("this case is not linear, so its K cannot be scaled to a range.")
        (growth := self.growth(case)).check()
        if not growth_curves(case.quantities):
            raise BadInput(f"a life needs {K1} or {K1_BUECKNER} among the quantities.")
        if self.settings.formulas and K1 not in case.quantities:
            raise BadInput(
                f"a formula's life is set beside that on {K1}. Add it to the quantities.",
                KEY,
                "formulas",
            )
        if self.problem.yield_strength and not growth.section.meaning:
            raise BadInput(
                "statics does not give the load on this crack's section, so it has no net stress. "
                "End the life with `last`.",
                KEY,
                "yield_strength",
            )
        if "stress" in written or traction is None:
            return []
        return [f"{UNSET_STRESS.format('the life')} The range is {times:g} times the loads."]

    def cases(self, case: Case) -> Iterator[Case]:
        return self.growth(case).all_cases()

    def assess(self, case: Case, results_of: ResultsOf) -> Assessed:
        growth = self.growth(case)
        return self.display.assessed(growth, growth.lives(results_of), self.variables)

    def notes(self, case: Case, assessed: Assessed, results_of: ResultsOf) -> Iterator[str]:
        yield from life_notes(self.growth(case), [Life(**e) for e in assessed.records], results_of)
        specimen, span = case.specimen, float(self.problem.rate.spectrum.ranges.max())
        (least, most), name, unit = LIKE_A_MULTIPLIER, specimen.loaded_by, self.display.load_unit
        what = (
            "stress_range is the range"
            if not self.settings.spectrum
            else "The spectrum's greatest range is the range"
        )
        if least <= span <= most and (load := load_of(specimen)) > FAR_BELOW_THE_LOAD * span:
            yield f"{what} itself, {span:g} {unit}, and no multiple of {name} = {load:g}."
        if specimen.dimensions_with(specimen.values())[name] == LINE_FORCE:
            yield (
                f"`thickness` is not set, so {what.partition(' is ')[0].lower()} is a force per "
                f"thickness, of {span:g} "
                f"{unit}. For the whole force, set it."
            )


def _with_expressions_changed(table: Any, change: Callable[[str], Any]) -> Any:
    return with_cells_changed(table, lambda text: change(text) if is_expression(text) else text)


def _law_from(text: str, evaluate: Callable[[str, str], Any]) -> Any:
    """A lone word that is no variable is a misspelt law."""
    try:
        found = evaluate("law", text)
    except BadInput:
        if " if " in text:
            raise
        found = text
    if found is not None and found not in LAWS:
        raise BadInput(str(unknown("law", found, LAWS)), KEY, "law")
    return found


def _check_again(settings: LifeSettings) -> None:
    """What an expression or a search gave."""
    try:
        LifeSettings.model_validate({name: getattr(settings, name) for name in NUMBERS})
    except pydantic.ValidationError as errors:
        error = errors.errors()[0]
        raise BadInput(str(error["ctx"]["error"]), KEY, str(error["loc"][0])) from None
