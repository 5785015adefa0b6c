"""One parameter's sweep: our curve beside the formulas'."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from notchproof.calculator import exports
from notchproof.calculator.answers import with_units
from notchproof.calculator.completion import by_all_solvers
from notchproof.calculator.page_units import as_labelled
from notchproof.calculator.query import Query
from notchproof.calculator.sections import sections
from notchproof.compare.predictions import solve_entry
from notchproof.compare.solved import SolvedCase
from notchproof.compare.verification import faults_of
from notchproof.dimensions import DEGREES
from notchproof.errors import BadInput, unknown
from notchproof.inputs.expressions import finite, meant
from notchproof.inputs.numbers import lone_number, proportion
from notchproof.inputs.units import Measured, measured
from notchproof.meshes.specimens import specimen_named
from notchproof.report import canvas
from notchproof.solvers.interface.quantity import offered, quantities
from notchproof.solvers.interface.request import Limits
from notchproof.studies.envelopes.intervals import fullest_interval
from notchproof.studies.solving import in_this_process
from notchproof.wording import percent, symbol, with_error
from notchproof.workflow.worker import Send

MOST_POINTS = 25
_NUMBER = re.compile(r"(?<![\w.])[-+]?\d[\d,]*\.?\d*(?:e[-+]?\d+)?")


@dataclass(frozen=True)
class Sweep:
    over: str
    values: list[str]
    quantity: str
    tolerance: float = 0.0

    @staticmethod
    def of(specimen: str, asked: Mapping[str, str]) -> "Sweep":
        over, quantity = asked.get("over", ""), asked.get("quantity", "").strip().lower()
        if quantity and quantity not in (known := offered(specimen_named(specimen))):
            raise BadInput(str(unknown("quantity", quantity, known)), "sweep.quantity")
        if not (parameter := specimen_named(specimen).parameters().get(over)):
            raise BadInput("choose a parameter to sweep.", "sweep.over")
        if parameter.choices:
            return Sweep(over, [*parameter.choices], quantity)
        (first, unit), (last, other) = (_amount(asked, end) for end in ("from", "to"))
        if unit != other or first == last:
            raise BadInput("give two different ends, in the same unit.", "sweep.to")
        if (count := asked.get("count") or "9") not in map(str, range(2, MOST_POINTS + 1)):
            raise BadInput(f"give from 2 to {MOST_POINTS} points.", "sweep.count")
        try:
            tolerance = proportion(asked.get("tolerance") or 0)
        except BadInput as error:
            raise BadInput(str(error), "sweep.tolerance") from None
        numbers = np.linspace(first, last, int(count))
        return Sweep(over, [f"{each:.6g} {unit}".strip() for each in numbers], quantity, tolerance)

    def run(self, query: Query, limits: Limits, send: Send) -> None:
        """A value that does not fit the other parameters is left out, with its reason."""
        query.check_accuracy()
        cases, results = {}, in_this_process(limits)
        left_out, faults, notes = (list[tuple[str, str]]() for _ in range(3))
        query = query.without("quantities", *sections())  # the chart shows none of those
        if self.quantity:
            query = query.plus(quantities=self.quantity)
        typed = {}
        for number, value in enumerate(self.values):
            send({"progress": f"{self.over} = {value}", "done": number / len(self.values)})
            try:
                own = by_all_solvers(as_labelled(query.plus(**{self.over: value})))
                project = own.project()
            except BadInput as error:
                left_out.append((value, f"it is left out, as {error}"))
                continue
            entry = with_units(project.only_entry, own)
            typed[value] = own.words[self.over]
            cases[value] = case = solve_entry(entry, project.formulas, results)
            faults += ((value, f"do not rely on it, as {each}") for each in faults_of(case))
            notes += ((value, each) for each in case.notes)
        told = [*_grouped(self.over, [*faults, *left_out, *notes], len(self.values))]
        if not (have := [each.quantity for case in cases.values() for each in case.shown_results]):
            is_quantity = cases or "quantities has" in told[0]
            raise BadInput(told[0], "sweep.quantity" if is_quantity else "sweep.from")
        angles_last = sorted(have, key=lambda each: quantities()[each].dimension == DEGREES)
        quantity = self.quantity or angles_last[0]
        cases = {k: c for k, c in cases.items() if any(r.quantity == quantity for r in c.results)}
        with canvas.style():
            picture = self._picture([*cases.values()], quantity)
        config = exports.config(as_labelled(query), {self.over: [typed[each] for each in cases]})
        rows = self._rows(cases, quantity)
        shown = {"rows": rows, "notes": told, "config": config}
        send({"sweep": vars(picture) | shown | {"envelopes": [*self._envelopes(cases, quantity)]}})

    def _envelopes(self, cases: dict[str, SolvedCase], quantity: str) -> Iterator[str]:
        """For each formula, the longest run of points at which it is within the tolerance."""
        solved = np.array([case[quantity].value for case in cases.values()])
        for name, points in (
            _formulas([*cases.values()], quantity).items() if self.tolerance else ()
        ):
            is_within = np.abs(np.array(points)[:, 0] - solved) <= self.tolerance * np.abs(solved)
            kept = [*itertools.compress(cases, fullest_interval(np.arange(len(cases)), is_within))]
            span = f": {self.over} = {' to '.join(dict.fromkeys(kept[:1] + kept[-1:]))}" * bool(
                kept
            )
            points_kept = f"{len(kept)} of the {len(cases)} points{' in a row' * (len(kept) > 1)}"
            yield f"{name} is within {percent(self.tolerance)} at {points_kept}{span}."

    def _rows(self, cases: dict[str, SolvedCase], quantity: str) -> list[list[str]]:
        formulas = _formulas([*cases.values()], quantity)
        rows = [
            [value, with_error(case[quantity].value, case[quantity].error)]
            + ["–" if math.isnan(y := each[n][0]) else f"{y:.4g}" for each in formulas.values()]
            for n, (value, case) in enumerate(cases.items())
        ]
        return [[self.over, symbol(quantity), *formulas], *rows]

    def _picture(self, cases: list[SolvedCase], quantity: str) -> canvas.Picture:
        figure, axes = canvas.canvas(6.4, 3.6)
        measure = specimen_named(cases[0].specimen).dimensions_with(cases[0].parameters)[self.over]
        (unit, size), solved = measure.customary(cases[0].units), [c[quantity] for c in cases]
        x = [case.parameters[self.over] for case in cases]
        x = x if isinstance(x[0], str) else [each * size for each in x]
        apart: dict[str, Any] = {"linestyle": "none"} if isinstance(x[0], str) else {}
        y, errors = np.array([(each.value, each.error) for each in solved]).T
        (ours,) = axes.plot(x, y, "k", marker="o", linewidth=2.2, label="solved", zorder=3, **apart)
        axes.errorbar(x, y, errors, color="black", linestyle="none", capsize=2)
        lines = [ours]
        for (name, points), look in canvas.styled(_formulas(cases, quantity).items()):
            values, inside = zip(*points, strict=True)
            style = look | apart
            axes.plot(x, values, markerfacecolor="white", **style)
            lines += axes.plot(x, np.where(inside, values, np.nan), label=name, **style)
        # A formula far outside its range must not flatten the rest.
        if np.isfinite(y).any():
            room, (low, high) = 0.6 * np.nanmax(np.abs(y)), axes.get_ylim()
            axes.set_ylim(max(low, np.nanmin(y) - room), min(high, np.nanmax(y) + room))
        names = (self.over, unit), (quantity, solved[0].unit)
        across, up = (symbol(name) + f", in {unit}" * bool(unit) for name, unit in names)
        axes.set(xlabel=across, ylabel=up)
        canvas.legend(axes, lines)
        caption = "Hollow points are outside a formula's range."
        if quantities()[quantity].on_nominal:
            caption += f" Nominal stress: {cases[0].basis.nominal}.".replace("`", "")
        if cases[-1].is_of_uncracked(quantity):
            caption += " This is of the uncracked part."
        return canvas.picture(figure, "sweep", caption)


def _formulas(cases: list[SolvedCase], quantity: str) -> dict[str, list[tuple[float, bool]]]:
    """For each case, a formula's value and whether it is in range."""
    found = [
        {p.title: (p.value, p.in_range) for p in case.predictions if p.quantity == quantity}
        for case in cases
    ]
    names = dict.fromkeys(name for each in found for name in each)
    return {name: [each.get(name, (math.nan, False)) for each in found] for name in names}


