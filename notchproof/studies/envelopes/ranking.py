"""Ranks the candidates by how many cases their intervals hold."""

import hashlib
from collections.abc import Sequence

import numpy as np

from notchproof.compare.solved_envelope import Interval
from notchproof.meshes.geometry.curves import Array
from notchproof.studies.envelopes.candidates import Candidate, products_of
from notchproof.studies.envelopes.intervals import condition_of, fullest_interval, ranks_of

BEST_FEW = 3  # of all, and as many again of those that are no product


def best_intervals(
    candidates: Sequence[Candidate], deviations: Array, errors: Array, tolerance: float
) -> tuple[Interval, ...]:
    """The best first. The simpler wins a tie, and then the one along which the deviation is
    smoother. `deviations` and their `errors` are by case, and NaN counts as too far off."""
    is_within = np.abs(deviations) <= tolerance
    scored: dict[bytes, tuple[tuple[object, ...], Candidate]] = {}
    for each in (*candidates, *products_of(candidates)):
        ranks = ranks_of(each.values)
        if ranks.any() and (held := fullest_interval(ranks, is_within).sum()):
            score = (-held, each.complexity, _roughness(ranks, deviations))
            # Those that put the cases in one order, either way round, say the same.
            order = hashlib.sha256(min(ranks.tobytes(), (ranks.max() - ranks).tobytes())).digest()
            if order not in scored or each.complexity < scored[order][1].complexity:
                scored[order] = score, each
    ranked = [each for _, each in sorted(scored.values(), key=lambda pair: pair[0])]
    plain = [each for each in ranked if not each.is_product]
    chosen = dict.fromkeys((*ranked[:BEST_FEW], *plain[:BEST_FEW]))
    return tuple(_interval(each, np.abs(deviations), errors, tolerance) for each in chosen)


def _roughness(ranks: Array, deviations: Array) -> float:
    """The total variation, which is least where the cases fall on one curve."""
    ordered = deviations[np.lexsort((deviations, ranks))]
    return round(float(np.nansum(np.abs(np.diff(ordered)))), 6)


def _interval(candidate: Candidate, sizes: Array, errors: Array, tolerance: float) -> Interval:
    places, ranks = candidate.values, ranks_of(candidate.values)
    is_inside = fullest_interval(ranks, sizes <= tolerance)
    ends = np.array([places[is_inside].min(), places[is_inside].max()])
    # A case whose error bar spans the tolerance could fall on its other side.
    reach = np.zeros(2)
    for moved in (sizes - errors, sizes + errors):
        if len(other := places[fullest_interval(ranks, moved <= tolerance)]):
            reach = np.maximum(reach, np.abs([other.min(), other.max()] - ends))
    return Interval(
        candidate.text,
        low=float(ends[0]),
        high=float(ends[1]),
        low_error=float(reach[0]),
        high_error=float(reach[1]),
        valid=condition_of(candidate.text, places, is_inside),
        cases=int(is_inside.sum()),
        is_product=candidate.is_product,
        places=tuple(places.tolist()),
    )
