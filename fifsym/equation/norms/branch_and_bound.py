"""The search for the greatest value on some patches, which always divides the highest one."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from heapq import heapify, heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

from sympy import QQ

from fifsym.equation.norms.bounded_functions import BoundedFunction, Ends, Extent
from fifsym.equation.norms.local_expansions import Product, Window
from fifsym.equation.norms.patches import Patch
from fifsym.equation.terms.taylor_models import constant, rational_ends
from fifsym.exact.number_types import Rational, ceiling, floor
from fifsym.exact.scalars import ZERO

_NOISE = QQ(1, 2**90)  # relative to the parts, a norm below this is not told from zero
_SHARES = (256, 128, 64, 32, 16, 8, 4, 2, 1)  # the budget is divided by these in turn
_DIVE = 48
_ROUNDS = 40
_GAIN = QQ(1, 32)  # a round that narrows no extent by this share of its doubt is the last
_FINER = 2048  # what is so much smaller than the gap is negligible
_DIVISION = 8  # making the halves of a patch is so much more work than looking at them again
_WORK = 100  # all rounds together stop at so much work for each box of the budget


class _Outcome(NamedTuple):
    """The greatest value lies from ``low`` to ``high``; ``gap`` apart would be near enough."""

    low: Rational
    high: Rational
    gap: Rational
    highest: Patch
    work: int


def search(
    roots: Sequence[Patch],
    budget: int,
    sides: Sequence[int],
    relative: Rational,
    absolute: Rational,
) -> Ends:
    """Searches with growing budgets. Between them, the extents that they rest on are narrowed."""
    patches, ends, work = dict[Extent, Patch](), list[Ends](), _WORK * budget
    for share in _SHARES:
        outcome = greatest(roots, sides, relative, absolute, budget // share, work=work)
        gap, highest, work = outcome.gap, outcome.highest, work - outcome.work
        ends.append((outcome.low, outcome.high))
        low, high = max(end for end, _ in ends), min(end for _, end in ends)
        if high - low <= gap or share == 1 or work <= 0:
            break
        deep = _dive(highest, sides, gap)
        for window, weights in (deep.weights or highest.weights).items():
            solution = window.solution
            solution.learn(weights)
            for extent in solution.extents:
                if extent not in patches:
                    patches[extent] = _patch_of(solution, extent)
        work -= _narrow_all(patches, gap / 2, budget // (4 * share), work // 2)
    return low, high


def _dive(patch: Patch, sides: Sequence[int], gap: Rational) -> Patch:
    """Follow the higher half, to see in what proportion the components end up."""
    for _ in range(_DIVE):
        pairs = patch.weights.items()
        if all(len(weights) == 1 or each.solution.has_learned(weights) for each, weights in pairs):
            break
        if not patch.halves:
            patch.divide(gap / _FINER)
        patch = max(patch.halves, key=lambda half: _top(half.ends()[0], sides))
    return patch


def _top(ends: Ends, sides: Sequence[int]) -> Rational:
    return max(ends[1] if side > 0 else -ends[0] for side in sides)


def _patch_of(solution: BoundedFunction, extent: Extent) -> Patch:
    dims, weights = solution.equation.dims, enumerate(extent.direction)
    products = (Product(constant(w, dims), (Window.whole(solution, c),)) for c, w in weights if w)
    return Patch(products, ZERO)


def _narrow_all(patches: dict[Extent, Patch], gap: Rational, budget: int, work: int) -> int:
    """Improve extents by the equation, which brings them in again, while much is gained.

    It stops at about that much ``work``, and returns how much it took.
    """
    spent = 0
    for _ in range(_ROUNDS):
        has_gained = False
        for extent, patch in patches.items():
            before = extent.doubt
            down, up = (
                greatest([patch], (side,), ZERO, max(gap, before / 8), budget, gap, work - spent)
                for side in (-1, 1)
            )
            lowest, low = _shortened(-down.high, -down.low)
            high, highest = _shortened(up.low, up.high)
            extent.outer, extent.inner = (lowest, highest), (low, high)
            has_gained |= extent.doubt < before * (1 - _GAIN)
            spent += down.work + up.work
            if spent >= work:
                return spent
        if not has_gained:
            break
    return spent


def _shortened(low: Rational, high: Rational) -> Ends:
    """Ends a little further apart, whose digits stop where they cease to mean anything."""
    if low >= high:
        return rational_ends(low)[0], rational_ends(high)[1]
    unit = 1 << ceiling(_FINER**2 / (high - low)).bit_length()
    return QQ(floor(low * unit), unit), QQ(ceiling(high * unit), unit)


def greatest(
    roots: Sequence[Patch],
    sides: Sequence[int],
    relative: Rational,
    absolute: Rational,
    budget: int,
    finest: Rational | None = None,
    work: float = inf,
) -> _Outcome:
    """The greatest value of side·f, over the sides and the patches, by branch and bound.

    A patch keeps its halves for later searches, which may want a gap as small as ``finest``.
    It stops after ``budget`` boxes, or at that much ``work``, which counts their products.
    """
    top = partial(_top, sides=sides)
    sketches, order = [patch.ends() for patch in roots], count(step=-1)
    noise = _NOISE * max(abs(end) for outer, _ in sketches for end in outer)
    reached = max(top(inner) for _, inner in sketches)
    heap = [(-top(outer), next(order), p) for p, (outer, _) in zip(roots, sketches, strict=True)]
    heapify(heap)
    spent, least_gap = 0, max(absolute, noise)
    while -heap[0][0] - reached > (gap := max(relative * reached, least_gap)):
        if budget <= 0 or spent >= work:
            break
        above, _, parent = heappop(heap)
        spent += (1 + len(parent.products)) * (1 if parent.halves else _DIVISION)
        if not parent.halves:
            parent.divide((finest or gap) / _FINER)
        for patch in parent.halves:
            highest, reaches = map(top, patch.ends())
            reached = max(reached, reaches)
            if highest >= reached or not heap:
                heappush(heap, (max(above, -highest), next(order), patch))
        budget -= 1
    return _Outcome(reached, -heap[0][0], gap, heap[0][2], spent)
