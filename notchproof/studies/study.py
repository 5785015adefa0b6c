"""Expands a study into its cases, refusing a bad one with its place in the user's files."""

import functools
import itertools
import keyword
import math
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import MISSING, dataclass, field, replace
from typing import Any, TypeAlias

from notchproof.compare.assessment import Assessment, assessments
from notchproof.compare.entry import Entry, has_real_loads
from notchproof.compare.formula import Formula
from notchproof.compare.formulas import built_in
from notchproof.dimensions import Dimension
from notchproof.errors import BadInput, unknown
from notchproof.formats.table import RESERVED
from notchproof.inputs import schema
from notchproof.inputs.expressions import finite, parsed
from notchproof.inputs.headers import Column
from notchproof.inputs.places import Path, Placed, Places
from notchproof.inputs.study_values import StudyValues
from notchproof.inputs.used_names import names_analysed, names_used, own_names, solved_names
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.base.standards import Standards
from notchproof.quantity_names import KF
from notchproof.solvers.cases.case import Case
from notchproof.solvers.cases.crack_fit import check_room
from notchproof.solvers.interface.request import Recipe
from notchproof.solvers.interface.solver import solver_named
from notchproof.studies.fatigue_rules import FatigueRules, stated_units
from notchproof.studies.further_solvers import FurtherSolvers
from notchproof.studies.sweeps import Scope, swept_count, swept_values
from notchproof.studies.written_values import settings_worked_out, worked_out
from notchproof.wording import assignments

Sources: TypeAlias = dict[str, tuple[Any, Path]]  # what each name was given as, and where


@dataclass(frozen=True)
class Point:
    """One row of the case table, and one value for each swept name."""

    row: int
    swept: dict[str, Any]
    cells: dict[str, Any] = field(default_factory=dict)  # in place of that row's own


