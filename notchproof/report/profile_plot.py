"""The stress along a crack's line."""

import os
from collections.abc import Sequence

import numpy as np

from notchproof.report.canvas import COLOURS, canvas, save, style


def save_profile_plot(
    depths: Sequence[float],
    stresses: Sequence[float],
    errors: Sequence[float],
    path: str | os.PathLike[str],
) -> None:
    with style():
        figure, axes = canvas(5.6, 3.6)
        low, high = np.subtract(stresses, errors), np.add(stresses, errors)
        axes.fill_between(depths, low, high, color=COLOURS[5], linewidth=0)
        axes.plot(depths, stresses, color=COLOURS[0])
        axes.axhline(0, color="#555555", linewidth=0.6)
        axes.set(xlabel="depth along the crack's line", ylabel="stress normal to it")
        axes.set_title("In the uncracked body")
        save(figure, path)
