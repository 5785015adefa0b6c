"""What all specimens share: common parameters, their checks, and the way to a model."""

import abc
import dataclasses
import functools
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from notchproof.dimensions import DEGREES, LENGTH, MODULUS, STRESS, Dimension, rounded
from notchproof.errors import BadInput, unknown
from notchproof.meshes.geometry.curves import Array, Point
from notchproof.meshes.model.boundary_conditions import Traction
from notchproof.meshes.model.model import Model
from notchproof.meshes.model.resultants import Resultant
from notchproof.meshes.model.section import Section
from notchproof.meshes.specimens.base.materials import material_of
from notchproof.meshes.specimens.base.members import Member
from notchproof.meshes.specimens.base.net_section import NetSection
from notchproof.meshes.specimens.base.parameters import Parameter, declare
from notchproof.meshes.specimens.base.remote_loads import RemoteLoad
from notchproof.meshes.specimens.base.standards import Standards
from notchproof.quantity_names import KT

SMALLEST_FEATURE = 1e-5

# How far a plain part runs on, in its own widths. In an isotropic strip a disturbance dies as
# exp(-4.2 y / width), and it must travel to the end and back: 2 widths leave under 1e-7.
LONG = 2.0


@dataclass(frozen=True, kw_only=True)
class Specimen(abc.ABC):
    """A shape with its load and material. Subclasses in `specimens/` are found by their `name`."""

    name: ClassVar[str]
    nominal: ClassVar[str]

    stress: float = declare(
        "positive", "the nominal stress", 1.0, dimension=STRESS, also="σ, sigma, nominal stress"
    )
    poisson: float = declare(
        "number",
        "Poisson's ratio: contraction across, under load along",
        0.3,
        also="ν, nu, Poisson's ratio, Poisson ratio",
    )
    e_along: float | None = declare(
        "positive", "Young's modulus along the load", None, dimension=MODULUS, also="E1, E11"
    )
    e_across: float | None = declare(
        "positive", "Young's modulus across the load", None, dimension=MODULUS, also="E2, E22"
    )
    shear: float | None = declare(
        "positive", "the shear modulus", None, dimension=MODULUS, also="G12, shear modulus"
    )
    ikeda_e: float | None = declare("positive", "Ikeda's e = √(e_along / e_across)", None)
    ikeda_g: float | None = declare("number", "Ikeda's g; 0 in an isotropic material", None)
    plane: str | None = declare(
        "choice",
        "strain is for a thick, flat, isotropic body",
        "stress",
        ("stress", "strain"),
        since=2,
    )
    layup: str | None = declare(
        "layup",
        "equal plies of that material, as [0/±45/90]s",
        None,
        since=2,
        also="stacking sequence",
    )
    fibre_angle: float | None = declare(
        "number",
        "turns the material, from the load toward +x",
        0.0,
        since=2,
        dimension=DEGREES,
        also="fiber angle",
    )

    offered: ClassVar[tuple[str, ...]] = (KT,)  # beside those that every notch has
    # The release that it came in, and that of each quantity which it got later than others did.
    since: ClassVar[int] = 1
    offered_since: ClassVar[dict[str, int]] = {}
    dimension: ClassVar[int] = 2  # of its model
    notched: ClassVar[bool] = True
    loaded_by: ClassVar[str] = "stress"  # the parameter that sets the size of its load
    usual_accuracy: ClassVar[float] = 1e-3
    # Whether its user drew it. It is then shown with y upward, and may be of any intricacy.
    is_drawn_by_user: ClassVar[bool] = False
    smallest: ClassVar[float] = SMALLEST_FEATURE  # of a feature, as a fraction of its size
    # Parameters that make it another part, for which only the formulas that name them are meant.
    variants: ClassVar[tuple[str, ...]] = ()
    # A case whose features all show in one drawing.
    example: ClassVar[dict[str, Any]]
    # For each of its other kinds, what that changes in the example.
    other_examples: ClassVar[dict[str, dict[str, Any]]] = {}
    # What its simplest form has, beside the required parameters of the example.
    simplest: ClassVar[dict[str, Any]] = {}
    # For a choice of `load`, the parameters that set its size in place of `loaded_by`.
    loads_of: ClassVar[dict[str, tuple[str, ...]]] = {}

    @property
    def quantities(self) -> tuple[str, ...]:
        """Those of `offered` that this case has."""
        return self.offered

    @property
    @abc.abstractmethod
    def size(self) -> float:
        """The length in whose units the specimen is solved."""

    def features(self) -> dict[str, tuple[str, float]]:
        """Lengths that the mesh must resolve: each with its name, its parameter and its size."""
        return {}

    def check(self) -> None:  # noqa: B027
        """Refuse parameters that do not fit together."""

    @abc.abstractmethod
    def draw(self, reach: float) -> Section:
        """`reach` is how many times farther than usual the material carries a disturbance."""

    def unit_loads(self) -> tuple[tuple[Self, float], ...]:
        """Where several loads act together: the specimen under each, and its nominal stress."""
        return ()

    @property
    def load_parts(self) -> dict[str, float]:
        """Of a combined load: the size of each part that acts, by the name of its load."""
        return {}

    def check_unsymmetric(self) -> None:  # noqa: B027
        """Refuse a material that has no mirror symmetry, if the body cannot be unfolded for it."""

    def check_peak(self) -> None:  # noqa: B027
        """Refuse a case that asks for a stress, if this part can give only a K."""

    def default(self, name: str) -> Any:
        return self.parameters()[name].default

    @property
    def scales_with_load(self) -> bool:
        """Whether its stresses are in proportion to its load, as in linear elasticity. Only then
        may cases share a solve at unit load, or loads be superposed."""
        return True

    def uncracked(self) -> Self:
        """The specimen whose stress field serves this one."""
        return self

    @property
    def residual_stress(self) -> tuple[Point, ...]:
        """Along its crack: rows of a depth and a stress, from the surface inward."""
        return ()

    def without_residual_stress(self) -> Self:
        return self

    def check_residual_stress(self) -> None:  # noqa: B027
        """Refuse one that does not fit its crack."""

    def net_section(self, crack: Callable[[], Array]) -> NetSection:
        """Of one that has a crack. `crack` gives its start and its tip, which may take a solve."""
        raise NotImplementedError

    def at_unit_stress(self) -> Self:
        return dataclasses.replace(self, stress=1.0)

    @property
    def has_notch(self) -> bool:
        return self.notched

    @property
    def own_notches(self) -> tuple[str, ...]:
        """Those of its body's notches that get results of their own."""
        return ()

    @property
    def members(self) -> tuple[Member, ...]:
        """One for each of those, if they are not all solved in its one body under its one load."""
        return ()

    @property
    def notch_radius(self) -> float | None:
        """The one that a rule for kf takes, on a solid that has such a one."""
        return None

    @property
    def is_combined(self) -> bool:
        """Whether several loads act together, so that it has no nominal stress."""
        return bool(self.unit_loads())

    @property
    def reference_stress(self) -> float:
        """The stress in whose units it is solved."""
        return self.stress

    @property
    def nominal_stress(self) -> float | None:
        """The stress that its K_t is on. None if it has no K_t."""
        return self.stress if any(name.startswith(KT) for name in self.quantities) else None

    @property
    def nominal_meaning(self) -> str:
        """Which stress that is."""
        return self.nominal

    @property
    def stress_meaning(self) -> str:
        """Which stress the parameter `stress` is, and so the range of a life."""
        return self.nominal_meaning

    @property
    def greatest_traction(self) -> float | None:
        """Of the loads that the user put on it. None if `stress` sets its loads."""
        return None

    @property
    def weld_radius(self) -> float | None:
        """That of its toe, if it is a weld."""
        return None

    @property
    def origin(self) -> Point:
        """The point of the user's drawing that is (0, 0) in its body."""
        return 0.0, 0.0

    @property
    def section_thickness(self) -> float:
        """Of a plane body, out of its plane. Its forces act on all of that."""
        return 1.0

    @property
    def crack_depth(self) -> float:
        return float(getattr(self, "crack", None) or 0.0)

    @property
    def crack_limit(self) -> float | None:
        """The `crack` at which no ligament is left. None if that depends on where the peak lies."""
        return None

    @property
    def traction_driven(self) -> bool:
        """Whether loads and symmetry alone fix its stresses, with no support to react."""
        return True

    @property
    def has_sharp_corners(self) -> bool:
        """Re-entrant ones, which are left out of the search."""
        return False

    def resultants(self) -> tuple[Resultant, ...]:
        """Of the loads that the user put on it."""
        return ()

    @property
    def supports(self) -> tuple[str, ...]:
        """The names of those that the user put on it."""
        return ()

    def reactions_by_statics(self) -> tuple[Resultant, ...]:
        """Of supports that are no part of its body."""
        return ()

    def in_own_units(self, reaction: Resultant) -> Resultant:
        """From the units of its body."""
        return reaction

    @property
    def has_forces(self) -> bool:
        """Whether the user gave it whole forces, which are real loads whatever their size."""
        return False

    def notes(self) -> list[str]:
        """Where its parameters may be taken for something that they are not."""
        return []

    def dimensions(self) -> dict[str, tuple[Point, Point]]:
        """For its drawing: the two points of `draw` that each parameter spans."""
        return {}

    def remote_loads(self) -> tuple[RemoteLoad, ...]:
        """For its drawing: those on the ends of its body. A user's own are drawn where they act."""
        return (
            () if self.is_drawn_by_user else (RemoteLoad(getattr(self, "load", "") or "tension"),)
        )

    @property
    def is_round(self) -> bool:
        return getattr(self, "section", "flat") == "round"

    @property
    def body_kind(self) -> str:
        """What a solver must be able to take."""
        return "round" if self.is_round else "flat"

    @property
    def added(self) -> list[str]:
        """The added parameters that it sets. With one, no stored config can hold this case."""
        return [name for name in self._values if self.parameters()[name].added]

    @property
    def release(self) -> int:
        """The first in which this case could be written."""
        return max([self.since, *(self.parameters()[name].since for name in self.added)])

    def body(self, reach: float = 1.0) -> Section:
        return self.in_ratios().draw(reach)

    def to_model(self, longer: float = 1.0) -> Model[Any]:
        """`longer` stretches the plain parts of a long body, to check that they are long enough."""
        material = material_of(self)
        # Rounded up, so that similar materials share a mesh.
        body = self.body(longer * math.ceil(material.reach - 1e-6))
        return Model(body.without_symmetry() if material.coupled else body, material)

    def in_ratios(self) -> Self:
        """At a size of 1, so that metres and millimetres give the same mesh."""
        size, declared = self.size, self.parameters()
        lengths = {k: v for k, v in self.values().items() if declared[k].dimension == LENGTH}
        ratios: dict[str, Any] = {name: rounded(value / size) for name, value in lengths.items()}
        return dataclasses.replace(self, **ratios)

    @classmethod
    @functools.cache
    def parameters(cls) -> dict[str, Parameter]:
        """The specimen's own, then the common ones. Of each, the added ones come last."""
        common = {field.name for field in dataclasses.fields(Specimen)}
        found = [(field.name, field.metadata["parameter"]) for field in dataclasses.fields(cls)]
        return dict(sorted(found, key=lambda each: (each[0] in common, each[1].added)))

    @classmethod
    def dimensions_with(cls, given: Collection[str]) -> dict[str, Dimension]:
        """What each parameter measures, in a case that sets the `given` ones."""
        return {name: each.dimension for name, each in cls.parameters().items()}

    @classmethod
    def own_parameters(cls) -> dict[str, Parameter]:
        return {k: each for k, each in cls.parameters().items() if k not in Specimen.parameters()}

    @classmethod
    def simplest_example(cls) -> dict[str, Any]:
        """One to start from. It has no optional feature, which would stay while the rest changed.
        A value may be an expression."""
        needed = {name for name, each in cls.parameters().items() if each.required}
        return {k: v for k, v in cls.example.items() if k in needed} | cls.simplest

    @classmethod
    def summary(cls) -> str:
        return " ".join((cls.__doc__ or "").split())

    @classmethod
    def in_sizes(cls, given: Mapping[str, Any], standards: Standards) -> Mapping[str, Any]:
        """A user's values, with each standard's designation replaced by the sizes it stands for."""
        return given

    @classmethod
    def build(cls, given: Mapping[str, Any]) -> Self:
        """The one way from a user's values to a specimen. Raises BadInput."""
        parameters = cls.parameters()
        values = {}
        for name, value in cls.in_sizes(given, Standards()).items():
            if name not in parameters:
                raise unknown(f"{cls.name} parameter", name, parameters)
            if value is not None:
                values[name] = parameters[name].checked(name, value)
        for name, parameter in parameters.items():
            if parameter.required and name not in values:
                hint = " or ".join(parameter.choices) or parameter.meaning
                raise BadInput(f"{name} is missing. Give it: {hint}.")
        specimen = cls(**values)
        specimen.check()
        specimen.check_residual_stress()
        features = specimen.features()
        if crack := specimen.crack_depth:
            ahead = (specimen.crack_limit or math.inf) - crack
            features["the crack"] = ("crack", crack)
            features["the ligament ahead of the crack"] = ("crack", ahead)
        for what, (name, size) in features.items():
            if size < cls.smallest * specimen.size * (1 - 1e-9):
                raise BadInput(
                    f"{what} ({size:g}) is smaller than the limit, {cls.smallest:g} of the "
                    f"specimen's size ({specimen.size:g}). Check {name} and its unit.",
                    name,
                )
        return specimen

    def values(self) -> dict[str, Any]:
        """Every parameter that has a value, defaults included."""
        return dict(self._values)

    @functools.cached_property
    def _values(self) -> dict[str, Any]:
        values = {}
        for name, parameter in self.parameters().items():
            value = getattr(self, name)
            values[name] = self.default(name) if value is None and not parameter.added else value
        return {name: value for name, value in values.items() if value is not None}

    def shown(self) -> dict[str, Any]:
        """The same, with a short label in place of a file's content."""
        return self.values()

    def stated(self) -> dict[str, Any]:
        """The parameters that differ from their defaults."""
        return {name: value for name, value in self.values().items() if value != self.default(name)}

    def identity(self) -> dict[str, Any]:
        """Those as they are shown. They identify the case."""
        return {name: value for name, value in self.shown().items() if value != self.default(name)}


def end_traction(load: str, at_surface: float = 1.0) -> Traction:
    """On a plain end that is drawn from the surface to the axis."""
    if load == "torsion":
        return Traction(twist=(at_surface, 0.0))
    return Traction(normal=(at_surface, at_surface if load == "tension" else 0.0))
