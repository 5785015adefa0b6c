"""One look for all plots, and their way to SVG."""

import base64
import contextlib
import io
import itertools
import math
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias, TypeVar

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from PIL import Image

from notchproof.wording import visible

# Okabe and Ito's colours, which the colour-blind can tell apart. Markers differ too.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888")
MARKERS = "os^Dv<>P"
BAND = "#dde6ee"
PAPER = {"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.85}  # behind a label
LEAST_SPAN = 1e-3  # of a value, or of a deviation: a finer scale would show only round-off
Series = TypeVar("Series")

_STYLE = {
    "font.size": 9,  # and no text is smaller, so that the report's printout has 7 pt
    "font.sans-serif": ["DejaVu Sans", "Verdana"],  # every text in an SVG repeats this list
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.limits": (-4, 4),  # longer numbers run into each other
    "axes.formatter.useoffset": False,
    "grid.color": "#eeeeee",
    "legend.frameon": False,
    "legend.handlelength": 1.6,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "svg.fonttype": "none",
    "svg.hashsalt": "notchproof",
    "text.parse_math": False,  # a user's $ is only a dollar sign
}


@dataclass(frozen=True)
class Picture:
    slug: str
    caption: str
    svg: str


class Plot(NamedTuple):
    """What `picture` takes."""

    figure: Figure
    slug: str
    caption: str


Plotter: TypeAlias = Callable[[], Iterable[Plot]]


@contextlib.contextmanager
def style() -> Iterator[None]:
    """Ignores the user's own Matplotlib settings."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, with its fonts
        yield


def canvas(width: float = 4.6, height: float = 3.3) -> tuple[Figure, Axes]:
    """With fixed margins, since a layout engine doubles the time. `picture` fits the frame."""
    figure = Figure(figsize=(width, height))
    return figure, figure.add_axes((0.14, 0.15, 0.83, 0.75))


def picture(figure: Figure, slug: str, caption: str) -> Picture:
    text = io.StringIO()
    blank = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    frame = figure.get_tightbbox().padded(0.1)  # "tight" would draw it all once more
    figure.savefig(text, format="svg", metadata=blank, bbox_inches=frame, dpi=130)
    svg = text.getvalue()
    svg = re.sub(r' [dxy]="[^"]*"', _fewer_digits, svg[svg.index("<svg") :])
    svg = re.sub(
        r'(?<=<g) id="\w+_\d+"| transform="rotate\(-0 [^"]*"', "", svg
    )  # nothing uses these
    return Picture(slug, caption, re.sub(r'(?<=image/png;base64,)[^"]*', _fewer_colours, svg))


def _fewer_digits(path: re.Match[str]) -> str:
    """A hundredth of a point is finer than any printer."""
    return re.sub(r"\s+", " ", re.sub(r"(\.\d\d)\d+", r"\1", path[0]))


def _fewer_colours(encoded: re.Match[str]) -> str:
    image, packed = Image.open(io.BytesIO(base64.b64decode(encoded[0]))), io.BytesIO()
    image.quantize(96, Image.Quantize.FASTOCTREE).save(packed, "png")
    return base64.b64encode(packed.getvalue()).decode()


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    figure.savefig(path, bbox_inches="tight", dpi=150)


def styled(series: Iterable[Series]) -> Iterator[tuple[Series, dict[str, Any]]]:
    """Each with a colour, a marker and a line style of its own."""
    looks = itertools.cycle(itertools.product(("-", "--", ":"), zip(COLOURS, MARKERS, strict=True)))
    for each, (line, (colour, marker)) in zip(series, looks, strict=False):
        yield each, {"color": colour, "marker": marker, "linestyle": line}


def fit_scale(axes: Axes, axis: str, values: Iterable[float]) -> None:
    """Logarithmic where the values crowd at the low end."""
    ordered = sorted({each for each in values if math.isfinite(each)})
    if len(ordered) < 3 or ordered[0] <= 0 or ordered[-1] < 8 * ordered[0]:
        return
    if ordered[len(ordered) // 2] - ordered[0] < 0.35 * (ordered[-1] - ordered[0]):
        log_scale(axes, axis, ordered[-1] / ordered[0])


def log_scale(axes: Axes, axis: str, span: float) -> None:
    getattr(axes, f"set_{axis}scale")("log")
    ticks = getattr(axes, f"{axis}axis")
    ticks.set_major_locator(LogLocator(subs=(1, 2, 5) if span < 500 else (1,)))
    ticks.set_minor_locator(NullLocator())
    ticks.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))


def at_least(axes: Axes, span: float) -> None:
    """Widens the y axis about its middle, if it is narrower than that."""
    low, high = axes.get_ylim()
    if high - low < span:
        axes.set_ylim((low + high - span) / 2, (low + high + span) / 2)


def legend(axes: Axes, handles: Sequence[Artist] | None = None) -> None:
    """Under the plot, where it hides nothing."""
    found = list(handles or axes.get_legend_handles_labels()[0])
    labels = [visible(str(each.get_label())).strip()[:60] for each in found]
    if labels:
        columns = max(1, min(4, 68 // (max(map(len, labels)) + 7)))
        below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.17)}
        axes.legend(found, labels, ncols=columns, columnspacing=1.2, **below)
