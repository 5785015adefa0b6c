import json
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from notchproof.cli.words import cell, check_new_picture
from notchproof.errors import BadInput
from notchproof.inputs.dxf.survey import Survey, SurveyedPiece, SurveyedRegion, survey
from notchproof.wording import aligned, count, visible

LISTED = ("kind", "at", "length", "centre", "radius")  # of a piece, in the JSON


def run(arguments: Namespace) -> int:
    check_new_picture(arguments.picture)
    if not arguments.drawing.is_file():
        raise BadInput(f"there is no file {arguments.drawing}.")
    found = survey(arguments.drawing, arguments.layer)
    if arguments.json:
        regions = [_region_as_dict(*each) for each in enumerate(found.regions, 1)]
        print(json.dumps({"unit": found.unit or None, "regions": regions, "notes": found.notes}))
    else:
        print(*map(visible, _lines(arguments.drawing.name, found)), sep="\n")
        if not arguments.picture:
            print("\n--picture FILE shows them, with their numbers.")
    if arguments.picture:
        from notchproof.report import canvas, survey_figure

        with canvas.style():
            canvas.save(survey_figure.survey_figure(found), arguments.picture)
    if all(each.fault for each in found.regions):
        raise BadInput(f"{arguments.drawing}: no region of it is an outline that can be solved.")
    return 0


def _lines(name: str, found: Survey) -> Iterator[str]:
    unit = f" It says that it is in {found.unit}." * bool(found.unit)
    yield f"{name} has {count(len(found.regions), 'closed region')}.{unit}"
    for number, region in enumerate(found.regions, 1):
        width, height = region.size
        yield ""
        yield f"Region {number}, {width:.5g} × {height:.5g}, has part_at: {cell([*region.part_at])}"
        if region.fault:
            yield f"It cannot be solved, as {region.fault}"
            continue
        rows = [_row(hole, each) for hole, loop in enumerate(region.loops) for each in loop]
        yield from aligned([("Piece", "Kind", "at", "Length", "Centre", "Radius"), *rows])
        if corners := ", ".join(cell([*each]) for each in region.sharp_corners):
            yield f"Its sharp re-entrant corners, for which it needs `sharp_corners`: {corners}"
        yield from (f"Note: {note}" for note in region.notes)
    yield from [""] * bool(found.notes)
    yield from (f"Note: {note}" for note in found.notes)


def _row(hole: int, piece: SurveyedPiece) -> tuple[str, ...]:
    name = (
        f"hole {hole}" + f", {piece.number}" * bool(piece.number)
        if hole
        else str(piece.number or "rim")
    )
    centre = [*piece.centre] if piece.centre else ""
    return name, piece.kind, *map(cell, ([*piece.at], piece.length, centre, piece.radius or ""))


def _region_as_dict(number: int, region: SurveyedRegion) -> dict[str, Any]:
    def as_dict(piece: SurveyedPiece) -> dict[str, Any]:
        listed = {name: getattr(piece, name) for name in LISTED}
        return {"piece": piece.number} | {k: v for k, v in listed.items() if v is not None}

    boundary, *holes = region.loops or [[]]
    return {
        "region": number,
        "part_at": region.part_at,
        "size": region.size,
        "pieces": [*map(as_dict, boundary)],
        "holes": [
            {"hole": n, "at": each[0].at, "pieces": [*map(as_dict, each)]}
            for n, each in enumerate(holes, 1)
        ],
        "sharp_corners": region.sharp_corners,
        "notes": region.notes,
        "fault": region.fault or None,
    }
