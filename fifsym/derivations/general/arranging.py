"""The customary order of summands and factors: y_n - y_{n-1} - α_n (y_N - y_0)."""

from functools import cmp_to_key, lru_cache
from math import gcd

import sympy

from fifsym.derivations.general.general_terms import (
    N,
    Ordered,
    Over,
    SequenceEntry,
    ordered,
    spelling,
)

SCALES = frozenset({"alpha", "beta", "gamma", "s"})
VALUES = frozenset({"y", "z", "d", "M", "yhat", "zhat"})
_VARIABLES = frozenset({"x", "y", "z", "w", "theta"})


@cmp_to_key
def _alphabetically(first: sympy.Expr, second: sympy.Expr) -> int:
    """The last resort of a rank, so that only what ties is spelled."""
    return (spelling(first) > spelling(second)) - (spelling(first) < spelling(second))


@lru_cache(maxsize=4096)
def arranged(expr: sympy.Expr) -> sympy.Expr:
    """The same expression with every sum in order, and its sign and content taken out."""
    if expr.is_Add:
        parts = sorted(_summands(expr), key=_summand_rank)
        content = _content([part.as_coeff_Mul()[0] for part in parts])
        if min(parts, key=_leading_rank).as_coeff_Mul()[0] < 0:
            content = -content
        return content * Ordered(*sorted((part / content for part in parts), key=_summand_rank))
    if isinstance(expr, Ordered):
        return ordered(*_summands(expr))
    if expr.is_Mul:
        return sympy.Mul(*map(arranged, expr.args))
    if expr.is_Pow and expr.exp.is_Integer:
        return arranged(expr.base) ** expr.exp
    return expr


def summands(expr: sympy.Expr) -> list[sympy.Expr]:
    """The summands to print, with no bracket round them all."""
    expr = arranged(expr)
    sign, rest = expr.as_coeff_Mul()
    if not (isinstance(rest, Ordered) and abs(sign) == 1):
        return [expr]
    return list(rest.args) if sign == 1 else sorted((-p for p in rest.args), key=_summand_rank)


@lru_cache(maxsize=4096)
def factor_rank(factor: sympy.Expr) -> tuple[int, int, object]:
    """Lengths and scales come first, then brackets, data, variables, functions and sums."""
    base = factor.base if factor.is_Pow else factor
    if isinstance(base, SequenceEntry) and base.stem == "power":
        base = base.arguments[0]
    if isinstance(base, SequenceEntry) and base.arguments:
        place = 0 if base.stem == "binomial" else 8
    elif isinstance(base, SequenceEntry):
        place = (
            6 if base.stem in VALUES else 2 if base.stem in SCALES else 3 - 2 * (base.stem == "a")
        )
    elif isinstance(base, Over):
        place = 9
    elif base.is_Symbol:
        place = 7 if base.name in _VARIABLES else 0
    else:
        place = 7 if _variables(base) else 5 - bool(stems(base) & SCALES)
    return place, len(base.args) if isinstance(base, Ordered) else 0, _alphabetically(base)


def stems(expr: sympy.Expr) -> set[str]:
    """The stems of the entries and values in an expression, but not within their arguments."""
    return {node.stem for node in _outer(expr) if isinstance(node, SequenceEntry)}


def _content(numbers: list[sympy.Expr]) -> sympy.Expr:
    is_whole = all(number.is_Integer for number in numbers)
    return sympy.Integer(gcd(*map(int, numbers)) if is_whole else 1)


def _summands(expr: sympy.Expr) -> list[sympy.Expr]:
    return [part for summand in expr.args for part in summands(summand)]


def _outer(expr: sympy.Expr) -> list[sympy.Expr]:
    if isinstance(expr, SequenceEntry | Over) or expr.is_Symbol:
        return [expr]
    return [node for part in expr.args for node in _outer(part)]


def _variables(expr: sympy.Expr) -> bool:
    return any(node.is_Symbol and node.name in _VARIABLES for node in _outer(expr))


@lru_cache(maxsize=4096)
def _latest(expr: sympy.Expr) -> int:
    """How far right the summand's data lie, with x between the inner knots and x_N."""
    nodes = _outer(expr)
    terms = [each for each in nodes if isinstance(each, SequenceEntry)]
    choices = ([each for each in terms if each.stem in kind] for kind in (["xhat"], ["x"], VALUES))
    data = next(filter(None, choices), terms)
    indices = [
        index for each in data for part in each.atoms(SequenceEntry) for index in part.indices
    ]
    places = [
        number * (1 if symbol == 1 else 1000 if symbol == N else 100)
        for index in indices
        for symbol, number in index.as_coefficients_dict().items()
    ]
    return int(sum(places)) if places else 500 * _variables(expr)


def _group(summand: sympy.Expr) -> tuple[bool, int, list[str]]:
    """A number follows a count, as in N - 1, and leads all else, as in 1 - θ."""
    summed = any(isinstance(node, Over) for node in _outer(summand))
    counts = summand.as_coeff_Mul()[1].is_Symbol and not _variables(summand)
    return summed, 0 if counts else 1 if summand.is_number else 2, sorted(stems(summand) & SCALES)


def _leading_rank(summand: sympy.Expr) -> tuple[object, ...]:
    return _group(summand), -_latest(summand), _alphabetically(summand.as_coeff_Mul()[1])


@lru_cache(maxsize=4096)
def _summand_rank(summand: sympy.Expr) -> tuple[object, ...]:
    number, rest = summand.as_coeff_Mul()
    return _group(summand), bool(number < 0), _latest(summand), _alphabetically(rest)
