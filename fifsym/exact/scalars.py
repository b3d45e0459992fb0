"""The numbers that inner loops run on.

A scalar is an element of sympy's ``QQ`` wherever it can be. Anything else is a ``Symbolic``: a
quotient of polynomials over ``QQ`` whose generators are symbols and irrational constants. The two
mix freely, so no caller chooses a domain, and no float or ``EX`` domain can slip in.

``==`` on a ``Symbolic`` is formal: equal ones are equal numbers, but generators may be related
(sin² + cos² = 1), so only ``decide.sign`` can tell that two numbers differ.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import lru_cache, reduce
from math import prod
from operator import add
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import sympy
from flint import fmpq, fmpq_mpoly_ctx
from sympy import QQ
from sympy.polys.rings import PolyElement, PolyRing

from fifsym import limits
from fifsym.errors import FifError
from fifsym.exact.cancellation import guarded
from fifsym.exact.number_types import Rational

if TYPE_CHECKING:
    from typing_extensions import TypeIs

ZERO: Rational = QQ(0)
ONE: Rational = QQ(1)
HALF: Rational = QQ(1, 2)

_RATIONALS = (int, QQ.dtype)
_FEWER = "Give some symbols values, or use rational data."
_CONJUGATED_ROOTS = 4  # each conjugation doubles the length of the numerator


class Symbolic:
    """A scalar that is not rational: ``numerator / denominator``, in lowest terms."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: PolyElement, bottom: PolyElement) -> None:
        self.top, self.bottom = top, bottom

    def __add__(self, other: Scalar | int) -> Scalar:
        if isinstance(other, _RATIONALS):
            return Symbolic(self.top + self.bottom.mul_ground(QQ.convert(other)), self.bottom)
        if not isinstance(other, Symbolic):
            return NotImplemented
        a, b, c, d = _unified(self, other)
        return _quotient(a + c, b) if b == d else _quotient(a * d + c * b, b * d)

    def __mul__(self, other: Scalar | int) -> Scalar:
        if isinstance(other, _RATIONALS):
            return Symbolic(self.top.mul_ground(QQ.convert(other)), self.bottom) if other else ZERO
        if not isinstance(other, Symbolic):
            return NotImplemented
        a, b, c, d = _unified(self, other)
        return _quotient(a * c, d if b.is_ground else b * d)  # a denominator is monic

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Scalar:
        return Symbolic(-self.top, self.bottom)

    def __sub__(self, other: Scalar | int) -> Scalar:
        return self + -other

    def __rsub__(self, other: Scalar | int) -> Scalar:
        return -self + other

    def __truediv__(self, other: Scalar | int) -> Scalar:
        return self * (ONE / other)

    def __rtruediv__(self, other: Scalar | int) -> Scalar:
        return _quotient(self.bottom, self.top) * other

    def __pow__(self, power: int) -> Scalar:
        if power < 0:
            return (ONE / self) ** -power
        return _quotient(self.top**power, self.bottom**power)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Symbolic):
            return False
        a, b, c, d = _unified(self, other)
        return bool(a == c and b == d)

    def __hash__(self) -> int:
        return hash(frozenset(map(quickly_hashed, (*self.top.values(), *self.bottom.values()))))

    def __reduce__(self) -> tuple[Any, ...]:
        return from_sympy, (plain_expression(self),)

    def __repr__(self) -> str:
        return str(plain_expression(self))


Scalar: TypeAlias = Rational | Symbolic


def is_rational(value: Scalar) -> TypeIs[Rational]:
    return not isinstance(value, Symbolic)


def are_rational(values: Sequence[Scalar]) -> TypeGuard[Sequence[Rational]]:
    return all(map(is_rational, values))


def as_rational(value: Scalar) -> Rational:
    """A scalar that must be rational, as one that is made from rational knots alone."""
    assert not isinstance(value, Symbolic), f"{value} is not rational"
    return value


