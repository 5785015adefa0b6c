"""K_I by displacement extrapolation, from the crack's face behind the front: v = 4(1 −
ν²)·K·√(r/2π)."""

import numpy as np

from notchproof.meshes.geometry.curves import Array
from notchproof.meshes.meshing.crack_front.tube import Tube
from notchproof.meshes.model.cracked_solid import CrackedSolid
from notchproof.solvers.fem.front.energy import crack_facets
from notchproof.solvers.fem.solid.space import TRIANGLE
from notchproof.solvers.fem.solid.system import Equations

SAMPLES = 14
# Powers of r by which the apparent K is fitted. The one below 0 takes up the error of the elements
# at the front, which acts as if that had moved.
FITS = ((0, -1, 1, 2), (0, -1, 1))
# The samples start just outside the innermost ring, whose elements cannot follow √r. In that ring's
# sizes, they start at the first and reach at least the second. They end inside the tube's radius.
NEAREST, LEAST_REACH, FARTHEST = 1.2, 5, 0.9


class Opening:
    def __init__(self, tube: Tube, equations: Equations[CrackedSolid], phi: Array) -> None:
        radii, poisson = tube.radius(phi), equations.model.material.poisson
        # The series holds only nearer to the front than the free surface is.
        reach = np.inf if tube.front.buried else 2 * np.sin(phi) / radii
        farthest = np.clip(reach, LEAST_REACH * tube.rings[-1], np.full(len(phi), FARTHEST))
        self.behind = np.geomspace(NEAREST * tube.rings[-1], farthest, SAMPLES, axis=1)
        self.factors = np.sqrt(2 * np.pi / (self.behind * radii[:, None])) / (4 - 4 * poisson**2)

        nodes = crack_facets(tube, equations.space)
        corners = tube.places[nodes[:, :3], :2]
        places = np.stack(np.broadcast_arrays(phi[:, None], -self.behind), 2).reshape(-1, 2)
        local = (places - corners[:, :1]) @ np.linalg.inv(corners[:, 1:] - corners[:, :1])
        facets = np.minimum(local.min(2), 1 - local.sum(2)).argmax(0)
        self.nodes = nodes[facets]
        self.values = TRIANGLE.shapes(local[facets, np.arange(len(facets))].T)[0]

    def intensities(self, field: Array) -> Array:
        """[fit, angle]: the best, and one of lower degree."""
        displacements = (self.values * field[self.nodes, 1]).sum(1).reshape(self.behind.shape)
        fits = (np.linalg.pinv(self.behind[..., None] ** np.array(each))[:, 0] for each in FITS)
        return np.array([(each * displacements * self.factors).sum(1) for each in fits])
