"""Seeded random cases over all specimens, with hard ones among them."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from notchproof.errors import BadInput
from notchproof.meshes.specimens import specimen_named
from notchproof.meshes.specimens.base.materials import material_of
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.cases.crack_fit import crack_limit


class Dice:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)

    def size(self, low: float, high: float) -> float:
        """Even in the logarithm. One time in six it is an end of the range."""
        fraction = np.clip(self.random.uniform(-0.1, 1.1), 0, 1)
        return float(f"{low * (high / low) ** fraction:.3g}")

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

    def _patched(self, y: float, on_patch: dict[str, Any]) -> list[dict[str, Any]]:
        """An edge from x = −1 to 1, with something on a stretch of it."""
        middle, half = self.pick(0, self.size(0.02, 0.5)), self.size(0.02, 0.4)
        return [{"line": [middle - half, y]}, {"line": [middle + half, y]} | on_patch]

    def _hole_above(self, x: float) -> list[dict[str, Any]]:
        radius = self.size(0.03, 0.3)
        return [{"centre": [x, radius * (1 + self.size(0.1, 5))], "radius": radius}]

    def clamped_plate(self) -> dict[str, Any]:
        """A hole near the ends of a clamp, which holds all of an edge or a stretch of it."""
        clamp, pull = {"support": "both"}, self.pick({"normal": 1}, {"traction": [0.2, 1]})
        foot = [*self._patched(0, clamp), {"line": [1, 0]}]
        foot = self.pick(foot, foot, [{"line": [1, 0]} | clamp])
        rest = [{"line": [1, 3]}, {"line": [-1, 3]} | pull, {"line": [-1, 0]}]
        holes = self._hole_above(self.pick(0, self.size(0.05, 0.8)))
        return {"boundary": [{"start": [-1, 0]}, *foot, *rest], "holes": holes}

    def patch_load(self) -> dict[str, Any]:
        """A hole near the steps of a traction."""
        load = self.pick({"normal": 1}, {"normal": [1, 0]}, {"traction": [1, -0.5]})
        rest = [{"line": [1, 0]}, {"line": [1, 3]}, {"line": [-1, 3], "support": "y"}]
        rest += [{"line": [-1, 0], "support": "x"}]
        boundary = [{"start": [-1, 0]}, *self._patched(0, load), *rest]
        return {"boundary": boundary, "holes": self._hole_above(self.size(0.05, 0.6))}

    def bracket(self) -> dict[str, Any]:
        """A hole near a re-entrant corner that is all but sharp, and is not searched."""
        corner = {"line": [0, 0], "fillet": self.size(1e-4, 1e-2), "notch": False}
        boundary = [{"start": [-1, -1]}, {"line": [2, -1]}, {"line": [2, 0], "traction": [0, -1]}]
        boundary += [corner, {"line": [0, 1]}, {"line": [-1, 1], "support": "both"}]
        radius = self.size(0.03, 0.2)
        centre = [self.pick(0, 0.5, -0.3), -radius * (1 + self.size(0.2, 2))]
        holes = [{"centre": centre, "radius": radius}]
        return {"boundary": [*boundary, {"line": [-1, -1]}], "holes": holes}

    def shaft(self) -> dict[str, Any]:
        """A shoulder near a collar's clamp, or near the step of a load on a collar."""
        load, radius = self.pick("tension", "bending", "torsion"), self.size(0.02, 0.3)
        applied = {"tension": {"traction": [0, 1]}, "bending": {"traction": [1, 0]}}.get(
            load, {"twist": 1}
        )
        back, on = -self.size(0.1, 1), radius * (1 + self.size(0.2, 5))
        clamped = [{"line": [1, -2]}, {"line": [1, back - self.size(0.05, 0.8)]}]
        clamped += [{"line": [1, back], "support": "both"}]
        held = [{"line": [1, -2], "support": "both" if load == "bending" else "y"}]
        boundary = [{"start": [0, -2]}, *self.pick(clamped, held), {"line": [1, 0]}]
        boundary += [{"line": [0.6, 0], "fillet": radius}, {"line": [0.6, on]}]
        boundary += [{"line": [0.6, on + self.size(0.1, 1)]} | applied, {"line": [0.6, 3]}]
        boundary += [{"line": [0, 3]}, {"line": [0, -2]}]
        return {"section": "round", "load": load, "boundary": boundary} | self.isotropic()

    def singular(self, number: int) -> dict[str, Any]:
        """A user's outline with points of infinite stress, away from the notch."""
        flat = (self.clamped_plate, self.patch_load, self.bracket)
        return flat[number % 4]() | self.flat_material() if number % 4 < 3 else self.shaft()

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
            ("outline", lambda: self.singular(number // 16)),
            ("outline", lambda: self.clamped_plate() | self.isotropic()),
            ("outline", lambda: self.singular(number // 16 + 2)),
        )
        name, draw = kinds[number % len(kinds)]
        return name, draw()

    def real_shaft(self, shape: dict[str, Any], combined: bool) -> dict[str, Any]:
        """Perhaps hollow, and perhaps under loads whose nominal stresses differ up to tenfold."""
        small = shape["small"]
        shaft = {k: v for k, v in shape.items() if not k.startswith("ikeda")} | self.isotropic()
        hollow = self.pick(self.size(0.02, 0.5), 1 - self.size(0.03, 0.5))
        shaft |= {"section": "round", "bore": small * self.pick(hollow, hollow * (not combined))}
        moduli = {"force": 0.8 * small**2, "moment": 0.1 * small**3, "torque": 0.2 * small**3}
        loads = {k: v * self.size(0.1, 1) * self.pick(1, 1, -1, -1, 0) for k, v in moduli.items()}
        alone = {"load": self.pick("tension", "bending", "torsion")}
        return shaft | (loads | {"load": "combined"} if combined else alone)

    def pressed_plate(self) -> dict[str, Any]:
        """In plane strain, with a pressure in its hole."""
        plate = {k: v for k, v in self.outline().items() if not k.startswith("ikeda")}
        plate["holes"][0]["normal"] = -self.size(0.1, 10)
        return plate | self.isotropic() | {"plane": "strain"}

    def laminate(self) -> dict[str, Any]:
        """Isotropic, stacked, or turned off the load's axis."""
        ply = {
            "e_along": self.size(2, 20),
            "e_across": 1,
            "shear": self.size(0.3, 0.6),
            "poisson": 0.3,
        }
        stack = {"layup": self.pick("[0/90]s", "[±45]s", "[0/±45/90]s", "[0_2/±30]s", "[0/45]s")}
        return self.pick(
            self.isotropic(), self.isotropic(), ply | stack, ply | {"fibre_angle": self.size(5, 85)}
        )

    def placed_hole(self) -> dict[str, Any]:
        a = self.size(0.02, 0.3)
        room, pair = 0.5 - a, {"pitch": 2 * a * (1 + self.size(0.05, 3))}
        place = self.pick(
            {}, {"offset": room * (1 - self.size(0.03, 0.9))}, pair, pair | {"row": "across"}
        )
        load = self.pick(
            {"load": "tension"},
            {"load": "bending"},
            {"biaxial": self.pick(1, -1) * self.size(0.2, 2)},
        )
        return (
            {"width": 1, "semi_across": a, "semi_along": a * self.pick(1, self.size(0.3, 2))}
            | place
            | load
        )

    def lug(self) -> dict[str, Any]:
        hole = self.size(0.1, 0.9)
        return {"width": 1, "hole": hole} | self.pick(
            {}, {"end_distance": hole / 2 + self.size(0.1, 2)}
        )

    def joint(self) -> dict[str, Any]:
        shape = {"thickness": 1, "cross_thickness": self.size(0.5, 2), "leg": self.size(0.3, 1.5)}
        return shape | {"radius": self.size(0.025, 0.2), "gap": self.pick(1, self.size(0.3, 1))}

    def curved_hole(self) -> dict[str, Any]:
        """A lobed hole, given by points."""
        angles, lobes = np.linspace(0, 2 * np.pi, 48, endpoint=False), self.pick(2, 3, 4)
        radii = self.size(0.1, 0.5) * (
            1 + self.size(0.02, 0.2) * np.cos(lobes * angles + self.size(0.1, 3))
        )
        points = (radii * [np.cos(angles), np.sin(angles)]).T.round(12).tolist()
        return {"boundary": self.outline()["boundary"], "holes": [{"curve": points}]}

    def part(self, number: int) -> tuple[str, dict[str, Any]]:
        def one_notch() -> dict[str, Any]:
            shape = {
                "large": 1,
                "small": self.size(0.3, 0.95),
                "radius": self.size(0.01, 1),
                "sides": 1,
            }
            return shape | {"section": "flat", "load": self.pick("tension", "bending")}

        def dressed() -> dict[str, Any]:
            toe = {"angle": self.size(30, 60), "stem": 2, "upper_radius": self.size(0.01, 1)}
            return self.weld() | toe

        kinds = (
            ("holed-plate", lambda: self.placed_hole() | self.laminate()),
            ("lug", lambda: self.lug() | self.laminate()),
            ("notched-bar", lambda: one_notch() | self.laminate()),
            ("load-carrying-joint", lambda: self.joint() | self.isotropic()),
            ("holed-plate", lambda: self.placed_hole() | self.laminate()),
            ("weld-fillet", dressed),
            ("outline", lambda: self.curved_hole() | self.laminate()),
        )
        name, draw = kinds[number % len(kinds)]
        return name, draw()

    def cracked(self, number: int) -> tuple[str, dict[str, Any]]:
        """Each with its crack as a fraction of the ligament."""
        count, load = self.pick(1, 2), self.pick("tension", "tension", "bending")

        def strip() -> dict[str, Any]:
            angle = self.pick(0, self.size(5, 75), -self.size(5, 75))
            shape = {"width": 1, "place": self.pick("edge", "centre", "both-edges"), "angle": angle}
            return shape | {"load": load} | self.pick({}, {"length": self.size(0.5, 4)})

        def notch() -> dict[str, Any]:
            shape = {"large": 1, "small": self.size(0.3, 0.95), "radius": self.size(0.005, 0.5)}
            sides = self.pick({"cracks": count}, {"cracks": count}, {"sides": 1})
            return shape | sides | {"section": "flat", "load": load, "angle": self.pick(0, 60)}

        def outline() -> dict[str, Any]:
            mouth = {
                "mouth": [1, self.size(0.1, 0.9)],
                "direction": [-1, self.pick(0, self.size(0.1, 2))],
            }
            return self.pick(
                self.curved_hole, self.outline, self.clamped_plate, self.patch_load, self.bracket
            )() | self.pick({}, {}, mouth)

        kinds = (
            ("cracked-strip", strip),
            ("holed-plate", lambda: self.placed_hole() | {"cracks": count}),
            ("notched-bar", notch),
            ("weld-fillet", self.weld),
            ("cracked-strip", strip),
            ("outline", outline),
            ("lug", lambda: self.lug() | {"cracks": count}),
            ("compact-tension", lambda: {"width": 1}),
        )
        name, draw = kinds[number % len(kinds)]
        parameters = {
            k: v for k, v in draw().items() if not k.startswith("ikeda")
        } | self.isotropic()
        limit = crack_limit(specimen_named(name).build(parameters | {"crack": 1e-3}))
        fraction = self.pick(self.size(0.002, 0.5), self.size(0.1, 0.5), 1 - self.size(0.02, 0.5))
        return name, parameters | {"crack": float(f"{fraction * limit:.3g}")}

    def stressed_crack(self, number: int) -> tuple[str, dict[str, Any]]:
        """With a residual stress that has kinks, or jumps, which may crowd at the mouth."""
        name, parameters = self.cracked(number)
        inner = np.sort(self.random.uniform(size=self.random.integers(1, 8)) ** self.pick(1, 3))
        depths = parameters["crack"] * np.array([0, *np.repeat(inner, self.pick(1, 1, 2)), 1.01])
        rows = np.transpose([depths, self.random.normal(size=len(depths))]).round(9).tolist()
        return name, parameters | {"residual": rows}

    def ring_crack(self, number: int) -> tuple[str, dict[str, Any]]:
        small = self.size(0.3, 0.95)
        bore = self.pick(0, 0, small * self.size(0.1, 0.9))
        fraction = self.pick(self.size(0.002, 0.5), 1 - self.size(0.02, 0.5))
        bar = {"section": "round", "load": "tension", "large": 1, "small": small, "bore": bore}
        crack = {
            "crack": float(f"{fraction * (small - bore) / 2:.3g}"),
            "poisson": self.size(0.1, 0.49),
        }
        return "notched-bar", bar | crack | {
            "radius": self.size(0.005, 0.5),
            "angle": self.pick(0, 60),
        }

    def solid(self, number: int) -> tuple[str, dict[str, Any]]:
        load = self.pick("tension", "bending", "torsion")
        hole, width, thickness = self.size(0.04, 0.6), self.size(0.15, 0.4), self.size(0.03, 0.8)
        drilled = {"diameter": 1, "hole": hole, "bore": self.pick(0, self.size(0.3, 0.88))}
        plate = {"width": 1, "hole": hole, "thickness": thickness}
        plate |= {"load": self.pick("tension", "bending")}
        sunk = {"sink_depth": thickness * self.size(0.15, 0.85), "sink_angle": self.size(60, 130)}
        keyed = {"diameter": 1, "width": width, "depth": width * self.size(0.4, 0.7)}
        keyed |= {"radius": self.size(0.015, 0.05), "length": width * self.size(1.3, 4)}
        stepped = {"large": 1, "small": self.size(0.4, 0.8), "radius": self.size(0.04, 0.2)}
        kinds = [("drilled-bar", drilled), ("thick-plate", plate), ("thick-plate", plate | sunk)]
        kinds += [
            kinds[0],
            ("keyed-shaft", keyed),
            *kinds,
            kinds[0],
            ("solid-stepped-bar", stepped),
        ]
        name, shape = kinds[number % len(kinds)]
        return name, {"load": load} | shape | self.isotropic()

    def ellipse(self, number: int) -> tuple[str, dict[str, Any]]:
        buried, length = number % 4 == 3, 1 / self.size(0.2, 2)
        shape = {"crack": 1, "half_length": length, "width": 2 * length * self.size(1.3, 20)}
        shape |= {"thickness": (1 + buried) / self.size(0.1, 0.8), "phi": self.size(3, 90)}
        choices = {"load": self.pick("tension", "bending"), "place": ("surface", "buried")[buried]}
        return "surface-crack", shape | choices | self.isotropic()

    def state(self, number: int) -> tuple[str, dict[str, Any]]:
        """Every other case is one of the usual ones, without a crack."""
        kinds = (
            ("stepped-bar", lambda: self.real_shaft(self.bar(), combined=True)),
            ("notched-bar", lambda: self.real_shaft(self.notch(), combined=True)),
            ("stepped-bar", lambda: self.real_shaft(self.bar(), combined=False)),
            ("notched-bar", lambda: self.real_shaft(self.notch(), combined=False)),
            ("outline", self.pressed_plate),
        )
        if number % 2:
            name, draw = kinds[number // 2 % len(kinds)]
            return name, draw()
        while (drawn := self.case(int(self.random.integers(64))))[1].get("crack"):
            pass
        return drawn


def random_cases(seed: int) -> Iterator[Specimen]:
    return built(Dice(seed).case)


def stress_states(seed: int) -> Iterator[Specimen]:
    return built(Dice(seed).state)


def parts(seed: int) -> Iterator[Specimen]:
    return built(Dice(seed).part)


def cracks(seed: int) -> Iterator[Specimen]:
    return built(Dice(seed).cracked)


def stressed_cracks(seed: int) -> Iterator[Specimen]:
    return built(Dice(seed).stressed_crack)


def ring_cracks(seed: int) -> Iterator[Specimen]:
    return built(Dice(seed).ring_crack)


def solids(seed: int) -> Iterator[Specimen]:
    return built(Dice(seed).solid)


def ellipses(seed: int) -> Iterator[Specimen]:
    return built(Dice(seed).ellipse)


def built(draw: Callable[[int], tuple[str, dict[str, Any]]]) -> Iterator[Specimen]:
    for number in itertools.count():
        while True:
            try:
                name, parameters = draw(number)
                material_of(specimen := specimen_named(name).build(parameters))
            except BadInput:
                continue  # a notch that does not fit, say
            yield specimen
            break
