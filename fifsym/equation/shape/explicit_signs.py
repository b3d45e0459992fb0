"""Proofs that an explicit function is not negative, even where it touches zero.

False always means "not proven".
"""

from __future__ import annotations

from collections import deque
from functools import lru_cache

import sympy
from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly
from sympy import QQ

from fifsym.equation.shape.explicit import Explicit
from fifsym.equation.terms.closed_forms import ClosedForm, closed_form
from fifsym.equation.terms.piecewise import indices
from fifsym.equation.terms.rational_polynomials import to_flint_poly
from fifsym.equation.terms.rational_terms import RationalTerm
from fifsym.equation.terms.term import Point, Poly, Term
from fifsym.errors import FifError
from fifsym.exact.decide import sign
from fifsym.exact.number_types import Rational, to_flint
from fifsym.exact.real_line import is_nonnegative_on_unit_interval
from fifsym.exact.scalars import HALF, ONE, ZERO, Scalar, as_rational

_HALVINGS = 24
_CONTACT = 6  # the highest order of a zero that is followed through the derivatives
_SURFACE_QUOTIENTS = 6
_QUOTIENTS = 24  # with more, the common denominator is slower than Taylor models


@lru_cache(maxsize=8)
def corners(dims: int) -> list[Point]:
    return list(indices([(ZERO, ONE)] * dims))


def is_nonnegative(function: Explicit, strict: bool = False, halvings: int = _HALVINGS) -> bool:
    """Whether the function is proven to be at least zero on the cube; if ``strict``, above it."""
    return examine(function, strict, halvings)[0]


def examine(function: Explicit, strict: bool, halvings: int) -> tuple[bool, int]:
    """The same, and the number of Taylor models that were tried in vain."""
    waiting, misses = deque([(function, 0)]), 0
    try:
        while waiting:
            part, depth = waiting.popleft()
            if any(part.sign_at(c) not in (1, int(strict)) for c in corners(part.dims)):
                return False, misses
            if not (cut := part.inner_break()):
                if (quotient := as_quotient(part)) is not None:
                    if is_nonnegative_on_unit_interval(quotient[0] * quotient[1](0), strict):
                        continue
                    return False, misses
                part = _numerator(part)
                if part.model.range()[0] > 0 or (not strict and _only_touches(part, _CONTACT)):
                    continue
                if (misses := misses + 1) > halvings:
                    return False, misses
            axis, place = cut or (depth % part.dims, HALF)
            waiting += [(part.along(axis, *side), depth + 1) for side in _sides(place)]
    except FifError:  # a derivative is unbounded, or a series cannot be divided
        return False, misses
    return True, misses


def is_increasing(function: Explicit) -> bool:
    """Whether a function of one variable is proven never to fall, even across its breaks."""
    if not (cut := function.inner_break()):
        return is_nonnegative(function.diff(0))
    left, right = (function.along(0, *side) for side in _sides(cut[1]))
    jump = sign(right.at((ZERO,)) - left.at((ONE,)))
    return jump in (0, 1) and is_increasing(left) and is_increasing(right)


def value_range(function: Explicit, halvings: int = 4) -> tuple[Rational, Rational]:
    """Rationals that hold the function, from models that are accurate to a few per cent."""
    if not (cut := function.inner_break()):
        low, high = function.model.range()
        if not halvings or function.model.error * 32 <= max(-low, high):
            return low, high
        cut, halvings = (halvings % function.dims, HALF), halvings - 1
    ranges = [value_range(function.along(cut[0], *side), halvings) for side in _sides(cut[1])]
    return min(low for low, _ in ranges), max(high for _, high in ranges)


def _sides(cut: Scalar) -> list[tuple[Scalar, Scalar]]:
    return [(ZERO, cut), (cut, ONE)]


def _only_touches(function: Explicit, contact: int) -> bool:
    """It is not negative if that is so on a face, and it grows away from the face."""
    low, high = function.model.range()
    if low >= 0:
        return True
    signs = {corner: function.sign_at(corner) for corner in corners(function.dims)}
    zeros = [corner for corner, side in signs.items() if side == 0]
    if not zeros or not contact or not set(signs.values()) <= {0, 1}:
        return False
    axes = [axis for axis in range(function.dims) if function.diff(axis).parts]
    may_vanish = len(zeros) == len(signs) and high - low <= 8 * function.model.error
    if not axes or (may_vanish and sign(function.expression()) == 0):
        return True
    for axis in axes:
        end = zeros[0][axis]
        inwards = function.diff(axis).scaled(1 - 2 * end)
        if _only_touches(inwards, contact - 1) and (
            len(axes) == 1 or _only_touches(function.along(axis, end, end), contact)
        ):
            return True
    return False


