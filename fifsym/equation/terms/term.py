"""The coefficients of the equation: functions of θ on the unit cube.

θ runs from 0 to 1 across a map's domain, and so across its cell. Terms in θ compose without
reference to the knots, and stay well conditioned as floats however far the knots are from 0.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from math import comb, prod
from operator import add, mul
from typing import Any

import sympy
from sympy import QQ

from fifsym.errors import UndecidedError
from fifsym.exact import intervals
from fifsym.exact.intervals import Interval
from fifsym.exact.number_types import Rational
from fifsym.exact.scalars import ONE, ZERO, Scalar, free_symbols, is_rational, to_sympy

Point = tuple[Scalar, ...]
Powers = tuple[int, ...]
Parts = Sequence[tuple[Scalar, "Term"]]
Box = tuple[tuple[Scalar, Scalar], ...]
Frame = Sequence[tuple[sympy.Symbol, Scalar, Scalar]]  # per axis: variable, its start, its end


class Term(ABC):
    """A function on [0, 1]^dims. Terms are immutable, and equal if their content is."""

    dims: int
    rank = 0  # in a sum or a product, the operand of higher rank does the work

    @abstractmethod
    def at(self, theta: Point) -> Scalar:
        """The exact value."""

    @abstractmethod
    def interval(self, theta: Point, bits: int) -> Interval:
        """An enclosure of the value."""

    @abstractmethod
    def bound(self) -> Rational:
        """A rational that the absolute value never exceeds."""

    @abstractmethod
    def diff(self, axis: int = 0) -> Term:
        """The derivative by θ[axis]."""

    @abstractmethod
    def primitive(self) -> Term:
        """The integral from 0 to θ of a term in one variable."""

    @abstractmethod
    def moment(self, powers: Powers) -> Scalar:
        """The integral of θ^powers times the term over the cube."""

    @abstractmethod
    def restrict(self, box: Box) -> Term:
        """The term on a box, stretched over the cube. A side (c, c) fixes that coordinate."""

    @abstractmethod
    def expr(self, frame: Frame) -> sympy.Expr:
        """The term in the variables of the frame."""

    @abstractmethod
    def scaled(self, factor: Scalar) -> Term:
        """The term times a scalar."""

    @abstractmethod
    def symbols(self) -> set[sympy.Symbol]:
        """The parameters that it depends on."""

    @abstractmethod
    def content(self) -> tuple[Any, ...]:
        """What equality and hashing compare."""

    def combine(self, operation: Any, other: Term) -> Term:
        """``operation`` (add or mul) of the term and one of no higher rank."""
        if operation is add:
            return Sum.of([(ONE, self), (ONE, other)])
        raise UndecidedError("the product of these terms has no closed form")

    def constant(self) -> Scalar | None:
        """The value, if the term is plainly constant."""
        return None

    def is_rational(self) -> bool:
        """Whether its values at rational points are sure to be rational."""
        return False

    def summands(self) -> Parts:
        """The weighted parts of a Sum; any other term is its own only part."""
        return ((ONE, self),)

    def expanded(self) -> Term:
        """The summands added up; still a Sum if one of them has no closed form."""
        return self

    def is_zero(self) -> bool:
        return bool(self.constant() == 0)

    def face(self, axis: int, position: Scalar) -> Term:
        """The term with θ[axis] fixed."""
        sides = [(position,) * 2 if k == axis else (ZERO, ONE) for k in range(self.dims)]
        return self.restrict(tuple(sides))

    def __add__(self, other: Term) -> Term:
        if self.is_zero() or other.is_zero():
            return other if self.is_zero() else self
        return self.combine(add, other) if self.rank >= other.rank else other.combine(add, self)

    def __mul__(self, other: Term) -> Term:
        for one, another in ((self, other), (other, self)):
            if (factor := one.constant()) is not None:
                return another.scaled(factor) if factor else one
        return self.combine(mul, other) if self.rank >= other.rank else other.combine(mul, self)

    def __sub__(self, other: Term) -> Term:
        return self + other.scaled(-ONE)

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        return isinstance(other, type(self)) and self.content() == other.content()

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self.content())

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if not key.startswith("_")}

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self.content()}"


class Poly(Term):
    """A polynomial: ``coefficients`` maps powers of θ to scalars that are not zero."""

    def __init__(self, coefficients: Mapping[Powers, Scalar], dims: int = 1) -> None:
        self.coefficients = {powers: c for powers, c in coefficients.items() if c}
        self.dims = dims

    @classmethod
    def of(cls, *coefficients: Scalar) -> Poly:
        """A polynomial in one variable, from its constant term upwards."""
        return cls({(k,): c for k, c in enumerate(coefficients)})

    @classmethod
    def level(cls, value: Scalar, dims: int = 1) -> Poly:
        """A constant."""
        return cls({(0,) * dims: value}, dims)

    @classmethod
    def collect(cls, monomials: Iterable[tuple[Powers, Scalar]], dims: int) -> Poly:
        total: dict[Powers, Scalar] = {}
        for powers, c in monomials:
            total[powers] = total[powers] + c if powers in total else c
        return cls(total, dims)

    def degree(self) -> int:
        return max(map(sum, self.coefficients), default=0)

    def constant(self) -> Scalar | None:
        if len(self.coefficients) == 1:
            return self.coefficients.get((0,) * self.dims)
        return None if self.coefficients else ZERO

    def is_rational(self) -> bool:
        return all(map(is_rational, self.coefficients.values()))

    def at(self, theta: Sequence[Scalar | int]) -> Scalar:
        total: Scalar = ZERO
        for powers, c in self.coefficients.items():
            factor = prod(t**k for t, k in zip(theta, powers, strict=True) if k)
            if factor:
                total += c if factor == 1 else c * factor
        return total

    def interval(self, theta: Point, bits: int) -> Interval:
        point = [intervals.of_scalar(t, bits) for t in theta]
        total = Interval.of(0, bits)
        for powers, c in self.coefficients.items():
            factors = (t**k for t, k in zip(point, powers, strict=True) if k)
            total += prod(factors, start=intervals.of_scalar(c, bits))
        return total

    def bound(self) -> Rational:
        return sum(map(intervals.magnitude, self.coefficients.values()), ZERO)

    def bernstein_weights(self, degrees: Sequence[int]) -> dict[Powers, Scalar]:
        """The weight of each product of θᵏ(1 − θ)^(degree − k). Any sign they share is its own."""
        weights: dict[Powers, Scalar] = {}
        for place in product(*(range(degree + 1) for degree in degrees)):
            weights[place] = ZERO
            for powers, c in self.coefficients.items():
                sides = list(zip(powers, place, degrees, strict=True))
                if all(j <= k for j, k, _ in sides):
                    weights[place] += c * prod(comb(d - j, k - j) for j, k, d in sides)
        return weights

    def diff(self, axis: int = 0) -> Poly:
        terms = self.coefficients.items()
        return Poly({_with(p, axis, p[axis] - 1): c * p[axis] for p, c in terms}, self.dims)

    def primitive(self) -> Poly:
        return Poly({(k + 1,): c / (k + 1) for (k,), c in self.coefficients.items()})

    def moment(self, powers: Powers) -> Scalar:
        total: Scalar = ZERO
        for exponents, c in self.coefficients.items():
            total += c * QQ(1, prod(j + k + 1 for j, k in zip(exponents, powers, strict=True)))
        return total

    def restrict(self, box: Box) -> Poly:
        poly = self
        for axis, (low, high) in enumerate(box):
            if (low, high) != (0, 1):
                poly = Poly.collect(poly._shifted(axis, low, high - low), self.dims)
        return poly

    def _shifted(self, axis: int, low: Scalar, width: Scalar) -> Iterable[tuple[Powers, Scalar]]:
        for powers, c in self.coefficients.items():
            k = powers[axis]
            for j in range(0 if low else k, k + 1 if width else 1):
                factor = comb(k, j) * (low ** (k - j) if k > j else 1) * (width**j if j else 1)
                yield _with(powers, axis, j), c * factor

    def expr(self, frame: Frame) -> sympy.Expr:
        box = tuple((-low / (high - low), (1 - low) / (high - low)) for _, low, high in frame)
        return sympy.Add(
            *(
                to_sympy(c) * prod(v**k for (v, _, _), k in zip(frame, powers, strict=True))
                for powers, c in self.restrict(box).coefficients.items()
            )
        )

    def scaled(self, factor: Scalar) -> Poly:
        return Poly({powers: c * factor for powers, c in self.coefficients.items()}, self.dims)

    def combine(self, operation: Any, other: Term) -> Poly:
        assert isinstance(other, Poly)
        mine, theirs = self.coefficients.items(), other.coefficients.items()
        if operation is add:
            return Poly.collect([*mine, *theirs], self.dims)
        products = ((tuple(map(add, p, q)), c * d) for p, c in mine for q, d in theirs)
        return Poly.collect(products, self.dims)

    def symbols(self) -> set[sympy.Symbol]:
        return set().union(*map(free_symbols, self.coefficients.values()))

    def content(self) -> tuple[Any, ...]:
        return tuple(sorted(self.coefficients.items()))


class Sum(Term):
    """A linear combination that is kept apart, so that many maps can share one large part."""

    rank = 9

    def __init__(self, parts: tuple[tuple[Scalar, Term], ...]) -> None:
        self.parts, self.dims = parts, parts[0][1].dims

    @classmethod
    def of(cls, parts: Parts) -> Term:
        """The combination, with equal parts merged and the polynomials added up."""
        poly: Term = Poly({}, parts[0][1].dims)
        weights: dict[Term, Scalar] = {}
        for factor, term in parts:
            for weight, part in term.summands():
                if isinstance(part, Poly):
                    poly += part.scaled(factor * weight)
                else:
                    weights[part] = weights.get(part, ZERO) + factor * weight
        kept = [(weight, part) for part, weight in weights.items() if weight]
        if not kept:
            return poly
        return cls(tuple(kept if poly.is_zero() else [(ONE, poly), *kept]))

    def summands(self) -> Parts:
        return self.parts

    def expanded(self) -> Term:
        return sum((term.scaled(weight) for weight, term in self.parts), Poly({}, self.dims))

    def is_rational(self) -> bool:
        return all(is_rational(weight) and term.is_rational() for weight, term in self.parts)

    def at(self, theta: Point) -> Scalar:
        return sum((weight * term.at(theta) for weight, term in self.parts), ZERO)

    def interval(self, theta: Point, bits: int) -> Interval:
        return intervals.total(
            intervals.of_scalar(w, bits) * t.interval(theta, bits) for w, t in self.parts
        )

    def bound(self) -> Rational:
        return sum((intervals.magnitude(w) * term.bound() for w, term in self.parts), ZERO)

    def diff(self, axis: int = 0) -> Term:
        return Sum.of([(weight, term.diff(axis)) for weight, term in self.parts])

    def primitive(self) -> Term:
        return Sum.of([(weight, term.primitive()) for weight, term in self.parts])

    def moment(self, powers: Powers) -> Scalar:
        return sum((weight * term.moment(powers) for weight, term in self.parts), ZERO)

    def restrict(self, box: Box) -> Term:
        return Sum.of([(weight, term.restrict(box)) for weight, term in self.parts])

    def expr(self, frame: Frame) -> sympy.Expr:
        if not isinstance(whole := self.expanded(), Sum):
            return whole.expr(frame)
        return sympy.Add(*(to_sympy(weight) * term.expr(frame) for weight, term in self.parts))

    def scaled(self, factor: Scalar) -> Term:
        return Sum.of([(factor, self)])

    def combine(self, operation: Any, other: Term) -> Term:
        if operation is add:
            return super().combine(add, other)
        return Sum.of([(weight, term * other) for weight, term in self.parts])

    def symbols(self) -> set[sympy.Symbol]:
        return set().union(*(free_symbols(weight) | t.symbols() for weight, t in self.parts))

    def content(self) -> tuple[Any, ...]:
        return self.parts


def derivatives(term: Term, order: int, axis: int = 0) -> list[Term]:
    """The term and its derivatives up to the given order."""
    derived = [term]
    for _ in range(order):
        derived.append(derived[-1].diff(axis))
    return derived


def end_jets(term: Term, order: int) -> list[list[Scalar]]:
    """At θ = 0 and at θ = 1, the derivatives of orders 0 to ``order``."""
    derived = derivatives(term, order)
    return [[derivative.at((end,)) for derivative in derived] for end in (ZERO, ONE)]


def _with(powers: Powers, axis: int, power: int) -> Powers:
    return (*powers[:axis], power, *powers[axis + 1 :])


def distinct_parts(terms: Iterable[Term]) -> Iterator[Term]:
    """The terms with their sums taken apart. A part that many share is given once."""
    seen: set[int] = set()
    for term in terms:
        for _, part in term.summands():
            if id(part) not in seen:
                seen.add(id(part))
                yield part
