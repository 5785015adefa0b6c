"""The record of a solved case, with its predictions."""

import math
from dataclasses import asdict, dataclass, field, replace
from types import SimpleNamespace
from typing import Any

from notchproof.compare.assessment import Assessed, assessments
from notchproof.compare.display import as_html, as_text, shown_place
from notchproof.compare.notches import SolvedNotch, governing
from notchproof.compare.predicted import Prediction
from notchproof.dimensions import DEGREES, INTENSITY, LOADS, MODULUS, STRESS, Dimension
from notchproof.fatigue.growth.life import Life
from notchproof.meshes.model.resultants import Resultant, ShaftResultant
from notchproof.meshes.specimens import specimen_named
from notchproof.solvers.cases.result import Result, best_of
from notchproof.solvers.interface.quantity import quantities
from notchproof.wording import assignments, count, plain, visible, with_error

LOAD_TITLES = {"on": "Load"} | {f"force_{axis}": f"Force in {axis}" for axis in "xyz"}
LOAD_TITLES |= {"moment": "Moment about (0, 0)", "torque": "Torque"}


@dataclass(frozen=True)
class Basis:
    """What a case's display needs beside its values."""

    nominal: str = ""  # which stress its K_t is on
    has_real_loads: bool = False  # and no `stress`, so that its kt is a stress
    asked: tuple[str, ...] = ()  # the quantities that the user named, which are shown first


