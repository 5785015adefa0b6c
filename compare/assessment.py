"""An assessment is a section of a study that gives a table. It is declared once, as a subclass.

The config's schema, the arguments, the result files, the terminal, the report and the calculator's
form come from that.
"""

import abc
import functools
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from notchproof.dimensions import Dimension
from notchproof.discovery import import_all
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.cases.case import Case
from notchproof.solvers.cases.results import ResultsOf
from notchproof.wording import assignments, plain

if TYPE_CHECKING:
    from notchproof.compare.entry import Entry


@dataclass(frozen=True)
class Worked:
    """A table of intermediate values, for a checker."""

    title: str
    rows: tuple[tuple[str, ...], ...]  # with its header
    governs: bool  # the terminal shows only these


@dataclass(frozen=True)
class Assessed:
    """One case's outcome, in plain values."""

    records: tuple[dict[str, Any], ...]  # the case's attribute, and its JSON
    rows: tuple[dict[str, Any], ...]  # of the result file, beside the case's own columns
    shown: tuple[tuple[str, ...], ...]  # a table for the terminal, with its header
    cells: dict[str, str]  # by column, for the case's row in the report
    headline: str  # for the run's summary
    method: str = ""  # a sentence on how it was assessed
    remarks: tuple[str, ...] = ()
    json: dict[str, Any] = field(default_factory=dict)  # further keys of the case's JSON
    # What the baseline holds of it: what each value rests on, its name, the value and its error.
    tracked: tuple[tuple[str, str, float, float], ...] = ()
    workings: tuple[Worked, ...] = ()
    cautions: tuple[str, ...] = ()  # which join the case's notes
    further_rows: dict[str, tuple[dict[str, Any], ...]] = field(default_factory=dict)  # by file


@dataclass(frozen=True)
class UnitChange:
    """In the calculator."""

    old: dict[str, str]
    kind: type[Specimen]
    load: Dimension
    pinned: Callable[[str, Dimension], str]  # gives a bare number its old unit, if that changes

    def of_list(self, name: str, texts: list[str], dimension: Dimension) -> dict[str, str]:
        """Nothing, if none of them changes."""
        found = [self.pinned(each, dimension) for each in texts]
        return {name: "; ".join(found)} if found != texts else {}


class Assessment(abc.ABC):
    """Its docstring describes its section. One instance serves all the cases of a study."""

    key: ClassVar[str]  # of its section
    table: ClassVar[str]  # the name of its records, and of its CSV file
    Settings: ClassVar[type[Any]]  # a ConfigSection
    columns: ClassVar[tuple[str, ...]] = ()  # of that file, for the manual
    # The names of its other files, each with its columns.
    further_tables: ClassVar[tuple[tuple[str, tuple[str, ...]], ...]] = ()
    words: ClassVar[tuple[str, ...]] = ()  # that a variable may hold, for one of its settings
    switches_on: tuple[str, ...] = ()  # the optional quantities and solvers that it needs
    needs_units: ClassVar[bool] = True  # or else it gets those that the study has, if any

    def __init__(
        self, settings: Any, kind: type[Specimen], units: dict[str, str], load: Dimension
    ) -> None:
        """The settings are in the study's `units`. Raises BadInput if they do not fit together."""
        self.settings, self.units = settings, units
        self.parameters: dict[str, float] = {}  # of the specimen, where the study gives none
        # The name that it varies in a search, with a value for where the study gives none. It then
        # needs solves that are not known ahead.
        self.searched: dict[str, float] = {}
        self.variables: dict[str, Any] = {}  # those of the study that its expressions read

    @classmethod
    def takes(cls, kind: type[Specimen]) -> bool:
        """Whether any case of that specimen can have it. The calculator then shows its form."""
        return True

    @classmethod
    def dimensions(cls, load: Dimension) -> dict[str, Dimension]:
        """Of the settings that may be given with a unit. `load` is that of the specimen's load."""
        return {}

    @classmethod
    def with_files(cls, settings: Any, folder: Path) -> tuple[Any, tuple[str, ...]]:
        """The settings with what each file holds in place of its name, and notes on the reading."""
        return settings, ()

    @classmethod
    def worked_out(cls, settings: Any, evaluate: Callable[[str, str], Any]) -> dict[str, Any]:
        """The settings that hold expressions, with what `evaluate` gives for each key and text. If
        there are any, each case gets an assessment of its own, with those values."""
        return {}

    @classmethod
    def unit_notes(cls, settings: Any, units: dict[str, str]) -> Iterable[str]:
        """On the settings as they were typed."""
        return []

    @classmethod
    def in_old_units(cls, texts: dict[str, str], change: UnitChange) -> dict[str, str]:
        """The texts that keep their meaning, of the settings that `dimensions` does not have."""
        return {}

    @classmethod
    def files(cls) -> dict[str, tuple[str, ...]]:
        """Its result files, each with its columns."""
        return {f"{k}.csv": v for k, v in ((cls.table, cls.columns), *cls.further_tables)}

    def check(self, case: Case, written: Collection[str]) -> list[str]:
        """Refuses a case, or gives notes on it. `written` are the parameters that the user gave."""
        return []

    def cases(self, case: Case) -> Iterable[Case]:
        """All the other cases that it may need, so that a workflow can solve them ahead."""
        return ()

    @abc.abstractmethod
    def assess(self, case: Case, results_of: ResultsOf) -> Assessed:
        """Each case that it asks `results_of` for must converge, or the verification fails."""

    def notes(self, case: Case, assessed: Assessed, results_of: ResultsOf) -> Iterable[str]:
        """On how its numbers may be misread."""
        return assessed.cautions

    def for_entry(self, changed: "Callable[[dict[str, float]], Entry]") -> "Assessment":
        """The one that serves a single case. `changed` gives that case with other values."""
        return self

    def tabled(self, *records: dict[str, Any]) -> Assessed:
        """Records that are shown as they are. A colon keeps their columns from the user's names."""
        rows = tuple(
            {f"{self.key}:{name}": value for name, value in each.items()} for each in records
        )
        shown = (tuple(records[0]), *(tuple(map(plain, each.values())) for each in records))
        cells = {
            f"{self.key} {name}": ", ".join(values) for name, *values in zip(*shown, strict=True)
        }
        return Assessed(records, rows, shown, cells, assignments(cells))


@functools.cache
def assessments() -> dict[str, type[Assessment]]:
    import_all("notchproof.assessments")
    return {each.key: each for each in Assessment.__subclasses__()}


def outcome_kinds() -> list[str]:
    """Of the baseline's rows that belong to a study."""
    return [*assessments(), "limit", "fit", "notch"]
