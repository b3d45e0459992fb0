"""Sup-norms as proven enclosures; L² and H² distances."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import sympy

from fifsym import limits
from fifsym.aliases import Formula, Nested
from fifsym.bounds.results import Enclosure, enclosure, interval
from fifsym.equation.calculus import integrals
from fifsym.equation.norms import extrema
from fifsym.equation.printed_maps import frame_of
from fifsym.equation.quantities.partial_integrals import squared_h2_norm, squared_l2_norm
from fifsym.equation.terms.from_expression import term_of
from fifsym.equation.terms.piecewise import Piecewise, fractions, is_spline
from fifsym.equation.terms.taylor_models import model_of
from fifsym.equation.terms.term import Box, Frame, Term, derivatives
from fifsym.equation.verification.contraction import largest_scale
from fifsym.equation.verification.regularity import continuity_checks, may_be_singular
from fifsym.errors import FifError, HypothesisError, UndecidedError
from fifsym.exact import inputs, intervals, symbols
from fifsym.exact.decide import is_zero, sign
from fifsym.exact.intervals import Interval
from fifsym.exact.number_types import Rational
from fifsym.exact.scalars import ONE, ZERO, Scalar, to_sympy
from fifsym.function import FractalFunction, definition_of, equation_of

Operand = FractalFunction | Term  # a term is in the θ of the whole interval

_DIGITS = 3  # of the norms within a published bound


def sup_norm(
    f: Formula | FractalFunction,
    g: Formula | FractalFunction = 0,
    *,
    on: Nested | None = None,
    digits: int = 4,
) -> Enclosure:
    """An enclosure of the greatest ``|f − g|``, on grids too.

    Parameters
    ----------
    f, g
        Fractal functions, or formulas.
    on
        The interval (a, b), if both are formulas.
    digits
        To about how many digits the ends agree. If the search runs out of boxes they are further
        apart, and still proven.

    Examples
    --------
    >>> sup_norm("x - x^3", on=(0, 1), digits=7)
    [0.38490, 0.38491]
    """
    digits = limits.whole(digits, "digits", 1)
    limits.require(digits, limits.NORM_DIGITS, "digits of a sup-norm", "Ask for fewer.")
    first, second, _ = _operands(f, g, on)
    return enclosure(distance(first, second, digits))


def l2_distance(
    f: Formula | FractalFunction, g: Formula | FractalFunction = 0, *, on: Nested | None = None
) -> sympy.Expr:
    """(∫(f − g)²)^½, in closed form or as a number whose ``evalf(n)`` is right to n digits.

    Two fractal functions need the same knots, domains and signature.

    Parameters
    ----------
    f, g
        Fractal functions, or formulas.
    on
        The interval (a, b), if both are formulas.

    Examples
    --------
    >>> l2_distance("x", "x^2", on=(0, 1))
    sqrt(30)/30
    """
    first, second, box = _operands(f, g, on)
    return sympy.sqrt(to_sympy(squared_l2_norm(_parts(first, second), box)))


def h2_distance(
    f: Formula | FractalFunction, g: Formula | FractalFunction = 0, *, on: Nested | None = None
) -> sympy.Expr:
    """The distance in H²: that of L², over the derivatives of orders 0, 1 and 2 together.

    Parameters
    ----------
    f, g
        Fractal functions, or formulas.
    on
        The interval (a, b), if both are formulas.
    """
    first, second, box = _operands(f, g, on)
    if len(box) > 1:
        raise FifError("the H² distance is for functions of one variable")
    for name, operand in (("f", first), ("g", second)):
        require_h2(operand, name)
    return sympy.sqrt(to_sympy(squared_h2_norm(_parts(first, second), box)))


def require_h2(operand: Operand, name: str) -> None:
    if isinstance(operand, FractalFunction):
        is_proven = definition_of(operand).require_smooth(2)
    else:
        is_proven = bool(is_smooth(operand, 1)) and not may_be_singular(operand.diff().diff())
    if not is_proven:
        raise HypothesisError(
            f"{name} is not proven to be in H², by a continuous slope and a bounded curvature"
        )


def read_interval(on: Any) -> tuple[Scalar, Scalar]:
    start, end = inputs.numbers(on, "on", 2, "end of the interval")
    if sign(end - start) != 1:
        raise FifError(f"on = ({start}, {end}) must run from a smaller number to a greater one")
    return start, end


def _operands(f: Any, g: Any, on: Any) -> tuple[Operand, Operand, Box]:
    equations = [equation_of(h) for h in (f, g) if isinstance(h, FractalFunction)]
    frames: list[Frame] = [frame_of(equation, equation.whole) for equation in equations]
    if on is not None:
        frames.append([(symbols.x, *read_interval(on))])
    if not frames:
        raise FifError("formulas need an interval: give on=(a, b)")
    ends = [[end for _, *side in frame for end in side] for frame in frames]
    for other in ends[1:]:
        if len(other) != len(ends[0]) or not all(map(_same, other, ends[0])):
            raise FifError(f"f, g and on must have one domain, not {_shown(ends[0], other)}")

    def read(value: Any, name: str) -> Operand:
        if isinstance(value, FractalFunction):
            return continuous(value, name)
        term = term_of(inputs.expression(value, name), frames[0], name)
        if may_be_singular(term):
            raise UndecidedError(
                f"{name} = {inputs.shown(value)} is not proven to be real and bounded on its domain"
            )
        return term

    return read(f, "f"), read(g, "g"), tuple((low, high) for _, low, high in frames[0])


def _same(left: Scalar, right: Scalar) -> bool:
    return bool(is_zero(left - right))


def _shown(*domains: Sequence[Scalar]) -> str:
    sides = (zip(ends[::2], ends[1::2], strict=True) for ends in domains)
    return " and ".join(" × ".join(f"[{a}, {b}]" for a, b in box) for box in sides)


def continuous(function: Any, name: str = "f") -> FractalFunction:
    """The argument, which must be a fractal function that is proven to be continuous."""
    if not isinstance(function, FractalFunction):
        raise FifError(f"{name} = {inputs.shown(function)} must be a fractal function")
    if len(getattr(function, "components", ())) > 1:
        raise FifError(f"{name} has vector values: take one of its components")
    definition_of(function).require_continuous(name)
    return function


def is_smooth(term: Term, order: int) -> bool | None:
    """Whether a term in one variable has continuous derivatives up to that order."""
    for derivative in derivatives(term, order):
        statuses = {check.status for check in continuity_checks(derivative, "")}
        if not statuses <= {"holds"}:
            return False if "fails" in statuses else None
    return True


def derived(operand: Operand, order: int, width: Scalar) -> Any:
    """The derivative by x, on an interval of that width."""
    if isinstance(operand, FractalFunction):
        return operand.derivative(order)
    return derivatives(operand, order)[-1].scaled(ONE / width**order) if order else operand


def _parts(first: Operand, second: Operand | None) -> list[extrema.Part]:
    signed = [(ONE, first)] if second is None else [(ONE, first), (-ONE, second)]
    return [(w, equation_of(h) if isinstance(h, FractalFunction) else h) for w, h in signed]


def distance(first: Operand, second: Operand | None = None, digits: int = _DIGITS) -> Interval:
    """The sup-norm of one operand, or of the difference of two."""
    return interval(*extrema.sup_norm(*_parts(first, second), digits=digits))


def class_distance(first: Operand, second: Operand | None, order: int, width: Scalar) -> Interval:
    """The same in the norm of Cᵖ: the sum over the derivatives of orders 0 to p."""
    return intervals.total(
        distance(derived(first, k, width), second and derived(second, k, width))
        for k in range(order + 1)
    )


def l2_enclosure(first: Operand, second: Term, knots: Sequence[Scalar]) -> Interval:
    """The L² distance for any closed forms: the exact one of polynomials that are near them."""
    ((weight, part),) = extrema.merged(_parts(first, second))
    places, width = fractions(knots), interval(knots[-1] - knots[0])
    if isinstance(part, Term):
        finer = [a + (b - a) * k / 4 for a, b in pairwise(places) for k in range(4)]
        (term,), error = _polynomials([part], (*finer, ONE))
        square = interval((term * term).moment((0,))) * width
    else:
        shifts, error = _polynomials((piece.shift[0] for piece in part.maps), places)
        maps = tuple(m._replace(shift=(q,)) for m, q in zip(part.maps, shifts, strict=True))
        near = replace(part, maps=maps, known=None)
        square, error = interval(integrals.inner(near, near)), error / (1 - largest_scale(part, 0))
    low, high = intervals.ends(abs(square).sqrt() + width.sqrt() * interval(-error, error))
    return abs(interval(weight)) * interval(max(low, ZERO), high)


def h2_enclosure(first: Operand, second: Term, knots: Sequence[Scalar]) -> Interval:
    """The same in H², for polynomial maps. Exact integrals of a closed form would be slow."""
    if is_spline(second):
        square = squared_h2_norm(_parts(first, second), ((knots[0], knots[-1]),))
        return abs(interval(square)).sqrt()
    width, squares = knots[-1] - knots[0], []
    for k in range(3):
        (near,), error = _polynomials([derived(second, k, width)], fractions(knots))
        slack = interval(width).sqrt() * interval(-error, error)
        squares.append(abs(l2_enclosure(derived(first, k, width), near, knots) + slack) ** 2)
    return abs(intervals.total(squares)).sqrt()


def _polynomials(terms: Iterable[Term], places: tuple[Scalar, ...]) -> tuple[list[Term], Rational]:
    """Terms that are polynomials between the places, and the most that any is off."""
    nearby: dict[Term, Term] = {}
    terms, error = list(terms), ZERO
    for term in set(terms):
        models = [model_of(term.restrict((side,))) for side in pairwise(places)]
        error = max(error, *(model.error for model in models))
        nearby[term] = Piecewise.of((places,), [model.poly for model in models])
    return [nearby[term] for term in terms], error
