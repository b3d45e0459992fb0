"""Numbers that satisfy equations and strict inequalities. Whoever asks must test the result."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, islice, permutations, product

import sympy

from fifsym.checking.identities.evaluator.arithmetic import substituted
from fifsym.checking.identities.evaluator.real_values import (
    bounded,
    is_flat,
    multiplied_out,
    numerator,
    sign,
)

_MARGINS, _TRIES = 300, 12


def solved_for(
    residual: sympy.Expr, preferred: Iterable[sympy.Symbol]
) -> tuple[sympy.Symbol, sympy.Expr] | None:
    """The first symbol in which the residual is linear, and the value that makes it zero."""
    polynomial = numerator(residual)
    for symbol in preferred:
        rest, slope = _linear_parts(polynomial, symbol)
        if slope is not None and sign(slope) != 0:
            return symbol, _tidied(rest * bounded(-1 / slope))
    return None


@lru_cache(maxsize=2_000)
def solution(
    residuals: tuple[sympy.Expr, ...], preferred: tuple[sympy.Symbol, ...]
) -> Mapping[sympy.Symbol, sympy.Expr]:
    """Gaussian elimination. A residual that is linear in none of the symbols is passed over."""
    values: dict[sympy.Symbol, sympy.Expr] = {}
    for residual in residuals:
        residual = bounded(substituted(residual, values))
        present = residual.free_symbols
        if solved := solved_for(residual, (each for each in preferred if each in present)):
            symbol, value = solved
            for each, old in values.items():
                values[each] = _tidied(substituted(old, {symbol: value}))
            values[symbol] = value
    return values


@lru_cache(maxsize=20_000)
def _tidied(value: sympy.Expr) -> sympy.Expr:
    if is_flat(value):
        return bounded(value)
    if value.is_polynomial(*value.free_symbols) or not value.free_symbols:
        return multiplied_out(bounded(value))
    return sympy.cancel(value) if value.is_rational_function() else bounded(value)


@lru_cache(maxsize=20_000)
def _linear_parts(
    polynomial: sympy.Expr, symbol: sympy.Symbol
) -> tuple[sympy.Expr, sympy.Expr | None]:
    """The part without the symbol, and its coefficient; None for that if it is not linear."""
    if not polynomial.has(symbol):
        return polynomial, sympy.S.Zero
    rest, moving = polynomial.as_independent(symbol, as_Add=True)
    slope = sympy.Add(*(summand / symbol for summand in sympy.Add.make_args(moving)))
    return rest, None if slope.has(symbol) else slope


def with_consequences(
    margins: Iterable[sympy.Expr], order: Sequence[sympy.Symbol]
) -> list[sympy.Expr]:
    """Positive margins, and what the linear ones imply for the symbols that are chosen first.

    This is Fourier-Motzkin elimination, from the last symbol back.
    """
    known = dict.fromkeys(map(multiplied_out, margins))
    remaining = list(known)
    for symbol in reversed(order):
        rising: list[sympy.Expr] = []
        falling: list[sympy.Expr] = []
        for margin in remaining:
            rest, slope = _linear_parts(margin, symbol) if margin.has(symbol) else (margin, None)
            if slope is not None and slope.is_Rational:
                (rising if slope > 0 else falling).append(rest / abs(slope))
        implied = [low + high for low, high in islice(product(rising, falling), _MARGINS)]
        remaining = [margin for margin in remaining if not margin.has(symbol)]
        if len(known) + len(implied) <= _MARGINS:
            remaining += implied
            known |= dict.fromkeys(implied)
    return list(known)


def chosen(
    symbol: sympy.Symbol, margins: Sequence[sympy.Expr], draws: Iterator[sympy.Expr]
) -> sympy.Expr | None:
    """A value that keeps positive the margins that have no other symbol: a draw, if one does."""
    relevant = [margin for margin in margins if margin.free_symbols == {symbol}]
    drawn = list(islice(draws, _TRIES if relevant else 1))
    shrunk = (each / size for size in (10, 100) for each in drawn[:4])
    for value in chain(drawn, shrunk, _near_bounds(symbol, relevant, drawn)):
        if all(sign(bounded(substituted(margin, {symbol: value}))) == 1 for margin in relevant):
            return value
    return None


def _near_bounds(
    symbol: sympy.Symbol, margins: Sequence[sympy.Expr], drawn: Sequence[sympy.Expr]
) -> Iterator[sympy.Expr]:
    """Values on either side of each point at which a linear margin changes its sign."""
    roots = [solved_for(margin, [symbol]) for margin in margins]
    bounds = [sympy.S.Zero, *(root[1] for root in roots if root)]
    step = abs(drawn[0]) + 1
    for bound in bounds:
        yield from (bound + step, bound - step)
    for low, high in permutations(bounds, 2):
        yield low + (high - low) / (step + 1)
    for bound, size in product(bounds, (10, 1_000, 10**6)):
        yield from (bound + 1 / (step * size), bound - 1 / (step * size), step * size)
