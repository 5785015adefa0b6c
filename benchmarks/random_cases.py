"""Seeded random cases over all specimens, with hard ones among them."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from notchproof.meshes.parameters import BadInput
from notchproof.meshes.shapes import specimen_named
from notchproof.meshes.specimen import Specimen
from notchproof.solvers.materials import material_of


class Dice:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)

    def size(self, low: float, high: float) -> float:
        """Even in the logarithm. One time in six it is an end of the range."""
        share = np.clip(self.random.uniform(-0.1, 1.1), 0, 1)
        return float(f"{low * (high / low) ** share:.3g}")

    def pick(self, *choices: Any) -> Any:
        return choices[self.random.integers(len(choices))]

    def isotropic(self) -> dict[str, float]:
        return {"poisson": round(float(np.clip(self.random.uniform(-0.05, 0.54), 0, 0.49)), 2)}

    def flat_material(self) -> dict[str, float]:
        """E ratios up to 200, either way."""
        e, g = (
            self.size(200**-0.5, 200**0.5),
            self.pick(0, self.size(1e-3, 50), -self.size(1e-3, 1.9)),
        )
        return self.pick(self.isotropic(), {"ikeda_e": e, "ikeda_g": g, "poisson": 0.02})

    def bar(self) -> dict[str, Any]:
        section = self.pick("round", "flat")
        loads = ("tension", "bending", "torsion")[: 2 + (section == "round")]
        small = self.pick(1 - self.size(0.01, 0.5), self.size(0.05, 0.5))
        shape = {"large": 1, "small": small, "radius": self.size(0.001, 2)}
        material = self.isotropic() if section == "round" else self.flat_material()
        return {"section": section, "load": self.pick(*loads)} | shape | material

    def notch(self) -> dict[str, Any]:
        bar = self.bar() | {"angle": self.pick(0, self.size(20, 150))}
        depth = (1 - bar["small"]) / 2
        outer = {
            "outer_depth": depth * self.size(0.3, 0.9),
            "outer_radius": depth * self.size(1, 10),
        }
        return bar | self.pick({}, {}, outer, {"pitch": self.size(0.1, 2), "angle": 45})

    def plate(self) -> dict[str, Any]:
        a = self.pick(0.5 - self.size(0.01, 0.4), self.size(0.01, 0.3), 2e-4)
        shape = {"width": 1, "semi_across": a, "semi_along": a * self.size(0.1, 3)}
        return shape | self.flat_material()

    def weld(self) -> dict[str, Any]:
        shape = {"thickness": 1, "height": self.size(0.01, 2), "length": self.size(0.1, 10)}
        toe = {"radius": self.size(0.001, 1), "angle": self.pick(90, self.size(10, 80))}
        joint = {"load": self.pick("tension", "bending"), "sides": self.pick(1, 2)}
        return shape | toe | joint | {"stem": self.pick(0, 0, self.size(0.3, 3))}

    def cracked_weld(self, number: int) -> dict[str, Any]:
        """Only one in three keeps its crack, as at 0.01 % that costs as much as twenty cases."""
        weld, crack = self.weld(), self.size(0.001, 0.8)
        return weld if number % 3 else weld | {"crack": crack}

    def cavity(self) -> dict[str, Any]:
        shape = {"semi_radial": 1, "semi_axial": self.pick(1, self.size(0.1, 5), self.size(0.1, 5))}
        return shape | {"load": self.pick("tension", "bending", "torsion")} | self.isotropic()

    def outline(self) -> dict[str, Any]:
        """A whole plate, with a tilted hole off its middle."""
        corners = [{"start": [-1, -2]}, {"line": [1, -2], "normal": 1}, {"line": [1, 2]}]
        corners += [{"line": [-1, 2], "normal": 1}, {"line": [-1, -2]}]
        axes, tilt = [self.size(0.05, 0.5), self.size(0.05, 0.5)], self.size(5, 90)
        hole = {"centre": [self.size(0.01, 0.45), 0], "semi_axes": axes, "tilt": tilt}
        return {"boundary": corners, "holes": [hole]} | self.flat_material()

    def case(self, number: int) -> tuple[str, dict[str, Any]]:
        kinds = (
            ("stepped-bar", self.bar),
            ("notched-bar", self.notch),
            ("holed-plate", self.plate),
            ("weld-fillet", lambda: self.weld() | self.flat_material()),
            ("spheroidal-cavity", self.cavity),
            ("stepped-bar", self.bar),
            ("weld-fillet", lambda: self.cracked_weld(number)),
            ("toroidal-cavity", lambda: self.cavity() | {"ring_radius": 1 + self.size(0.1, 50)}),
            ("notched-bar", self.notch),
            ("holed-plate", self.plate),
            (
                "half-plane-step",
                lambda: {"height": self.size(0.01, 100), "radius": 1} | self.flat_material(),
            ),
            (
                "cracked-strip",
                lambda: {
                    "width": 1,
                    "crack": self.size(0.001, 0.8),
                    "load": self.pick("tension", "bending"),
                },
            ),
            ("outline", self.outline),
        )
        name, draw = kinds[number % len(kinds)]
        return name, draw()


def random_cases(seed: int) -> Iterator[Specimen]:
    dice = Dice(seed)
    for number in itertools.count():
        while True:
            name, parameters = dice.case(number)
            try:
                material_of(specimen := specimen_named(name).build(parameters))
            except BadInput:
                continue  # a notch that does not fit, say
            yield specimen
            break
