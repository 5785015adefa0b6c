"""A figure that is handed to the caller, to restyle, show and save."""

import io

from matplotlib.figure import Figure

MARGIN = 0.1  # inches


class LooseFigure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows it, whether or not pyplot has been imported."""
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110, bbox_inches="tight")
        return picture.getvalue()


def loose_figure(figure: Figure) -> Figure:
    """Fits the frame round all that is drawn, so that a plain `savefig` cuts nothing off."""
    frame, (width, height) = figure.get_tightbbox().padded(MARGIN), figure.get_size_inches()
    for axes in figure.axes:
        box = axes.get_position(original=True)
        corner = (
            (box.x0 * width - frame.x0) / frame.width,
            (box.y0 * height - frame.y0) / frame.height,
        )
        axes.set_position(
            (*corner, box.width * width / frame.width, box.height * height / frame.height)
        )
    figure.set_size_inches(frame.width, frame.height)
    figure.__class__ = LooseFigure
    return figure
