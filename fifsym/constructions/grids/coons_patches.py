"""A Coons surface as the search for an extreme value takes it: a patch for each cell."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from fifsym import limits
from fifsym.constructions.grids.coons_shape import Blends
from fifsym.equation.functional_equation import Equation
from fifsym.equation.norms.extrema import with_first_bounds
from fifsym.equation.norms.local_expansions import Product, Window, lifted
from fifsym.equation.norms.patches import Patch
from fifsym.equation.quantities.extreme_values import Graph
from fifsym.equation.terms.piecewise import local_box
from fifsym.equation.terms.taylor_models import constant, model_of
from fifsym.errors import FifError
from fifsym.exact.scalars import ZERO, Scalar
from fifsym.function import FractalFunction, definition_of, equation_of


def patches_of(
    curves: Sequence[Sequence[FractalFunction]], data: Sequence[Sequence[Scalar]], blends: Blends
) -> Graph:
    """``curves[k]`` run along axis k, and ``blends`` weigh them; both are differentiated alike."""
    grid = Equation(tuple(equation_of(along[0]).axes[0] for along in curves), ())
    cells = [cell for _, cell in grid.cells()]
    limits.require(len(cells), limits.NORM_CELLS, "cells in a norm", "Use to_numpy().")
    for curve in (*curves[0], *curves[1]):
        definition_of(curve).require_continuous("a curve of the surface")
        if equation_of(curve).symbols:
            raise FifError("an extreme value needs numbers: give the symbols values with subs")
    bounded = [[with_first_bounds(equation_of(curve)) for curve in along] for along in curves]
    patches = []
    for cell in cells:
        box = local_box(grid.box(cell), grid.box(grid.whole))
        weights = [
            [lifted(model_of(blend), k) for blend in blends(k, high - low)]
            for k, (low, high) in enumerate(grid.box(cell))
        ]
        products = []
        for k, end in product((0, 1), (0, 1)):
            window = Window.of(bounded[k][cell[1 - k][end]], 0, (box[k],), k)
            products.append(Product(weights[1 - k][end], (window,)))
        for i, j in product((0, 1), (0, 1)):
            height = constant(-data[cell[0][i]][cell[1][j]], 2)
            products.append(Product(weights[0][i].times(weights[1][j]).times(height), ()))
        patches.append(Patch(products, ZERO))
    return patches, limits.NORM_BOXES + 4 * len(cells)
