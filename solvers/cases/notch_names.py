"""What a part's notches are called. Those that their user did not name go by their rank."""

import itertools
import math
from collections.abc import Mapping, Sequence

from notchproof.meshes.model.model import UNNAMED


def ranked_names(notches: Sequence[str], peaks: Mapping[str, float]) -> dict[str, str]:
    """For each notch of the body, the name that is shown, in order of falling peak stress."""
    numbered = (name for n in itertools.count(1) if (name := f"notch-{n}") not in notches)
    ranked = sorted(notches, key=lambda each: -peaks.get(each, -math.inf))
    return {each: next(numbered) if each.startswith(UNNAMED) else each for each in ranked}
