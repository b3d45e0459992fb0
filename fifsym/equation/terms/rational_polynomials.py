"""Products, restrictions and ranges of rational polynomials; in one variable, by FLINT."""

from __future__ import annotations

from collections.abc import Mapping
from math import comb
from operator import mul
from typing import cast

from flint import fmpq, fmpq_poly
from sympy import QQ

from fifsym.equation.terms.piecewise import indices
from fifsym.equation.terms.term import Box, Poly, Powers
from fifsym.exact.number_types import Rational, to_flint
from fifsym.exact.scalars import ZERO, are_rational

_ON_FLINT = isinstance(QQ.one, fmpq)


def _suits_flint(poly: Poly) -> bool:
    """For a short polynomial, or other rationals than FLINT's, converting would cost more."""
    return poly.dims == 1 and len(poly.coefficients) > 2 and _ON_FLINT


def to_flint_poly(poly: Poly) -> fmpq_poly:
    """A rational polynomial in one variable."""
    terms = cast("Mapping[Powers, Rational]", poly.coefficients)
    dense = [terms.get((k,), ZERO) for k in range(poly.degree() + 1)]
    return fmpq_poly(cast("list[fmpq]", dense) if _ON_FLINT else list(map(to_flint, dense)))


def _rationals(poly: fmpq_poly) -> list[Rational]:
    return cast("list[Rational]", poly.coeffs())


def product(first: Poly, second: Poly) -> Poly:
    if _suits_flint(first) and _suits_flint(second):
        return Poly.of(*_rationals(to_flint_poly(first) * to_flint_poly(second)))
    return first.combine(mul, second)


def restriction(poly: Poly, box: Box) -> Poly:
    if _suits_flint(poly) and are_rational(side := box[0]):
        line = fmpq_poly(cast("list[fmpq]", [side[0], side[1] - side[0]]))
        return Poly.of(*_rationals(to_flint_poly(poly)(line)))
    return poly.restrict(box)


def bernstein(poly: Poly) -> list[Rational]:
    """The coefficients in Bernstein's basis. On the unit cube, the values lie among them."""
    coefficients = cast("Mapping[Powers, Rational]", poly.coefficients)
    if not coefficients:
        return [ZERO]
    if _suits_flint(poly):
        degree = max(coefficients)[0]
        shifted = fmpq_poly(to_flint_poly(poly).coeffs()[::-1])(fmpq_poly([1, 1]))
        return [cast(Rational, shifted[degree - k]) / comb(degree, k) for k in range(degree + 1)]
    sizes = [max(powers) + 1 for powers in zip(*coefficients, strict=True)]
    places = list(indices(sizes))
    values = [coefficients.get(powers, ZERO) for powers in places]
    stride = 1
    for axis, size in enumerate(sizes):
        for start in (i for i, powers in enumerate(places) if not powers[axis]):
            line = slice(start, start + size * stride, stride)
            row = [c / comb(size - 1, k) for k, c in enumerate(values[line])]
            for done in range(1, size):
                for k in range(size - 1, done - 1, -1):
                    row[k] += row[k - 1]
            values[line] = row
        stride *= size
    return values
