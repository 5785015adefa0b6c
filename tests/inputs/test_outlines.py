import pytest

import notchproof
from notchproof.inputs.config_file import read_config

from support import ROOT

BOX = [
    {"start": [-2, -8]},
    {"line": [2, -8], "normal": 1},
    {"line": [2, 8]},
    {"line": [-2, 8], "normal": 1},
    {"line": [-2, -8]},
]
HOLE = [{"centre": [0, 0], "radius": 1}]
SHOULDER = [
    *({"start": [0, -2]}, {"line": [0.5, -2], "support": "y"}, {"line": [0.5, 0]}),
    *({"line": [0.25, 0], "fillet": 0.1}, {"line": [0.25, 1.5]}),
]


def agreed(**parameters):
    """The case's kt, once its two solvers are seen to agree."""
    study = notchproof.run_study("outline", set=parameters)
    assert not study.faults
    assert len(study.results) == 2
    return study.cases[0]["kt"].value


def changed(pieces, place, **entry):
    return [*pieces[:place], entry, *pieces[place + 1 :]]


def test_nafems_le1():
    membrane = read_config(ROOT / "examples" / "nafems-le1.yaml").config.studies["membrane"].set
    assert agreed(**membrane) == pytest.approx(92.7, abs=0.05)  # as printed, to three digits


@pytest.mark.parametrize("clockwise", [False, True])
def test_a_whole_plate_with_a_hole_is_the_converged_one(clockwise):
    mirrored = [
        {key: [-v[0], v[1]] if isinstance(v, list) else v for key, v in each.items()}
        for each in BOX
    ]
    assert agreed(boundary=mirrored if clockwise else BOX, holes=HOLE, stress=2) == pytest.approx(
        4.3476 / 2, rel=1e-3
    )


@pytest.mark.parametrize(
    ("load", "end", "converged"),
    [("bending", {"normal": [1, 0]}, 1.4819), ("torsion", {"twist": [1, 0]}, 1.229)],
)
def test_a_round_shoulder_is_the_converged_one(load, end, converged):
    boundary = [*SHOULDER, {"line": [0, 1.5]} | end, {"line": [0, -2]}]
    assert agreed(section="round", load=load, boundary=boundary) == pytest.approx(
        converged, rel=1e-3
    )


def test_a_clamp_far_from_the_hole_changes_nothing():
    assert agreed(
        boundary=changed(BOX, 1, line=[2, -8], support="both"), holes=HOLE
    ) == pytest.approx(4.3476, rel=1e-3)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        (
            {"boundary": changed(BOX, 4, line=[-2, -7])},
            r"piece 5 of the boundary: the outline is open: it ends at \(-2, -7\)",
        ),
        (
            {"boundary": [BOX[0], BOX[1], {"line": [-2, 8]}, {"line": [2, 8]}, BOX[4]]},
            r"crosses or touches itself at \(0, 0\)",
        ),
        (
            {"holes": [{"centre": [1.5, 0], "radius": 1}]},
            r"hole 1: the outline crosses .* piece 3 of the boundary",
        ),
        (
            {"holes": [{"centre": [1, 0.3], "radius": 1}]},
            r"hole 1: the outline crosses or touches itself at \(2, 0\.(3|29)",
        ),
        ({"holes": [{"centre": [9, 0], "radius": 1}]}, "hole 1: the hole is not in the material"),
        (
            {"boundary": changed(BOX, 3, line=[-2, 8], normal=2)},
            "not in equilibrium: .* net force in y",
        ),
        (
            {"boundary": changed(BOX, 3, line=[-2, 8], normal=[0, 2])},
            "not in equilibrium: .* net moment",
        ),
        (
            {"holes": [[{"start": [0, 0]}, {"line": [1, 0]}, {"line": [0, 1]}, {"line": [0, 0]}]]},
            "sharp and re-entrant.* no K_t",
        ),
        (
            {
                "holes": None,
                "boundary": [
                    {"start": [0, 0]},
                    {"line": [1, 0], "support": "y"},
                    {"line": [2, 1]},
                    {"line": [0, 1], "normal": 1},
                    {"line": [0, 0], "support": "x"},
                ],
            },
            r"corner at \(1, 0\) is sharp and re-entrant .*mirror image",
        ),
        (
            {"boundary": changed(BOX, 2, arc=[2, 8], centre=[0, 1])},
            "piece 3 of the boundary: an end misses the arc",
        ),
        ({"boundary": changed(BOX, 2, lien=[2, 8])}, "Did you mean 'line'"),
        ({"holes": None}, "no free arc"),
    ],
)
def test_a_bad_outline_is_refused_with_the_place(parameters, message):
    with pytest.raises(notchproof.BadInput, match=message):
        notchproof.solve("outline", **{"boundary": BOX, "holes": HOLE} | parameters)
