"""Arithmetic that refuses, before doing it, whatever would be huge, infinite or not real.

sympy evaluates eagerly, so each operation first bounds the size of its result: the digits of its
numbers, its degree, and the terms that it would have if a later step multiplied it out.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import comb, lcm, prod
from typing import NamedTuple

import sympy

from fifsym import limits
from fifsym.errors import FifError, LimitError
from fifsym.exact import decide
from fifsym.exact.cancellation import guarded
from fifsym.exact.symbols import FunctionValue
from fifsym.lexing.functions import FUNCTIONS, TABLE

_GROWING = ("exponential", "hyperbolic")
_EXPONENTIALS = tuple(getattr(sympy, each.name) for each in TABLE if each.family in _GROWING)
_NOT_FINITE = (sympy.zoo, sympy.nan, sympy.oo, -sympy.oo)
_SHORTER = "Use smaller numbers or powers."


class _Size(NamedTuple):
    bits: int
    degree: int
    terms: int


def add(terms: Sequence[sympy.Expr]) -> sympy.Expr:
    """The sum."""
    denominator = 1
    for term in terms:
        denominator = lcm(denominator, term.as_coeff_Mul(rational=True)[0].q)
        _require(_Size(denominator.bit_length(), 0, 1))
    return _checked(sympy.Add(*terms))


def multiply(factors: Sequence[sympy.Expr]) -> sympy.Expr:
    """The product."""
    if len(factors) == 1:
        return factors[0]
    _require(_product_size(factors))
    powers = [part.as_base_exp() for factor in factors for part in sympy.Mul.make_args(factor)]
    surds = [(base, power) for base, power in powers if base.is_Rational and not power.is_Integer]
    index = lcm(*(power.as_coeff_Add()[0].q for _, power in surds))
    _require_root(sum(_size(base).bits for base in {base for base, _ in surds}), index)
    return _checked(sympy.Mul(*factors))


def reciprocal(value: sympy.Expr) -> sympy.Expr:
    """One over ``value``."""
    return power(value, sympy.S.NegativeOne)


def power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    """The real power."""
    if base is sympy.E:
        return apply("exp", exponent)
    reach = _reach(exponent)
    _require(_power_size(base, reach))
    if not exponent.is_Integer:
        _require_root(_size(base).bits, exponent.as_coeff_Add()[0].q)
    if not (exponent.is_Integer and exponent > 0):
        sign = _sign(base)
        if sign == 0 and _sign(exponent) != 1:
            raise FifError("0^0 has no value" if exponent == 0 else "it divides by zero")
        if sign == -1 and not exponent.is_Integer and exponent.is_number:
            raise FifError("a root or fractional power of a negative number is not real")
    return _checked(sympy.Pow(base, exponent))


def apply(name: str, argument: sympy.Expr, *others: sympy.Expr) -> sympy.Expr:
    """The value of a function of the table."""
    family = FUNCTIONS[name].family
    if family == "extreme":
        return _extreme(name, [argument, *others])
    if others:
        raise FifError(f"{name} has one argument; write decimals with a point, not a comma")
    if name == "sqrt":
        return power(argument, sympy.S.Half)
    if name == "abs":
        sign = _sign(argument)
        return sympy.Abs(argument, evaluate=False) if sign is None else sign * argument
    if family in _GROWING:
        _reach(argument)
    if family == "hyperbolic" and not argument.is_number:
        _require_plain(name, argument)
    if name == "log" and _sign(argument) in (0, -1):
        raise FifError("the logarithm of zero or of a negative number is not real")
    if argument.has(sympy.atan):  # sin(atan(t)) turns into a square root
        _require_root(2 * _size(argument).bits, 2)
    try:
        return _checked(getattr(sympy, name)(argument))
    except (TypeError, AttributeError):  # sympy could not place the angle t of atan(tan(t))
        return _checked(getattr(sympy, name)(argument, evaluate=False))


def _extreme(name: str, values: Sequence[sympy.Expr]) -> sympy.Expr:
    """Constants are compared by proof, and not by sympy's floats."""
    if len(values) < 2:
        raise FifError(f"{name} needs two or more values, as in {name}(a, b)")
    limits.require(len(values), limits.SYMBOLS, f"arguments of {name}", "Use fewer.")
    beaten, kept = (1 if name == "min" else -1), list(dict.fromkeys(values))
    for value in list(kept):
        if any(other != value and _sign(value - other) in (0, beaten) for other in kept):
            kept.remove(value)
    return _checked((sympy.Min if name == "min" else sympy.Max)(*kept, evaluate=False))


def _sign(value: sympy.Expr) -> int | None:
    """The sign of a constant; None for an expression with symbols."""
    return decide.sign(value) if value.is_number else None


def _checked(value: sympy.Expr) -> sympy.Expr:
    if not (value.is_Rational or value.is_Symbol) and value.has(*_NOT_FINITE, sympy.I):
        raise FifError(f"its value is not {'finite' if value.has(*_NOT_FINITE) else 'real'}")
    _require(_size(value))
    return guarded(value) if value.is_Function else value


