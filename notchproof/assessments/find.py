"""The assessment `find`: the size at which a quantity, a safety factor or a life meets a target."""

import contextlib
import copy
import math
import re
from collections.abc import Callable, Collection
from dataclasses import asdict, replace
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from notchproof.compare.assessment import Assessed, Assessment, UnitChange, assessments
from notchproof.compare.crossings import CrossingSearch, NoSample, Sample
from notchproof.compare.entry import Entry
from notchproof.compare.safety.checks import SOLVED
from notchproof.compare.sizing import MET, MET_AGAIN, NOT_MET, Sizing
from notchproof.dimensions import RATIO, Dimension
from notchproof.errors import BadInput, unknown
from notchproof.inputs.expressions import meant
from notchproof.inputs.schema_types import Amounts, ConfigSection, flow_read, listed_amounts
from notchproof.inputs.unit_system import in_one_system
from notchproof.inputs.units import Measured, measured
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import K1
from notchproof.solvers.cases.case import Case, readers
from notchproof.solvers.cases.result import best_of
from notchproof.solvers.cases.results import ResultsOf
from notchproof.solvers.interface.quantity import offered, quantities

# The targets that are no quantity, each with the section that gives it.
OUTCOMES = {"safety": "safety", "cycles": "life"}


def _target(value: Any) -> dict[str, Any]:
    """`kt=1.8`, or `{kt: 1.8}`."""
    if isinstance(value := flow_read(value), str) and len(parts := re.split("[=:]", value)) == 2:
        value = {parts[0]: parts[1].strip()}
    if not (isinstance(value, dict) and len(value) == 1):
        raise BadInput(f"give one name and its value, as kt=1.8, and not {value!r:.40}.")
    return {str(name).strip().lower(): each for name, each in value.items()}


class FindSettings(ConfigSection):
    vary: str = Field(
        description="A parameter, a name that its expressions read, or a key such as life.first."
    )
    between: Amounts = Field(description="The two ends of the search, as 0.5, 5.")
    target: Annotated[
        dict[str, Any], BeforeValidator(_target), WithJsonSchema({"type": ["object", "string"]})
    ] = Field(description="A quantity, safety or cycles, with its value: as kt=1.8.")


