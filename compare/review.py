"""Everything that a run concluded, and its three verdicts."""

from dataclasses import dataclass

from notchproof.compare.findings import Finding, Requirement, safety_of
from notchproof.compare.regression.changes import Regression
from notchproof.compare.solved import SolvedCase
from notchproof.compare.solved_study import LimitCurve, SolvedLimit, SolvedStudy
from notchproof.compare.verification import Verification
from notchproof.compare.weld_claims import Claim
from notchproof.fatigue.endurance import TestedTable
from notchproof.meshes.specimens import specimen_named
from notchproof.wording import assignments, count, percent, supported


@dataclass(frozen=True)
class Verdict:
    name: str
    status: str  # pass, fail, or for the regression also "no baseline"
    text: str
    label: str = ""

    @property
    def shown(self) -> str:
        return self.label or self.status.upper()


@dataclass(frozen=True)
class Review:
    studies: tuple[SolvedStudy, ...]
    left_out: tuple[str, ...]  # the config's other studies, in a partial run
    verification: Verification
    findings: tuple[Finding, ...]
    requirements: tuple[Requirement, ...]
    claims: tuple[Claim, ...]
    regression: Regression | None
    notes: tuple[str, ...]
    versions: dict[str, str]
    config_text: str
    tested: tuple[TestedTable, ...]
    inputs: dict[str, str]  # as a baseline has them
    strict: bool
    date: str
    code: str  # a hash of our own source, since releases may share a version

    @property
    def made_by(self) -> str:
        return (
            f"Run on {self.date} with notchproof {self.versions['notchproof']} (code {self.code})."
        )

    @property
    def cases(self) -> int:
        return len({case.id for study in self.studies for case in study.cases})

    @property
    def solids(self) -> set[str]:
        """The specimens among its studies' that are."""
        kinds = (specimen_named(each.specimen) for each in self.studies)
        return {each.name for each in kinds if each.dimension == 3}

    @staticmethod
    def second_solver_of(study: SolvedStudy) -> str:
        if not (checked := sum(map(_has_second_solver, study.cases))):
            return "No second solver checked these cases, so their error bars stand alone."
        names = dict.fromkeys(each.solver for case in study.cases for each in case.results)
        cases = count(len(study.cases), "case")
        return f"Two solvers, {' and '.join(names)}, check each other on {checked:,} of {cases}."

    @property
    def _on_solids(self) -> str:
        """Which have a second solver, and on how many of their cases."""
        checked, alone = [], []
        for name in sorted(self.solids):
            cases = [case for each in self.studies if each.specimen == name for case in each.cases]
            if found := {case.id for case in cases if _has_second_solver(case)}:
                checked.append(f"{name} ({len(found)} of {len({case.id for case in cases})})")
            else:
                alone.append(name)
        with_one = f" Solids with a second solver, and on how many cases: {', '.join(checked)}."
        without = f" No second solver checked these solids: {', '.join(alone)}."
        return with_one * bool(checked) + without * bool(alone)

    @property
    def verdicts(self) -> tuple[Verdict, Verdict, Verdict]:
        return self._verification(), self._findings(), self._regression()

    @property
    def passed(self) -> bool:
        return all(each.status != "fail" for each in self.verdicts)

    @property
    def partial(self) -> str:
        if not self.left_out:
            return ""
        ran, total = len(self.studies), len(self.studies) + len(self.left_out)
        return f"Partial run: {ran} of the config's {total} studies. The verdicts cover only those."

    def _verification(self) -> Verdict:
        checks = self.verification
        if checks.faults:
            text = f"{count(len(checks.faults), 'fault')} among {count(self.cases, 'case')}."
            return Verdict("verification", "fail", text)
        text = f"{count(checks.results, 'result')} of {count(self.cases, 'case')} converged"
        if any(r.status == "pinned" for s in self.studies for c in s.cases for r in c.results):
            text += " or are pinned"
        text += "."
        if checks.pairs:
            text += f" Two solvers agree on {count(checks.pairs, 'value')}."
        elif not self.solids:
            text += " No second solver ran."
        if checks.exact:
            text += f" Exact solutions confirm {count(checks.exact, 'result')}."
        return Verdict("verification", "pass", text + self._on_solids)

    def _findings(self) -> Verdict:
        confirmed = [each for each in self.findings if not each.unconfirmed]
        tested = [each for each in confirmed if each.claim not in ("none", "untested")]
        broken = sum(each.claim == "fails" for each in tested)
        unsafe = {each.formula for each in confirmed if each.unsafe}
        text = f"Claims of accuracy: {len(tested)} tested, {broken} found false."
        text += f" Unsafe somewhere in range: {count(len(unsafe), 'formula')}." * bool(unsafe)
        if not self.requirements:
            text += " No formula is required to hold, so none is approved."
            return Verdict("findings", "pass", text, "NOT GATED")
        missed = sum(not each.met for each in self.requirements)
        text += f" Requirements: {len(self.requirements) - missed} met, {missed} missed."
        if missed:
            return Verdict("findings", "fail", text)
        text += " No other formula is approved."
        return Verdict("findings", "pass", text, "REQUIREMENTS MET")

    def _regression(self) -> Verdict:
        if self.regression is None and self.strict:
            text = "There is no baseline, and this run is strict. `notchproof accept` makes one."
            return Verdict("regression", "fail", text)
        if self.regression is None:
            return Verdict("regression", "no baseline", "`notchproof accept` makes this run one.")
        if not self.regression.compared and self.regression.passed:
            text = "The baseline holds none of these studies. `notchproof accept` adds them."
            return Verdict("regression", "no baseline", text)
        text = f"{self.regression.tally()}. {self.regression.empty}".strip()
        if self.strict and any(each.what in ("gone", "new") for each in self.regression.changes):
            text += " In a strict run, what is gone or new fails."
        return Verdict("regression", "pass" if self.regression.passed else "fail", text)


def _has_second_solver(case: SolvedCase) -> bool:
    return len({each.solver for each in case.results if each.status != "failed"}) > 1


def limit_heading(limit: SolvedLimit) -> str:
    return f"{limit.title} is within {percent(limit.tolerance)}"


def limit_sentence(limit: SolvedLimit, curve: LimitCurve) -> str:
    """Where the formula holds along one curve, and what lies beyond each end."""

    def off(deviation: float, where: str = "") -> str:
        side = f"too {'low' if deviation < 0 else 'high'}{where}"
        return ": ".join(filter(None, (side, safety_of(limit.quantity, deviation))))

    beyond = {
        "sweep": "end of the sweep",
        "low": off(-1, " beyond"),
        "high": off(1, " beyond"),
        "unknown": "no value beyond",
    }
    lead = f"{assignments(curve.others)}: " if curve.others else ""
    swept = f"{limit.over} from {curve.points[0][0]:.4g} to {curve.points[-1][0]:.4g}"
    if not curve.intervals:
        found = {off(d) for _, d in curve.points if d == d}
        return f"{lead}nowhere for {swept} ({'; '.join(sorted(found)) or 'no value'})"
    if [end.kind for end in curve.intervals[0]] == ["sweep", "sweep"]:
        return f"{lead}over the whole sweep, {swept}"
    return lead + ", and ".join(
        f"{limit.over} from {supported(low.at, low.error)} ({beyond[low.kind]}) "
        f"to {supported(high.at, high.error)} ({beyond[high.kind]})"
        for low, high in curve.intervals
    )
