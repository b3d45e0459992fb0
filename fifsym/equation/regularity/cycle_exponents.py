"""The least of log λ/log A over the cycles of a graph, whose edges each have a size and a ratio.

λ and A are the products of the sizes and of the ratios round a cycle. The search is Bellman and
Ford's, on logarithms that are rounded to the safe side, so that it runs on whole numbers.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import lru_cache
from math import gcd, prod
from typing import NamedTuple

import sympy

from fifsym.equation.connections import cycle_among, strong_components
from fifsym.exact import intervals
from fifsym.exact.decide import is_zero, sign
from fifsym.exact.number_types import ceiling
from fifsym.exact.scalars import ONE, Scalar, is_rational, to_sympy

_UNIT = 2**200
_TIE = 2**136  # in units; cycles that are nearer to the least than this are compared exactly
_CEILING = 64  # no greater exponent matters


class Edge(NamedTuple):
    """The maps of ``word`` take a part of ``end`` into ``start``."""

    start: Hashable
    end: Hashable
    word: tuple[int, ...]
    size: Scalar  # at least that of S there
    ratio: Scalar


class LeastCycle(NamedTuple):
    """No cycle has an exponent below ``exponent``, and that of ``edges`` has it, or nearly."""

    exponent: sympy.Expr
    edges: Sequence[Edge]

    @property
    def word(self) -> tuple[int, ...]:
        """Its maps, without repetition of the whole."""
        word = tuple(n for edge in self.edges for n in edge.word)
        periods = (k for k in range(1, len(word)) if word == word[k:] + word[:k])
        return word[: next(periods, len(word))]


def exponent_of(size: Scalar, ratio: Scalar) -> sympy.Expr:
    """log size/log ratio, with powers taken out of both, so that log 4/log 8 is 2/3."""
    (top, j), (bottom, k) = _as_power(size), _as_power(ratio)
    return j / k if top == bottom else j / k * sympy.log(top) / sympy.log(bottom)


def _as_power(value: Scalar) -> tuple[sympy.Expr, sympy.Rational]:
    """A base that is at least 1, and the power of it that the value is."""
    power = sympy.S.One
    if not is_rational(value) and is_rational(value * value):
        value, power = value * value, power / 2
    if sign(value - 1) == -1:
        value, power = ONE / value, -power
    if not is_rational(value):
        return to_sympy(value), power
    parts = [int(value.numerator), int(value.denominator)]
    degree = gcd(*((sympy.perfect_power(n) or (n, 1))[1] for n in parts if n > 1)) or 1
    top, bottom = (sympy.integer_nthroot(n, degree)[0] for n in parts)
    return sympy.Rational(top, bottom), power * degree


@lru_cache(maxsize=16384)
def _log(value: Scalar) -> int:
    """A whole number of units that is at least the logarithm."""
    return ceiling(intervals.of_scalar(value, 256).log().ends()[1] * _UNIT)


def least_cycle(edges: Sequence[Edge]) -> LeastCycle:
    edges = [edge for edge in edges if edge.size]
    cycle: list[Edge] = []
    top, bottom = _CEILING, 1  # the exponent so far
    while True:
        weights = [_log(e.size) * bottom + _log(ONE / e.ratio) * top for e in edges]
        gaining, potentials = _gaining_cycle(edges, weights)
        if not gaining:
            break
        cycle = gaining
        top, bottom = -sum(_log(e.size) for e in cycle), sum(_log(ONE / e.ratio) for e in cycle)
        if top <= 0 or bottom <= _TIE:
            return LeastCycle(sympy.S.Zero, cycle)
    if cycle:
        exact = exponent_of(
            prod((e.size for e in cycle), start=ONE), prod((e.ratio for e in cycle), start=ONE)
        )
        tight = [
            edge
            for edge, weight in zip(edges, weights, strict=True)
            if potentials[edge.end] - potentials[edge.start] - weight <= _TIE * bottom
        ]
        if _all_cycles_have(tight, exact):
            return LeastCycle(exact, cycle)
    return LeastCycle(sympy.Rational(top * 10**40 // bottom, 10**40), cycle)


def _gaining_cycle(
    edges: Sequence[Edge], weights: Sequence[int]
) -> tuple[list[Edge], dict[Hashable, int]]:
    """A cycle whose weights have a positive sum; or else potentials that no edge can raise."""
    potentials = {node: 0 for edge in edges for node in edge[:2]}
    arrivals: dict[Hashable, Edge] = {}
    changed = True
    while changed:
        changed = False
        for edge, weight in zip(edges, weights, strict=True):
            if potentials[edge.start] + weight > potentials[edge.end]:
                potentials[edge.end], arrivals[edge.end] = potentials[edge.start] + weight, edge
                changed = True
        if cycle := cycle_among({node: edge.start for node, edge in arrivals.items()}):
            return [arrivals[node] for node in cycle], potentials
    return [], potentials


def _all_cycles_have(edges: Sequence[Edge], exponent: sympy.Expr) -> bool:
    """Every cycle is a product of those that the edges close with a spanning tree."""
    leaving: dict[Hashable, list[Edge]] = {node: [] for edge in edges for node in edge[:2]}
    for edge in edges:
        leaving[edge.start].append(edge)
    closed = set()
    for nodes in strong_components({node: [e.end for e in out] for node, out in leaving.items()}):
        products: dict[Hashable, tuple[Scalar, Scalar]] = {nodes[0]: (ONE, ONE)}
        reached, members = [nodes[0]], set(nodes)
        for node in reached:
            for edge in (edge for edge in leaving[node] if edge.end in members):
                size, ratio = products[node][0] * edge.size, products[node][1] * edge.ratio
                if edge.end in products:
                    closed.add((size / products[edge.end][0], ratio / products[edge.end][1]))
                else:
                    products[edge.end] = size, ratio
                    reached.append(edge.end)
    return all(
        is_zero(size - 1) if ratio == 1 else is_zero(exponent_of(size, ratio) - exponent)
        for size, ratio in closed
    )
