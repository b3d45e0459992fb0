"""Integrals over a box within the domain: exact where the equation closes, and else enclosed."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations_with_replacement, pairwise

from fifsym.equation.calculus import integrals
from fifsym.equation.calculus.integration import integrate
from fifsym.equation.differentiation import differentiate
from fifsym.equation.evaluation import point_values
from fifsym.equation.functional_equation import Equation, Map
from fifsym.equation.norms.extrema import Part, merged
from fifsym.equation.quantities.combinations import (
    Operand,
    on_unit_cube,
    simplest,
    times,
)
from fifsym.equation.quantities.integrals_by_pieces import enclosed_integral
from fifsym.equation.terms.piecewise import (
    flat,
    indices,
    is_spline,
    local_box,
    stretched,
    volume,
)
from fifsym.equation.terms.term import Box, Poly, Term, derivatives
from fifsym.errors import UndecidedError
from fifsym.exact.decide import locate, sign
from fifsym.exact.scalars import ONE, ZERO, Scalar, from_sympy

_LEVELS = 12  # the corners of a box are sought among the points of so many rounds of the maps
_PARTS = 5_000


def integral_of_product(first: Operand, second: Operand, whole: Box, part: Box | None) -> Scalar:
    """∫ first·second, for functions on ``whole``, over a part of it or all."""
    cube = ((ZERO, ONE),) * len(whole)
    box = cube if part is None else local_box(part, whole)
    if any(sign(end - start) == 0 for start, end in box):
        return ZERO
    if not isinstance(second, Poly):
        first, second = simplest(first), simplest(second)
    if isinstance(first, Term) and isinstance(second, Equation):
        first, second = second, first
    if isinstance(first, Term):
        assert isinstance(second, Term)
        return volume(whole) * volume(box) * (first * second).restrict(box).moment((0,) * len(box))
    try:
        return _exact(first, second, box)
    except UndecidedError:
        if len(box) > 1 or first.symbols:
            raise
    integrand = times(first, second)
    if isinstance(integrand, Term):
        integrand = Equation(whole, (Map.scalar(((0, 1),), Poly({}), integrand),))
    return volume(whole) * from_sympy(enclosed_integral(integrand, *box[0]))


def squared_l2_norm(parts: Sequence[Part], whole: Box) -> Scalar:
    """∫ u² for a linear combination u."""
    total: Scalar = ZERO
    fewer = merged(parts)
    if all(_closes(part, part) for _, part in fewer if isinstance(part, Equation)):
        parts = fewer
    for (i, (v, first)), (j, (w, second)) in combinations_with_replacement(enumerate(parts), 2):
        total += (1 + (i != j)) * v * w * integral_of_product(first, second, whole, None)
    return total


def squared_h2_norm(parts: Sequence[Part], whole: Box) -> Scalar:
    """∫ (u² + u′² + u″²) for a linear combination u of curves, each of which must be in H²."""
    ((low, high),), total = whole, squared_l2_norm(parts, whole)
    for order in (1, 2):
        derived: list[Part] = [
            (weight, differentiate(part, order))
            if isinstance(part, Equation)
            else (weight / (high - low) ** order, derivatives(part, order)[-1])
            for weight, part in parts
        ]
        total += squared_l2_norm(derived, whole)
    return total


def _closes(first: Equation, second: Equation) -> bool:
    """Whether the equations for ∫ f·g multiply g only by polynomials."""
    return all(
        is_spline(piece.shift[0])
        for piece, other in zip(first.maps, second.maps, strict=False)
        if not all(scale.is_zero() for scale in other.scale[0])
    )


def _exact(equation: Equation, other: Operand, box: Box) -> Scalar:
    is_whole = all(side == (0, 1) for side in box)
    if isinstance(other, Equation):
        if not (_closes(equation, other) and _closes(other, equation)):
            raise UndecidedError("an inner product has a closed form only for polynomial maps")
        return integrals.inner(equation, other, None if is_whole else _span(equation, box))
    if is_whole:
        return integrals.integral(equation, other)
    with suppress(UndecidedError):
        return volume(equation.box(equation.whole)) * _unfolded(equation, other, box)
    is_plain = equation.symbols or all(is_spline(q) for piece in equation.maps for q in piece.shift)
    if equation.dims == 1 and isinstance(other, Poly) and is_plain:
        return _by_parts(equation, other, *box[0])
    raise UndecidedError(
        "this integral over a part has no closed form. On a grid it needs constant scales, a "
        "polynomial weight, and corners among the points of refine(levels)"
    )


def _span(equation: Equation, box: Box) -> tuple[tuple[int, int], ...]:
    span = []
    for axis, side in zip(on_unit_cube(equation).axes, box, strict=True):
        (first, starts_on_knot), (last, ends_on_knot) = (locate(axis, end) for end in side)
        if not (starts_on_knot and ends_on_knot):
            raise UndecidedError("an inner product has a closed form only from knot to knot")
        span.append((first, last))
    return tuple(span)


def _unfolded(equation: Equation, weight: Term, box: Box) -> Scalar:
    """The integral in θ, if the equation turns the box into whole cells within a few rounds."""
    unit = on_unit_cube(equation)
    moments = integrals.Moments(unit)
    pending = [(weight.restrict(box).scaled(volume(box)), box, 0, 0)]
    whole_cells, shifts = [], []
    for weight, box, c, level in pending:
        if level > _LEVELS or len(pending) > _PARTS:
            raise UndecidedError("the corners of the box are not among the refined points")
        for index in indices([_parts(*side) for side in zip(unit.axes, box, strict=True)]):
            numbers, part = zip(*index, strict=True)
            n, cell = flat(numbers, unit.shape), tuple((i, i + 1) for i in numbers)
            inside, theta = local_box(part, box), local_box(part, unit.box(cell))
            on_part, piece = weight.restrict(inside).scaled(volume(inside)), unit.maps[n]
            if all(side == (0, 1) for side in theta):
                whole_cells.append((on_part, cell, c))
                continue
            shifts.append((on_part, piece.shift[c], theta))
            source = stretched(unit.box(piece.domain), theta)
            turn = tuple((ONE, ZERO) if back else (ZERO, ONE) for back in piece.reversed)
            for j, scale in enumerate(moments.scales[n][c]):
                if scale:
                    turned = on_part.restrict(turn).scaled(scale)
                    pending.append((turned, stretched(source, turn), j, level + 1))
    total = sum((moments.mean(*cell) for cell in whole_cells), ZERO)
    for weight, shift, theta in shifts:
        total += (weight * shift.restrict(theta)).moment((0,) * unit.dims)
    return total


def _parts(
    axis: tuple[Scalar, ...], side: tuple[Scalar, Scalar]
) -> list[tuple[int, tuple[Scalar, Scalar]]]:
    """The parts of a side between the knots, each with the number of its interval."""
    first, (last, on_knot) = locate(axis, side[0])[0], locate(axis, side[1])
    cuts = (side[0], *axis[first + 1 : last + (not on_knot)], side[1])
    return list(enumerate(pairwise(cuts), first))


def _by_parts(equation: Equation, weight: Poly, start: Scalar, end: Scalar) -> Scalar:
    """∫ w·f = w·F₁ − w′·F₂ + ..., where F₁, F₂, ... are antiderivatives, one of another."""
    ((low, high),) = equation.box(equation.whole)
    total: Scalar = ZERO
    while not weight.is_zero():
        equation = integrate(equation, (ZERO,) * equation.components, False)
        for theta, side in ((start, -1), (end, 1)):
            value = point_values.value(equation, (low + (high - low) * theta,))
            total += side * weight.at((theta,)) * from_sympy(value)
        weight = weight.diff().scaled(ONE / (low - high))
    return total
