"""Writes bracket.dxf, with the flaws that a real export has."""

import math
from pathlib import Path

import ezdxf

document = ezdxf.new(units=4)  # mm
space = document.modelspace()
quarter = math.tan(math.pi / 8)  # the bulge of a quarter turn
rim = [(0, 0), (105, 0, 1), (105, 30), (48, 30, -quarter), (40, 38), (40, 90), (24, 90)]
rim += [(24, 86), (16, 86), (16, 90), (0, 90)]  # a square cut, to locate it
space.add_lwpolyline(rim, "xyb", close=True)
for centre in ((20, 15), (20, 70), (20, 70)):  # one bolt hole is there twice
    space.add_circle(centre, 5)
space.add_circle((105, 15), 6)
turns = [math.tau * n / 36 for n in range(36)]  # a hole of 36 short lines
space.add_lwpolyline([(70 + 5 * math.cos(t), 15 + 5 * math.sin(t)) for t in turns], close=True)
space.add_lwpolyline([(-15, -15), (135, -15), (135, 105), (-15, 105)], close=True)  # a frame
space.add_text("Bracket").set_placement((70, 70))
document.saveas(Path(__file__).with_name("bracket.dxf"))
