"""A picture of a drawing that is no outline, with its faults ringed."""

import itertools
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from notchproof.inputs.dxf.entities import Stroke
from notchproof.meshes.geometry.curves import Array, polyline
from notchproof.meshes.specimens.drawing.entries import shown

_OURS = '<svg xmlns="http://www.w3.org/2000/svg" class="notchproof"'
SIDE, MARGIN = 700, 110  # pixels


def save_faults(drawing: Path, strokes: Sequence[Stroke], faults: list[Array]) -> Path:
    """Beside the drawing if it can be, and never over a file that is not ours."""
    text = _svg([polyline(each.curve, 90) for each in strokes], faults)
    names = (drawing.with_suffix(f".faults{f'-{n}' * (n > 1)}.svg") for n in itertools.count(1))
    try:
        path = next(
            each
            for each in names
            if not each.exists() or each.read_bytes().startswith(_OURS.encode())
        )
        path.write_text(text, "utf-8")
    except OSError:
        (path := Path(tempfile.mkdtemp(), "faults.svg")).write_text(text, "utf-8")
    return path


def _svg(chains: list[Array], faults: list[Array]) -> str:
    low, high = np.vstack(chains).min(0), np.vstack(chains).max(0)
    scale = SIDE / (high - low).max()

    def placed(points: Array) -> Array:
        return np.asarray(((points - [low[0], high[1]]) * [scale, -scale] + MARGIN).round(1))

    width, height = ((high - low) * scale + 2 * MARGIN).round()
    parts = [f'{_OURS} width="{width:g}" height="{height:g}" style="background: white">']
    for chain in chains:
        points = " ".join(f"{x},{y}" for x, y in placed(chain))
        parts.append(f'<polyline points="{points}" fill="none" stroke="black" stroke-width="1.5"/>')
    for n, point in enumerate(faults[:50]):
        (x, y), side = placed(point), n % 2 * 2 - 1  # the two ends of a gap get a side each
        parts.append(
            f'<circle cx="{x}" cy="{y}" r="9" fill="none" stroke="#D55E00" stroke-width="2.5"/>'
        )
        label = (
            f'x="{x + 12}" y="{y + 5 + 16 * side}" font-family="sans-serif" font-size="13" '
            'fill="#D55E00"'
        )
        parts.append(f"<text {label}>{shown(point.round(6))}</text>")
    return "\n".join([*parts, "</svg>\n"])
