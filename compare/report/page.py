"""report.html, which needs no network, and its figures as files of their own."""

import re
import urllib.parse

import jinja2

from notchproof.compare.assessment import Assessment, limit_heading, limit_sentence
from notchproof.compare.report import canvas
from notchproof.compare.report.case_table import case_listing, fixed_values
from notchproof.compare.report.limit_plots import limit_maps
from notchproof.compare.report.rows import failure_listings, findings_listing
from notchproof.compare.report.study_plots import deviation_plots, value_plots
from notchproof.compare.report.weld_plots import weld_plots
from notchproof.compare.solved import SolvedStudy
from notchproof.compare.wording import assignments, count


def report_files(assessment: Assessment) -> dict[str, str]:
    with canvas.style():
        pictures = {study.name: _pictures(study, assessment) for study in assessment.studies}
    files = {
        f"figures/{number:02}-{_slug(name)}-{place}-{_slug(each.slug)}.svg": each.svg
        for number, (name, drawn) in enumerate(pictures.items(), 1)
        for place, each in enumerate(drawn, 1)
    }
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("notchproof.compare.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html").render(
        run=assessment,
        pictures=pictures,
        failures=failure_listings(assessment),
        formulas=findings_listing(assessment.findings),
        as_address=_as_address,
        **{each.__name__: each for each in _HELPERS},
    )
    return {"report.html": page} | files


_HELPERS = (assignments, case_listing, count, fixed_values, limit_heading, limit_sentence)


def _pictures(study: SolvedStudy, assessment: Assessment) -> list[canvas.Picture]:
    special = [*limit_maps(study), *weld_plots(study)]
    return [*deviation_plots(study, assessment.findings), *special, *value_plots(study)]


def _slug(text: str) -> str:
    return re.sub("[^a-z0-9]+", "-", text.lower()).strip("-")[:40]


def _as_address(svg: str) -> str:
    """As an image, a picture can run no script, and its ids cannot clash with another's."""
    compact = re.sub(r"\s+", " ", svg).replace("'", "&#39;").replace('"', "'")
    return "data:image/svg+xml," + urllib.parse.quote(compact, safe=" /=:;,.()'-+")
