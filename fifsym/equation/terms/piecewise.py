"""Terms that are given piece by piece on a grid of boxes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import wraps
from itertools import pairwise, product
from math import prod
from typing import Any, TypeVar

import sympy

from fifsym.equation.terms.term import Box, Frame, Point, Poly, Powers, Sum, Term
from fifsym.exact.decide import locate, sign
from fifsym.exact.intervals import Interval
from fifsym.exact.number_types import Rational
from fifsym.exact.scalars import ONE, ZERO, Scalar, free_symbols, is_rational, to_sympy

Breaks = tuple[tuple[Scalar, ...], ...]
Field = TypeVar("Field", Rational, Scalar)  # rationals give rationals

T = TypeVar("T")


def indices(sizes: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    """Every multi-index, first axis fastest. A size is a count, or the values themselves."""
    sides = [range(size) if isinstance(size, int) else size for size in reversed(sizes)]
    return (index[::-1] for index in product(*sides))


def flat(index: Sequence[int], sizes: Sequence[int]) -> int:
    """The position of a multi-index in the order of ``indices``."""
    position = 0
    for i, size in zip(reversed(index), reversed(sizes), strict=True):
        position = position * size + i
    return position


def fractions(knots: Sequence[Scalar]) -> tuple[Scalar, ...]:
    """The knots of an axis, moved and stretched onto [0, 1]."""
    return tuple((knot - knots[0]) / (knots[-1] - knots[0]) for knot in knots)


def _remembered(method: Callable[..., T]) -> Callable[..., T]:
    """Keep results on the term: one that thousands of maps share is worked on once."""

    @wraps(method)
    def remembering(self: Piecewise, *args: Any) -> T:
        results = vars(self).setdefault("_results", {})
        if (result := results.get((method.__name__, args))) is None:
            result = results[method.__name__, args] = method(self, *args)
        return result

    return remembering


class Piecewise(Term):
    """``breaks`` run from 0 to 1 on each axis; ``pieces`` are terms in the θ of their own box."""

    rank = 2

    def __init__(self, breaks: Breaks, pieces: Sequence[Term]) -> None:
        self.breaks, self.pieces, self.dims = breaks, pieces, len(breaks)
        self.shape = tuple(len(axis) - 1 for axis in breaks)

    @classmethod
    def of(cls, breaks: Breaks, pieces: Sequence[Term]) -> Term:
        """The term; if there is one piece, or all are zero, just that piece."""
        if len(pieces) == 1 or all(piece.is_zero() for piece in pieces):
            return pieces[0]
        return cls(breaks, tuple(pieces))

    def boxes(self) -> Iterator[tuple[Box, Term]]:
        """Each piece with its box."""
        return zip(_boxes(self.breaks), self.pieces, strict=True)

    def _each(self, change: Callable[[Box, Term], Term]) -> Term:
        return Piecewise.of(self.breaks, [change(box, piece) for box, piece in self.boxes()])

    def _piece(self, theta: Point) -> tuple[Term, Box]:
        """The piece that holds a point: at a break, the one that starts there."""
        sides = zip(self.breaks, theta, strict=True)
        index = [
            min(locate(axis, t)[0], len(axis) - 2) if len(axis) > 2 else 0 for axis, t in sides
        ]
        box = tuple((axis[i], axis[i + 1]) for axis, i in zip(self.breaks, index, strict=True))
        return self.pieces[flat(index, self.shape)], box

    @_remembered
    def is_rational(self) -> bool:
        rational_breaks = all(is_rational(t) for axis in self.breaks for t in axis)
        return rational_breaks and all(piece.is_rational() for piece in self.pieces)

    def at(self, theta: Point) -> Scalar:
        piece, box = self._piece(theta)
        return piece.at(local(theta, box))

    def interval(self, theta: Point, bits: int) -> Interval:
        piece, box = self._piece(theta)
        return piece.interval(local(theta, box), bits)

    @_remembered
    def bound(self) -> Rational:
        return max(piece.bound() for piece in self.pieces)

    @_remembered
    def diff(self, axis: int = 0) -> Term:
        return self._each(lambda box, p: p.diff(axis).scaled(ONE / (box[axis][1] - box[axis][0])))

    @_remembered
    def primitive(self) -> Term:
        pieces = []
        start: Scalar = ZERO
        for ((low, high),), piece in self.boxes():
            pieces.append(piece.primitive().scaled(high - low) + Poly.level(start))
            start = pieces[-1].at((ONE,))
        return Piecewise.of(self.breaks, pieces)

    @_remembered
    def moment(self, powers: Powers) -> Scalar:
        weight = Poly({powers: ONE}, self.dims)
        return sum(
            (
                volume(box) * c * piece.moment(local_powers)
                for box, piece in self.boxes()
                for local_powers, c in weight.restrict(box).coefficients.items()
            ),
            ZERO,
        )

    @_remembered
    def restrict(self, box: Box) -> Term:
        back = [_runs_back(axis, *side) for axis, side in zip(self.breaks, box, strict=True)]
        if any(back):
            sides = zip(box, back, strict=True)
            return mirrored(
                self.restrict(tuple((b, a) if turn else (a, b) for (a, b), turn in sides)), back
            )
        cuts = tuple(_cuts(axis, *side) for axis, side in zip(self.breaks, box, strict=True))
        pieces = []
        for part in _boxes(cuts):
            piece, piece_box = self._piece(tuple(start for start, _ in part))
            pieces.append(piece.restrict(local_box(part, piece_box)))
        breaks = tuple(fractions(axis) if len(axis) > 2 else (ZERO, ONE) for axis in cuts)
        return Piecewise.of(breaks, pieces)

    def expr(self, frame: Frame) -> sympy.Expr:
        branches = []
        for box, piece in self.boxes():
            piece_frame = framed(frame, box)
            sides = zip(piece_frame, box, strict=True)
            below = [v < to_sympy(end) for (v, _, end), (_, high) in sides if high != 1]
            branches.append((piece.expr(piece_frame), sympy.And(*below)))
        return sympy.Piecewise(*branches, evaluate=False)

    def scaled(self, factor: Scalar) -> Term:
        return self if factor == 1 else self._each(lambda _, piece: piece.scaled(factor))

    def combine(self, operation: Any, other: Term) -> Term:
        return self._each(lambda box, piece: operation(piece, other.restrict(box)))

    @_remembered
    def symbols(self) -> set[sympy.Symbol]:
        in_breaks = (free_symbols(t) for axis in self.breaks for t in axis)
        return set().union(*in_breaks, *(piece.symbols() for piece in self.pieces))

    def content(self) -> tuple[Any, ...]:
        return self.breaks, tuple(self.pieces)


def leaves(term: Term) -> Iterator[Term]:
    """The pieces of a term that are not themselves piecewise."""
    term = term.expanded()
    if isinstance(term, Piecewise):
        for piece in term.pieces:
            yield from leaves(piece)
    else:
        yield term


def is_spline(term: Term) -> bool:
    """Whether it is a polynomial piece by piece. A sum is added up only if a part of it is none."""
    if isinstance(term, Sum) and all(is_spline(part) for _, part in term.parts):
        return True
    return all(isinstance(leaf, Poly) for leaf in leaves(term))


def mirrored(term: Term, axes: Sequence[bool]) -> Term:
    """The term with 1 − θ in place of θ, on the axes that are marked."""
    if not isinstance(term, Piecewise):
        return term.restrict(tuple((ONE, ZERO) if turn else (ZERO, ONE) for turn in axes))
    breaks, orders = [], []
    for axis, turn in zip(term.breaks, axes, strict=True):
        breaks.append(tuple(1 - t for t in reversed(axis)) if turn else axis)
        orders.append(range(len(axis) - 1)[:: -1 if turn else 1])
    pieces = (term.pieces[flat(index, term.shape)] for index in indices(orders))
    return Piecewise(tuple(breaks), tuple(mirrored(piece, axes) for piece in pieces))


def joined(term: Term) -> Term:
    """A single polynomial, if the pieces of a term are all parts of one."""
    if not (isinstance(term, Piecewise) and isinstance(term.pieces[0], Poly)):
        return term
    whole = term.pieces[0].restrict(tuple((ZERO, ONE / axis[1]) for axis in term.breaks))
    return whole if all(whole.restrict(box) == piece for box, piece in term.boxes()) else term


def local(point: Sequence[Field], box: Sequence[tuple[Field, Field]]) -> tuple[Field, ...]:
    """The θ of a point in a box."""
    return tuple((t - low) / (high - low) for t, (low, high) in zip(point, box, strict=True))


def across(box: Box, theta: Point) -> Point:
    """The point θ of the way across a box: the inverse of ``local``."""
    return tuple(low + (high - low) * t for (low, high), t in zip(box, theta, strict=True))


def local_box(inner: Box, outer: Box) -> Box:
    """One box in the θ of another."""
    starts, stops = zip(*inner, strict=True)
    return tuple(zip(local(starts, outer), local(stops, outer), strict=True))


def stretched(outer: Box, inner: Box) -> Box:
    """The part of a box that another gives in its θ: the inverse of ``local_box``."""
    sides = zip(outer, inner, strict=True)
    return tuple((a + (b - a) * low, a + (b - a) * high) for (a, b), (low, high) in sides)


def framed(frame: Frame, box: Box) -> Frame:
    """The frame of a box that is given in the θ of another frame."""
    sides = stretched(tuple((start, end) for _, start, end in frame), box)
    return [(variable, *side) for (variable, _, _), side in zip(frame, sides, strict=True)]


def volume(box: Box) -> Scalar:
    return prod((high - low for low, high in box), start=ONE)


def _boxes(breaks: Breaks) -> Iterator[Box]:
    return indices([list(pairwise(axis)) for axis in breaks])


def _runs_back(axis: tuple[Scalar, ...], start: Scalar, end: Scalar) -> bool:
    """Whether a side runs downwards past the breaks. A single piece can see to that itself."""
    if len(axis) == 2:
        return False
    if (side := sign(end - start)) is not None:
        return side < 0
    return locate(axis, start)[0] > locate(axis, end)[0]


def _cuts(axis: tuple[Scalar, ...], low: Scalar, high: Scalar) -> tuple[Scalar, ...]:
    if len(axis) == 2:  # no break to place, which symbols might not allow
        return low, high
    first, (last, on_break) = locate(axis, low)[0], locate(axis, high)
    return (low, *axis[first + 1 : last + (not on_break)], high)
