"""Seeded angle brackets as STEP files, with a boss, ribs, fillets and bolt holes.

The base lies on z = 0, and the upright on x = 0. Lengths are in mm, and forces in N.
"""

import functools
import itertools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from notchproof.meshes.meshing.gmsh_session import apart


def save_step(path: Path, draw: Callable[[Any], Any], gmsh: Any, _: object) -> Any:
    """For `apart`. The suffix of `path` gives the format. Gives what `draw` gives."""
    drawn = draw(gmsh)
    gmsh.model.occ.synchronize()
    gmsh.write(str(path))
    return drawn


def bracket(seed: int, number: int, folder: Path) -> dict[str, Any]:
    """The parameters of a `solid`. A shape that OpenCASCADE cannot round is drawn anew."""
    path = folder / f"bracket-{seed}-{number}.step"
    for attempt in itertools.count():
        draw = functools.partial(_draw, [seed, number, attempt])
        try:
            return {"model": path, "faces": apart(functools.partial(save_step, path, draw))}
        except Exception:  # gmsh raises nothing more specific
            if attempt > 20:
                raise
    raise AssertionError


def _draw(seed: list[int], gmsh: Any) -> list[dict[str, Any]]:
    occ, random = gmsh.model.occ, np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return round(float(random.uniform(low, high)), 1)

    length, height, half = between(60, 100), between(60, 90), between(25, 40)
    base, wall, rib = between(6, 12), between(6, 12), between(4, 8)
    boss, proud = between(9, 14), between(6, 14)
    bore, bolt, level = between(0.4 * boss, 0.65 * boss), between(3, 4.5), height - boss - 6
    body = [(3, occ.addBox(0, -half, 0, length, 2 * half, base))]
    upright = occ.addBox(0, -half, 0, wall, 2 * half, height)
    body = _fused(occ, body, upright)
    body = _rounded(gmsh, body, between(3, 8), lambda x, y, z: (x, z) == (wall, base))

    # One rib in the middle, or one near each side. Half of the brackets have them filleted.
    sides = [0.0] if random.random() < 0.5 else [side * (half - rib / 2 - 5) for side in (-1, 1)]
    reach, rise = between(0.45, 0.7) * length, between(0.6, 0.9) * (level - boss)
    for y in sides:
        corners = [(wall / 2, base / 2), (reach, base / 2), (wall / 2, max(rise, base + 22))]
        points = [occ.addPoint(x, y - rib / 2, z) for x, z in corners]
        lines = [*map(occ.addLine, points, points[1:] + points[:1])]
        face = occ.addPlaneSurface([occ.addCurveLoop(lines)])
        body = _fused(occ, body, occ.extrude([(2, face)], 0, rib, 0)[1][1])
    if random.random() < 0.5:
        flanks = {round(y + side * rib / 2, 6) for y in sides for side in (-1, 1)}

        def is_at_foot(x: float, y: float, z: float) -> bool:
            is_low = (x - wall) * (z - base) < 12  # not the rib's slanting top
            return (y in flanks and is_low) or (y in sides and (x == wall or z == base))

        body = _rounded(gmsh, body, between(1.5, 2.8), is_at_foot)

    body = _fused(occ, body, occ.addCylinder(-proud, 0, level, proud + 1, 0, 0, boss))
    body = _rounded(gmsh, body, between(1.5, 4), lambda *at: at == (0, 0, round(level, 6)))
    across = half - 9 if len(sides) == 1 else max(half - rib - 16, bolt + 2)
    rows = [length - 10, between(wall + 18, length - 26)][: random.integers(1, 3)]
    bolts = [(x, side * across) for x in rows for side in (-1, 1)]
    holes = [occ.addCylinder(x, y, -1, 0, 0, base + 2, bolt) for x, y in bolts]
    holes.append(occ.addCylinder(-proud - 1, 0, level, proud + wall + 2, 0, 0, bore))
    (_,), _ = occ.cut(body, [(3, each) for each in holes])

    force = [round(1000 * float(each)) for each in random.normal(size=3)]
    on_boss = {"at": [-proud, 0, level + (bore + boss) / 2], "force": force}
    in_bore = {"at": [0, 0, level + bore], "pin": [0, *force[1:]]}
    bolted = {"at": [[x + bolt, y, base / 2] for x, y in bolts], "support": "all"}
    seated = {"at": [length - 3, 0, 0], "support": "all"}
    return [(on_boss, in_bore)[random.integers(2)], bolted if random.random() < 0.7 else seated]


def _fused(occ: Any, body: list[Any], other: int) -> list[Any]:
    (whole,), _ = occ.fuse(body, [(3, other)])
    return [whole]


def _rounded(gmsh: Any, body: list[Any], radius: float, is_chosen: Callable[..., bool]) -> Any:
    """With a fillet on each edge whose centroid is chosen."""
    occ = gmsh.model.occ
    edges = [
        tag
        for _, tag in occ.getEntities(1)
        if is_chosen(*(round(each, 6) + 0.0 for each in occ.getCenterOfMass(1, tag)))
    ]
    (whole,) = occ.fillet([body[0][1]], edges, [radius])
    return [whole]
