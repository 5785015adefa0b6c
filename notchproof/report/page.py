"""report.html, which needs no network, and its figures and fits as files of their own."""

import re
import urllib.parse
from collections.abc import Callable, Mapping, Sequence

import jinja2

from notchproof.compare.review import Review, limit_heading, limit_sentence
from notchproof.compare.solved_study import SolvedStudy, describe
from notchproof.report import canvas, rows
from notchproof.report.case_table import case_listing, fixed_values, nominal_lines
from notchproof.report.chart import TICKS, across, chart
from notchproof.report.life_plots import life_plots
from notchproof.report.limit_plots import limit_maps
from notchproof.report.paper_plots import paper_plots
from notchproof.report.sn_plot import sn_picture
from notchproof.report.study_plots import deviation_plotters, fit_plots, value_plots
from notchproof.wording import assignments, count

# A thousand rows take most of a second to open. The result files hold them all.
MOST_ROWS, MOST_ROWS_OF_A_STUDY = 3000, 1000


def report_files(
    review: Review,
    drawn_cases: Mapping[str, tuple[str, Sequence[canvas.Picture]]],
    plot_all: Callable[[list[canvas.Plotter]], list[list[canvas.Picture]]],
) -> dict[str, str]:
    """`drawn_cases` has, for each study, the id of the case that was drawn, and its pictures."""
    plotters = [(study.name, each) for study in review.studies for each in _plotters(study, review)]
    pictures: dict[str, list[canvas.Picture]] = {study.name: [] for study in review.studies}
    with canvas.style():
        plotted = plot_all([each for _, each in plotters])
        for (name, _), drawn in zip(plotters, plotted, strict=True):
            pictures[name] += drawn
        sn_pictures = list(map(sn_picture, review.tested))
    files = {f"figures/tests-{n}-s-n.svg": each.svg for n, each in enumerate(sn_pictures, 1)}
    for number, study in enumerate(review.studies, 1):
        stem = f"{number:02}-{_slug(study.name)}"
        for place, each in enumerate((*pictures[study.name], *drawn_cases[study.name][1]), 1):
            files[f"figures/{stem}-{place}-{_slug(each.slug)}.svg"] = each.svg
        if fit := study.fit:
            files |= {f"fits/{stem}.yaml": fit.config, f"fits/{stem}.py": fit.python}
            inputs = ", ".join(fit.inputs)
            files[f"fits/{stem}.txt"] = f"In row 2, from column A: {inputs}\n{fit.spreadsheet}\n"
    sizes = [len(study.cases) for study in review.studies]
    lengths = range(MOST_ROWS_OF_A_STUDY, 0, -10)
    most = next((n for n in lengths if sum(min(n, size) for size in sizes) <= MOST_ROWS), 10)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("notchproof.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html").render(
        run=review,
        bars=chart(review.findings, [each.name for each in review.studies]),
        ticks=TICKS,
        pictures=pictures,
        drawn_cases=drawn_cases,
        sn_pictures=sn_pictures,
        most_rows=most,
        rows=rows,
        exact=[each.formula for each in review.findings if each.exact],
        as_address=_as_address,
        **{each.__name__: each for each in _HELPERS},
    )
    return {"report.html": page} | files


_HELPERS = (
    across,
    assignments,
    case_listing,
    count,
    describe,
    fixed_values,
    limit_heading,
    limit_sentence,
    nominal_lines,
)


def _plotters(study: SolvedStudy, review: Review) -> list[canvas.Plotter]:
    def others() -> list[canvas.Picture]:
        own = (each for plots in (paper_plots, fit_plots, life_plots) for each in plots(study))
        return [*limit_maps(study, review.findings), *own] or [*value_plots(study)]

    return [*deviation_plotters(study, review.findings), others]


def _slug(text: str) -> str:
    return re.sub("[^a-z0-9]+", "-", text.lower()).strip("-")[:40]


def _as_address(svg: str) -> str:
    """As an image, a picture can run no script, and its ids cannot clash with another's."""
    compact = re.sub(r"\s+", " ", svg).replace("'", "&#39;").replace('"', "'")
    return "data:image/svg+xml," + urllib.parse.quote(compact, safe=" /=:;,.()'-+")
