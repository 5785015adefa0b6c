"""The assessment `beta`: the geometry factor over a crack's length, for another growth program."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
from pydantic import Field

from notchproof.compare.assessment import Assessed, Assessment, Worked
from notchproof.compare.entry import UNSET_STRESS
from notchproof.compare.growth.curve_cases import cases_along, check_crack, solved_values
from notchproof.dimensions import LENGTH, Dimension
from notchproof.errors import BadInput
from notchproof.fatigue.growth.integrator import to_logits
from notchproof.fatigue.growth.k_curve import applied_curves, cracks_between, spaced_by_logits
from notchproof.inputs.schema_types import Amount, ConfigSection
from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.quantity_names import K1
from notchproof.solvers.cases.case import Case
from notchproof.solvers.cases.crack_fit import crack_limit
from notchproof.solvers.cases.results import ResultsOf
from notchproof.solvers.fracture.weight_function import K_ALLOWANCE
from notchproof.solvers.interface.solver import own_solvers
from notchproof.wording import count, percent, with_error

# K's allowance is split in three: for the solves, for the curve through them, and for the straight
# lines between the rows.
PARTS = 3
FINER = (2, 4, 8)  # times as many solves as a life has, until the curve keeps to its part
CANDIDATES = 3000  # cracks, from which the rows are picked
NAMES = ("crack", "beta", "error")


class BetaSettings(ConfigSection):
    first: Amount = Field(description="The first row's crack.")
    last: Amount = Field(description="The last row's.")


class Beta(Assessment):
    """Tabulates β = K_I/(σ√(πa)) over the length of each case's crack."""

    key, table, Settings, needs_units = "beta", "betas", BetaSettings, False
    columns = tuple(f"beta:{name}" for name in NAMES)

    @classmethod
    def takes(cls, kind: type[Specimen]) -> bool:
        return K1 in kind.offered and kind.dimension == 2

    @classmethod
    def dimensions(cls, load: Dimension) -> dict[str, Dimension]:
        return {"first": LENGTH, "last": LENGTH}

    def __init__(
        self, settings: BetaSettings, kind: type[Specimen], units: dict[str, str], load: Dimension
    ) -> None:
        super().__init__(settings, kind, units, load)
        if not self.takes(kind):
            why = "'s β depends on its shape too. Sweep crack, half_length and phi for its k1"
            raise BadInput(f"a {kind.name}{why if K1 in kind.offered else ' has no crack'}.")
        if settings.first >= settings.last:
            raise BadInput(
                f"first ({settings.first:g}) must be less than last ({settings.last:g})."
            )
        self.parameters, self.switches_on = {"crack": settings.first}, own_solvers()

    def check(self, case: Case, written: Collection[str]) -> list[str]:
        for crack in (self.settings.first, self.settings.last):
            check_crack(case.specimen, crack)
        if K1 not in case.quantities:
            raise BadInput(f"β needs {K1} among the quantities.")
        is_unset = case.specimen.greatest_traction is not None and "stress" not in written
        notes = [UNSET_STRESS.format("β")] * is_unset
        return notes + ["β leaves out the residual stress."] * bool(case.specimen.residual_stress)

    def _along(self, case: Case, finer: int) -> list[Case]:
        cracks = cracks_between(
            self.settings.first, self.settings.last, crack_limit(case.specimen), finer
        )
        return cases_along(replace(case, accuracy=case.accuracy / PARTS), K1, cracks)

    def cases(self, case: Case) -> Iterator[Case]:
        yield from self._along(case, FINER[0])

    def curve(self, case: Case, results_of: ResultsOf) -> Array:
        """[crack; itself, β or its error], closely spaced. It is empty if a solve failed."""
        limit, ends = crack_limit(case.specimen), [self.settings.first, self.settings.last]
        inner = spaced_by_logits(ends[0], ends[1], limit, CANDIDATES)[1:-1]
        cracks = np.unique(np.clip([*ends, *(float(f"{each:.5g}") for each in inner)], *ends))
        for finer in FINER:
            along = self._along(case, finer)
            solved, at = solved_values(along, results_of), [e.specimen.crack_depth for e in along]
            if np.isnan(solved).any():
                return np.empty((0, 3))
            for closed in np.flatnonzero(solved[:, 0] <= solved[:, 1])[:1]:
                raise BadInput(
                    f"the load closes a crack of {at[closed]:.4g}, which then has no β.", self.key
                )
            curves = applied_curves(at, limit, solved)
            best, upper = (curves(side)(to_logits(cracks, limit)) for side in (0, 1))
            if (upper / best).max() - 1 <= 2 * K_ALLOWANCE * case.accuracy / PARTS:
                break
        plain = _stress_of(case.specimen)[0] * np.sqrt(np.pi * cracks)
        return np.column_stack([cracks, best / plain, (upper - best) / plain])

    def assess(self, case: Case, results_of: ResultsOf) -> Assessed:
        curve, allowed = self.curve(case, results_of), K_ALLOWANCE * case.accuracy
        rows = curve[_fewest_rows(curve, allowed / PARTS)].tolist()
        records = tuple(dict(zip(NAMES, each, strict=True)) for each in rows)
        shown = [(f"{crack:g}", with_error(beta, error)) for crack, beta, error in rows]
        worst = max((curve[:, 2] / curve[:, 1]).tolist(), default=0.0) + allowed / PARTS
        caution = f"β may be off by {100 * worst:.2g} %, which is more than `accuracy` allows."
        span = f", from {rows[0][1]:.4g} to {rows[-1][1]:.4g}" if rows else ""
        headline = f"β in {count(len(rows), 'row')}{span}"
        return Assessed(
            records,
            tuple(dict(zip(self.columns, each, strict=True)) for each in rows),
            (("Crack", "β"), *shown[:1], *shown[-1:]),
            {"β": headline.removeprefix("β in ")},
            headline,
            f"β = K_I/(σ√(πa)), where a is `crack`, and σ is {_stress_of(case.specimen)[1]}. "
            f"Straight lines between its rows keep within {percent(allowed)}.",
            tracked=tuple(
                (K1, f"beta at the {end} crack", each[1], each[2])
                for end, each in zip(("first", "last"), rows[:1] + rows[-1:], strict=False)
            ),
            workings=(Worked("β", (("Crack", "β"), *shown), True),),
            cautions=(caution,) * (worst > allowed),
        )


def _stress_of(specimen: Specimen) -> tuple[float, str]:
    """σ, and which stress that is."""
    if specimen.loaded_by != "stress":
        return specimen.reference_stress, "the force over thickness × width"
    if not specimen.stress:
        return specimen.reference_stress, "the bearing stress"
    return specimen.stress, f"the nominal stress {specimen.stress_meaning}"


def _fewest_rows(curve: Array, tolerance: float) -> list[int]:
    """Each as far from the last as keeps the chord within that fraction of the curve."""
    rows = [0][: len(curve)]
    for end in range(2, len(curve)):
        cracks, values = curve[rows[-1] : end + 1, :2].T
        chord = np.interp(cracks, cracks[[0, -1]], values[[0, -1]])
        if np.abs(chord / values - 1).max() > tolerance:
            rows.append(end - 1)
    return [*rows, len(curve) - 1] if rows else []
