"""The mesh that a solve starts from. It depends on the outline alone, so cases can share it."""

from dataclasses import replace

from notchproof.meshes.outline import Outline
from notchproof.meshes.sizing import Fineness, Sizing, first_sizing
from notchproof.meshes.triangles import Triangles, triangulate
from notchproof.solvers.request import Limits, Request

FIRST = Fineness(turn=0.16, growth=0.5, across=0.7, toe=0.4)


def starting_sizes(outline: Outline, request: Request) -> Sizing:
    if request.recipe is None:
        return first_sizing(outline, FIRST)
    recipe = replace(FIRST, turn=1 / request.recipe.tip, toe=1.0)
    return first_sizing(replace(outline, tips=()), recipe)


def first_mesh(outline: Outline, request: Request, limits: Limits) -> Triangles:
    sizing = starting_sizes(outline, request)
    return triangulate(outline, sizing, limits.max_elements, request.algorithm)
