"""What is known so far of the range of a fractal function, and of combinations of its components.

Deep in a search, the components appear in nearly one proportion. The range of that combination is
much narrower than the ranges of the components suggest, so it is kept as well.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from sympy import QQ

from fifsym.equation.functional_equation import Equation
from fifsym.equation.terms.piecewise import fractions
from fifsym.equation.terms.taylor_models import rational_ends
from fifsym.exact.number_types import Rational, floor
from fifsym.exact.scalars import ZERO

Ends = tuple[Rational, Rational]
Direction = tuple[Rational, ...]  # a weight for each component

_DIRECTIONS = 10  # the most that are kept beside the components
_GRAIN = 2**32  # a direction is rounded to multiples of its inverse
_NOVEL = 256  # a direction is new unless the nearest one leaves so small a share of its range


@dataclass(eq=False)
class Extent:
    """direction·f stays within ``outer``, and gets as low and as high as ``inner``."""

    direction: Direction
    outer: Ends
    inner: Ends

    @classmethod
    def within(cls, direction: Direction, outer: Ends) -> Extent:
        return cls(direction, outer, (outer[1], outer[0]))

    @property
    def width(self) -> Rational:
        return self.outer[1] - self.outer[0]

    @property
    def doubt(self) -> Rational:
        return self.width - (self.inner[1] - self.inner[0])


class Combination(NamedTuple):
    """weights·f, as a multiple of one extent's direction, and multiples of the components."""

    factor: Rational
    nearest: Extent
    rest: Sequence[tuple[Rational, Extent]]

    def outer(self) -> Ends:
        """It stays within these ends."""
        return _span([(self.factor, self.nearest), *self.rest])

    def inner(self) -> Ends:
        """On the whole domain, it gets as low and as high as these."""
        (low, high), (least, most) = _span(self.rest), _times(self.factor, self.nearest.inner)
        return least + high, most + low

    @property
    def is_close(self) -> bool:
        return self.loss() * _NOVEL <= abs(self.factor) * self.nearest.width

    def loss(self) -> Rational:
        return sum((abs(weight) * extent.width for weight, extent in self.rest), ZERO)


class BoundedFunction:
    """An equation on the unit cube, with the extents of its components, and then of others."""

    def __init__(self, equation: Equation, sizes: Sequence[Rational]) -> None:
        self.equation, self.axes = equation, tuple(map(fractions, equation.axes))
        self.value = cache(lambda knot, c: rational_ends(equation.value(knot)[c]))
        self.components = [
            Extent.within(tuple(QQ(int(j == c)) for j in range(len(sizes))), (-size, size))
            for c, size in enumerate(sizes)
        ]
        self.extents = list(self.components)
        self.windows: dict[Hashable, Any] = {}  # those that ``Window.of`` has made

    def combination(self, weights: Direction) -> Combination:
        """The way to write weights·f that leaves least to the components."""
        if len(weights) == 1:
            return Combination(weights[0], self.extents[0], ())
        choices = []
        for extent in self.extents:
            factor = weights[extent.direction.index(1)]
            parts = zip(weights, extent.direction, self.components, strict=True)
            rest = [(left, component) for w, u, component in parts if (left := w - factor * u)]
            choices.append(Combination(factor, extent, rest))
        return min(choices, key=Combination.loss)

    def combinations(self, weights: Direction) -> list[Combination]:
        """That way, and with two components the one between the two directions on either side."""
        first = self.combination(weights)
        if len(weights) != 2 or not first.rest:
            return [first]
        (a, b), (u, v) = weights, first.nearest.direction
        choices = []
        for other in self.extents:
            s, t = other.direction
            if determinant := u * t - v * s:
                factor, share = (a * t - b * s) / determinant, (u * b - v * a) / determinant
                choices.append(Combination(factor, first.nearest, [(share, other)]))
        return [first, min(choices, key=lambda c: c.loss() + abs(c.factor) * c.nearest.width)]

    def has_learned(self, weights: Direction) -> bool:
        """Whether a direction that is no mere component is near this one."""
        known = self.combination(weights)
        return known.is_close and known.nearest not in self.components

    def learn(self, weights: Direction) -> None:
        """Keep the extent in this direction too, unless a known one is near it."""
        is_novel = not self.combination(weights).is_close
        if is_novel and len(self.extents) < len(self.components) + _DIRECTIONS:
            pairs = zip(weights, self.components, strict=True)
            chief, _ = max(pairs, key=lambda pair: abs(pair[0]) * pair[1].width)
            direction = tuple(QQ(floor(w / chief * _GRAIN), _GRAIN) for w in weights)
            self.extents.append(Extent.within(direction, self.combination(direction).outer()))


def _times(factor: Rational, ends: Ends) -> Ends:
    return (
        (factor * ends[0], factor * ends[1])
        if factor >= 0
        else (factor * ends[1], factor * ends[0])
    )


def _span(parts: Sequence[tuple[Rational, Extent]]) -> Ends:
    low = high = ZERO
    for weight, extent in parts:
        least, most = _times(weight, extent.outer)
        low, high = low + least, high + most
    return low, high
