"""The Hölder exponent, between a bound from all cycles of maps and one from a periodic point."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

import sympy

from fifsym.equation.functional_equation import Equation, Span, upwards
from fifsym.equation.quantities.combinations import on_unit_cube
from fifsym.equation.regularity.cycle_exponents import exponent_of
from fifsym.equation.regularity.eigenvalues import Mode
from fifsym.equation.regularity.growth_bounds import links, lower_bounds, paths
from fifsym.equation.regularity.periodic_points import LONGEST_WORD, Cycle, Word
from fifsym.equation.regularity.visible_part import formula_of, is_polynomial_on, visible_part
from fifsym.equation.terms.term import Term
from fifsym.equation.verification.regularity import require_bounded_slopes
from fifsym.errors import UndecidedError
from fifsym.exact.decide import enclose, sign

_ONE = sympy.S.One
_SHORT_WORDS = 120
_TRIALS = 6  # of the short words, only the roughest are tried


class HolderRange(NamedTuple):
    """The exponent is proven to lie from ``low`` to ``high``, which are equal if it is known."""

    low: sympy.Expr
    high: sympy.Expr

    def exact(self) -> sympy.Expr:
        if self.low != self.high:
            low, high = enclose(self.low, 7)[0], enclose(self.high, 7)[1]
            raise UndecidedError(
                f"the Hölder exponent is proven only to lie between {low.evalf(8)} and "
                f"{high.evalf(8)}: no periodic point was proven as rough as the scales allow"
            )
        return self.high


def least_of(ranges: Sequence[HolderRange]) -> HolderRange:
    """The range of the least of several exponents, and 1."""
    high = _least([_ONE, *(each.high for each in ranges)])
    below = [each.low for each in ranges if not _at_least(each.low, high)]
    if not below:
        return HolderRange(high, high)
    return HolderRange(max(min(enclose(low, 30)[0] for low in below), sympy.S.Zero), high)


def _at_least(first: sympy.Expr, second: sympy.Expr) -> bool:
    return first == second or sign(first - second) in (0, 1)


def _least(numbers: Sequence[sympy.Expr]) -> sympy.Expr:
    """One of the numbers, of which no other is proven to be less."""
    least = numbers[0]
    for number in numbers[1:]:
        least = number if sign(number - least) == -1 else least
    return least


def holder_range(equation: Equation, guesses: Iterable[Term] = ()) -> HolderRange:
    """For the first component, which must be continuous. ``guesses`` are formulas it may equal."""
    if equation.symbols:
        raise UndecidedError("the Hölder exponent needs numbers: give the symbols values with subs")
    equation, seen = visible_part(on_unit_cube(equation))
    if (formula := formula_of(equation, guesses)) is not None:
        require_bounded_slopes([formula], "the Hölder exponent")
        return HolderRange(_ONE, _ONE)
    terms = (term for piece in equation.maps for term in piece.terms())
    require_bounded_slopes(terms, "the Hölder exponent")
    rough = [b for b in equation.blocks if 0 in b or not all(_is_plain(equation, c) for c in b)]
    ranges: list[HolderRange] = []
    for block, axis in product(rough, range(equation.dims)):
        ranges.append(_of_block(equation, seen, block, axis, least_of(ranges).high))
    return least_of(ranges)


def _is_plain(equation: Equation, component: int) -> bool:
    return formula_of(equation.part(component)) is not None


def _of_block(
    equation: Equation, seen: Sequence[int], block: Sequence[int], axis: int, high: sympy.Expr
) -> HolderRange:
    """Improve both bounds until they meet. Domains where f is a polynomial are set aside."""
    low, tried, ignored = sympy.S.Zero, set[Word](), set[Span]()
    searches = [lower_bounds(equation, block, axis)]
    for search in searches:
        for least in search:
            low = low if _at_least(low, least.exponent) else least.exponent
            if not _at_least(low, high) and least.word not in tried:
                tried.add(least.word)
                high = _lowered(high, _modes(equation, seen, [least.word], axis), axis)
                domain = upwards(equation.maps[least.word[0]].domain)
                if not _at_least(low, high) and _is_polynomial(equation, domain):
                    ignored = ignored | {domain}
                    searches.append(lower_bounds(equation, block, axis, ignored))
                    break
            if _at_least(low, high):
                return HolderRange(high, high)
    return HolderRange(low, _lowered(high, roughest(equation, seen, axis), axis))


def _is_polynomial(equation: Equation, domain: Span) -> bool:
    is_part = equation.components == 1 and domain != equation.whole
    return is_part and is_polynomial_on(equation, domain)


class RoughPoint(NamedTuple):
    """A periodic point with one of its modes, and the exponent log|λ|/log A."""

    exponent: sympy.Expr
    cycle: Cycle
    mode: Mode


def _modes(
    equation: Equation, seen: Sequence[int], words: Iterable[Word], axis: int
) -> list[RoughPoint]:
    """The modes of the words, with the least exponent first."""
    cycles = (Cycle(equation, word) for word in words if 0 < len(word) <= LONGEST_WORD)
    points = [
        RoughPoint(exponent_of(mode.size, cycle.ratios[axis]), cycle, mode)
        for cycle in cycles
        if cycle.shrinks
        for mode in cycle.modes(seen)
    ]
    return sorted(points, key=lambda point: enclose(point.exponent, 12)[0])


def roughest(
    equation: Equation, seen: Sequence[int], axis: int, words: Iterable[Word] = ()
) -> list[RoughPoint]:
    """The likeliest points, among those of the given words and of all short ones."""
    return _modes(equation, seen, {*words, *islice(_closed(equation), _SHORT_WORDS)}, axis)[
        :_TRIALS
    ]


def _closed(equation: Equation) -> Iterator[Word]:
    """The cycles, shortest first: of each only the least rotation, and no repetitions."""
    for edges in islice(paths(links(equation, 0)), 4):
        for start, end, word, _, _ in edges:
            if start == end and all(word < word[k:] + word[:k] for k in range(1, len(word))):
                yield word


def _lowered(high: sympy.Expr, points: Iterable[RoughPoint], axis: int) -> sympy.Expr:
    """The least exponent below ``high`` of a point that is proven rough, if there is one."""
    for exponent, cycle, mode in points:
        if sign(high - exponent) == 1 and any(cycle.diverges(mode, m, axis) for m in (1, 2, 3)):
            return exponent
    return high
