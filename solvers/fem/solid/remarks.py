"""What a solid's peak leaves unsaid."""

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.estimation.estimate import Reading
from notchproof.solvers.fem.solid.field import COARSE, SolidField
from notchproof.solvers.fem.solid.surface import Surface
from notchproof.solvers.stress.remarks import MARGIN, Remarks
from notchproof.solvers.stress.tensors import Measure, largest_compression, largest_principal


def remarks_on(field: SolidField) -> Remarks:
    own, peak = field.equations, field.spot(largest_principal)
    above = peak.value + peak.error + MARGIN * field.magnitude
    rest = field.sides_on(
        [*set(own.roles.skin.kinds).difference(own.roles.searched, own.roles.held)]
    )
    rest = rest[~own.space.around(field.singular_cells)[own.space.side_cells[rest]]]
    notch = field.searched(largest_compression)[0]
    return Remarks(
        peak.value,
        _surely_above(field, notch, largest_compression, above),
        _surely_above(field, field.surface(rest, COARSE), largest_principal, above)
        if len(rest)
        else None,
    )


def _surely_above(
    field: SolidField, surface: Surface, measure: Measure, level: float
) -> Reading | None:
    (best, signs), (rough, _) = (
        surface.measured(surface.stresses(each), measure) for each in (field.best, field.rough)
    )
    if not (sure := best - np.abs(best - rough) > level).any():
        return None
    at: tuple[Array, ...] = np.unravel_index(np.where(sure, best, -np.inf).argmax(), best.shape)  # type: ignore[assignment]
    size = field.equations.space.sizes[field.equations.space.side_cells[surface.sides[at[0]]]]
    return Reading(
        float(best[at]),
        0.0,
        0.0,
        field.place(surface.points[at], bool(signs[at] < 0)),
        float(size) / 4,
    )
