"""Seeded random parts as engineers draw them: with pins, several notches and singular points."""

import math
from collections.abc import Iterator
from typing import Any

from notchproof.meshes.specimens.base.specimen import Specimen

from random_cases import Dice, built

Entries = list[dict[str, Any]]


def polygon(*corners: tuple[float, float] | tuple[float, float, dict[str, Any]]) -> Entries:
    """Each corner may have what belongs to the line that arrives there."""
    lines = [{"line": [x, y], **(more[0] if more else {})} for x, y, *more in corners]
    return [{"start": lines[-1]["line"]}, *lines]


class PartDice(Dice):
    def force(self) -> list[float]:
        turn = self.random.uniform(0, math.tau)
        return [round(1000 * math.cos(turn)), round(1000 * math.sin(turn))]

    def hole(self, x: float, y: float, room: float, **more: Any) -> dict[str, Any]:
        return {"centre": [x, y], "radius": room * self.size(0.2, 0.7), **more}

    def bracket(self) -> dict[str, Any]:
        """An angle, held by two or three pins or by a clamp, with a pin at the end of its arm."""
        arm, leg, deep, wide = (self.size(*e) for e in ((80, 160), (70, 120), (20, 40), (20, 40)))
        is_clamped, bolts = self.pick(False, False, True), self.pick(2, 3)
        knee, top = {"fillet": self.size(1, 15)}, {"support": "both"} if is_clamped else {}
        rim = polygon((arm, 0), (arm, deep), (wide, deep, knee), (wide, leg), (0, leg, top), (0, 0))
        heights = (15 + (leg - 30) * n / (bolts - 1) for n in range(bolts * (not is_clamped)))
        holes = [self.hole(wide / 2, y, 10, support="pin") for y in heights]
        holes.append(self.hole(arm - deep / 2, deep / 2, deep / 2, pin=self.force()))
        holes += [self.hole((arm + wide) / 2 - 8, deep / 2, 8)] * self.pick(0, 1)
        material = self.pick(self.isotropic(), self.isotropic(), self.laminate())
        return {"boundary": rim, "holes": holes} | material

    def joint(self) -> dict[str, Any]:
        """A strap whose pins stand in a row, and share its load."""
        pins, pitch, width = self.pick(1, 2, 3, 4), self.size(15, 40), self.size(15, 40)
        end = pitch * pins + 2 * width
        rim = polygon((width, 0), (width, end), (0, end, {"force": [0, 1000]}), (0, 0))
        holes = [self.hole(width / 2, pitch * (n + 0.7), 7, support="pin") for n in range(pins)]
        return {"boundary": rim, "holes": holes} | self.isotropic()

    def panel(self) -> dict[str, Any]:
        """With a sharp or a rounded window, a slot and a hole."""
        a, b, half, radius = self.size(3, 15), self.size(3, 15), self.size(2, 8), self.size(1.5, 5)
        pull = {"normal": [1, self.pick(1, 0, -1)]}
        rim = polygon((60, 0, {"normal": pull["normal"][::-1]}), (60, 120), (0, 120, pull), (0, 0))
        window = polygon((30 + a, 30 - b), (30 + a, 30 + b), (30 - a, 30 + b), (30 - a, 30 - b))
        slot: Entries = [{"start": [30 - half, 70 - radius]}, {"line": [30 + half, 70 - radius]}]
        slot += [{"arc": [30 + half, 70 + radius], "radius": radius, "turn": "left"}]
        slot += [{"line": [30 - half, 70 + radius]}]
        slot += [{"arc": slot[0]["start"], "radius": radius, "turn": "left"}]
        holes = [window, slot, self.hole(self.size(12, 48), 95, 10)]
        corners = self.pick("exclude", "exclude", min(a, b) * self.size(0.1, 0.8))
        return {"boundary": rim, "holes": holes, "sharp_corners": corners} | self.isotropic()

    def clamped_waist(self) -> dict[str, Any]:
        """Its notches run right up to the ends of a clamp."""
        half, radius = self.size(10, 30), self.size(1.1, 4)
        side = {"radius": radius * half, "turn": "right"}
        rim: Entries = [{"start": [-20, 0]}, {"line": [20, 0], "support": "both"}]
        rim += [{"arc": [20, 2 * half]} | side, {"line": [20, 80]}]
        rim += [{"line": [-20, 80], "force": [self.pick(0, 100), 1000]}, {"line": [-20, 2 * half]}]
        return {"boundary": [*rim, {"arc": [-20, 0]} | side]} | self.isotropic()

    def shaft(self) -> dict[str, Any]:
        """With three steps, of which the first may be sharp."""
        load, small = self.pick("tension", "bending", "torsion"), self.size(6, 12)
        end = {
            "tension": {"normal": 1},
            "bending": {"normal": [1, 0]},
            "torsion": {"twist": [1, 0]},
        }
        first = self.pick({}, {"fillet": self.size(0.3, 2)})
        steps = [(24, -20), (20, -20, first), (20, -5), (16, -5, {"fillet": self.size(0.3, 3)})]
        steps += [(16, 10), (small, 10, {"fillet": self.size(0.3, 3)})]
        rim = polygon(
            (24, -60, {"support": "y"}), *steps, (small, 50), (0, 50, end[load]), (0, -60)
        )
        shape = {"boundary": rim, "section": "round", "load": load, "sharp_corners": "exclude"}
        return shape | self.isotropic()

    def fastener(self) -> dict[str, Any]:
        radius, bypass = self.size(0.02, 0.35), self.pick(0, self.size(0.05, 3))
        plate = {"width": 1, "semi_across": radius, "semi_along": radius}
        return plate | {"bearing": 1, "stress": bypass} | self.laminate()

    def drawn(self, number: int) -> tuple[str, dict[str, Any]]:
        kinds = (self.bracket, self.joint, self.panel, self.shaft, self.bracket, self.clamped_waist)
        if number % 7 == len(kinds):
            return "holed-plate", self.fastener()
        return "outline", kinds[number % 7]() | {"notches": "all"}


def drawn_parts(seed: int) -> Iterator[Specimen]:
    return built(PartDice(seed).drawn)
