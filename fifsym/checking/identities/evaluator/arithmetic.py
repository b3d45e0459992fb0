"""sympy's sums, products and substitutions, with fractions worked out directly.

Most values in an example are fractions, and the examples of one derivation repeat each other's
steps, so the others are remembered.
"""

from collections.abc import Mapping
from functools import lru_cache
from math import gcd, prod

import sympy


def total(*summands: sympy.Expr) -> sympy.Expr:
    above, below, others = 0, 1, []
    for summand in summands:
        if summand.is_Rational:
            above, below = above * summand.q + summand.p * below, below * summand.q
        else:
            others.append(summand)
    if not above and len(others) == 1:
        return others[0]
    number = _fraction(above, below)
    return _built(sympy.Add, number, *others) if others else number


def product(*factors: sympy.Expr) -> sympy.Expr:
    numbers = [factor for factor in factors if factor.is_Rational]
    others = [factor for factor in factors if not factor.is_Rational]
    number = _fraction(prod(each.p for each in numbers), prod(each.q for each in numbers))
    if number is sympy.S.One and len(others) == 1:
        return others[0]
    return _built(sympy.Mul, number, *others) if others else number


def substituted(value: sympy.Expr, values: Mapping[sympy.Symbol, sympy.Expr]) -> sympy.Expr:
    """As ``xreplace``, for symbols."""
    if value.is_Atom:
        return values.get(value, value) if value.is_Symbol else value
    if not (value.is_Add or value.is_Mul or value.is_Pow):
        return value.xreplace(values)
    parts = [substituted(part, values) for part in value.args]
    if all(new is old for new, old in zip(parts, value.args, strict=True)):
        return value
    if value.is_Pow:
        return _built(sympy.Pow, *parts)
    return total(*parts) if value.is_Add else product(*parts)


def _fraction(above: int, below: int) -> sympy.Rational:
    common = gcd(above, below)
    return sympy.Rational.from_coprime_ints(above // common, below // common)


@lru_cache(maxsize=50_000)
def _built(operation: type[sympy.Expr], *parts: sympy.Expr) -> sympy.Expr:
    return operation(*parts)
