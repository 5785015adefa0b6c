"""A value with a unit is the same case as the number that it stands for."""

import subprocess
import sys

import pint
import pytest

import notchproof
from notchproof import BadInput
from notchproof.api.solving import prepare
from notchproof.inputs.units import unit_named

SHAFT = {"section": "round", "load": "torsion"}
MM = {"length": "mm", "stress": "MPa"}
LBF, INCH = 0.45359237 * 9.80665, 25.4  # by definition


def entry(specimen="stepped-bar", **study):
    return prepare(specimen, study).studies[0].entries[0]


def values(**study):
    found = entry(**study).case.specimen
    return found.large, found.small, found.radius


@pytest.mark.parametrize(
    ("texts", "dimension", "size"),
    [
        ('in, inch, Inches, in., "', "length", INCH),
        ("µm, μm, um, micron", "length", 1e-3),
        ("mil, thou", "length", INCH / 1000),
        ("MM, in mm, millimetres", "length", 1),
        ("MPa, mpa, N/mm2, N/mm², N/mm^2, N mm-2", "stress", 1),
        ("ksi, KSI", "stress", 1000 * LBF / INCH**2),
        ("kgf/mm2, kg/mm²", "stress", 9.80665),
        ("kN, KN", "force", 1000),
        ("KIPS, kip, klb", "force", 1000 * LBF),
        ("t, tf, tonnes, Mp", "force", 9806.65),
        ("KNm, KNM, kN.m", "moment", 1e6),
        ("daNm, daN·m", "moment", 1e4),
        ("in kip, in-kips, kip·in, kipin", "moment", 1000 * LBF * INCH),
        ("ft-lb, ftlbs, lb ft", "moment", 12 * LBF * INCH),
        ("MN/m^3/2, MN m^-3/2, MN/m^(3/2), MPam^0.5, MPa m½", "stress·√length", 1000**0.5),
        ("cm², sq cm", "area", 100),
        ("Nm, N·m, N m, N*m, N-m, kNmm", "moment", 1000),
        ("in-lb, lbf·in, in lb", "moment", LBF * INCH),
        ("MPa√m, MPa·m^0.5, MPa*sqrt(m), MPa m^1/2", "stress·√length", 1000**0.5),
        ("1/mm, mm^-1", "1/length", 1),
        ("°, deg", "degrees", 1),
    ],
)
def test_units_as_engineers_write_them(texts, dimension, size):
    for text in texts.split(", "):
        assert (unit_named(text).dimension.name, unit_named(text).size) == (
            dimension,
            pytest.approx(size),
        )


@pytest.mark.parametrize(
    "text", ["h", "d", "D", "R", "Rm", "L", "max", "min", "°C", "m**9**9**9", "a/b"]
)
def test_a_symbol_is_no_unit(text):
    assert unit_named(text) is None


def test_lengths_go_to_the_first_ones_unit_or_the_studys():
    typed = SHAFT | {"large": "1.5in", "small": "25.4mm", "radius": "small / 8"}
    assert values(set=typed) == (1.5, 1, 0.125)
    assert (
        entry(set=typed, units=MM).case.id
        == entry(set=SHAFT | {"large": 38.1, "small": 25.4, "radius": 3.175}).case.id
    )
    assert values(set=typed | {"radius": 2}, units=MM) == (38.1, 25.4, 2)
    assert values(set=typed | {"radius": pint.Quantity(0.254, "cm")}) == (1.5, 1, 0.1)


def test_sweeps_variables_rows_and_drawings_take_units():
    study = prepare(
        "stepped-bar",
        {
            "set": SHAFT | {"small": "large - 2 * step"},
            "cases": [{"large": "4 cm"}],
            "sweep": {"radius": {"from": "1mm", "to": "0.2cm", "count": 2}},
            "variables": {"step": ["5000 µm"]},
        },
    ).studies[0]
    assert [(each.case.specimen.small, each.case.specimen.radius) for each in study.entries] == [
        (3, 0.1),
        (3, 0.2),
    ]
    edge = [{"start": [0, 0]}, {"line": ["1 in", 0], "support": "y"}, {"line": [25.4, 40]}]
    edge += [{"line": [0, 40], "normal": "0.1 GPa"}, {"line": [0, 0]}]
    plate = entry(
        "outline",
        set={"boundary": edge, "holes": [{"centre": [9, 9], "radius": "0.2cm"}]},
        units=MM,
    )
    found = plate.case.specimen
    assert (found.boundary[1]["line"], found.boundary[3]["normal"], found.holes[0]["radius"]) == (
        [25.4, 0],
        100,
        2,
    )


def test_results_show_their_units():
    loads = {"load": "combined", "torque": "0.2 kN·m", "solver": "fem"}
    case = notchproof.solve("stepped-bar", **SHAFT | loads, large="40mm", small="3cm", radius="2mm")
    plain = notchproof.solve(
        "stepped-bar", **SHAFT | loads | {"torque": 2e5}, large=40, small=30, radius=2
    )
    assert (case.id, case.results) == (plain.id, plain.results)
    assert (case["peak_stress"].unit, case["gradient"].unit, plain["gradient"].unit) == (
        "MPa",
        "1/mm",
        "",
    )
    assert (case.to_dict()["units"], "units" in plain.to_dict()) == (MM, False)
    assert "torque = 2e+05 N·mm" in str(case)


