"""The handbooks' formulas for the parts, beside converged results that we did not compute."""

import pytest

from notchproof.compare.formulas import built_in
from notchproof.meshes.specimens import specimen_named

from support import ROOT, rows

FILES = {
    "holes": "holed-plate",
    "laminates": "holed-plate",
    "lug": "lug",
    "single_notch": "notched-bar",
}


@pytest.mark.parametrize(
    ("name", "file", "off"),
    [
        ("sjostrom", "holes", [-0.2, -5.7]),
        ("isida-bending", "holes", [0.6]),
        ("heywood-bending", "holes", [0.6, 4.2]),
        ("kirsch", "holes", [-5.0, -6.7]),
        ("ling-pair", "holes", [-1.9, -2.9]),
        ("schulz-row", "holes", [-30, 18]),
        ("frocht-hill", "lug", [7, None, -31, 12, None]),
        ("hart-smith", "lug", [None, -12, -29, None, None]),
        ("pilkey", "single_notch", [0.3, -9.1, 9.4, 2.4]),
        ("roark", "single_notch", [5.8, None, -0.6, None]),
    ],
)
def test_how_far_off_each_is(name, file, off):
    """A slip in a coefficient would move these. They are given to their last digit."""
    found = []
    for row in rows(ROOT / "tests" / "data" / f"{file}.csv"):
        known = float(row.pop("kt", None) or row.pop("kt_gross"))
        specimen = specimen_named(FILES[file]).build(
            {k: v if v.isalpha() else float(v) for k, v in row.items() if v}
        )
        fitting = (f for f in built_in() if (f.name, f.specimen) == (name, specimen.name))
        found += [
            100 * (f.evaluate(specimen, {}, {}) / known - 1)
            for f in fitting
            if f.applies(specimen, {})
        ]
    for value, stated in zip(found, off, strict=True):
        assert stated is None or abs(value - stated) < (0.06 if isinstance(stated, float) else 0.6)


def test_tan_holds_for_laminates_with_plies_along_the_load():
    (tan,) = (each for each in built_in() if each.name == "tan")
    off = {}
    for row in rows(ROOT / "tests" / "data" / "laminates.csv"):
        known = float(row.pop("kt_gross"))
        plate = specimen_named("holed-plate").build(
            {k: v if k == "layup" else float(v) for k, v in row.items() if v}
        )
        off.setdefault(tan.valid(plate, {}), []).append(tan.evaluate(plate, {}, {}) / known - 1)
    assert (min(off[True]), max(off[True])) == pytest.approx((-0.003, 0.006), abs=6e-4)
    assert off[False][0] == pytest.approx(-0.44, abs=0.006)  # [±45]s
