"""Polynomials that stand for a term, each with a proven bound on how far it is off."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, reduce
from typing import NamedTuple, TypeGuard, cast

import sympy
from sympy import QQ

from fifsym.equation.terms.closed_forms import ClosedForm, thetas
from fifsym.equation.terms.piecewise import Piecewise, flat
from fifsym.equation.terms.rational_polynomials import bernstein, product, restriction
from fifsym.equation.terms.rational_terms import RationalTerm
from fifsym.equation.terms.term import Box, Poly, Powers, Sum, Term
from fifsym.exact import intervals, taylor_series
from fifsym.exact.intervals import Interval, NoEnclosure
from fifsym.exact.number_types import Rational, ceiling, floor
from fifsym.exact.scalars import (
    HALF,
    ONE,
    ZERO,
    Scalar,
    are_rational,
    as_rational,
    from_sympy,
    is_rational,
)

BITS = 128

_ORDER = {1: 8, 2: 5}  # of a Taylor polynomial, by the number of variables; 3 for more
_LONG = 4 * BITS  # a fraction with a longer denominator is rounded
_SPARE_BITS = 24  # that rounding keeps below what is negligible
_HALVED_PARTS = 16  # of the whole interval, at most
_ROUGH = 16  # a model with a larger share of error may be worse than the range
_U = sympy.Dummy("u", real=True)


class TaylorModel(NamedTuple):
    """On the unit cube, a function is within ``error`` of ``poly``. All numbers are rational."""

    poly: Poly
    error: Rational = ZERO

    @classmethod
    def of(cls, poly: Poly, error: Rational = ZERO) -> TaylorModel:
        """The model with irrational and long numbers rounded."""
        if all(map(_is_short, (error, *poly.coefficients.values()))):
            return cls(poly, error)
        coefficients: dict[Powers, Scalar] = {}
        for powers, c in poly.coefficients.items():
            low, high = rational_ends(c)
            coefficients[powers] = low
            error += high - low
        return cls(Poly(coefficients, poly.dims), rational_ends(error)[1])

    @classmethod
    def between(cls, low: Rational, high: Rational, dims: int) -> TaylorModel:
        return cls(Poly.level((low + high) / 2, dims), (high - low) / 2)

    @property
    def coefficients(self) -> Mapping[Powers, Rational]:
        return cast("Mapping[Powers, Rational]", self.poly.coefficients)

    def at(self, theta: Sequence[Scalar | int]) -> Rational:
        """The value of the polynomial at a rational point."""
        return as_rational(self.poly.at(theta))

    def at_corner(self, corner: Sequence[int]) -> Rational:
        """The same at a point whose coordinates are 0 or 1."""
        terms = self.coefficients
        for axis, side in enumerate(corner):
            if not side:
                terms = {powers: c for powers, c in terms.items() if not powers[axis]}
        return sum(terms.values(), ZERO)

    def plus(self, *others: TaylorModel) -> TaylorModel:
        terms = (term for model in (self, *others) for term in model.coefficients.items())
        error = sum((other.error for other in others), self.error)
        return TaylorModel(Poly.collect(terms, self.poly.dims), error)

    def times(self, other: TaylorModel) -> TaylorModel:
        """This holds also where the variables run from −1 to 1, as in an expansion."""
        return self._times(other, Poly.bound)

    def times_on_cube(self, other: TaylorModel) -> TaylorModel:
        """The error shrinks under a scale below 1, even if its coefficients add up to more."""
        return self._times(other, lambda poly: max(map(abs, bernstein(poly))))

    def _times(self, other: TaylorModel, bound: Callable[[Poly], Rational]) -> TaylorModel:
        for number, model in ((self, other), (other, self)):
            if not number.error and (factor := number.poly.constant()) is not None:
                size = abs(as_rational(factor))
                return TaylorModel.of(model.poly.scaled(factor), size * model.error)
        error = self.error * other.error
        if self.error:
            error += self.error * bound(other.poly)
        if other.error:
            error += other.error * self.poly.bound()
        return TaylorModel.of(product(self.poly, other.poly), error)

    def cut(self, degree: int) -> TaylorModel:
        """Without the powers above a degree."""
        terms = self.coefficients
        dropped = sum((abs(c) for k, c in terms.items() if sum(k) > degree), ZERO)
        kept = {k: c for k, c in terms.items() if sum(k) <= degree}
        return TaylorModel(Poly(kept, self.poly.dims), self.error + dropped)

    def trimmed(self, negligible: Rational) -> TaylorModel:
        """Without high powers that add little, which products would pile up."""
        terms, degree = self.coefficients, self.poly.degree()
        if degree <= 4:
            return self
        downwards = sorted(terms, key=sum, reverse=True)
        needed = next((sum(k) for k in downwards if abs(terms[k]) > negligible), 0)
        return self if needed == degree else self.cut(needed)

    def rounded(self, negligible: Rational) -> TaylorModel:
        """In short numbers, unless it is exact. It loses far less than ``negligible``."""
        if not (self.error and negligible):
            return self
        unit = 1 << (_SPARE_BITS + floor(1 / negligible).bit_length())
        terms = {k: QQ(floor(c * unit), unit) for k, c in self.coefficients.items()}
        error = QQ(ceiling(self.error * unit) + len(terms), unit)
        return TaylorModel(Poly(terms, self.poly.dims), error)

    def restrict(self, box: Box) -> TaylorModel:
        poly = restriction(self.poly, box) if self.poly.constant() is None else self.poly
        return TaylorModel.of(poly, self.error)

    def size(self) -> Rational:
        return sum(map(abs, self.coefficients.values()), self.error)

    def range(self) -> tuple[Rational, Rational]:
        """Rationals that hold the function: the extreme Bernstein coefficients, and the error."""
        values = bernstein(self.poly)
        return min(values) - self.error, max(values) + self.error


def _is_short(value: Scalar) -> TypeGuard[Rational]:
    return is_rational(value) and value.denominator.bit_length() <= _LONG


def rational_ends(value: Scalar) -> tuple[Rational, Rational]:
    """Short rationals close around a number."""
    if _is_short(value):
        return value, value
    if not is_rational(value):
        return intervals.ends(intervals.of_scalar(value, BITS))
    top, bottom = value.numerator, value.denominator
    places = max(BITS + bottom.bit_length() - top.bit_length(), 0)
    whole, unit = (top << places) // bottom, 1 << places
    return QQ(whole, unit), QQ(whole + 1, unit)


def model_of(term: Term) -> TaylorModel:
    """A model of any term. It is exact for a rational polynomial."""
    if isinstance(term, Poly):
        return TaylorModel.of(term)
    if isinstance(term, Sum):
        parts = (constant(w, term.dims).times(model_of(part)) for w, part in term.parts)
        return reduce(TaylorModel.plus, parts)
    return _approximation(term)


@lru_cache(maxsize=8192)
def model_on(term: Term, box: Box) -> TaylorModel:
    """The model of ``term.restrict(box)``; for an analytic curve, without building that term.

    On a long side, a model that is mostly error gives way to the ranges on the two halves.
    """
    if not (isinstance(term, ClosedForm) and term.dims == 1 and are_rational(side := box[0])):
        return model_of(term.restrict(box))
    start, end = side
    try:
        if isinstance(term, RationalTerm):
            model = _of_quotient(term, start, end)
        else:
            model = _by_series(term.body, start, end)
    except NoEnclosure:
        model = model_of(term.restrict(box))
    if abs(end - start) * _HALVED_PARTS <= 1 or 2 * model.error <= model.poly.bound():
        return model
    middle = (start + end) / 2
    ends = [v for half in ((start, middle), (middle, end)) for v in model_on(term, (half,)).range()]
    return min(model, TaylorModel.between(min(ends), max(ends), 1), key=lambda each: each.error)


def _of_quotient(term: RationalTerm, start: Rational, end: Rational) -> TaylorModel:
    """For T/B, Taylor's polynomial P about the middle, which is off by (T − P·B)/B.

    Balls would overrate a high derivative by far if B has a zero near the interval.
    """
    half, whole = (((start + end) / 2, end),), ((-ONE, ONE),)
    top, factor = (TaylorModel.of(poly).restrict(half) for poly in (term.top, term.bottom))
    bottom = reduce(TaylorModel.times, [factor] * term.power)
    low, high = bottom.restrict(whole).range()
    if low <= 0 <= high:
        raise NoEnclosure("the denominator may vanish")
    series: list[Rational] = []
    for k in range(_ORDER[1] + 1):
        known = (c * bottom.coefficients.get((k - j,), ZERO) for j, c in enumerate(series))
        rest = top.coefficients.get((k,), ZERO) - sum(known, ZERO)
        series.append(rational_ends(rest / bottom.coefficients[0,])[0])
    models = []
    for poly in (Poly.of(*series), Poly.of(series[0])):
        residual = top.plus(TaylorModel(poly.scaled(-ONE)).times(bottom)).restrict(whole)
        error = max(map(abs, residual.range())) / min(abs(low), abs(high))
        models.append(TaylorModel(poly, error))
    return min(models, key=lambda model: model.error).restrict(whole)


def _by_series(body: sympy.Expr, start: Rational, end: Rational) -> TaylorModel:
    """Taylor's polynomial about the middle, with Lagrange's remainder; or the range, if tighter."""
    (t,), order, radius = thetas(1), _ORDER[1], (end - start) / 2
    span, middle = (
        Interval.between(min(start, end), max(start, end), BITS),
        Interval.of(start + radius, BITS),
    )
    error = taylor_series.coefficient_bound(body, t, span, order + 1, 1) * abs(radius) ** (
        order + 1
    )
    centred = []
    for k, coefficient in enumerate(taylor_series.coefficients(body, t, middle, order)):
        low, high = (coefficient * Interval.of(radius**k, BITS)).ends()
        centred.append(low)
        error += high - low
    model = TaylorModel(Poly.of(*centred), error).restrict(((-ONE, ONE),))
    if error * _ROUGH > model.size():
        with suppress(NoEnclosure):
            plain = _of_interval(intervals.evaluate(body, BITS, {t: span}), 1)
            return plain if plain.error < error else model
    return model


def constant(value: Scalar, dims: int) -> TaylorModel:
    return TaylorModel.of(Poly.level(value, dims))


@lru_cache(maxsize=8192)
def _approximation(term: Term) -> TaylorModel:
    if isinstance(term, Piecewise):
        return _of_pieces(term)
    if isinstance(term, ClosedForm):
        try:
            return _expand(term.body, term.dims).restrict(((-ONE, ONE),) * term.dims)
        except NoEnclosure:
            pass
    return TaylorModel(Poly({}, term.dims), term.bound())


def _of_pieces(term: Piecewise) -> TaylorModel:
    """A constant, or the middle piece carried on over the others: whichever is nearer."""
    pieces = [(box, model_of(piece)) for box, piece in term.boxes()]
    box, middle = pieces[flat([count // 2 for count in term.shape], term.shape)]
    outwards = tuple((-low / (high - low), (1 - low) / (high - low)) for low, high in box)
    candidates = []
    for centre in (Poly({}, term.dims), middle.restrict(outwards).poly):
        opposite = TaylorModel(centre.scaled(-ONE))
        ranges = [piece.plus(opposite.restrict(part)).range() for part, piece in pieces]
        rest = TaylorModel.between(min(r[0] for r in ranges), max(r[1] for r in ranges), term.dims)
        candidates.append(rest.plus(TaylorModel(centre)))
    return min(candidates, key=lambda model: model.error)


def _expand(body: sympy.Expr, dims: int) -> TaylorModel:
    """The model in u = 2θ − 1, for |u| ≤ 1: those of the parts, put into Arb's series."""
    variables, order = thetas(dims), _ORDER.get(dims, 3)
    cube = dict.fromkeys(variables, intervals.between(ZERO, ONE, BITS))

    def walk(node: sympy.Expr) -> TaylorModel:
        if node.is_Rational:
            return constant(from_sympy(node), dims)
        if not node.has(*variables):
            return _of_interval(intervals.evaluate(node, BITS), dims)
        if node in variables:
            return TaylorModel(
                Poly({(0,) * dims: HALF, tuple(int(v == node) for v in variables): HALF}, dims)
            )
        if node.is_Add:
            return reduce(TaylorModel.plus, map(walk, node.args))
        if node.is_Mul:
            return reduce(lambda a, b: a.times(b).cut(order), map(walk, node.args))
        if node.is_Pow and node.exp.has(*variables):
            return walk(sympy.exp(node.exp * sympy.log(node.base), evaluate=False))
        if node.is_Pow or len(node.args) == 1:
            outer = node.func(_U, *node.args[1:])
            try:
                return _composed(outer, walk(node.args[0]), order)
            except NoEnclosure:
                pass
        return _of_interval(intervals.evaluate(node, BITS, cube), dims)

    return walk(body)


def _composed(outer: sympy.Expr, inner: TaylorModel, order: int) -> TaylorModel:
    """outer(inner), by Taylor's theorem with Lagrange's remainder; or its range, if tighter."""
    dims = inner.poly.dims
    middle = inner.at((ZERO,) * dims)
    step = inner.plus(constant(-middle, dims))
    reach = step.size()
    at, around = (intervals.between(middle - r, middle + r, BITS) for r in (ZERO, reach))
    remainder = taylor_series.coefficient_bound(outer, _U, around, order + 1)
    total = TaylorModel(Poly({}, dims))
    for coefficient in reversed(taylor_series.coefficients(outer, _U, at, order)):
        total = total.times(step).cut(order).plus(_of_interval(coefficient, dims))
    total = TaylorModel.of(total.poly, total.error + remainder * reach ** (order + 1))
    plain = _of_interval(intervals.evaluate(outer, BITS, {_U: around}), dims)
    return min(total, plain, key=lambda model: model.error)


def _of_interval(interval: Interval, dims: int) -> TaylorModel:
    return TaylorModel.between(*intervals.ends(interval), dims)