class Study:
    def __init__(
        self, name: str, config: schema.Config, places: Places, formulas: Sequence[Formula]
    ) -> None:
        root = ("studies", name)
        self.name, self.config, self.places, self.root = name, config, places, root
        self.entry = config.studies[name]
        with places.at(*root, "specimen"):
            self.kind = specimen_named(self.entry.specimen)
        self.rows: list[dict[str, Any]] = self.entry.cases or [{}]
        self.own_names, self.solved_names = own_names(config, name), solved_names(config, name)
        self.columns = {name: row for row, cells in enumerate(self.rows) for name in cells}
        self._check_names()
        self.assessments = tuple(self._assessments())
        self.searches = any(each.searched for each in self.assessments)
        for key in (
            name.partition(".")[0] for e in self.assessments for name in e.searched if "." in name
        ):
            if not getattr(self.entry, key):
                raise self._error(f"there is no `{key}` in which to vary that.", "find", "vary")
        # A quantity that is off by default is switched on by whatever in the config needs it.
        named = {*config.require, *([self.entry.limit.formula] if self.entry.limit else ())}
        named |= {self.entry.envelope.formula} if self.entry.envelope else set()
        own = (each for each in formulas if each.specimen == self.kind.name)
        self.needed = {
            *(each.quantity for each in own if each.name in named or each not in built_in()),
            *(name for name in self.solved_names if name in self.columns),
            *([self.entry.fit.quantity] if self.entry.fit else ()),
            *(name for each in self.assessments for name in each.switches_on),
        }
        with places.at(*root, "solvers_if_installed"):
            self.further_solvers = FurtherSolvers(self.entry)
        self.fatigue_rules = FatigueRules(name, config, self.kind, places)
        listed = {k: v for k, v in self.entry.variables.items() if isinstance(v, list | dict)}
        self._swept = {
            name: (given, (*root, section, name))
            for section, names in (("sweep", self.entry.sweep), ("variables", listed))
            for name, given in names.items()
        }
        counts = [swept_count(given, places, *path) for given, path in self._swept.values()]
        self.size = len(self.rows) * math.prod(counts)

    def _error(self, message: object, *inside: Any) -> Placed:
        return self.places.error((*self.root, *inside), message)

    def _assessments(self) -> Iterator[Assessment]:
        for key, kind in assessments().items():
            if settings := getattr(self.entry, key):
                with self.places.at(*self.root, key):
                    units = (
                        stated_units(self.config, self.entry) if kind.needs_units else self._units
                    )
                    yield kind(settings, self.kind, units, self._load)

    @functools.cached_property
    def _load(self) -> Dimension:
        return StudyValues(self.config, self.name).load

    @property
    def _units(self) -> dict[str, str]:
        """Those that it states, or that its values have."""
        stated = self.entry.units or self.config.units
        of_values = self.places.units.get(f"studies.{self.name}", {})
        return of_values | (stated.model_dump(exclude_none=True) if stated else {})

    def _assessments_at(
        self, point: Point, changed: dict[str, float], scope: Scope, variables: Collection[str]
    ) -> Iterator[Assessment]:
        """A case that a search has `changed` is not searched from again."""
        for each in (each for each in self.assessments if not (changed and each.searched)):
            prefix = f"{each.key}."
            with self.places.at(*self.root, each.key):
                own, read = settings_worked_out(each, scope)
                own |= {
                    k.removeprefix(prefix): v for k, v in changed.items() if k.startswith(prefix)
                }
                if own:
                    settings = each.settings.model_copy(update=own)
                    each = type(each)(settings, self.kind, each.units, self._load)
                    each.variables = {name: scope[name] for name in variables if name in read}
            yield each.for_entry(functools.partial(self.entry_at, point))

    def _checked_notes(
        self, assessments: Sequence[Assessment], case: Case, written: Collection[str]
    ) -> Iterator[str]:
        for each in assessments:
            with self.places.at(*self.root, each.key):
                yield from each.check(case, written)
        yield from self.fatigue_rules.check(case.specimen, written)

    @functools.cached_property
    def axes(self) -> dict[str, list[Any]]:
        return {
            name: swept_values(given, self.places, *path)
            for name, (given, path) in self._swept.items()
        }

    def points(self, without: str = "") -> Iterator[Point]:
        axes = {name: values for name, values in self.axes.items() if name != without}
        for row, *values in itertools.product(range(len(self.rows)), *axes.values()):
            yield Point(row, dict(zip(axes, values, strict=True)))

    @functools.cached_property
    def entries(self) -> list[Entry]:
        entries = [self.entry_at(point) for point in self.points()]
        for key in ("solvers", "quantities"):
            have = {name for each in entries for name in getattr(each.case, key)}
            for name in getattr(self.entry, key) or ():
                if name.strip().lower() not in have:
                    why = key == "solvers" and solver_named(name).refusal(entries[0].case.specimen)
                    message = f"{name} fits no case of this study" + f": {why}" * bool(why)
                    raise self._error(f"{message}.", key)
        return entries

    def point_with(self, values: dict[str, Any]) -> Point:
        """From values for its swept names and its columns. A label picks the row."""
        labels = [str(row.get("name") or "") for row in self.rows]
        row = labels.index(values["name"]) if values.get("name") in labels else 0
        swept = {name: values.get(name, grid[0]) for name, grid in self.axes.items()}
        return Point(row, swept, {name: values[name] for name in self.columns if name in values})

    def values_taken(self, parameter: str) -> list[Any]:
        """Each once. None stands for a case that does not set it."""
        values = [each.case.specimen.values().get(parameter) for each in self.entries]
        return list({repr(each): each for each in values}.values())

    def entry_at(self, point: Point, changed: dict[str, float] | None = None) -> Entry:
        """`changed` are the values that a search puts in place of the study's."""
        parameters, variables = self._sources(point, changed or {})
        row, declared = self.rows[point.row], self.kind.parameters()
        defaults = {
            name: functools.partial(lambda value: value, each.default)
            for name, each in declared.items()
            if each.default not in (MISSING, None) and not each.added
        }

        def source(name: str, given: tuple[Any, Path], choice: bool) -> Any:
            with self.places.at(*given[1]):
                return worked_out(self.kind, self.own_names, name, given[0], scope, choice)

        def sources(found: Sources, own: bool) -> dict[str, Any]:
            return {
                name: functools.partial(source, name, each, own) for name, each in found.items()
            }

        scope = Scope(defaults | sources(parameters, True) | sources(variables, False))
        try:
            written = {name: source(name, each, True) for name, each in parameters.items()}
            standards = Standards(self._units.get("length", ""))
            values = dict(self.kind.in_sizes(written, standards))
            scope.define({name: values[name] for name in values.keys() - written.keys()})
            # A designation is kept as a label, since the specimen holds only its sizes.
            own = {name: written[name] for name in written if name not in values}
            own |= {name: scope[name] for name in variables}
            assessments = (*self._assessments_at(point, changed or {}, scope, variables),)
            case = self._case(values, assessments)
            check_room(case.specimen)
            given = self._given(point.row, case)
            checked = [*self._checked_notes(assessments, case, values)]
        except BadInput as error:
            hints = self._unset * (error.key in ("load", *self.own_names))
            if not isinstance(error, Placed):
                at_fault = parameters.get(error.key or "", (None, self._place_of(error.key, point)))
                error = self.places.error((*at_fault[1], *error.inside), error)
            row_path = (*self.root, "cases", point.row)
            row_name = self.places.name(row_path) if self.entry.cases else ""
            context = [row_name * (row_name not in str(error)), assignments(point.swept)]
            suffix = f" (With {', '.join(filter(None, context))}.)" if any(context) else ""
            raise Placed(" ".join([f"{error}{suffix}", *hints]), error.path) from None
        name, rules = str(row.get("name") or ""), self.fatigue_rules
        on_reading = self.places.notes.get(f"studies.{self.name}", ())
        notes = (*on_reading, *self._unset, *standards.notes, *self._unmet(case), *checked)
        is_real = has_real_loads(case.specimen, values)
        units = self.places.units.get(f"studies.{self.name}", {})
        fatigue, tested = None if is_real else rules.fatigue, rules.tested_kf(name)
        entry = Entry(case, own, name, given, "", fatigue, tested, assessments, notes, units)
        asked = tuple(each.strip().lower() for each in self.entry.quantities or ())
        return replace(entry, has_real_loads=is_real, asked=(KF,) * bool(fatigue) + asked)

    @functools.cached_property
    def _unset(self) -> list[str]:
        entry, ignored = self.entry, {Column.of(each).name for each in self.entry.ignore_columns}
        return [
            f"{name} is a name of your own in this study, so the parameter {name} is not set. "
            f"`set: {{{name}: {name}}}` sets it."
            for name in self.kind.parameters()
            if name in self.own_names & {*entry.variables, *self.columns, *ignored}
            and name not in entry.set | entry.sweep
        ]

    def _unmet(self, case: Case) -> Iterator[str]:
        """What was asked for, and does not apply to this case."""
        for key in ("solvers", "quantities"):
            asked = [name.strip().lower() for name in getattr(self.entry, key) or ()]
            if left := [name for name in asked if name not in getattr(case, key)]:
                yield f"`{key}` asks for {', '.join(left)}, which this case does not take."
        yield from self.further_solvers.notes(case)
        if self.entry.fatigue and case.specimen.is_combined and not case.specimen.load_parts:
            yield "`fatigue` gives no kf here, as a combined load has no nominal stress."

    def _place_of(self, key: str | None, point: Point) -> Path:
        if key in ("solvers", "quantities", "mesh"):
            return (*self.root, key)
        return (*self.root, "cases", point.row) if self.entry.cases else self.root

    def _sources(self, point: Point, changed: dict[str, float]) -> tuple[Sources, ...]:
        """What the parameters and the variables were given as, and where."""
        entry, root = self.entry, self.root
        parameters: Sources = {k: (v, (*root, "set", k)) for k, v in entry.set.items()}
        variables: Sources = {k: (v, (*root, "variables", k)) for k, v in entry.variables.items()}
        for name, value in (self.rows[point.row] | point.cells).items():
            if name != "name" and name not in self.solved_names and value is not None:
                is_users = name in entry.variables or name in self.own_names
                found = parameters if name in self.kind.parameters() and not is_users else variables
                found[name] = (value, (*root, "cases", point.row, name))
        for name, value in point.swept.items():
            if name in entry.sweep:
                parameters[name] = (value, (*root, "sweep", name))
            else:
                variables[name] = (value, variables[name][1])
        for name in self.own_names & self.columns.keys() - variables.keys():
            if entry.set.get(name) == name:  # its cell is blank
                parameters.pop(name, None)
        for each in self.assessments:
            for name in (name for name in each.searched if "." not in name):
                is_users = name in variables or name not in self.kind.parameters()
                found = variables if is_users else parameters
                if name in changed or name not in found:
                    found[name] = (changed.get(name, each.searched[name]), (*root, each.key))
        return parameters, variables

    def _case(self, values: dict[str, Any], assessments: Sequence[Assessment]) -> Case:
        entry, mesh = self.entry, self.entry.mesh
        for each in assessments:
            values = each.parameters | values
        specimen = self.kind.build(values)
        more = self.further_solvers.able(specimen)
        return Case.build(
            specimen,
            entry.solvers and [*entry.solvers, *more],
            entry.quantities,
            entry.accuracy or self.config.accuracy,
            Recipe(float(mesh.tip), mesh.order) if mesh else None,
            self.config.mesh_algorithm,
            self.needed | {*more},
        )

    def _given(self, row: int, case: Case) -> dict[str, float]:
        given = {}
        for name, value in self.rows[row].items():
            if name in self.solved_names and value is not None:
                with self.places.at(*self.root, "cases", row, name):
                    if name not in case.quantities:
                        raise BadInput(f"this case has no {name} to compare the value with.")
                    given[name] = finite(parsed(value))
        return given

    def _check_names(self) -> None:
        entry, parameters, columns = self.entry, self.kind.parameters(), self.columns

        def refuse(section: str, name: str, message: object) -> Placed:
            return self._error(message, section, name)

        for section, names in (("set", entry.set), ("sweep", entry.sweep)):
            for name in names:
                if name not in parameters:
                    hint = " Write decimals with a point." if name.isdigit() else ""
                    problem = unknown(f"{self.kind.name} parameter", name, parameters)
                    raise refuse(section, name, f"{problem}{hint}")
        for name in entry.sweep:
            if name in entry.set or name in columns or name in entry.variables:
                raise refuse("sweep", name, f"{name} is swept, and also given elsewhere. Keep one.")
        for name, given in entry.variables.items():
            if name in RESERVED:
                raise refuse("variables", name, "the result files use this name. Choose another.")
            is_word = name.isidentifier() and unicodedata.is_normalized("NFKC", name)
            if not is_word or keyword.iskeyword(name):
                raise refuse(
                    "variables", name, "a variable's name must be a plain word such as x_1."
                )
            if name in columns and isinstance(given, list | dict):
                raise refuse("variables", name, f"{name} is also a column of the cases. Keep one.")
        known = [*parameters, *self.solved_names, "name", *names_used(self.config, self.name)]
        known += names_analysed(self.config, self.name)
        for name, row in columns.items():
            if name not in known or (name in RESERVED and name != "name"):
                raise self._error(unknown("column", name, known), "cases", row, name)
