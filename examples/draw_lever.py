"""Stands in for your CAD program: writes examples/lever.step, a lever with its pin in place."""

from pathlib import Path

import gmsh

gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
occ = gmsh.model.occ
foot, arm = occ.addBox(-25, 0, 0, 50, 12, 8), occ.addBox(-12, 0, 0, 24, 80, 8)
((_, body),), _ = occ.fuse([(3, foot)], [(3, arm), (3, occ.addCylinder(0, 80, 0, 0, 0, 8, 12))])
roots = occ.getEntitiesInBoundingBox(-13, 11, -1, 13, 13, 9, 1)
rounded = occ.fillet([body], [tag for _, tag in roots], [5])
holes = [occ.addCylinder(0, y, 0, 0, 0, 8, radius) for y, radius in ((80, 5), (42, 6))]
occ.cut(rounded, [(3, each) for each in holes])
occ.addCylinder(0, 80, -6, 0, 0, 20, 4.95)
occ.synchronize()
gmsh.write(str(Path(__file__).with_name("lever.step")))
gmsh.finalize()