def test_the_fatigue_rules_take_their_units_from_the_values():
    shaft = SHAFT | {"large": "40mm", "small": "30mm", "radius": "2mm"}
    found = entry(set=shaft, fatigue={"strength": "100 ksi", "critical_distance": "200 µm"}).fatigue
    assert (found.strength_mpa, found.critical_distance) == (pytest.approx(689.4757), 0.2)
    life = {"first": "1mm", "last": "5mm", "c": 1e-12, "m": 3, "stress_range": "80 MPa"}
    with pytest.raises(BadInput, match="State yours"):  # Paris's C shows none
        entry("cracked-strip", set={"width": "20mm", "load": "tension"}, life=life)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"small": "30 MPa"}, "set.small: small is a length, but MPa is the unit of a stress"),
        ({"poisson": "0.3 mm"}, "poisson is a plain number"),
        ({"radius": 2}, "set.radius: radius has no unit, but large is in mm"),
        ({"radius": "1/8"}, "set.radius: radius has no unit, but large is in mm"),
        ({"radius": "2 furlongs"}, "set.radius: '2 furlongs' is no number with a unit"),
        ({"radius": "1,200 mm"}, "ambiguous"),
        ({"load": "combined", "force": "1 kN", "torque": 5}, "torque has no unit"),
        ({"load": "combined", "force": "1 Nm"}, "force is a force, but Nm is the unit of a moment"),
    ],
)
def test_a_wrong_or_a_missing_unit(given, message):
    with pytest.raises(BadInput, match=message):
        entry(set=SHAFT | {"large": "40mm", "small": "30mm", "radius": "2mm"} | given)


@pytest.mark.parametrize(
    ("table", "given", "units", "radius", "note"),
    [
        (
            "radius (in)\n0.1",
            {},
            None,
            0.1,
            "Taken to be in in, as no unit is given: large, small.",
        ),
        ("radius (in)\n0.1", {}, MM, 2.54, "Converted from in to mm: radius."),
        ("r (in)\n0.1", {"radius": "2 * r"}, MM, 5.08, "Converted from in to mm: r."),
        (
            "r (in)\n0.1",
            {"radius": "r * 25.4"},
            MM,
            2.54,
            "r stays in in, as an expression converts it.",
        ),
        ("radius (nominal)\n2", {}, MM, 2, '"nominal" is no unit that we know'),
        ("f (kN)\n2", {"radius": "f"}, MM, None, "f is a length, but kN"),
    ],
)
def test_a_stored_table_keeps_its_meaning_unless_it_was_misread(
    table, given, units, radius, note, tmp_path
):
    (path := tmp_path / "a.csv").write_text(table)
    study = {"set": SHAFT | {"large": 40, "small": 30} | given, "cases": path, "units": units}
    if radius is None:
        with pytest.raises(BadInput, match=note):
            entry(**study)
    else:
        assert (found := entry(**study)).case.specimen.radius == radius
        assert note in " ".join(found.notes)


@pytest.mark.parametrize(
    ("typed", "inches"),
    [("1/8 in", 1 / 8), ('1/16"', 1 / 16), ("1 1/2 in", 1.5), ("1-1/2''", 1.5), ("1½”", 1.5)],
)
def test_fractions_of_an_inch(typed, inches, tmp_path):
    given = {"set": SHAFT | {"large": 400, "small": 300}, "units": MM}
    (path := tmp_path / "a.csv").write_text(f"name;radius\na;{typed}\n", "utf-8")
    assert values(**given, sweep={"radius": [typed]})[2] == pytest.approx(INCH * inches)
    assert values(**given, cases=path)[2] == pytest.approx(INCH * inches)


@pytest.mark.parametrize(
    ("header", "torque"),
    [
        ("torque (KNm)", 2e6),
        ("torque in daNm", 2e4),
        ("torque (rated, N·m)", 2e3),
        ("torque (measured)", 2),
        ("torque (as built)", 2),
        ("torque (Mt)", 2),
        *((f"torque ({each})", None) for each in ("kNN", "Nmmm", "kN/xyz", "ton·m", "×1000", "kW")),
    ],
)
def test_what_looks_like_a_unit_is_read_or_refused(header, torque, tmp_path):
    (path := tmp_path / "a.csv").write_text(f"name;{header}\na;2\n", "utf-8")
    shaft = SHAFT | {"load": "combined", "large": 40, "small": 30, "radius": 2}
    if torque is None:
        with pytest.raises(BadInput, match=r"row 1, column torque.* looks like a unit"):
            entry(set=shaft, cases=path, units=MM)
    else:
        assert entry(set=shaft, cases=path, units=MM).case.specimen.torque == torque


def test_a_broken_units_library_is_not_taken_for_an_unknown_unit():
    script = (
        "import sys; sys.modules['pint'] = None\n"
        "from notchproof.inputs.units import unit_named; unit_named('mm')"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "import of pint halted" in done.stderr


def test_the_units_library_is_loaded_only_for_a_unit():
    script = (
        "import sys; from notchproof.api.solving import prepare\n"
        "for large in (40, '4e1', '2 * 20', '40 if 1 else 2', '40 mm'):\n"
        "    bar = dict(section='flat', load='tension', large=large, small=30, radius=2)\n"
        "    prepare('stepped-bar', {'set': bar, 'units': {'length': 'mm', 'stress': 'MPa'}})\n"
        "    print('pint' in sys.modules)"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert printed.split() == ["False"] * 4 + ["True"]
