"""What a mesh study shows."""

from dataclasses import dataclass

from notchproof.wording import aligned, plain


@dataclass(frozen=True)
class Convergence:
    """What a mesh study shows, from its three finest meshes.

    `behaviour` is converging, oscillating, diverging or undecided. `order` is the apparent order p,
    for an error that goes as the element size to that power. In a diverging study it is the
    singularity's exponent, 0 or less, and `singularity` says which kind of point has it.
    `extrapolated` is Richardson's value for a size of 0. `gci` is the grid convergence index, a
    fraction of the finest mesh's value, and `interval` is that value less and plus so much.
    `cautious_interval` is a wider one, which holds the truth more often. What a study cannot give
    is None. `sizes` and `values` are the meshes', finest first.
    """

    behaviour: str
    order: float | None = None
    extrapolated: float | None = None
    gci: float | None = None
    interval: tuple[float, float] | None = None
    cautious_interval: tuple[float, float] | None = None
    singularity: str | None = None
    sizes: tuple[float, ...] = ()
    values: tuple[float, ...] = ()
    notes: tuple[str, ...] = ()

    def rows(self, unit: str = "") -> list[tuple[str, str]]:
        """For a table: each finding with its name."""

        def span(ends: tuple[float, float] | None) -> str:
            return f"{plain(ends[0])} to {plain(ends[1])} {unit}" if ends else ""

        order = "" if self.order is None else f"{round(self.order, 3) + 0.0:.3g}"
        limit = "none" if self.extrapolated is None else f"{plain(self.extrapolated)} {unit}"
        found = {
            "Behaviour": self.behaviour,
            "Finest mesh": f"{plain(self.values[0])} {unit}",
            "Exponent" if self.singularity else "Apparent order": order,
            "As at": self.singularity or "",
            "Extrapolated": limit,
            "GCI": "" if self.gci is None else f"{100 * self.gci:.3g} %",
            "Its interval": span(self.interval),
            "Cautious interval": span(self.cautious_interval),
        }
        return [(name, text.strip()) for name, text in found.items() if text]

    def __str__(self) -> str:
        return "\n".join([*aligned(self.rows()), *(f"Note: {each}" for each in self.notes)])