def quickly_hashed(value: Scalar) -> Hashable:
    """What stands for a scalar in a key. FLINT hashes a rational by way of a ``Fraction``."""
    return (int(value.numerator), int(value.denominator)) if is_rational(value) else value


def free_symbols(value: Scalar) -> set[sympy.Symbol]:
    """The symbols that a scalar depends on."""
    if is_rational(value):
        return set()
    degrees = zip(value.top.ring.symbols, value.top.degrees(), value.bottom.degrees(), strict=True)
    return {symbol for atom, i, j in degrees if i or j for symbol in atom.free_symbols}


def to_sympy(value: Scalar) -> sympy.Expr:
    """The expression that users see."""
    return plain_expression(value) if is_rational(value) else guarded(plain_expression(value))


def plain_expression(value: Scalar) -> sympy.Expr:
    """The same, for code that takes no floats from it."""
    if is_rational(value):
        return sympy.Rational.from_coprime_ints(int(value.numerator), int(value.denominator))
    if value.bottom.is_ground:
        return value.top.as_expr()
    (i, top), (j, bottom) = value.top.clear_denoms(), value.bottom.clear_denoms()
    ratio = QQ(j, i)
    return (top * ratio.numerator).as_expr() / (bottom * ratio.denominator).as_expr()


def from_sympy(expr: sympy.Expr) -> Scalar:
    """The scalar of an expression that holds no float."""
    if expr.is_Rational:
        return QQ(int(expr.p), int(expr.q))
    if expr.is_Add:
        return reduce(add, map(from_sympy, expr.args))
    if expr.is_Mul:
        return prod(map(from_sympy, expr.args), start=ONE)
    if expr.is_Pow and expr.exp.is_Rational:
        base = from_sympy(expr.base) if expr.exp.is_Integer else _root(expr.base, expr.exp.q)
        if not base and expr.exp < 0:
            raise FifError(f"{expr} divides by zero")
        return base ** int(expr.exp.p)
    if expr.has(sympy.Float, sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.I):
        raise FifError(f"{expr} is not an exact, finite, real number")
    if isinstance(expr, sympy.sign) and expr.args[0].could_extract_minus_sign():
        return -_generator(sympy.sign(-expr.args[0]))  # sympy keeps sign(1 − b) beside sign(b − 1)
    return _generator(expr)


def _generator(atom: sympy.Expr) -> Scalar:
    ring = _ring((guarded(atom),))
    return Symbolic(ring.gens[0], ring.one)


def _root(base: sympy.Expr, degree: int) -> Scalar:
    """A root; that of an integer is split by primes, so that √6 and √2·√3 are one scalar."""
    factors = {base: 1}
    if base.is_Integer and base > 0:
        factors = sympy.factorint(base, limit=1000, use_rho=False, use_pm1=False, use_ecm=False)
    exponent = sympy.Rational(1, degree)
    roots = ((sympy.Pow(factor, exponent), int(power)) for factor, power in factors.items())
    return prod(
        (
            (_generator(root) if root.is_Pow and root.exp == exponent else from_sympy(root)) ** k
            for root, k in roots
        ),
        start=ONE,
    )


@lru_cache(maxsize=4096)
def _ring(atoms: tuple[sympy.Expr, ...]) -> PolyRing:
    return PolyRing(atoms, QQ)


@lru_cache(maxsize=4096)
def _union(first: PolyRing, second: PolyRing) -> PolyRing:
    return _ring(tuple(sorted({*first.symbols, *second.symbols}, key=sympy.default_sort_key)))


@lru_cache(maxsize=4096)
def _radicals(ring: PolyRing) -> dict[int, tuple[int, Scalar]]:
    """Position -> (q, b) for each generator g with g^q = b rational."""
    return {
        position: (int(atom.exp.q), from_sympy(atom.base))
        for position, atom in enumerate(ring.symbols)
        if atom.is_Pow and atom.base.is_Rational and atom.exp.is_Rational and atom.exp.p == 1
    }


