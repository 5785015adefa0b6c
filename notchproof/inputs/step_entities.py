"""What a STEP file's own text says of its unit and its solids.

OpenCASCADE drops an entity that it cannot read, and still gives a solid, so it is checked by this.
"""

import functools
import math
import re

from notchproof.errors import BadInput

_PREFIXES = {"MICRO": 1e-3, "MILLI": 1.0, "CENTI": 10.0, "DECI": 100.0, "": 1e3, "KILO": 1e6}
_REAL = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?"
_SOLID = re.compile(r"\b(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP)\(")
_TESSELLATED = "TESSELLATED_SOLID(", "TESSELLATED_SHELL("


def with_typed_measures(data: bytes) -> bytes:
    """Some exports give a unit's size as a bare number, where the standard wants its type."""
    bare = rb"(LENGTH_MEASURE_WITH_UNIT\s*\(\s*)(%s)(?=\s*,)" % _REAL.encode()
    return re.sub(bare, rb"\1LENGTH_MEASURE(\2)", data, flags=re.I)


class Entities:
    def __init__(self, data: bytes) -> None:
        # Names and comments may hold anything.
        text = re.sub(r"'[^']*'|/\*.*?\*/|\s", "", data.decode("latin-1"), flags=re.S).upper()
        text = re.sub(r"#0+(?=\d)", "#", text)
        self.by_number: dict[str, str] = dict(re.findall(r"(#\d+)=([^;]*)", text))

    def mm_per_unit(self) -> float:
        """Of the first context that names a length. With none, the kernel takes millimetres.

        0 if it cannot be read.
        """
        for entity in self.by_number.values():
            context = re.search(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\(\(([#\d,]*)", entity)
            for number in context[1].split(",") if context else ():
                if "LENGTH_UNIT" in self.by_number.get(number, "LENGTH_UNIT" * bool(number)):
                    return mm if 0 < (mm := self._length(number)) < math.inf else 0.0
        return 1.0

    def _length(self, number: str, depth: int = 0) -> float:
        entity = self.by_number.get(number, "")
        if si := re.search(r"SI_UNIT\((?:\$|\.(\w+)\.),\.METRE\.", entity):
            return _PREFIXES.get(si[1] or "", math.nan)
        measure = re.search(r"CONVERSION_BASED_UNIT\(\$?,(#\d+)", entity)
        factor = measure and re.search(rf"\(({_REAL})\),(#\d+)", self.by_number.get(measure[1], ""))
        if not factor or depth > 3:
            return math.nan
        return float(factor[1]) * self._length(factor[2], depth + 1)

    def check_whole(self) -> None:
        """Refuses a file in which a solid refers to what is not there."""
        waiting = [*self._solids]
        seen = set(waiting)
        while waiting:
            for number in re.findall(r"#\d+", self.by_number[user := waiting.pop()]):
                if number not in self.by_number:
                    raise BadInput(
                        f"it is damaged: {user} refers to {number}, which is missing, so a piece "
                        "of the part would be lost. Export it again."
                    )
                if number not in seen:
                    seen.add(number)
                    waiting.append(number)

    @property
    def has_tessellation(self) -> bool:
        """Of a body. Annotations have tessellations too."""
        return any(each.startswith(_TESSELLATED) for each in self.by_number.values())

    @property
    def is_only_tessellation(self) -> bool:
        has_facets = any("TRIANGULATED_" in each for each in self.by_number.values())
        has_faces = any("ADVANCED_FACE(" in each for each in self.by_number.values())
        return (self.has_tessellation or (has_facets and not has_faces)) and not self._solids

    @property
    def shells(self) -> int:
        """The closed surfaces of its solids: an outer one each, and one for each cavity."""
        return sum(self.by_number[number].count("#") for number in self._solids)

    @functools.cached_property
    def _solids(self) -> list[str]:
        """Those that the file shows. It may hold others that nothing refers to."""
        lists = (each for each in self.by_number.values() if "SHAPE_REPRESENTATION(" in each)
        shown = dict.fromkeys(number for each in lists for number in re.findall(r"#\d+", each))
        return [number for number in shown if _SOLID.search(self.by_number.get(number, ""))]
