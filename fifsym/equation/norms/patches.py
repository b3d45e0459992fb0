"""A function on a small box: a polynomial, and products that are not yet polynomials there.

Dividing the box, and using the functional equation wherever a box lies in one cell, turns more and
more of the products into the polynomial.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import prod

from fifsym.equation.norms.bounded_functions import (
    Combination,
    Direction,
    Ends,
    Extent,
)
from fifsym.equation.norms.local_expansions import (
    Factor,
    Product,
    Window,
    is_divisible,
    model_of_factor,
    taken_apart,
)
from fifsym.equation.terms.piecewise import Piecewise, indices
from fifsym.equation.terms.taylor_models import TaylorModel, constant, rational_ends
from fifsym.equation.terms.term import Poly, Sum
from fifsym.exact.number_types import Rational
from fifsym.exact.scalars import HALF, ONE, ZERO, Scalar, is_rational


class Patch:
    """The sum of the products. Those whose doubt is ``negligible`` join the polynomial.

    ``weights`` holds, for each function and box, about how much of each component there is. Where
    a weight w varies about that level c, w·f = c·f + (w − c)·m + (w − c)·(f − m) for a middle
    value m of f. The last summand, the spread, shrinks with what is known of f.
    """

    def __init__(self, products: Iterable[Product], negligible: Rational, depth: int = 0) -> None:
        waiting = list(products)
        self.dims, self.depth = waiting[0].weight.poly.dims, depth
        self.products: dict[tuple[Factor, ...], TaylorModel] = {}
        self.weights: dict[Window, Direction] = {}
        self.halves: list[Patch] = []
        self._doubts: list[tuple[Rational, Factor]] = []
        self._combinations: tuple[int, list[list[Combination]]] = (0, [])
        polynomials = []
        while waiting:
            product = waiting.pop()
            if product.factors:
                waiting += self._take(product, negligible)
            else:
                polynomials.append(product.weight)
        known = constant(ZERO, self.dims).plus(*polynomials)
        self.known = known.trimmed(negligible).rounded(negligible)
        self._measure(negligible)

    def _take(self, product: Product, negligible: Rational) -> list[Product]:
        """Add a product to the patch, or return what it comes apart into."""
        weight, factors = product
        for i, factor in enumerate(factors):
            others = factors[:i] + factors[i + 1 :]
            if isinstance(factor, (Sum, Poly)):
                return [
                    Product(weight.times_on_cube(w), others + new) for w, new in taken_apart(factor)
                ]
        models = list(map(model_of_factor, factors))
        sizes, doubts = [model.size() for model in models], []
        if all(sizes):
            weight = weight.trimmed(negligible / prod(sizes))
        size = weight.size()
        for i, factor in enumerate(factors):
            others = factors[:i] + factors[i + 1 :]
            rest = prod(sizes[:i] + sizes[i + 1 :], start=size)
            doubts.append(rest * models[i].error)
            if doubts[i] <= negligible or not is_divisible(factor):
                return [Product(weight.times_on_cube(models[i]), others)]
            if isinstance(factor, Window) and not any(factor.inner_knots):
                parts = factor.unfolded(rest, negligible)
                return [Product(weight.times_on_cube(w), others + new) for w, new in parts]
        alike = self.products.get(factors)
        self.products[factors] = weight if alike is None else weight.plus(alike)
        self._doubts += zip(doubts, factors, strict=True)
        return []

    def _measure(self, negligible: Rational) -> None:
        """Split the patch into constant multiples of windows, and a rest whose range is found."""
        plain, windows = self.known, []
        self._spreads: list[tuple[Rational, Rational, Extent]] = []
        for factors, weight in self.products.items():
            model = weight
            for term in (factor for factor in factors if not isinstance(factor, Window)):
                model = model.times_on_cube(model_of_factor(term)).trimmed(negligible)
            window = next((factor for factor in factors if isinstance(factor, Window)), None)
            if window is None:
                plain = plain.plus(model)
            else:
                windows.append((model, window))
        rest = plain
        for model, window in windows:
            level = model.poly.constant()
            if level is None or not is_rational(level) or model.error:
                low, high = model.range()
                level, extent = (low + high) / 2, window.solution.components[window.component]
                centre = rational_ends(sum(extent.inner, ZERO) / 2)[0]
                varying = model.plus(constant(-level, self.dims))
                rest = rest.plus(varying.times(constant(centre, self.dims)))
                self._spreads.append((high - level, centre, extent))
            before = self.weights.get(window.first, (ZERO,) * len(window.solution.components))
            self.weights[window.first] = tuple(
                w + level * (c == window.component) for c, w in enumerate(before)
            )
        self._smooth = rest
        self._rest: Ends = rest.range()
        values_at = [_at_corner(plain, windows, corner) for corner in indices([2] * self.dims)]
        self._corners: Ends = min(high for _, high in values_at), max(low for low, _ in values_at)
        self._is_a_copy = len(self.weights) == 1 and all(each.is_whole for each in self.weights)

    def ends(self) -> tuple[Ends, Ends]:
        """Ends that hold every value, and ends that the function gets as low and as high as.

        They improve with what is known of the extents.
        """
        count = sum(len(window.solution.extents) for window in self.weights)
        if self._combinations[0] != count:
            pairs = self.weights.items()
            self._combinations = count, [each.solution.combinations(w) for each, w in pairs]
        (low, high), (least, most) = self._rest, self._corners
        for variation, centre, extent in self._spreads:
            spread = variation * max(abs(end - centre) for end in extent.outer)
            low, high = low - spread, high + spread
        for first, *others in self._combinations[1]:
            outer = first.outer()
            for start, end in (other.outer() for other in others):
                outer = max(outer[0], start), min(outer[1], end)
            if self._is_a_copy:  # of the whole function, so whatever that reaches is reached here
                inner = first.inner()
                least, most = min(least, high + inner[0]), max(most, low + inner[1])
            low, high = low + outer[0], high + outer[1]
        return (low, high), (least, most)

    def divide(self, negligible: Rational) -> None:
        """Make ``halves``: either side of the knot or break that holds most of the doubt."""
        axis, cut = self._cut()
        whole = [Product(w, factors) for factors, w in {(): self.known, **self.products}.items()]
        for side in ((ZERO, cut), (cut, ONE)):
            box = tuple(side if k == axis else (ZERO, ONE) for k in range(self.dims))
            self.halves.append(Patch((p.restrict(box) for p in whole), negligible, self.depth + 1))

    def _cut(self) -> tuple[int, Scalar]:
        broken = [pair for pair in self._doubts if isinstance(pair[1], (Window, Piecewise))]
        is_blend = any(getattr(factor, "axis", None) is not None for _, factor in self._doubts)
        turn = max(range(self.dims), key=self._doubt_along) if is_blend else self.depth % self.dims
        broken = [pair for pair in broken if getattr(pair[1], "axis", None) in (None, turn)]
        _, factor = max(broken, key=lambda pair: pair[0], default=(ZERO, None))
        if isinstance(factor, Window):
            axis = max(range(len(factor.box)), key=lambda k: len(factor.inner_knots[k]))
            knots, (start, end) = factor.inner_knots[axis], factor.box[axis]
            knot = factor.solution.axes[axis][knots[len(knots) // 2]]
            return axis if factor.axis is None else turn, (knot - start) / (end - start)
        if isinstance(factor, Piecewise):
            axis = max(range(self.dims), key=lambda k: factor.shape[k])
            return axis, factor.breaks[axis][factor.shape[axis] // 2]
        return turn, HALF

    def _doubt_along(self, axis: int) -> Rational:
        """For a blend of curves, about how much a cut across that axis could gain."""
        doubt = sum(
            (d for d, factor in self._doubts if getattr(factor, "axis", None) == axis), ZERO
        )
        doubt += (
            sum((abs(c) for k, c in self._smooth.coefficients.items() if k[axis] > 1), ZERO) / 4
        )
        for factors, weight in self.products.items():
            variation = sum((abs(c) for k, c in weight.coefficients.items() if k[axis]), ZERO)
            doubt += variation * max(model_of_factor(factor).error for factor in factors)
        return doubt


def _at_corner(
    plain: TaylorModel, windows: list[tuple[TaylorModel, Window]], corner: tuple[int, ...]
) -> Ends:
    value, error = plain.at_corner(corner), plain.error
    for model, window in windows:
        (low, high), weight = window.at(corner), model.at_corner(corner)
        value += weight * (low + high) / 2
        error += abs(weight) * (high - low) / 2 + model.error * max(-low, high)
    return value - error, value + error