def _unified(left: Symbolic, right: Symbolic) -> list[PolyElement]:
    parts = [left.top, left.bottom, right.top, right.bottom]
    limits.require(max(map(len, parts)), limits.RESULT_TERMS, "terms in a formula", _FEWER)
    if left.top.ring is right.top.ring:
        return parts
    ring = _union(left.top.ring, right.top.ring)
    return [_within(ring, part) for part in parts]


def _within(ring: PolyRing, poly: PolyElement) -> PolyElement:
    """As ``set_ring``, which would match the generators anew each time."""
    if poly.ring == ring:
        return poly
    places = _places(poly.ring, ring)
    return ring.zero.new(
        {tuple([(*powers, 0)[i] for i in places]): c for powers, c in poly.items()}
    )


@lru_cache(maxsize=4096)
def _places(ring: PolyRing, wider: PolyRing) -> list[int]:
    """Where each generator of the wider ring stands in the other; -1 if it is not there."""
    return [ring.symbols.index(atom) if atom in ring.symbols else -1 for atom in wider.symbols]


def _reduced(poly: PolyElement) -> PolyElement:
    """The polynomial with every power of a radical brought below its degree."""
    radicals = _radicals(poly.ring)
    if not any(powers[i] >= degree for i, (degree, _) in radicals.items() for powers in poly):
        return poly
    terms: dict[tuple[int, ...], Scalar] = {}
    for powers, coefficient in poly.items():
        for position, (degree, base) in radicals.items():
            if powers[position] >= degree:
                whole, rest = divmod(powers[position], degree)
                powers = (*powers[:position], rest, *powers[position + 1 :])
                coefficient = coefficient * base**whole
        terms[powers] = terms[powers] + coefficient if powers in terms else coefficient
    return poly.new({powers: c for powers, c in terms.items() if c})


def _rationalised(top: PolyElement, bottom: PolyElement) -> tuple[PolyElement, PolyElement]:
    """The same quotient with no root in its denominator, if a few conjugations remove them.

    Roots there hide common factors. The denominator may keep π, which no conjugate vanishes at.
    """
    radicals = _radicals(bottom.ring)
    atoms = enumerate(zip(bottom.ring.symbols, bottom.degrees(), strict=True))
    used = [position for position, (atom, degree) in atoms if degree and atom != sympy.pi]
    if len(used) > _CONJUGATED_ROOTS or any(radicals.get(i, (0,))[0] != 2 for i in used):
        return top, bottom
    new_top, norm = top, bottom
    for position in used:
        conjugate = norm.ring.from_dict({m: -c if m[position] else c for m, c in norm.items()})
        new_top, norm = _reduced(new_top * conjugate), _reduced(norm * conjugate)
    return (new_top, norm) if norm else (top, bottom)


def _cancelled(top: PolyElement, bottom: PolyElement) -> tuple[PolyElement, PolyElement]:
    """In lowest terms. FLINT's greatest common divisor is many times faster than sympy's."""
    ring = fmpq_mpoly_ctx.get(("g", bottom.ring.ngens), "lex")
    above, below = (
        ring.from_dict(
            {powers: fmpq(int(c.numerator), int(c.denominator)) for powers, c in part.items()}
        )
        for part in (top, bottom)
    )
    if (common := above.gcd(below)).is_constant():
        return top, bottom
    top, bottom = (
        bottom.ring.from_dict({tuple(map(int, k)): QQ(int(c.p), int(c.q)) for k, c in terms})
        for terms in ((above / common).terms(), (below / common).terms())
    )
    return top, bottom


def _quotient(top: PolyElement, bottom: PolyElement) -> Scalar:
    top, bottom = _reduced(top), _reduced(bottom)
    if not bottom:
        raise ZeroDivisionError("division of a scalar by zero")
    if not bottom.is_ground:
        top, bottom = _rationalised(top, bottom)
    if not bottom.is_ground:
        top, bottom = _cancelled(top, bottom)
    if bottom.LC != 1:
        top, bottom = top.quo_ground(bottom.LC), bottom.monic()
    return top.LC if top.is_ground and bottom.is_ground else Symbolic(top, bottom)