@dataclass(frozen=True, repr=False)
class SolvedCase:
    """One case with its results and predictions. `case["kt"]` is the tightest result.

    Each of `lives` has `quantity`, the curve that it was integrated on, `cycles` and `error`,
    the `crack` at its end with `crack_error`, and `end`: what ended it. `first_delta_k` and
    `first_rate` are its ΔK and da/dN at the first crack. Each of its `steps` has the cycles and the
    crack. An elliptical crack's has the half length too, and the life its last `half_length`. With
    a spectrum it has `repeats`, and with `detectable` it has `from_detectable` and
    `from_detectable_error`. Each of `betas` has `crack`, `beta` and `error`.
    `nominal_stress` is the stress that `kt` is on, or None if the case has no K_t.
    `notes` are sentences on how the numbers may be misread. An outline has `resultants`: for the
    piece that each load is `on`, its `force_x`, `force_y`, `moment` about (0, 0), and `torque`.
    `reactions` has the same for what each support puts on the part.
    `notches` has each notch that has results of its own, by name and in order of falling peak
    stress. `case.notches["eye"]["peak_stress"]` is its tightest result. It also has all its
    `results`, and its `predictions` of kf. On a shaft, `governing` names the one with the highest
    von Mises stress. Each has a `section`, with its `feature`, its place `at`, its `diameter`, and
    its `nominal_stress`, or else its `force`, `moment`, `torque` and `shear`. A shaft's resultants
    and reactions also have `force_z`.
    If any value was given with a unit, `units` has the `length` and the `stress` that all are in.
    """

    id: str
    specimen: str
    parameters: dict[str, Any]
    accuracy: float
    results: tuple[Result, ...]
    predictions: tuple[Prediction, ...]
    variables: dict[str, Any] = field(default_factory=dict)
    name: str = ""
    command: str = ""
    notes: tuple[str, ...] = ()
    lives: tuple[Life, ...] = ()
    # Those with `repr=False` are internal.
    assessed: dict[str, Assessed] = field(default_factory=dict, repr=False)  # by their tables
    tested_kf: Result | None = field(default=None, repr=False)
    unsound_needs: tuple[Result, ...] = field(default=(), repr=False)  # of solves that it rests on
    resultants: tuple[ShaftResultant | Resultant, ...] = ()
    units: dict[str, str] = field(default_factory=dict)
    nominal_stress: float | None = None
    basis: Basis = field(default=Basis(), repr=False)
    notches: dict[str, SolvedNotch] = field(default_factory=dict)
    reactions: tuple[ShaftResultant | Resultant, ...] = ()

    def __getattr__(self, table: str) -> tuple[SimpleNamespace, ...]:
        """An assessment's records, under the name of its table."""
        if all(each.table != table for each in assessments().values()):
            raise AttributeError(f"a solved case has no {table}")
        records = self.assessed[table].records if table in self.assessed else ()
        return tuple(SimpleNamespace(**each) for each in records)

    def __getitem__(self, quantity: str) -> Result:
        if quantity in quantities() and quantities()[quantity].reads is None:
            untested = Result("tests", quantity, math.nan, math.nan, "failed", "not tested")
            return self.tested_kf or untested
        own = [each for each in self.results if each.quantity == quantity]
        if not own:
            have = ", ".join(dict.fromkeys(each.quantity for each in self.results))
            raise KeyError(f"this case has {have}, and no {quantity}")
        return best_of(own, quantity) or own[0]

    @property
    def governing(self) -> str:
        return governing(self.notches)[0]

    def _with_unit(self, number: str, dimension: Dimension) -> str:
        """The moduli count only by their ratios, and may have a unit of their own."""
        return f"{number} {dimension.label(self.units) * (dimension != MODULUS)}".strip()

    @property
    def title(self) -> str:
        dimensions = specimen_named(self.specimen).dimensions_with(self.parameters)

        def shown(name: str, value: str | float) -> str:
            if isinstance(value, float) and dimensions[name] in LOADS:
                unit, size = dimensions[name].customary(self.units)
                return f"{plain(value * size)} {unit}".strip()
            return (
                value if isinstance(value, str) else self._with_unit(plain(value), dimensions[name])
            )

        return f"{self.specimen}: {assignments({k: shown(k, v) for k, v in self.inputs.items()})}"

    @property
    def inputs(self) -> dict[str, str | float]:
        """The parameters that are shown."""
        hidden = ("stress",) * self.basis.has_real_loads
        return {
            name: value
            for name, value in self.parameters.items()
            if isinstance(value, str | float) and name not in hidden
        }

    @property
    def shown_results(self) -> list[Result]:
        """Under real loads, a ratio to a stress of 1 is shown as the stress."""
        results, have = [*self.results], {each.quantity for each in self.results}
        if self.basis.has_real_loads:
            unit = STRESS.label(self.units)
            stresses = [(each, quantities()[each.quantity].stress_of) for each in results]
            results = [
                replace(each, quantity=name, unit=unit) if name else each
                for each, name in stresses
                if name not in have
            ]
        return sorted(results, key=lambda each: self._rank(each.quantity))

    @property
    def shown_quantities(self) -> list[tuple[Result, list[Result]]]:
        """For each quantity of `shown_results`: its tightest result, and all of them."""
        found: dict[str, list[Result]] = {}
        for each in self.shown_results:
            found.setdefault(each.quantity, []).append(each)
        return [(best_of(own, name) or own[0], own) for name, own in found.items()]

    @property
    def shown_predictions(self) -> list[Prediction]:
        """The user's own come first."""
        return sorted(
            self.predictions, key=lambda each: (not each.is_own, self._rank(each.quantity))
        )

    def _rank(self, quantity: str) -> tuple[bool, int, bool]:
        """A crack's K comes first, and then what was asked for, in that order. An angle is last."""
        asked = (*self.basis.asked, quantity).index(quantity)
        return self.is_of_uncracked(quantity), asked, quantities()[quantity].dimension == DEGREES

    def is_of_uncracked(self, quantity: str) -> bool:
        """Whether the case has a crack that this quantity knows nothing of."""
        return bool(self.parameters.get("crack")) and quantities()[quantity].dimension != INTENSITY

    @property
    def nominal_line(self) -> str:
        ratios = [r.quantity for r in self.results] + [p.quantity for p in self.predictions]
        if self.nominal_stress is None or not any(quantities()[each].on_nominal for each in ratios):
            return ""
        if self.basis.has_real_loads:
            return "For a K_t, set `stress` to the nominal stress that these loads give."
        stress = self._with_unit(plain(self.nominal_stress), STRESS)
        return f"Nominal stress: {stress}, {self.basis.nominal}."

    @property
    def load_rows(self) -> list[tuple[str, ...]]:
        """With their header."""
        reactions = (replace(each, on=f"reaction at {each.on}") for each in self.reactions)
        loads = [vars(each) for each in (*self.resultants, *reactions)]
        is_shaft = any("force_z" in each for each in loads)
        is_whole = self.parameters.get("section") == "round" or "thickness" in self.parameters
        # On a shaft, the moment in one plane about its end would tell little.
        titles = {
            k: v for k, v in LOAD_TITLES.items() if k != ("moment" if is_shaft else "force_z")
        }
        titles["on"] += "" if is_whole or is_shaft else ", per thickness"
        return [(*titles.values(),), *(tuple(plain(e[name]) for name in titles) for e in loads)]

    @property
    def assessment_notes(self) -> list[str]:
        notes = (note for each in self.assessed.values() for note in (each.method, *each.remarks))
        return [*filter(None, notes)]

    def __str__(self) -> str:
        return "\n\n".join([as_text(self), *(f"Note: {visible(note)}" for note in self.notes)])

    def __repr__(self) -> str:
        """The tightest result of each quantity."""
        values = []
        for best, _ in self.shown_quantities:
            value = f"{with_error(best.value, best.error)} {best.unit}".strip()
            values.append(f"{best.quantity} = {value}" + f" ({best.status})" * (not best.sound))
        values += (each.headline for each in self.assessed.values())
        values += [f"{len(self.notches):,} in `notches`"] * bool(self.notches)
        more = f"{count(len(self.predictions), 'prediction')}, {count(len(self.notes), 'note')}"
        return f"<SolvedCase {visible(self.title):.300}\n  {', '.join(values)}\n  {more}>"

    def _repr_html_(self) -> str:
        """For notebooks."""
        return as_html(self)

    def to_dict(self) -> dict[str, Any]:
        """What `notchproof solve --json` prints. A missing number is None."""
        more: dict[str, Any] = {}
        for table, each in self.assessed.items():
            more |= {table: [*map(without_nan, each.records)], **each.json}
        more |= {"resultants": list(map(asdict, self.resultants))} if self.resultants else {}
        more |= {"reactions": list(map(asdict, self.reactions))} if self.reactions else {}
        more |= {"units": self.units} if self.units else {}
        if self.notches:
            more["notches"] = {name: _notch_as_dict(each) for name, each in self.notches.items()}
        more |= {"governing": self.governing} if self.governing else {}
        return {
            "case": {"specimen": self.specimen, **self.parameters},
            "id": self.id,
            "results": list(map(_result_as_dict, self.results)),
            "predictions": list(map(_prediction_as_dict, self.predictions)),
            "nominal_stress": self.nominal_stress,
            "notes": list(self.notes),
        } | more


