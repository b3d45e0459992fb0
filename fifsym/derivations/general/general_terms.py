"""The parts of a general formula that sympy has no inert form for.

None of them evaluates, and all keep their indices as expressions, so that x_{n-1} becomes x_1
when n becomes 2.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import sympy
from sympy.core.symbol import Str

n, N, m, i, k = sympy.symbols("n N m i k")
theta, tau = sympy.symbols("theta tau")

DIVISOR = "cancelled divisor"
"""The stem of a summand that is 0, but has no value where its argument is 0."""

IN_RANGE = "in range"
"""The stem of a summand that is 0, but has no meaning where its argument, an index, is negative."""

Key = tuple[str, int, int]
"""What tells names apart: the stem, the number of indices and the number of arguments."""


class _Inert(sympy.Expr):
    is_commutative = True
    is_number = False

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return set(self._free_symbols)

    @cached_property
    def _free_symbols(self) -> frozenset[sympy.Symbol]:
        return frozenset().union(*(part.free_symbols for part in self.args))


class SequenceEntry(_Inert):
    """An entry of a sequence, such as x_{n-1}, or a value of a function, such as q_n''(x).

    The stem holds all that is neither index nor argument: ``yhat``, ``A^*``, ``f_2``. A negative
    order stands for an antiderivative.
    """

    @cached_property
    def stem(self) -> str:
        return self.args[0].name

    @cached_property
    def indices(self) -> tuple[sympy.Expr, ...]:
        return self.args[1].args

    @cached_property
    def arguments(self) -> tuple[sympy.Expr, ...]:
        return self.args[2].args

    @cached_property
    def order(self) -> sympy.Expr:
        return self.args[3]

    def __getitem__(self, index: Any) -> SequenceEntry:
        indices = index if isinstance(index, tuple) else (index,)
        return term(self.stem, indices, self.arguments, self.order)

    def __call__(self, *arguments: Any) -> SequenceEntry:
        return term(self.stem, self.indices, arguments, self.order)

    def prime(self, order: int = 1) -> SequenceEntry:
        return term(self.stem, self.indices, self.arguments, self.order + order)

    _iterable = False


class Over(_Inert):
    """A body, its variable and two limits."""

    @cached_property
    def _free_symbols(self) -> frozenset[sympy.Symbol]:
        body, variable, low, high = self.args
        return frozenset((body.free_symbols - {variable}) | low.free_symbols | high.free_symbols)


class Total(Over):
    """A sum over a range of integers."""


class Area(Over):
    """A definite integral."""


class Ordered(_Inert):
    """A sum that keeps its summands in order, and a numeric factor outside its brackets."""


def term(
    stem: str, indices: Sequence[Any] = (), arguments: Sequence[Any] = (), order: Any = 0
) -> SequenceEntry:
    return _entry(stem, tuple(indices), tuple(arguments), order)


@lru_cache(maxsize=20_000)
def _entry(
    stem: str, indices: tuple[Any, ...], arguments: tuple[Any, ...], order: Any
) -> SequenceEntry:
    return SequenceEntry(
        Str(stem), sympy.Tuple(*indices), sympy.Tuple(*arguments), sympy.S.Zero + order
    )


def names(stems: str) -> list[SequenceEntry]:
    """Bare stems, to be given indices with [] and arguments with ()."""
    return [term(stem) for stem in stems.split()]


def total(body: sympy.Expr, variable: sympy.Symbol, low: Any, high: Any) -> Total:
    return Total(body, variable, sympy.S.Zero + low, sympy.S.Zero + high)


def ordered(*summands: sympy.Expr) -> sympy.Expr:
    """The summands that are not zero, in this order."""
    parts = [p for s in summands for p in (s.args if isinstance(s, Ordered) else [s]) if p != 0]
    return Ordered(*parts) if len(parts) > 1 else sympy.Add(*parts)


def plain(expr: sympy.Expr) -> sympy.Expr:
    """The expression with ordinary sums, for algebra."""
    return expr.replace(Ordered, sympy.Add)


@lru_cache(maxsize=20_000)
def spelling(expr: sympy.Expr) -> str:
    """``str``, to sort by. sympy is slow to spell, so it is remembered."""
    return str(expr)


def key(name: sympy.Expr) -> Key:
    if isinstance(name, SequenceEntry):
        return name.stem, len(name.indices), len(name.arguments)
    return name.name if name.is_Symbol else "", 0, 0
