"""Writes the report and the verdicts, and last the receipt that says all files are whole."""

import functools
from collections import ChainMap
from pathlib import Path

from notchproof.compare.regression.rows import outcome_rows
from notchproof.compare.review import Review
from notchproof.compare.tables import assessment_tables, envelopes_table, notches_table, peaks_table
from notchproof.formats.baseline import baseline_table
from notchproof.report.canvas import Picture
from notchproof.report.fatigue_tables import endurance_table
from notchproof.report.junit import junit_xml
from notchproof.report.page import report_files
from notchproof.report.run_json import run_json
from notchproof.report.summary import markdown_summary
from notchproof.report.terminal import terminal_summary
from notchproof.storage.files import checksum, read_sealed, write_sealed
from notchproof.storage.records import typed
from notchproof.workflow.folder import TABLES, Folder
from notchproof.workflow.job_list import JobList
from notchproof.workflow.jobs.snapshot import read_plan
from notchproof.workflow.plan import Receipt, optional_tables
from notchproof.workflow.pool import in_parallel


def run(state: Path, jobs: JobList, output: Path) -> None:
    assessed = read_sealed(state / "assessed" / output.name)
    review = typed(Review, assessed.pop("review"))
    solved, extra = (assessed[name].get(jobs.run, 0) for name in ("solved", "extra"))
    drawn = ChainMap(*(read_sealed(state / "drawn" / f"{name}.json") for name in jobs.drawings))
    drawn_cases = {}
    texts: dict[str, str] = {}
    for study, (case, key) in jobs.drawn_cases.items():
        figures = drawn.get(key, {"pictures": [], "vtu": ""})
        drawn_cases[study] = (case, [Picture(**each) for each in figures["pictures"]])
        texts |= {f"fields/{case}.vtu": figures["vtu"]} if figures["vtu"] else {}
    decks: dict[str, list[tuple[str, str]]] = {}
    for study, keys in jobs.decks.items():
        decks[study] = [(case, drawn[key].get("failure", "")) for case, key in keys.items()]
        texts |= {f"decks/{c}.inp": drawn[k]["text"] for c, k in keys.items() if "text" in drawn[k]}
    tables = {"endurance": endurance_table(review.tested), "peaks": peaks_table(review.studies)}
    tables |= assessment_tables(review.studies)
    tables |= {
        "notches": notches_table(review.studies),
        "envelopes": envelopes_table(review.studies),
    }
    tables["outcomes"] = baseline_table(outcome_rows(review.studies))
    texts |= {f"{name}.csv": table.to_csv() for name, table in tables.items() if table.rows}
    plot_all = functools.partial(in_parallel, cores=jobs.report_threads)
    project, _ = read_plan(state, jobs)
    texts |= report_files(review, drawn_cases, decks, plot_all, project.is_in_range) | {
        "summary.md": markdown_summary(review),
        "junit.xml": junit_xml(review),
        "run.json": run_json(review, solved, extra),
    }
    if any(study.envelope for study in review.studies):  # also if it found no interval
        texts["envelopes.csv"] = tables["envelopes"].to_csv()
    folder = Folder(state.parent)
    folder.publish({name: text.encode() for name, text in texts.items()})
    folder.withdraw(("decks/", "figures/", "fields/", "fits/", *optional_tables()), keep=texts)
    files = {name: checksum((folder.path / name).read_bytes()) for name in (*TABLES, *texts)}
    files |= dict.fromkeys(assessed["meshes"], "")
    write_sealed(output, Receipt(review.passed, terminal_summary(review), files))
    print(f"wrote {len(texts)} files")
