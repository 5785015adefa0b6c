"""Makes the last run the baseline."""

from pathlib import Path

from notchproof.compare.regression.changes import Regression, RunContext, regress, without
from notchproof.compare.regression.rows import left_out, rows_of
from notchproof.errors import BadInput
from notchproof.formats.baseline import Baseline
from notchproof.inputs.baseline_file import read_baseline
from notchproof.inputs.config_file import ConfigFile
from notchproof.storage.files import read_sealed, replace_file, sealed_body
from notchproof.workflow.folder import Folder
from notchproof.workflow.jobs.snapshot import other_cases, read_review
from notchproof.workflow.lock import Lock
from notchproof.workflow.plan import Plan


class Refused(RuntimeError):
    """The last run is not fit to be a baseline."""


def accept(file: ConfigFile, out: Path | None, force: bool) -> tuple[Regression, int]:
    """How the baseline changed, and how many rows of studies that did not run it kept."""
    folder = Folder(out or file.out)
    nothing = BadInput(f"{folder.path} holds no finished run. Do `notchproof run` first.")
    if not folder.state.is_dir():
        raise nothing
    with Lock(folder.state):
        reported = [each for each in folder.state.glob("reported/*.json") if sealed_body(each)]
        if not reported:
            raise nothing
        last = read_sealed(folder.state / "plans" / reported[0].name)
        review = read_review(folder.state / "assessed" / reported[0].name)
        plan = Plan(file, out, [name for name in last["only"] if name in file.config.studies])
        anyway = "or accept it anyway with --force"
        if not force and plan.results_id != last["results_id"]:
            raise Refused(
                "the last run is out of date: the config, a case table, the code or a library "
                f"has changed since. Run again, {anyway}."
            )
        if not force and (faults := review.verification.faults):
            raise Refused(
                f"the last run failed verification ({faults[0].study}: {faults[0].what}). "
                f"Correct that, {anyway}."
            )
        # Reading it first also keeps us from replacing a file that is no baseline.
        old = read_baseline(file.baseline) if file.baseline.exists() else Baseline(())
        new = Baseline(rows_of(review.studies), review.versions, inputs=review.inputs)
        ran = [study.name for study in review.studies]
        kept = left_out(old, new, ran, other_cases(plan.project)) if review.left_out else ()
        order = {name: place for place, name in enumerate(file.config.studies)}
        rows = sorted((*new.rows, *kept), key=lambda row: order.get(row["study"], len(order)))
        inputs = old.inputs | new.inputs if kept else new.inputs
        text = Baseline(tuple(rows), new.versions, inputs=inputs).to_csv()
        replace_file(file.baseline.resolve(), text.encode(), durable=True)
        run = RunContext(varied={study.name: study.varied for study in review.studies})
        return regress(without(old, kept), new, file.config.tolerances, run), len(kept)