def _reach(exponent: sympy.Expr) -> int:
    """A bound on the constant factors in an exponent, which must be within the limit."""
    limits.require(_tower(exponent) + 1, limits.TOWER, "exponents in a tower", _SHORTER)
    reach = sum(_magnitude(term) for term in sympy.Add.make_args(exponent))
    _require_exponent(reach)
    if logarithms := exponent.atoms(sympy.log):  # exp(k log t) turns into t^k
        factors = [part.as_coeff_Mul()[0] for part in exponent.atoms(sympy.Mul)]
        bits = sum(_size(logarithm).bits for logarithm in logarithms)
        _require_root(bits, prod(max(abs(factor.p), factor.q) for factor in factors))
    return reach


@lru_cache(maxsize=4096)
def _tower(value: sympy.Expr) -> int:
    """How deep exponents stand within exponents. Each level doubles sympy's work."""
    stacked = isinstance(value, _EXPONENTIALS) or (value.is_Pow and not value.exp.is_Rational)
    return max(map(_tower, value.args), default=0) + stacked


def _require_plain(name: str, argument: sympy.Expr) -> None:
    """sympy expands the argument of a hyperbolic function in real and imaginary parts."""
    _, degree, terms = _size(argument)
    variables = 2 * len(argument.free_symbols)
    expanded = min(terms * 2**degree, comb(degree + variables, variables))
    if expanded > 100 or not (argument.is_polynomial() or sympy.count_ops(argument) <= 3):
        raise LimitError(f"the argument of {name} is too intricate. Write {name} with exp.")


@lru_cache(maxsize=4096)
def _magnitude(term: sympy.Expr) -> int:
    constant = term.as_independent(*term.free_symbols, as_Add=False)[0] if term.args else term
    if not constant.is_number:
        return 1
    if constant.is_Rational:
        return -(-abs(constant.p) // constant.q)
    return int(abs(constant.evalf(5))) + 1


@lru_cache(maxsize=4096)
def _size(value: sympy.Expr) -> _Size:
    if value.is_Rational:
        return _Size(max(abs(value.p), value.q).bit_length() - (abs(value) == 1), 0, 1)
    if value.is_Symbol or isinstance(value, FunctionValue):
        return _Size(0, 1, 1)
    if value.is_Mul:
        return _product_size(value.args)
    if value.is_Pow or isinstance(value, sympy.exp | sympy.sinh | sympy.cosh):
        base, exponent = value.args if value.is_Pow else (sympy.E, value.args[0])
        return _power_size(base, sum(map(_magnitude, sympy.Add.make_args(exponent))))
    if not value.args:
        return _Size(2, 0, 1)
    bits, degrees, terms = zip(*map(_size, value.args), strict=True)
    return _Size(max(bits) + len(bits).bit_length(), max(degrees), sum(terms))


def _product_size(factors: Sequence[sympy.Expr]) -> _Size:
    bits, degrees, terms = zip(*map(_size, factors), strict=True)
    return _Size(sum(bits), sum(degrees), _fewer(prod(terms), sum(degrees), factors))


def _power_size(base: sympy.Expr, exponent: int) -> _Size:
    bits, degree, terms = _size(base)
    terms = comb(exponent + terms - 1, exponent)
    return _Size(bits * exponent, degree * exponent, _fewer(terms, degree * exponent, [base]))


def _fewer(terms: int, degree: int, parts: Sequence[sympy.Expr]) -> int:
    """Like terms collect: a polynomial has no more terms than there are monomials."""
    if terms > 100 and all(_is_polynomial(part) for part in parts):
        variables = len(set().union(*(part.free_symbols for part in parts)))
        return min(terms, comb(degree + variables, variables))
    return terms


def _is_polynomial(value: sympy.Expr) -> bool:
    return all(
        part.is_Atom or part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer)
        for part in sympy.preorder_traversal(value)
    )


def _digits(bits: int) -> int:
    return bits * 30103 // 100000


def _require(size: _Size) -> None:
    limits.require(_digits(size.bits), limits.NUMBER_DIGITS, "digits in a number", _SHORTER)
    limits.require(size.degree, limits.DEGREE, "as the degree", _SHORTER)
    limits.require(size.terms, limits.TERMS, "terms when multiplied out", _SHORTER)


def _require_root(bits: int, index: int) -> None:
    """sympy factors what stands under a root, and may raise its factors nearly to the index."""
    limits.require(_digits(bits), limits.ROOT_DIGITS, "digits under a root", _SHORTER)
    if index > 2:
        limits.require(_digits(bits * index), limits.NUMBER_DIGITS, "digits in a root", _SHORTER)


def _require_exponent(exponent: int) -> None:
    if abs(exponent) > limits.EXPONENT:
        raise LimitError(f"an exponent is beyond ±{limits.EXPONENT:,}, the limit. {_SHORTER}")
