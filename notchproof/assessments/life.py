"""The assessment `life`: the cycles that a crack takes to grow."""

import contextlib
import functools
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
    notes_on_units,
    problem_of,
    setting_dimensions,
    table_in,
)
from notchproof.assessments.life_tables import (
    LAYOUTS,
    LIKE_A_BLOCK,
    PREPARED,
    is_like_a_block,
    with_old_units,
)
from notchproof.compare.assessment import Assessed, Assessment, UnitChange
from notchproof.compare.entry import REAL_LOAD, UNSET_STRESS, has_real_loads
from notchproof.compare.growth.curve_cases import load_of
from notchproof.compare.growth.ellipse import growth_of
from notchproof.compare.growth.notes import life_notes
from notchproof.compare.growth.straight import Growth
from notchproof.dimensions import LINE_FORCE, Dimension
from notchproof.errors import BadInput, unknown
from notchproof.fatigue.growth.laws import LAWS
from notchproof.fatigue.growth.life import Life
from notchproof.inputs.number_tables import (
    names_a_table,
    read_numbers,
    typed_numbers,
    with_cells_changed,
)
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
                    notes += [LIKE_A_BLOCK] * is_like_a_block(table)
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
        return notes_on_units(settings, units)

    @classmethod
    def in_old_units(cls, texts: dict[str, str], change: UnitChange) -> dict[str, str]:
        found = {}
        if texts.keys() & {"c", "rates"} and "c_units" not in texts and len(change.old) == 2:
            found["c_units"] = " ".join(change.old.values())
        for key in texts.keys() & {"spectrum", "measured"}:
            with contextlib.suppress(BadInput):  # it is refused when the case is solved
                found[key] = with_old_units(key, texts[key], change)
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
        traction = specimen.greatest_traction
        name = "spectrum" if self.settings.spectrum else "stress_range"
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
        specimen, span = case.specimen, float(self.problem.rate.spectrum.ranges.max())
        (least, most), name, unit = LIKE_A_MULTIPLIER, specimen.loaded_by, self.display.load_unit
        what = "the spectrum's greatest range" if self.settings.spectrum else "stress_range"
        if least <= span <= most and (load := load_of(specimen)) > FAR_BELOW_THE_LOAD * span:
            lead = "The spectrum holds the loads themselves, with a range of up to"
            lead = lead if self.settings.spectrum else "stress_range is the range itself,"
            yield f"{lead} {span:g} {unit}, and no multiple of {name} = {load:g}."
        if specimen.dimensions_with(specimen.values())[name] == LINE_FORCE:
            yield (
                f"`thickness` is not set, so {what} is a force per thickness, of {span:g} {unit}. "
                "For the whole force, set it."
            )
        yield from life_notes(self.growth(case), [Life(**e) for e in assessed.records], results_of)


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
