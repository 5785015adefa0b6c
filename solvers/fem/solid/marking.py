"""Which cells of a solid keep its peaks from converging, and what they need."""

import math

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.solvers.fem.dual_weighted_residual import level_for
from notchproof.solvers.fem.solid.field import SolidField

# The factors by which one more order cuts the error at the peak, and what a far cell sends to it.
GAIN, FAR_GAIN = 2.5, 8.0
FIRST_ORDER, PEAK_ORDER = 3, 5
RIVAL = 0.96  # on the first mesh, a summit of this share of the peak may turn out the higher
MOST_RIVALS = 4
CLOSER = 0.4  # of the first mesh's size, at those


def steps_needed(field: SolidField, accuracy: float) -> Array:
    """[cell]: by how many orders each should rise."""
    space, steps = field.equations.space, np.zeros(len(field.equations.orders))
    for spot in field.found.values():
        # A rough cell that might hold a peak would cost a whole round of its own later.
        rivals = space.side_cells[spot.doubts > 0]
        steps[rivals] = np.maximum(steps[rivals], PEAK_ORDER - field.equations.orders[rivals])
        if spot.error <= (allowed := (accuracy - spot.unseen) * spot.scale):
            continue
        # The gap at the peak holds what far cells send there, too.
        sent = min(1.5 * spot.sent.sum(), 0.7 * spot.doubts.max())
        local = np.ones(len(steps))
        np.maximum.at(local, space.side_cells, (spot.doubts - sent) / (allowed / 2))
        local[space.side_cells[spot.doubts.argmax()]] += spot.sent.sum() < allowed / 4
        local = np.ceil(np.log(local) / math.log(GAIN))
        for step in np.unique(local[local > 0]):
            steps = np.maximum(steps, step * space.around(local == step))
        excess = (spot.sent / level_for(spot.sent, allowed / 4)).clip(1)
        steps = np.maximum(steps, np.ceil(np.log(excess) / math.log(FAR_GAIN)))
    return steps.astype(int)


def too_wide(field: SolidField, accuracy: float) -> Array:
    """[cell]: whether it spans so much of an arc that no order would mend its stress."""
    space, found = field.equations.space, np.zeros(len(field.equations.orders), bool)
    for spot in field.found.values():
        if spot.error > (allowed := (accuracy - spot.unseen) * spot.scale):
            found[space.side_cells[spot.ripples > 0.6 * allowed]] = True
    return found


def on_ridges(field: SolidField) -> Array:
    """[cell]: whether it is all but as high as a peak, as those along a fillet are."""
    space, found = field.equations.space, np.zeros(len(field.equations.orders), bool)
    for measure in field.found:
        surface, values, gaps = field.searched(measure)
        level = (top := values.max()) - (1 - RIVAL) * abs(top)
        found[space.side_cells[surface.sides[(values + gaps / 2).max(1) >= level]]] = True
    return found


def likely_peaks(field: SolidField) -> tuple[Array, Array]:
    """Points, and the sizes that the mesh should have there."""
    space, points, sizes = field.equations.space, [], []
    for measure in field.found:
        surface, values, _ = field.searched(measure)
        sides = np.argsort(-values.max(1))[:MOST_RIVALS]
        sides = sides[values[sides].max(1) >= values.max() - (1 - RIVAL) * abs(values.max())]
        points.append(surface.points[sides, values[sides].argmax(1)])
        sizes.append(CLOSER * space.sizes[space.side_cells[surface.sides[sides]]])
    return np.vstack(points), np.concatenate(sizes)
