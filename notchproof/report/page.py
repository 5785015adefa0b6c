"""report.html, which needs no network, and its figures and fits as files of their own."""

import functools
import math
import re
import urllib.parse
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import jinja2

from notchproof.compare.review import Review, limit_heading, limit_sentence
from notchproof.compare.solved_study import SolvedStudy, describe
from notchproof.report import canvas, rows
from notchproof.report.canvas import Picture, Plot, Plotter
from notchproof.report.case_table import case_tables, fixed_values, nominal_lines
from notchproof.report.change_plots import change_plots
from notchproof.report.chart import TICKS, across, chart
from notchproof.report.envelope_plots import envelope_plots
from notchproof.report.fit_files import fit_files
from notchproof.report.life_plots import life_plots
from notchproof.report.limit_plots import RangeTest, limit_maps
from notchproof.report.listing import Listing
from notchproof.report.mesh_study_plots import mesh_study_plots
from notchproof.report.outcome_listings import coefficient_listing, envelope_listing, notch_listings
from notchproof.report.paper_plots import paper_plots
from notchproof.report.safety_plots import safety_plots
from notchproof.report.sn_plot import sn_picture
from notchproof.report.study_plots import deviation_plotters, fit_plots, value_plots, worth_plotting
from notchproof.wording import assignments, count

# A thousand rows take most of a second to open. The result files hold them all.
MOST_ROWS, MOST_ROWS_OF_A_STUDY = 3000, 1000
PRINTED_SIZE = 0.8  # of a picture, so that its 9 pt is 7.2 pt on paper
Drawing: TypeAlias = Callable[[], Iterator[Picture]]


def report_files(
    review: Review,
    drawn_cases: Mapping[str, tuple[str, Sequence[Picture]]],
    decks: Mapping[str, Sequence[tuple[str, str]]],
    draw_all: Callable[[list[Drawing]], list[list[Picture]]],
    in_range: Callable[[str, str, str, dict[str, Any]], bool],
) -> dict[str, str]:
    """`drawn_cases` has, for each study, the id of the case that was drawn, and its pictures.
    `decks` has each exported case's id, with why it has no deck, if it has none.
    `in_range` is a RangeTest that first takes the study's name."""
    plotters: list[tuple[str, Plotter]] = [("", functools.partial(change_plots, review.regression))]
    for study in review.studies:
        own = _plotters(study, review, functools.partial(in_range, study.name))
        plotters += [(study.name, each) for each in own]
    pictures: dict[str, list[Picture]] = {name: [] for name, _ in plotters}
    with canvas.style():
        drawn = draw_all([functools.partial(_drawn, each) for _, each in plotters])
        for (name, _), found in zip(plotters, drawn, strict=True):
            pictures[name] += found
        sn_pictures = list(map(sn_picture, review.tested))
    files = {f"figures/tests-{n}-s-n.svg": each.svg for n, each in enumerate(sn_pictures, 1)}
    files |= {f"figures/changes-{n}.svg": each.svg for n, each in enumerate(pictures[""], 1)}
    for number, study in enumerate(review.studies, 1):
        stem = f"{number:02}-{_slug(study.name)}"
        for place, each in enumerate((*pictures[study.name], *drawn_cases[study.name][1]), 1):
            files[f"figures/{stem}-{place}-{_slug(each.slug)}.svg"] = each.svg
        if study.fit:
            files |= {
                f"fits/{stem}.{ending}": text for ending, text in fit_files(study.fit).items()
            }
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
    environment.globals |= {each.__name__: each for each in _HELPERS} | {
        "numbers": {study.name: n for n, study in enumerate(review.studies, 1)}
    }
    page = environment.get_template("report.html").render(
        run=review,
        bars=chart(review.findings),
        ticks=TICKS,
        pictures=pictures,
        drawn_cases=drawn_cases,
        decks=decks,
        sn_pictures=sn_pictures,
        most_rows=most,
        rows=rows,
        exact=[each.formula for each in review.findings if each.exact],
    )
    return {"report.html": page} | files


def _plotters(study: SolvedStudy, review: Review, in_range: RangeTest) -> list[Plotter]:
    """What the study asked for comes first."""

    def asked() -> list[Plot]:
        return [
            *envelope_plots(study),
            *fit_plots(study),
            *mesh_study_plots(study),
            *safety_plots(study),
            *life_plots(study),
        ]

    def others() -> list[Plot]:
        own = [
            *limit_maps(study, review.findings, in_range),
            *paper_plots(study),
        ]
        return own if own or study.cases[0].lives else [*value_plots(study)]

    shown = worth_plotting(study, review.findings)
    deviations = deviation_plotters(study, review.findings).items()
    return [asked, *(each for key, each in deviations if key in shown), others]


def _drawn(plotter: Plotter) -> Iterator[Picture]:
    return (canvas.picture(*each) for each in plotter())


def _slug(text: str) -> str:
    return re.sub("[^a-z0-9]+", "-", text.lower()).strip("-")[:40]


def as_address(svg: str) -> str:
    """As an image, a picture can run no script, and its ids cannot clash with another's."""
    compact = re.sub(r"\s+", " ", svg).replace("'", "&#39;").replace('"', "'")
    return "data:image/svg+xml," + urllib.parse.quote(compact, safe=" /=:;,.()'-+")


def printed_width(svg: str) -> int:
    """In points."""
    return math.ceil(PRINTED_SIZE * float(re.findall(r'width="([\d.]+)pt"', svg[:500])[0]))


_HELPERS = (
    *(Listing, across, as_address, assignments, case_tables, coefficient_listing, count, describe),
    notch_listings,
    *(envelope_listing, fixed_values, limit_heading, limit_sentence, nominal_lines, printed_width),
)