def _notch_as_dict(notch: SolvedNotch) -> dict[str, Any]:
    return {quantity: _result_as_dict(each) for quantity, each in notch.items()} | {
        "results": list(map(_result_as_dict, notch.results)),
        "predictions": list(map(_prediction_as_dict, notch.predictions)),
        **({"section": stated_fields(notch.section)} if notch.section else {}),
    }


def stated_fields(record: Any) -> dict[str, Any]:
    """Those of a dataclass that are not None."""
    return {name: each for name, each in asdict(record).items() if each is not None}


def _prediction_as_dict(prediction: Prediction) -> dict[str, Any]:
    names = ("formula", "quantity", "value", "error", "in_range", "deviation")
    return _picked(prediction, names + ("unconfirmed",) * prediction.unconfirmed)


def _result_as_dict(result: Result) -> dict[str, Any]:
    optional = (name for name in ("note", "unit") if getattr(result, name))
    found = _picked(result, ("solver", "quantity", "value", "error", "status", *optional))
    if place := shown_place(result):
        found["place"] = vars(place) | {"point": [*place.point]}
    return found


def _picked(record: object, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: without_nan(getattr(record, name)) for name in names}


def without_nan(value: Any) -> Any:
    """As JSON can hold it: what is not finite becomes None."""
    if isinstance(value, dict):
        return {name: without_nan(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(without_nan, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
