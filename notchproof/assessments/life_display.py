"""A case's lives as the terminal, the report and the result files have them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from notchproof.assessments.life_settings import NUMBERS, LifeSettings, units_of_law
from notchproof.compare.assessment import Assessed, Worked
from notchproof.compare.growth.straight import Growth
from notchproof.compare.growth.wording import cells_of, measured_rows, off_by, step_rows
from notchproof.dimensions import INTENSITY, STRESS, Dimension
from notchproof.fatigue.growth.integrator import THRESHOLD
from notchproof.fatigue.growth.life import Life, LifeProblem
from notchproof.quantity_names import K1_BUECKNER
from notchproof.wording import assignments, deviation, with_error

# The settings that every life's row has. Their columns start with `paris:`, whatever the law.
STATED = (
    *("first", "last", "c", "m", "stress_range", "length_unit", "stress_unit", "toughness"),
    *("ratio", "range_of", "range_unit", "c_units"),
)
ENDING = ("crack", "crack_error", "end", "first_delta_k", "first_rate")
COLUMNS = (*(f"paris:{name}" for name in STATED), "quantity", "value", "error")
COLUMNS += tuple(f"life:{name}" for name in (*ENDING, "law"))
STEP_COLUMNS = ("quantity", "growth:cycles", "growth:crack")
SYMBOLS = {
    "c": "C",
    "gamma": "γ",
    "alpha": "α",
    "c_th": "C_th⁺",
    "c_th_negative": "C_th⁻",
    "flow_ratio": "S",
}


@dataclass(frozen=True)
class LifeDisplay:
    settings: LifeSettings
    problem: LifeProblem
    units: Mapping[str, str]
    load: Dimension
    range_of: str  # the parameter that the life's loads stand for
    measured: Sequence[Sequence[float]]

    @property
    def load_unit(self) -> str:
        return self.load.label(self.units)

    @property
    def stated(self) -> dict[str, Any]:
        units = {"length_unit": self.units["length"], "stress_unit": self.units["stress"]}
        own: dict[str, Any] = units | {
            "range_of": self.range_of,
            "range_unit": self.load_unit * (self.load != STRESS),
        }
        own |= {"c_units": self.settings.c_units or ""}
        own |= {"ratio": None} if self.settings.spectrum else {}
        return {name: own[name] if name in own else getattr(self.settings, name) for name in STATED}

    @property
    def further(self) -> dict[str, Any]:
        """The other settings that it has."""
        numbers = {name: getattr(self.settings, name) for name in NUMBERS if name not in STATED}
        return {"law": self.settings.law} | {k: v for k, v in numbers.items() if v is not None}

    def method(self, growth: Growth) -> str:
        specimen = growth.case.specimen
        sentences = [self._law(), f"{self._loads()}, and the crack grows from {self._ends()}."]
        if self.range_of == "stress":
            subject = "That spectrum" if self.settings.spectrum else "That range"
            sentences.append(f"{subject} is of the nominal stress {specimen.stress_meaning}.")
        if specimen.residual_stress:
            sentences.append(
                "The residual stress's K is added to the largest and the least K of each cycle."
            )
        if self.problem.yield_strength:
            sentences.append(f"The net stress is {growth.section.meaning}.")
        return " ".join(sentences)

    def _law(self) -> str:
        law, units = self.problem.rate.law, units_of_law(self.settings, self.units)
        names = [
            name for name in law.constants() if name not in ("rates", "threshold", "toughness")
        ]
        names.sort(key=lambda name: name != "m")
        values = [f"{SYMBOLS.get(name, name)} = {getattr(law, name):g}" for name in names]
        values = [*filter(None, [", ".join(values[:-1]), *values[-1:]])]
        text = law.equation() + f" with {' and '.join(values)}" * bool(values)
        text += f", for da/dN in {units['length']}/cycle and ΔK in {INTENSITY.label(units)}."
        if threshold := self.settings.threshold:
            text += f" The threshold is {threshold:g} {INTENSITY.label(self.units)}."
        return text

    def _loads(self) -> str:
        levels, unit = self.problem.rate.spectrum, self.load_unit
        if not self.settings.spectrum:
            ratio = f", at a ratio of {self.settings.ratio:g}" * self.problem.rate.law.takes_ratio
            return f"The {self.range_of} range is {self.settings.stress_range:g} {unit}{ratio}"
        return (
            f"One repeat of the spectrum has {levels.cycles:,.12g} cycles, between "
            f"{levels.lows.min():.5g} and {levels.greatest:.5g} {unit}"
        )

    def _ends(self) -> str:
        given, length = self.settings, self.units["length"]
        ends = [f"to {given.last:g} {length}"] if given.last else []
        if given.last_half_length:
            ends.append(f"to a half length of {given.last_half_length:g} {length}")
        if given.toughness:
            at = (
                "under the greatest load"
                if given.spectrum
                else f"at a load ratio of {given.ratio:g}"
            )
            ends.append(
                f"until the largest K_I, {at}, reaches {given.toughness:g} "
                f"{INTENSITY.label(self.units)}"
            )
        if given.yield_strength:
            ends.append(
                f"until the largest net stress reaches {given.yield_strength:g} "
                f"{self.units['stress']}"
            )
        return f"{given.first:g} {f'{length} ' * (not given.last)}{', or '.join(ends)}"

    def assessed(
        self, growth: Growth, lives: Sequence[Life], variables: Mapping[str, Any]
    ) -> Assessed:
        """`variables` tell it from the other lives of its case."""
        has_ends = bool(self.settings.toughness) or any(each.end != "last" for each in lives)
        columns = [cells_of(each, has_ends) for each in lives]
        header = [*dict.fromkeys(title for each in columns for title in each)]
        formulas = growth.known_formulas
        titles = [
            formulas[e.quantity].title if e.quantity in formulas else e.quantity for e in lives
        ]
        shown = [
            (title, *(own.get(each, "–") for each in header))
            for title, own in zip(titles, columns, strict=True)
        ]
        cells, remarks = dict[str, str](), list[str]()
        for life, title, own in zip(lives, titles, columns, strict=True):
            own = (
                {"life": own["Cycles"]}
                | self._start(life)
                | {k.lower(): v for k, v in own.items() if k != "Cycles"}
            )
            cells |= {f"{name} on {title}": each for name, each in own.items()}
            if not math.isnan(life.first_delta_k):
                greatest, mean = (
                    ("the greatest ", "the mean ") if self.settings.spectrum else ("", "")
                )
                remarks.append(
                    f"At the first crack, {greatest}ΔK = {own['first ΔK']} and {mean}da/dN = "
                    f"{own['first da/dN']}, on {title}."
                )
        for column, cell, remark in self._comparisons(lives, titles):
            cells[column] = cell
            remarks.append(remark)
        stated = {f"paris:{name}": each for name, each in self.stated.items()}
        further = {f"life:{name}": each for name, each in self.further.items()}
        return Assessed(
            tuple({name: getattr(each, name) for name in each.stated()} for each in lives),
            tuple(stated | _row(each) | further for each in lives),
            (("Life on the curve of", *header), *shown),
            cells,
            ", ".join(f"{row[1]} cycles on {row[0]}" for row in shown),
            self.method(growth),
            tuple(remarks),
            {"paris": self.stated | self.further}
            | ({"measured": self.measured} if self.measured else {}),
            tuple(row for each in lives for row in _tracked(each, variables)),
            tuple(self._workings(lives)),
            further_rows={"growth": tuple(row for each in lives for row in _step_rows(each))},
        )

    def _start(self, life: Life) -> dict[str, str]:
        delta_k = f"{life.first_delta_k:.4g} {INTENSITY.label(self.units)}"
        cells = {
            "first ΔK": delta_k,
            "first da/dN": f"{life.first_rate:.3g} {self.units['length']}/cycle",
        }
        return dict.fromkeys(cells, "–") if math.isnan(life.first_delta_k) else cells

    def _comparisons(
        self, lives: Sequence[Life], titles: list[str]
    ) -> Iterator[tuple[str, str, str]]:
        """Each with its column in the report, its cell there, and a sentence."""
        for life, title in zip(lives, titles, strict=True):
            if not (off := off_by(life, lives)):
                continue
            if life.quantity == K1_BUECKNER:
                lost = f"{with_error(-100 * off[0], 100 * off[1])} %"
                yield "life given away", lost, f"The weight function gives away {lost} of the life."
            elif life.quantity in self.settings.formulas:
                cell = deviation(*off) + " (unsafe)" * (off[0] > off[1])
                yield f"life off by, on {title}", cell, f"On {title} the life is off by {cell}."
        for crack, cycles in self.measured[-1:]:
            if (predicted := lives[0].cycles_to(crack)) > 0:
                cell = deviation(predicted / cycles - 1, 1e-3)
                yield (
                    "off the test by",
                    cell,
                    f"To the test's last crack, the life on {titles[0]} is {cell} off the "
                    "measured one.",
                )

    def _workings(self, lives: Sequence[Life]) -> Iterator[Worked]:
        if self.measured:
            yield Worked("the test, beside the life", measured_rows(lives, self.measured), True)
        for life in (each for each in lives if len(each.steps) > 1):
            yield Worked(f"the growth on {life.quantity}", step_rows(life), life is lives[0])


def _row(life: Life) -> dict[str, Any]:
    others = (
        name for name in life.stated() if name not in ("quantity", "cycles", "error", "steps")
    )
    row = {"quantity": life.quantity, "value": life.cycles, "error": life.error}
    return row | {f"life:{name}": getattr(life, name) for name in (*ENDING, *others)}


def _step_rows(life: Life) -> Iterator[dict[str, Any]]:
    columns = (*STEP_COLUMNS, "growth:half_length")
    return (dict(zip(columns, (life.quantity, *each), strict=False)) for each in life.steps)


def _tracked(life: Life, variables: Mapping[str, Any]) -> Iterator[tuple[str, str, float, float]]:
    """A crack that stops has its depth in place of its cycles."""
    on = life.quantity + f" ({assignments(dict(variables))})" * bool(variables)
    if life.end == THRESHOLD:
        yield on, "arrest", life.crack, life.crack_error
        return
    yield on, "cycles", life.cycles, life.error
    if life.from_detectable is not None:
        yield on, "from_detectable", life.from_detectable, life.from_detectable_error or 0.0
