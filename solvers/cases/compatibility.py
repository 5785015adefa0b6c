"""The rules by which a stored config keeps its case ids, its verdict and its own names.

Every specimen, parameter, quantity and solver declares the release that it came in, as `since`.
Release 1 is commit f54a25b, and release 2 is 64f1058. What came after a case's own `release` is
off until it is asked for, since it could fail a verdict that passed.
"""

import hashlib
import json
from typing import Any

from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.interface.quantity import offered, quantities
from notchproof.solvers.interface.request import Recipe


def digest(content: Any) -> str:
    """16 hex digits that depend on nothing but the content."""
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def case_id(specimen: Specimen, recipe: Recipe | None) -> str:
    """Users store these, so what goes into the hash can never change. It holds only parameters
    that differ from their defaults, so a new one needs a default that means "as before"."""
    pinned = [float(recipe.tip), recipe.order] if recipe else None
    return "c" + digest([specimen.name, pinned, specimen.identity()])


def offered_since(quantity: str, kind: type[Specimen]) -> int:
    return max(quantities()[quantity].since, kind.offered_since.get(quantity, 1))


def later_names(kind: type[Specimen]) -> set[str]:
    """Of the parameters and quantities that came after the first release. Where a config uses one
    for a variable or a column of its own, the name stays the user's."""
    parameters = {name for name, each in kind.parameters().items() if each.added}
    return parameters | {name for name in offered(kind) if offered_since(name, kind) > 1}