def _amount(asked: Mapping[str, str], end: str) -> tuple[float, str]:
    """It is read as the form's other fields are."""
    try:
        value = measured(asked.get(end, "")[:60])
        if isinstance(value, Measured):
            return value.value, str(value.unit)
        if lone_number(value) is not None or isinstance(meant(value), float):
            return finite(meant(value)), ""
    except BadInput as error:
        raise BadInput(str(error), f"sweep.{end}") from None
    raise BadInput("give a number, with or without a unit.", f"sweep.{end}")


def _grouped(over: str, notes: list[tuple[str, str]], points: int) -> Iterator[str]:
    """From each point's value and note. Those that differ only in their numbers are told once."""
    groups: dict[str, list[tuple[str, str]]] = {}
    for value, note in notes:
        groups.setdefault(_NUMBER.sub("", note), []).append((value, note))
    for (first, note), *others in groups.values():
        rest = [*dict.fromkeys(value for value, _ in others if value != first)]
        if any(other != note for _, other in others):
            likewise = f" Likewise at {over} = {', '.join(rest)}." * bool(rest)
            yield f"At {over} = {first}: {note.rstrip('.')}.{likewise}"
        elif len(rest) + 1 == points:
            yield f"At every point: {note}"
        else:
            yield f"At {over} = {', '.join([first, *rest])}: {note}"
