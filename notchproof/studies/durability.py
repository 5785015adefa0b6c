"""A study's `life:` and `fatigue:`, whose rules need its units."""

import functools
from collections.abc import Collection, Iterator

from notchproof.compare.ellipse_growth import growth_for
from notchproof.compare.formulas.fatigue import Fatigue
from notchproof.dimensions import MM_PER, MPA_PER, STRESS
from notchproof.errors import BadInput, unknown
from notchproof.fatigue.endurance import TestedTable, evaluate_tests
from notchproof.fatigue.life import CURVES, Paris
from notchproof.inputs import schema
from notchproof.inputs.fatigue_tests import grouped, series_named
from notchproof.inputs.places import Path, Places
from notchproof.inputs.study_values import StudyValues
from notchproof.meshes.specimens.base.specimen import Specimen
from notchproof.solvers.cases.results import Result

DISTANCES = 1e-6, 0.25  # the least and the greatest critical distance, over the specimen's size
# A traction or a range above this, in the config's numbers, is a real stress and no multiplier.
REAL_LOAD = 10.0


def has_real_loads(specimen: Specimen, written: Collection[str]) -> bool:
    """Whether its loads are real stresses, with no `stress` to say what they come to."""
    return "stress" not in written and (specimen.greatest_traction or 0.0) > REAL_LOAD


def tested_table(name: str, tests: schema.FatigueTests) -> TestedTable:
    return _tested(name, tests.model_dump_json())


@functools.cache
def _tested(name: str, text: str) -> TestedTable:
    tests = schema.FatigueTests.model_validate_json(text)
    return evaluate_tests(name, grouped(tests.table), tests.plain, tests.published)


class Durability:
    def __init__(
        self,
        study: schema.Study,
        config: schema.Config,
        kind: type[Specimen],
        places: Places,
        root: Path,
    ) -> None:
        self.config, self.places, self.root = config, places, root
        self.paris, self.fatigue, self.tests = None, None, study.fatigue and study.fatigue.tests
        if not (study.life or study.fatigue):
            return
        with places.at(*root, "life" if study.life else "fatigue"):
            if not ((units := study.units or config.units) and units.length and units.stress):
                raise BadInput(
                    "these rules have units. State yours: `units: {length: mm, stress: MPa}`."
                )
        if life := study.life:
            with places.at(*root, "life"):
                if not set(CURVES) & set(kind.offered):
                    raise BadInput(f"a {kind.name} has no crack to grow.")
                if not (life.last or life.toughness):
                    raise BadInput(
                        "last is missing. Add it, or the toughness at which the life ends."
                    )
                if life.last and life.first >= life.last:
                    raise BadInput(
                        f"first ({life.first:g}) must be less than last ({life.last:g})."
                    )
            load = StudyValues(config, str(root[-1])).parameters[kind.loaded_by]
            self.paris = Paris(
                **life.model_dump(exclude={"c_units"}),
                c_units=life.c_units or "",
                range_unit=load.label(units.model_dump()) * (load != STRESS),
                length_unit=units.length,
                stress_unit=units.stress,
                range_of=kind.loaded_by,
            )
        if fatigue := study.fatigue:
            with places.at(*root, "fatigue"):
                if not kind.notched:
                    raise BadInput(f"a {kind.name} has no notch in a plane, and so no kf.")
                if not (fatigue.strength or fatigue.yield_strength or fatigue.critical_distance):
                    raise BadInput("give `strength`, `yield_strength` or `critical_distance`.")
                if fatigue.tests is not None and fatigue.tests not in config.fatigue_tests:
                    raise unknown(
                        "entry of fatigue_tests", fatigue.tests, config.fatigue_tests or ["(none)"]
                    )
                if fatigue.tests and not config.fatigue_tests[fatigue.tests].plain:
                    raise BadInput(
                        f"name the `plain` series of {fatigue.tests}, or it gives no kf."
                    )
                given = fatigue.strength, fatigue.yield_strength
                strength, yielding = (each and each * MPA_PER[units.stress] for each in given)
                for typed, in_mpa in zip(given, (strength, yielding), strict=True):
                    if in_mpa and not 10 <= in_mpa <= 10_000:
                        raise BadInput(
                            f"a strength of {typed:g} {units.stress} is {in_mpa:g} MPa. "
                            "Check `units`."
                        )
                if strength and yielding and yielding > strength:
                    raise BadInput("yield_strength is above the tensile `strength`. Check both.")
            self.fatigue = Fatigue(
                MM_PER[units.length],
                strength,
                fatigue.critical_distance,
                yielding,
                fatigue.hardened,
            )

    def check(
        self, specimen: Specimen, quantities: tuple[str, ...], written: Collection[str]
    ) -> None:
        """`written` are the parameters that the user gave."""
        if self.paris and self.paris.stress_range > REAL_LOAD and has_real_loads(specimen, written):
            traction, times = specimen.greatest_traction, self.paris.stress_range
            raise self.places.error(
                (*self.root, "life", "stress_range"),
                f"`stress` is not set, so this would multiply the loads, of up to {traction:g}, by "
                f"{times:g}. Set `stress` to the nominal stress that they give, such as `stress: "
                f"{traction:g}`. Or give `stress_range: 1`, if they are the range itself.",
            )
        if self.paris:
            with self.places.at(*self.root, "life"):
                growth_for(specimen).check(specimen, self.paris)
                if not set(CURVES) & set(quantities):
                    raise BadInput("a life needs k1 or k1_bueckner among the quantities.")
        if (
            self.fatigue
            and (distance := self.fatigue.critical_distance)
            and not DISTANCES[0] <= distance / specimen.size <= DISTANCES[1]
        ):
            message = (
                f"{distance:g} does not suit a specimen of size {specimen.size:g}. Is it in the "
                "same unit?"
            )
            raise self.places.error((*self.root, "fatigue", "critical_distance"), message)

    def notes(self, specimen: Specimen, written: Collection[str]) -> Iterator[str]:
        """Which nominal stress is taken, where the user gave the loads and no `stress`."""
        if "stress" in written or not (self.paris or self.fatigue):
            return
        if (traction := specimen.greatest_traction) is None:
            return
        taken = "`stress` is not set, so {} takes the loads to give a nominal stress of 1."
        if self.paris:
            times = self.paris.stress_range
            yield f"{taken.format('the life')} The range is {times:g} times the loads."
        if self.fatigue and has_real_loads(specimen, written):
            yield (
                f"There is no kf, as the loads are real stresses, of up to {traction:g}, and "
                "`stress` is not set. Set `stress` to the nominal stress that they give."
            )
        elif self.fatigue:
            yield taken.format("kf")

    def tested_kf(self, label: str) -> Result | None:
        """Its error is the wider side of the tests' 95 % interval."""
        if not (self.tests and label):
            return None
        series = {
            each.name: each
            for each in tested_table(self.tests, self.config.fatigue_tests[self.tests]).series
        }
        with self.places.at(*self.root, "fatigue", "tests"):
            kf = series[series_named(label, series)].kf
        if kf is None:
            return None
        return Result("tests", "kf", kf[0], max(kf[0] - kf[1], kf[2] - kf[0]), "ok")
