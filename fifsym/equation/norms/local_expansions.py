"""Products of terms and of a fractal function on a box, and how the equation unfolds them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple, TypeVar

from fifsym.equation.norms.bounded_functions import BoundedFunction, Ends
from fifsym.equation.terms.closed_forms import ClosedForm
from fifsym.equation.terms.piecewise import (
    Piecewise,
    flat,
    local_box,
    stretched,
)
from fifsym.equation.terms.taylor_models import (
    TaylorModel,
    constant,
    model_of,
    model_on,
)
from fifsym.equation.terms.term import Box, Poly, Sum, Term
from fifsym.errors import UndecidedError
from fifsym.exact.decide import locate
from fifsym.exact.number_types import Rational
from fifsym.exact.scalars import ONE, ZERO, quickly_hashed

Item = TypeVar("Item")


@dataclass(frozen=True, eq=False)
class Window:
    """A component of a solution on a box, whose sides may run downwards.

    With an ``axis``, it is a curve that stands for a function of that one of two variables.
    A search meets the same few again and again, so ``of`` makes each only once.
    """

    solution: BoundedFunction
    component: int
    box: Box
    axis: int | None = None

    @classmethod
    def of(
        cls, solution: BoundedFunction, component: int, box: Box, axis: int | None = None
    ) -> Window:
        place = component, axis, *(quickly_hashed(end) for side in box for end in side)
        if place not in solution.windows:
            solution.windows[place] = cls(solution, component, box, axis)
        return solution.windows[place]

    @classmethod
    def whole(cls, solution: BoundedFunction, component: int) -> Window:
        return cls.of(solution, component, ((ZERO, ONE),) * solution.equation.dims)

    @cached_property
    def first(self) -> Window:
        """That of the first component on the same box, which stands for them all."""
        return Window.of(self.solution, 0, self.box)

    @cached_property
    def is_whole(self) -> bool:
        return all(side in ((ZERO, ONE), (ONE, ZERO)) for side in self.box)

    @cached_property
    def places(self) -> list[tuple[tuple[int, bool], ...]]:
        """On each axis, where the two ends lie among the knots."""
        sides = zip(self.solution.axes, self.box, strict=True)
        return [tuple(locate(axis, end) for end in side) for axis, side in sides]

    @cached_property
    def inner_knots(self) -> list[range]:
        ends = (sorted(side, key=lambda place: (place[0], not place[1])) for side in self.places)
        return [range(i + 1, j + (not on_knot)) for (i, _), (j, on_knot) in ends]

    def restrict(self, box: Box) -> Window:
        return Window.of(
            self.solution, self.component, stretched(self.box, _seen(box, self.axis)), self.axis
        )

    def at(self, corner: tuple[int, ...]) -> Ends:
        """Rationals around the value at a corner."""
        places = [
            ends[side] for ends, side in zip(self.places, _seen(corner, self.axis), strict=True)
        ]
        if all(on_knot for _, on_knot in places):
            return self.solution.value(tuple(i for i, _ in places), self.component)
        return self.solution.components[self.component].outer

    def unfolded(self, size: Rational, negligible: Rational) -> list[Product]:
        """The products that the equation gives, for a box within one cell.

        The shift comes as one polynomial if that, times ``size``, is off by a negligible amount.
        """
        shift, scaled = self._right_side
        if negligible and size * self._model_of_shift.error <= negligible:
            return [Product(self._model_of_shift, ()), *scaled]
        return shift + scaled

    @cached_property
    def _model_of_shift(self) -> TaylorModel:
        models = [
            reduce(TaylorModel.times_on_cube, map(model_of_factor, factors), weight)
            for weight, factors in self._right_side[0]
        ]
        return constant(ZERO, self._dims).plus(*models)

    @property
    def _dims(self) -> int:
        return len(self.box) if self.axis is None else 2

    @cached_property
    def _right_side(self) -> tuple[list[Product], list[Product]]:
        """The products of q, and those of S·f."""
        axes, equation = self.solution.axes, self.solution.equation
        index = [min(i, j) for (i, _), (j, _) in self.places]
        cell = tuple((axis[i], axis[i + 1]) for axis, i in zip(axes, index, strict=True))
        piece = equation.maps[flat(index, equation.shape)]
        theta = local_box(self.box, cell)
        domain = tuple((a[i], a[j]) for a, (i, j) in zip(axes, piece.domain, strict=True))
        shift = [product.restrict(theta) for product in taken_apart(piece.shift[self.component])]
        scaled = []
        for j, scale in enumerate(piece.scale[self.component]):
            for product in taken_apart(scale):
                weight, factors = product.restrict(theta)
                source = Window.of(self.solution, j, stretched(domain, theta))
                scaled.append(Product(weight, (*factors, source)))
        return [p.along(self.axis) for p in shift], [p.along(self.axis) for p in scaled]

    def model(self) -> TaylorModel:
        """What is known of it so far."""
        return TaylorModel.between(*self.solution.components[self.component].outer, self._dims)


class Excerpt(NamedTuple):
    """A closed form on a box. Building its formula there would cost far more than its model."""

    term: ClosedForm
    box: Box
    axis: int | None = None  # as for a window

    def restrict(self, box: Box) -> Excerpt:
        return Excerpt(self.term, stretched(self.box, _seen(box, self.axis)), self.axis)


Factor = Term | Window | Excerpt


def _seen(coordinates: tuple[Item, ...], axis: int | None) -> tuple[Item, ...]:
    return coordinates if axis is None else (coordinates[axis],)


def lifted(model: TaylorModel, axis: int | None) -> TaylorModel:
    """A model in one variable, as one in that ``axis`` of two."""
    if axis is None:
        return model
    terms = (((0, k) if axis else (k, 0), c) for (k,), c in model.poly.coefficients.items())
    return TaylorModel(Poly.collect(terms, 2), model.error)


def _restricted(factor: Factor, box: Box) -> Factor:
    """One that cannot be divided is left whole, since only its bound will be used."""
    if isinstance(factor, ClosedForm):
        return Excerpt(factor, box)
    whole = all(side == (0, 1) for side in box)
    return factor if whole or not is_divisible(factor) else factor.restrict(box)


@lru_cache(maxsize=4096)
def taken_apart(term: Term) -> list[Product]:
    """A term as products, with its irrational and long numbers rounded."""
    return [
        Product(constant(w, term.dims).times(TaylorModel.of(part)), ())
        if isinstance(part, Poly)
        else Product(constant(w, term.dims), (part,))
        for w, part in term.summands()
        if not part.is_zero()
    ]


def is_divisible(factor: Factor) -> bool:
    """Whether it can be restricted to a box: a harmonic series cannot."""
    if isinstance(factor, (Window, Excerpt, Poly, ClosedForm)):
        return True
    if isinstance(factor, Piecewise):
        return _has_divisible_pieces(factor)
    return isinstance(factor, Sum) and all(is_divisible(part) for _, part in factor.parts)


@lru_cache(maxsize=4096)
def _has_divisible_pieces(term: Piecewise) -> bool:
    return all(map(is_divisible, term.pieces))


def model_of_factor(factor: Factor) -> TaylorModel:
    if isinstance(factor, Window):
        return factor.model()
    if isinstance(factor, Excerpt):
        return lifted(model_on(factor.term, factor.box), factor.axis)
    if not is_divisible(factor):
        return TaylorModel(Poly({}, factor.dims), factor.bound())
    return model_of(factor)


class Product(NamedTuple):
    weight: TaylorModel
    factors: tuple[Factor, ...]

    def restrict(self, box: Box) -> Product:
        factors = (_restricted(factor, box) for factor in self.factors)
        return Product(self.weight.restrict(box), tuple(factors))

    def along(self, axis: int | None) -> Product:
        """A product of windows and excerpts of curves, as a function of one of two variables."""
        if axis is None:
            return self
        factors: list[Factor] = []
        for factor in self.factors:
            if isinstance(factor, Window):
                factors.append(Window.of(factor.solution, factor.component, factor.box, axis))
            elif isinstance(factor, Excerpt):
                factors.append(factor._replace(axis=axis))
            else:
                raise UndecidedError("a blend is searched only if each scale is a single formula")
        return Product(lifted(self.weight, axis), tuple(factors))