class Find(Assessment):
    """Finds the size at which a quantity, the safety factor or the life meets a target."""

    key, table, Settings, needs_units = "find", "sizings", FindSettings, False
    columns = tuple(
        f"find:{name}" for name in ("vary", "target", "target_value", "outcome", "value", "error")
    )
    changed: Callable[[dict[str, float]], Entry]

    @classmethod
    def in_old_units(cls, texts: dict[str, str], change: UnitChange) -> dict[str, str]:
        found = {}
        with contextlib.suppress(BadInput):  # it is refused when the case is solved
            if dimension := _dimension_of(texts.get("vary", ""), change.kind, change.load):
                found = change.of_list(
                    "between", listed_amounts(texts.get("between", "")), dimension
                )
            ((name, wanted),) = _target(texts.get("target")).items()
            if quantity := quantities().get(name):
                found["target"] = f"{name}={change.pinned(str(wanted), quantity.dimension)}"
        return found

    def __init__(
        self, settings: FindSettings, kind: type[Specimen], units: dict[str, str], load: Dimension
    ) -> None:
        super().__init__(settings, kind, units, load)
        self.vary, ((self.target, wanted),) = settings.vary.strip(), settings.target.items()
        known = [*(name for name in offered(kind) if quantities()[name].reads), *OUTCOMES]
        if self.target not in known:
            raise unknown(f"target for a {kind.name},", self.target, known)
        measures = RATIO if self.target in OUTCOMES else quantities()[self.target].dimension
        (self.wanted,) = self._plain("target", [wanted], measures)
        self.dimension = _dimension_of(self.vary, kind, load)
        ends = sorted(self._plain("between", settings.between, self.dimension))
        if len(ends) != 2 or ends[0] == ends[1]:
            raise BadInput("between takes two different numbers, as 0.5, 5.")
        self.between = ends[0], ends[1]
        self.searched = {self.vary: ends[1]}
        self.switches_on = (self.target,) * (self.target not in OUTCOMES)

    def _plain(self, name: str, given: list[Any], dimension: Dimension | None) -> list[float]:
        """In the study's units. A name of the user's own measures what its unit does."""
        values = [meant(measured(each)) for each in given]
        for each in values:
            if not (
                isinstance(each, Measured) or (isinstance(each, float) and math.isfinite(each))
            ):
                raise BadInput(
                    f"{name} takes numbers, and not {getattr(each, 'text', each)!r:.40}."
                )
            if isinstance(each, Measured):
                dimension = dimension or each.unit.dimension
                needed = [key for key in ("stress", "length") if getattr(dimension, key)]
                if not self.units.keys() >= {*needed}:
                    raise BadInput(f"{name} has a unit, but the case has none. State `units`.")
        return in_one_system({name: (dimension or RATIO, values)}, self.units)[0][name]

    def for_entry(self, changed: Callable[[dict[str, float]], Entry]) -> "Find":
        own = copy.copy(self)
        own.changed = changed
        return own

    def entry_at(self, place: float) -> Entry:
        try:
            return self.changed({self.vary: place})
        except BadInput as error:
            raise BadInput(f"with {self.vary} = {place:g}: {error}", self.key, "between") from None

    def check(self, case: Case, written: Collection[str]) -> list[str]:
        first, last = map(self.entry_at, self.between)
        is_read = any(
            a.settings != b.settings
            for a, b in zip(first.assessments, last.assessments, strict=True)
        )
        if "." not in self.vary and first.case.id == last.case.id and not is_read:
            names = case.specimen.parameters()
            message = f"{unknown('parameter', self.vary, names)} No expression reads it either."
            raise BadInput(message, self.key, "vary")
        if self.target in OUTCOMES and not self._source(first):
            message = f"the target {self.target} needs `{OUTCOMES[self.target]}` too."
            raise BadInput(message, self.key, "target")
        if self.target not in OUTCOMES and self.target not in case.quantities:
            message = f"this case gives {', '.join(case.quantities)}, and no {self.target}."
            raise BadInput(message, self.key, "target")
        return []

    def _source(self, entry: Entry) -> Assessment | None:
        return next((each for each in entry.assessments if each.key == OUTCOMES[self.target]), None)

    def _sample(self, entry: Entry, results_of: ResultsOf) -> Sample | None:
        """By one solver. The others check the place that is found."""
        case = entry.case
        if self.target not in OUTCOMES:
            first = (*readers(self.target, case.solvers)[:1],)
            alone = replace(case, solvers=first, optional_solvers=()).asking(self.target)
            found = best_of(results_of(alone), self.target)
            return Sample(found.value, found.error) if found else None
        source = self._source(entry)
        assert source
        records = source.assess(case, results_of).records
        if self.target == "cycles":
            life = next((each for each in records if each["quantity"] == K1), records[0])
            return Sample(life["cycles"], life["error"])
        factors = [
            Sample(e["fatigue"], e["fatigue_error"]) for e in records if e["factors"] == SOLVED
        ]
        return min(factors, key=lambda each: (not math.isnan(each.value), each))

    def sizing(self, results_of: ResultsOf) -> Sizing:
        def measure(place: float) -> Sample:
            try:
                found = self._sample(self.entry_at(place), results_of)
            except BadInput as error:
                raise NoSample(str(error)) from None
            if found is None or math.isnan(found.value):
                raise NoSample(f"there is no {self.target} with {self.vary} = {place:g}")
            return found

        search, notes, faults = CrossingSearch(measure, self.between, self.wanted), [], []
        try:
            found = search.crossings()
        except NoSample as error:
            found, faults = [], [f"the search stopped, as {error}"]
        for place, _ in found:
            if search.jumps_at(place, self.entry_at(place).case.accuracy):
                notes.append(
                    f"At {self.vary} = {place:.6g}, {self.target} jumps across its target."
                )
        seen = [each.value for each in search.samples.values()] or [math.nan]
        value, uncertainty = found[0] if len(found) == 1 else (None, None)
        return Sizing(
            *(self.vary, self.between, self.target, self.wanted),
            (NOT_MET, MET, MET_AGAIN)[min(len(found), 2)],
            value,
            uncertainty,
            tuple(each.value for each in found),
            tuple(each.error for each in found),
            *(min(seen), max(seen)),
            self.dimension.label(self.units) if self.dimension else "",
            tuple(notes),
            tuple(faults),
        )

    def assess(self, case: Case, results_of: ResultsOf) -> Assessed:
        sizing = self.sizing(results_of)
        for place in sizing.values:  # so that every solver checks the part that was found
            results_of(self.entry_at(place).case)
        record, places = asdict(sizing), " and ".join(sizing.places) or sizing.outcome
        shown = ("Find", self.vary), (f"{self.target} = {self.wanted:.6g}", places)
        return Assessed(
            (record,),
            ({column: record[column.removeprefix("find:")] for column in self.columns},),
            shown,
            {f"{self.vary} for {shown[1][0]}": places},
            str(sizing),
            f"`find` varies {self.vary} alone. Every other result is of the case as it was given.",
            tracked=tuple(
                (self.target, self.vary + f" {number + 1}" * bool(number), *each)
                for number, each in enumerate(zip(sizing.values, sizing.errors, strict=True))
            ),
            cautions=(
                *[f"{sizing}."] * (sizing.outcome != MET and not sizing.faults),
                *sizing.notes,
                *(f"In `find`, {each}." for each in sizing.faults),
            ),
        )


def _dimension_of(name: str, kind: type[Specimen], load: Dimension) -> Dimension | None:
    """None for a name of the user's own."""
    section, _, key = name.partition(".")
    if key:
        known = {
            f"{each.key}.{setting}": dimension
            for each in assessments().values()
            for setting, dimension in each.dimensions(load).items()
        }
        if name not in known:
            advice = " For a size within a list, write a name there, as `fillet: r`, and vary r."
            raise BadInput(
                f"{unknown('key', name, known)}{advice * (section in kind.parameters())}"
            )
        return known[name]
    if parameter := kind.parameters().get(name):
        if parameter.kind not in ("length", "positive", "number"):
            raise BadInput(f"{name} is no number, and cannot be varied.")
        return load if name == kind.loaded_by else parameter.dimension
    if not name.isidentifier():
        raise unknown("parameter", name, kind.parameters())
    return None
