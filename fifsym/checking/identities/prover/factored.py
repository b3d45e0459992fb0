"""Rational functions of atoms, kept in factors, with a budget for the work.

No greatest common divisor is ever taken: a quotient is zero exactly if its number is.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import compress, count, islice
from math import prod

import sympy
from flint import fmpq, fmpq_mpoly
from flint.utils.flint_exceptions import DomainError

from fifsym import limits
from fifsym.checking.identities.budget import Budget
from fifsym.checking.identities.prover.polynomials import (
    RING,
    VARIABLES,
    Polynomial,
    bits,
    coefficient_bits,
)
from fifsym.errors import UndecidedError

_ATOM_SIZE = 2_000
_SHORT = 4  # terms
_BITS = limits.NUMBER_DIGITS * 10 // 3
_PRODUCTS = 1_000_000  # of terms, in one multiplication
_PRODUCTS_PER_STEP, _TERMS_PER_STEP = 50, 5


@dataclass(slots=True)
class Factored:
    """``number`` times powers of monic polynomials. It is never changed."""

    number: fmpq
    factors: dict[Polynomial, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        highest = max(map(abs, self.factors.values()), default=0)
        if bits(self.number) > _BITS or highest > limits.EXPONENT:
            raise UndecidedError("its numbers or powers grow too large")

    def __hash__(self) -> int:
        return hash((int(self.number.p), frozenset(self.factors.items())))

    def __bool__(self) -> bool:
        return bool(self.number)

    def __neg__(self) -> Factored:
        return Factored(-self.number, self.factors)

    def __mul__(self, other: Factored) -> Factored:
        if not (self and other):
            return ZERO
        if not (self.factors and other.factors):
            return Factored(self.number * other.number, self.factors or other.factors)
        powers = dict(self.factors)
        for factor, power in other.factors.items():
            powers[factor] = powers.get(factor, 0) + power
        return Factored(self.number * other.number, {f: p for f, p in powers.items() if p})

    def __truediv__(self, other: Factored) -> Factored:
        return self * other**-1

    def __pow__(self, exponent: int) -> Factored:
        if exponent < 0 and not self:
            raise UndecidedError("it divides by zero")
        if abs(exponent) > limits.EXPONENT or bits(self.number) * abs(exponent) > _BITS:
            raise UndecidedError("its numbers or powers grow too large")
        powers = {factor: power * exponent for factor, power in self.factors.items() if exponent}
        return Factored(self.number**exponent, powers)

    @property
    def terms(self) -> int:
        return sum(map(len, self.factors))


def number(numerator: int, denominator: int = 1) -> Factored:
    return Factored(fmpq(numerator, denominator))


ZERO, ONE = number(0), number(1)


def alone(factor: Polynomial) -> Factored:
    return Factored(ONE.number, {factor: 1})


def rational(value: fmpq) -> sympy.Rational:
    return sympy.Rational(int(value.p), int(value.q))


@cache
def _variable(place: int) -> Polynomial:
    return Polynomial(RING.gen(place))


class Algebra:
    """Sums of quotients, and the atoms that their variables stand for."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.atoms: list[sympy.Expr] = []
        self.function_values: dict[tuple[object, ...], Factored] = {}
        self._places: dict[sympy.Expr, int] = {}
        self._sizes: list[int] = []
        self._symbols: list[set[sympy.Symbol]] = []
        self._seen: dict[Polynomial, None] = {}
        self._expressions: dict[Polynomial, tuple[sympy.Expr, int]] = {}  # with the steps it took

    def atom(self, expr: sympy.Expr) -> Factored:
        if expr not in self._places:
            size = sum(1 for _ in islice(sympy.preorder_traversal(expr), _ATOM_SIZE))
            if len(self.atoms) == VARIABLES or size == _ATOM_SIZE:
                raise UndecidedError("it has too many or too long parts")
            self.budget.spend(size)
            self._places[expr] = len(self.atoms)
            self.atoms.append(expr)
            self._sizes.append(size)
            self._symbols.append(expr.free_symbols)
        return Factored(ONE.number, {_variable(self._places[expr]): 1})

    def atoms_of(self, *polynomials: Polynomial) -> list[sympy.Expr]:
        return [self.atoms[j] for j in sorted({j for p in polynomials for j in p.variables})]

    def add(self, summands: Iterable[Factored]) -> Factored:
        parts = [summand for summand in summands if summand]
        if len(parts) == 1:
            return parts[0]
        if not any(part.factors for part in parts):
            return Factored(sum((part.number for part in parts), ZERO.number))
        factors = {factor: None for part in parts for factor in part.factors}
        self.budget.spend(len(factors) * len(parts))
        lowest = {f: min(part.factors.get(f, 0) for part in parts) for f in factors}
        common = Factored(ONE.number, {factor: power for factor, power in lowest.items() if power})
        total = RING.constant(0)
        for part in parts:
            total += self._expanded(part / common)
            self.budget.spend(len(total) // _PRODUCTS_PER_STEP)
        divisors = [factor for factor, power in lowest.items() if power < 0]
        return common * self.factored(total, divisors)

    def expand(self, value: Factored) -> Polynomial:
        """A quotient with no negative powers, multiplied out."""
        return Polynomial(self._expanded(value))

    def _expanded(self, value: Factored) -> fmpq_mpoly:
        product = RING.constant(value.number)
        for factor in sorted(value.factors, key=len):
            for _ in range(value.factors[factor]):
                product = self.product(product, factor.flint)
        return product

    def product(self, first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
        size, products = (
            coefficient_bits(first) + coefficient_bits(second),
            len(first) * len(second),
        )
        if products > _PRODUCTS or size > _BITS:
            raise UndecidedError("its numbers or powers grow too large")
        self.budget.spend(2 + products * (1 + size // 200) ** 2 // _PRODUCTS_PER_STEP)
        return first * second

    def factored(self, polynomial: fmpq_mpoly, divisors: Iterable[Polynomial] = ()) -> Factored:
        """The polynomial with its number, its atoms and any of the ``divisors`` taken out."""
        if polynomial.is_zero():
            return ZERO
        self.budget.spend(8 + len(polynomial) // _TERMS_PER_STEP)
        content, leading = polynomial.term_content(), polynomial.leading_coefficient()
        powers = () if content.is_one() else content.degrees()
        factors = {_variable(j): int(powers[j]) for j in compress(count(), powers)}
        polynomial = polynomial / (content * leading)
        for divisor in divisors:
            with suppress(DomainError):
                while len(divisor) > 1:
                    self.budget.spend(2 + len(polynomial) // _PRODUCTS_PER_STEP)
                    polynomial = polynomial / divisor.flint
                    factors[divisor] = factors.get(divisor, 0) + 1
        if not polynomial.is_one():
            rest = Polynomial(polynomial)
            factors[rest] = factors.get(rest, 0) + 1
            self._seen |= {rest: None} if len(rest) <= _SHORT else {}
        return Factored(leading, factors)

    def refactored(self, value: Factored) -> Factored:
        """The same value, split by the short sums that were met on the way to it."""
        divisors = sorted(self._seen, key=lambda each: each.flint.total_degree())
        result = Factored(value.number)
        for factor, power in value.factors.items():
            result *= self.factored(factor.flint, divisors) ** power
        return result

    def slope(self, value: Factored, atom: sympy.Expr) -> Factored:
        """The derivative by one atom, with all others held fixed."""
        place = self._places[atom]
        return self.add(
            value * number(power) * self.factored(factor.flint.derivative(place)) / alone(factor)
            for factor, power in value.factors.items()
            if place in factor.variables
        )

    def split(self, value: Factored, variable: sympy.Symbol) -> list[tuple[Factored, Factored]]:
        """Pairs of a coefficient free of ``variable`` and a part with it, that add up to value."""
        moving = {j for j, symbols in enumerate(self._symbols) if variable in symbols}
        held = {f: p for f, p in value.factors.items() if moving.intersection(f.variables)}
        above = Factored(ONE.number, {f: p for f, p in held.items() if p > 0})
        below = Factored(ONE.number, {f: p for f, p in held.items() if p < 0})
        groups: dict[Factored, fmpq_mpoly] = defaultdict(lambda: RING.constant(0))
        for powers, coefficient in self.expand(above).terms():
            self.budget.spend(8)
            part = {_variable(j): power for j, power in powers.items() if j in moving}
            rest = (RING.gen(j) ** power for j, power in powers.items() if j not in moving)
            groups[Factored(ONE.number, part)] += prod(rest, start=RING.constant(coefficient))
        outside = value / above / below
        return [(outside * self.factored(rest), below * part) for part, rest in groups.items()]

    def expression(self, value: Factored) -> sympy.Expr:
        powers = (self.polynomial(factor) ** power for factor, power in value.factors.items())
        return sympy.Mul(rational(value.number), *powers)

    def polynomial(self, polynomial: Polynomial) -> sympy.Expr:
        if polynomial in self._expressions:
            expression, steps = self._expressions[polynomial]
            self.budget.spend(steps)
            return expression
        summands, before = [], self.budget.left
        self.budget.spend(len(polynomial) * 4)
        for powers, coefficient in polynomial.terms():
            self.budget.spend(sum(10 + self._sizes[j] for j in powers))
            atoms = (self.atoms[j] ** power for j, power in powers.items())
            summands.append(sympy.Mul(rational(coefficient), *atoms))
        expression = sympy.Add(*summands)
        self._expressions[polynomial] = expression, before - self.budget.left
        return expression
