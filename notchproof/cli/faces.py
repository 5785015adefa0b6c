import json
import re
from argparse import Namespace

from notchproof.cli.words import cell, check_new_picture, print_notes
from notchproof.dimensions import MM_PER
from notchproof.errors import BadInput, unknown
from notchproof.inputs.step_files import read_model
from notchproof.meshes.specimens.cad.faces import described
from notchproof.meshes.specimens.cad.step import surveyed
from notchproof.wording import aligned, visible


def run(arguments: Namespace) -> int:
    check_new_picture(arguments.picture)
    if not arguments.model.is_file():
        raise BadInput(f"there is no file {arguments.model}.")
    if arguments.unit not in (None, *MM_PER):
        raise unknown("unit", arguments.unit, MM_PER)
    part_at = arguments.part_at and tuple(arguments.part_at)
    try:
        model, _, unit, notes = read_model(arguments.model, arguments.unit, part_at)
    except BadInput as error:  # a config's key is a flag here
        listed = re.sub(r"part_at: \[(.+?), (.+?), (.+?)\]", r"--part-at \1 \2 \3", str(error))
        raise BadInput(listed) from None
    surface = surveyed(model)
    faces = [vars(described(surface, face)) for face in surface.kinds]
    if arguments.json:
        print(json.dumps({"unit": unit, "faces": faces}))
    else:
        print(visible(f"{arguments.model.name} has {len(faces)} faces. Lengths are in {unit}.\n"))
        rows = [tuple(map(cell, each.values())) for each in faces]
        print(*aligned([("Face", "Kind", "at", "Normal there", "Area"), *rows]), sep="\n")
        if not arguments.picture:
            print("\n--picture FILE shows them, with their numbers.")
    print_notes(notes)
    if arguments.picture:
        from notchproof.report import canvas, solid_views

        with canvas.style():
            canvas.save(solid_views.faces_figure(surface), arguments.picture)
    return 0
