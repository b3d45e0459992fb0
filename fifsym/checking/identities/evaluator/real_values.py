"""Exact real values: their signs by Arb, and the operations that may fail or grow too large."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from math import comb, prod

import sympy
from flint import arb, ctx, fmpq

from fifsym import limits
from fifsym.checking.identities.evaluator.arithmetic import product, total
from fifsym.errors import UndecidedError

_PRECISION = 600  # bits
_CLOSE = 2.0**-150
_BITS, _ROOT_BITS = 3 * limits.NUMBER_DIGITS, 3 * limits.ROOT_DIGITS
_NODES, _TERMS = 5_000, 2_000
_CONSTANT_NODES = 16
_NOT_REAL = {sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.I}
_TOO_LARGE = "its numbers or powers grow too large"


class Meaningless(UndecidedError):
    """The formula has no meaning at these indices, whatever the data."""


class NoValue(UndecidedError):
    """The formula has no real value for these data."""


class Enclosed(sympy.AtomicExpr):
    """A constant too long to carry along, such as a quotient of many exponentials, as a ball."""

    is_commutative, is_number, is_real = True, False, True
    _serials = count()
    ball: arb

    def __new__(cls, ball: arb) -> "Enclosed":
        constant = super().__new__(cls)
        constant.ball, constant.serial = ball, next(cls._serials)
        return constant

    def _hashable_content(self) -> tuple[int]:
        return (self.serial,)

    def _sympystr(self, printer: object) -> str:
        return self.ball.str(12, radius=False)


def about(value: sympy.Expr) -> str:
    """Twelve digits of a constant."""
    with ctx.workprec(_PRECISION):
        return _ball(value).str(12, radius=False)


def _shortened(constant: sympy.Expr) -> sympy.Expr:
    if constant.is_Atom or not (_extent(constant)[0] > _CONSTANT_NODES or constant.has(Enclosed)):
        return constant
    with ctx.workprec(_PRECISION):
        ball = _ball(constant)
        if not ball.is_finite():
            return constant
        return sympy.S.Zero if _is_zero(ball) else Enclosed(ball)


def _is_zero(ball: arb) -> bool:
    return ball.contains(0) and abs(ball) < _CLOSE


def sign(value: sympy.Expr) -> int | None:
    """1 and -1 are proven. 0 is exact for a rational, and else means closer than 2^-150."""
    if value.is_Rational:
        return (value.p > 0) - (value.p < 0)
    with ctx.workprec(_PRECISION):
        ball = _ball(value)
        return 1 if ball > 0 else -1 if ball < 0 else 0 if _is_zero(ball) else None


def _ball(value: sympy.Expr) -> arb:
    """Whatever is not a known constant gives the ball that holds everything."""
    if value.is_Rational:
        return arb(fmpq(value.p, value.q))
    if isinstance(value, Enclosed):
        return value.ball
    if value.is_NumberSymbol:
        return {sympy.pi: arb.pi(), sympy.E: arb(1).exp()}.get(value, arb.nan())
    name = type(value).__name__
    if (
        not (value.is_Add or value.is_Mul or value.is_Pow or name == "Abs" or hasattr(arb, name))
        or not value.args
    ):
        return arb.nan()
    first, *others = map(_ball, value.args)
    if value.is_Add or value.is_Mul:
        return sum(others, first) if value.is_Add else prod(others, start=first)
    if value.is_Pow:
        is_small = value.exp.is_Integer and 0 < value.exp < 9  # Arb has no power of a ball at 0
        return prod([first] * int(value.exp), start=arb(1)) if is_small else first ** others[0]
    return abs(first) if name == "Abs" else getattr(first, name)()


@lru_cache(maxsize=20_000)
def _extent(value: sympy.Expr) -> tuple[int, int, int, int]:
    """Bounds on the nodes, and on the bits, the degree and the terms when multiplied out."""
    if value.is_Rational:
        return 1, max(abs(value.p), value.q).bit_length() - 1, 0, 1
    if not value.args:
        return 1, 0, 1, 1
    nodes, bits, degrees, terms = zip(*map(_extent, value.args), strict=True)
    size = 1 + sum(nodes)
    if value.is_Add:
        return size, max(bits) + 1, max(degrees), sum(terms)
    if value.is_Mul:
        return size, sum(bits), sum(degrees), prod(terms)
    if value.is_Pow and value.exp.is_Rational:
        times = min(abs(value.exp.p) // value.exp.q + (value.exp.q > 1), _BITS)
        expansions = comb(times + min(terms[0], _TERMS) - 1, times)
        return size, bits[0] * times, degrees[0] * times, max(expansions, terms[0])
    return size, max(bits), max(1, *degrees), max(terms)


@lru_cache(maxsize=20_000)
def _is_real(value: sympy.Expr) -> bool:
    return value not in _NOT_REAL and all(map(_is_real, value.args))


def bounded(value: sympy.Expr) -> sympy.Expr:
    """The value, if it is finite, real and of a size to go on with."""
    if value.is_Rational and max(abs(value.p), value.q).bit_length() <= _BITS:
        return value
    return _bounded(value)


@lru_cache(maxsize=20_000)
def _bounded(value: sympy.Expr) -> sympy.Expr:
    nodes, bits, degree, _ = _extent(value)
    if nodes > _NODES or bits > _BITS or degree > limits.EXPONENT:
        raise UndecidedError(_TOO_LARGE)
    if not _is_real(value):
        raise NoValue("its value is not a real number")
    return _shortened(value)


def multiplied_out(value: sympy.Expr) -> sympy.Expr:
    if is_flat(value):
        return value
    _, _, degree, terms = _extent(value)
    if terms > _TERMS:
        parts = len(value.atoms(sympy.Symbol, sympy.NumberSymbol, sympy.Function))
        if degree > limits.DEGREE or comb(degree + parts, parts) > _TERMS:
            raise UndecidedError(_TOO_LARGE)
    groups = defaultdict(list)
    expanded = sympy.expand(value, power_exp=False, power_base=False, log=False)
    for summand in sympy.Add.make_args(expanded):
        constant, rest = (
            summand.as_independent(*summand.free_symbols, as_Add=False)
            if summand.free_symbols
            else (summand, sympy.S.One)
        )
        groups[rest].append(constant)
    if all(constant.is_Rational for group in groups.values() for constant in group):
        return expanded
    constants = {rest: _shortened(sympy.Add(*group)) for rest, group in groups.items()}
    return sympy.Add(*(c * rest for rest, c in constants.items() if sign(c) != 0))


@lru_cache(maxsize=20_000)
def is_flat(value: sympy.Expr) -> bool:
    """Whether it is a sum of rational multiples of products of symbols already."""
    factors = (f for summand in sympy.Add.make_args(value) for f in sympy.Mul.make_args(summand))
    return all(factor.is_Rational or factor.is_Symbol for factor in factors)


@lru_cache(maxsize=20_000)
def numerator(value: sympy.Expr) -> sympy.Expr:
    """A sum of products that is zero where the value is."""
    if is_flat(value):
        return value
    above, below = value.as_numer_denom()
    above = multiplied_out(bounded(above))
    if below.free_symbols and above.free_symbols and value.is_rational_function():
        return multiplied_out(sympy.cancel(above / multiplied_out(below)).as_numer_denom()[0])
    return above


def power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    reach = abs(exponent.p if exponent.is_Integer else exponent.as_coeff_Add()[0])
    if reach > limits.EXPONENT or reach * _extent(base)[1] > _BITS:
        raise UndecidedError(_TOO_LARGE)
    if exponent.is_Integer and exponent >= 0:
        return base**exponent
    side = 0 if base.free_symbols and numerator(base) == 0 else sign(base)
    if side == 0 and sign(exponent) != 1:
        raise NoValue("it divides by zero")
    if not exponent.is_Integer:
        if side == -1:
            raise NoValue("it takes a root of a negative number")
        if _extent(base)[1] > _ROOT_BITS or _extent(exponent)[1] > 12:
            return sympy.exp(exponent * sympy.log(base, evaluate=False), evaluate=False)
    return base**exponent


def elementary(function: type[sympy.Function], argument: sympy.Expr) -> sympy.Expr:
    """sin, log, an absolute value and the like."""
    if function is sympy.Abs:
        side = sign(argument)
        return side * argument if side else sympy.Abs(argument, evaluate=argument == 0)
    if function is sympy.log and sign(argument) in (0, -1):
        raise NoValue("it takes the logarithm of a number that is not positive")
    nodes, bits, _, _ = _extent(argument)
    return function(argument, evaluate=nodes < 8 and bits < 12 and not argument.has(Enclosed))


@lru_cache(maxsize=2_000)
def derivative(value: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    """Sums, products and powers go by the plain rules, which is far quicker than sympy's way."""
    if variable not in value.free_symbols:
        return sympy.S.Zero
    if value == variable:
        return sympy.S.One
    if value.is_Add:
        return total(*(derivative(part, variable) for part in value.args))
    if value.is_Mul:
        first, rest = value.as_two_terms()
        slopes = derivative(first, variable), derivative(rest, variable)
        return total(product(slopes[0], rest), product(first, slopes[1]))
    if value.is_Pow and value.exp.is_Rational:
        return product(value.exp, value.base ** (value.exp - 1), derivative(value.base, variable))
    return value.diff(variable)


def extreme(side: int, values: Sequence[sympy.Expr]) -> sympy.Expr:
    """The greatest value if the side is 1, and the least if it is -1."""
    best, *others = values
    for other in others:
        if (order := sign(other - best)) is None:
            raise UndecidedError("it compares values that are not known")
        best = other if order == side else best
    return best


def factorial(value: sympy.Expr) -> sympy.Expr:
    if not value.is_Integer or value < 0:
        raise NoValue("a factorial is not of a whole number")
    if value > limits.EXPONENT:
        raise UndecidedError(f"a factorial is of a number above {limits.EXPONENT}")
    return sympy.factorial(value)


def binomial(top: sympy.Expr, bottom: sympy.Expr) -> sympy.Expr:
    return factorial(top) / factorial(bottom) / factorial(top - bottom)
