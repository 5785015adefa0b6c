"""Reads CalculiX's .frd file, in the ASCII format that its source (frd.c, frdselect.c) writes.

Its fields have fixed widths, and run into each other where a number is negative.
"""

import numpy as np

from notchproof.meshes.geometry.curves import Array

KEY, NODE, VALUE = 3, 10, 12  # the widths of a record's fields


def nodal_results(text: str, name: str, nodes: int, components: int) -> Array:
    """[node, component] of the block DISP or STRESS. Stresses are xx, yy, zz, xy, yz and zx.

    For plane and axisymmetric elements too they are at the deck's own nodes, as means over the
    layer into which those were expanded.
    """
    block = text.partition(f"\n -4  {name}")[2].partition("\n -3")[0]
    found = np.full((nodes, components), np.nan)
    starts = range(KEY + NODE, KEY + NODE + components * VALUE, VALUE)
    for line in block.splitlines():
        if line.startswith(" -1") and (node := int(line[KEY : KEY + NODE])) <= nodes:
            found[node - 1] = [float(line[each : each + VALUE]) for each in starts]
    if not np.isfinite(found).all():
        raise RuntimeError(f"CalculiX's result file lacks {name} at some nodes")
    return found