def as_quotient(function: Explicit) -> tuple[fmpq_poly, fmpq_poly] | None:
    """The numerator and the denominator, which has no zero, of a rational function of one θ."""
    if function.dims > 1 or not function.is_rational or len(function.excerpts()) > _QUOTIENTS:
        return None
    top, bottom = fmpq_poly(0), fmpq_poly(1)
    for factors, poly in function.parts:
        above, below = to_flint_poly(poly), fmpq_poly(1)
        for term, ((start, end),), _ in factors:
            if (quotient := _quotient(term)) is None:
                return None
            line = to_flint_poly(Poly.of(start, end - start))
            above, below = above * quotient[0](line), below * quotient[1](line)
        shared = bottom.gcd(below)
        top, bottom = (
            top * (below // shared) + above * (bottom // shared),
            bottom * (below // shared),
        )
    return top, bottom


@lru_cache(maxsize=1024)
def _quotient(term: Term) -> tuple[fmpq_poly, fmpq_poly] | None:
    if isinstance(term, RationalTerm):
        return to_flint_poly(term.top), to_flint_poly(term.bottom) ** term.power
    if not isinstance(term, ClosedForm):
        return None
    top, bottom = map(closed_form, sympy.fraction(sympy.cancel(term.body)))
    assert isinstance(top, Poly) and isinstance(bottom, Poly)
    return to_flint_poly(top), to_flint_poly(bottom)


def _numerator(function: Explicit) -> Explicit:
    """A short rational function of several θ, times its positive denominator. Others are kept."""
    excerpts = set(function.excerpts())
    if (
        function.dims == 1
        or not 0 < len(excerpts) <= _SURFACE_QUOTIENTS
        or not function.is_rational
    ):
        return function
    ring = fmpq_mpoly_ctx.get(("t", function.dims))
    top, bottom = ring.constant(0), ring.constant(1)
    for factors, poly in function.parts:
        above, below = _sparse(poly), ring.constant(1)
        for term, box, axes in factors:
            if (quotient := _with_positive_denominator(term)) is None:
                return function
            lines = [
                to_flint(as_rational(a)) + to_flint(as_rational(b - a)) * ring.gen(axis)
                for (a, b), axis in zip(box, axes, strict=True)
            ]
            above *= quotient[0].compose(*lines, ctx=ring)
            below *= quotient[1].compose(*lines, ctx=ring)
        shared = bottom.gcd(below)
        shared /= shared(*[0] * function.dims)  # it divides a positive one, and is now positive too
        top, bottom = top * (below / shared) + above * (bottom / shared), bottom * (below / shared)
    return _explicit(top, function.dims)


def polynomial_ratio(top: Explicit, bottom: Explicit) -> Explicit | None:
    """top/bottom, if these are polynomials in several θ and so is that."""
    if top.dims == 1 or any(
        e.excerpts() or not e.is_rational or not e.parts for e in (top, bottom)
    ):
        return None
    ratio, rest = divmod(_sparse(top.parts[0][1]), _sparse(bottom.parts[0][1]))
    return _explicit(ratio, top.dims) if rest.is_zero() else None


@lru_cache(maxsize=1024)
def _with_positive_denominator(term: Term) -> tuple[fmpq_mpoly, fmpq_mpoly] | None:
    if not isinstance(term, ClosedForm):
        return None
    top, bottom = (closed_form(p, term.dims) for p in sympy.fraction(sympy.cancel(term.body)))
    assert isinstance(top, Poly) and isinstance(bottom, Poly)
    for side in (1, -1):
        if is_nonnegative(Explicit.of(bottom.scaled(side * ONE)), strict=True):
            return side * _sparse(top), side * _sparse(bottom)
    return None


def _sparse(poly: Poly) -> fmpq_mpoly:
    terms = {powers: to_flint(as_rational(c)) for powers, c in poly.coefficients.items()}
    return fmpq_mpoly_ctx.get(("t", poly.dims)).from_dict(terms)


def _explicit(poly: fmpq_mpoly, dims: int) -> Explicit:
    terms = {tuple(map(int, powers)): QQ(int(c.p), int(c.q)) for powers, c in poly.terms()}
    return Explicit.of(Poly(terms, dims))
