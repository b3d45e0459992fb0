"""Lower and upper bounds for the dimension, and the verdict where they meet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy

from fifsym.equation.calculus import polynomial_cells
from fifsym.equation.connections import Connections
from fifsym.equation.dimension import variable_scales
from fifsym.equation.dimension.map_classes import (
    Link,
    classes_of,
    exponent,
    is_finest,
    links_of,
    refined,
    shrinking,
)
from fifsym.equation.dimension.steepness import is_steep, is_steep_at_a_cycle
from fifsym.equation.dimension.symbolic_dimension import with_conditions
from fifsym.equation.functional_equation import Equation, Map, upwards
from fifsym.equation.terms.term import Poly, Sum, Term
from fifsym.equation.verification.regularity import require_bounded_slopes
from fifsym.errors import UndecidedError
from fifsym.exact import inputs, intervals
from fifsym.exact.decide import enclose, is_zero
from fifsym.exact.scalars import ONE, Scalar, free_symbols


class ClassBounds(NamedTuple):
    """What one class of maps gives: lower bounds, an upper one, and why they may differ."""

    lower: Sequence[sympy.Expr]
    upper: sympy.Expr
    reason: str = ""


def dimension(equation: Equation) -> sympy.Expr:
    """The box dimension of the graph of the first component, which must be continuous."""
    require_bounded_slopes((term for piece in equation.maps for term in piece.terms()), "dimension")
    if equation.symbols:
        return _symbolic(equation)
    ranges = list(_ranges(equation))
    lower = _greatest([sympy.Integer(equation.dims), *(d for r in ranges for d in r.lower)])
    upper = _greatest([*lower, *(r.upper for r in ranges)])
    if not set(upper) <= set(lower):
        low = max(enclose(d, 5)[0] for d in lower)
        high = min(max(enclose(d, 5)[1] for d in upper), sympy.Integer(equation.dims + 1))
        reason = next(r.reason for r in ranges if r.upper in upper and r.upper not in lower)
        raise UndecidedError(
            f"the dimension is proven only to lie between {low.evalf(7)} and {high.evalf(7)}: "
            f"{reason}"
        )
    _report_reducible(equation)
    return upper[0] if len(upper) == 1 else sympy.Max(*upper, evaluate=False)


def _greatest(numbers: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """Those that are not proven less than another."""
    distinct = list(dict.fromkeys(numbers))
    if len(distinct) == 2 and distinct[0].is_Integer:  # n, which every root exceeds
        return distinct[1:]
    for bits in (40, 160):
        if len(distinct) > 1:
            ends = [intervals.ends(intervals.evaluate(number, bits)) for number in distinct]
            floor = max(low for low, _ in ends)
            distinct = [d for d, (_, high) in zip(distinct, ends, strict=True) if high >= floor]
    return distinct


def _report_reducible(equation: Equation) -> None:
    if any(upwards(piece.domain) != equation.whole for piece in equation.maps):
        connections = Connections(equation)
        if not connections.irreducible:
            inputs.warn(
                "the connection matrix is reducible, so Theorems 5.1 and 5.2 of Bouboulis and "
                f"Dalla do not apply. The dimension is the greatest that any of its "
                f"{len(connections.components)} classes gives"
            )


def _symbolic(equation: Equation) -> sympy.Expr:
    scales = (term for piece in equation.maps for row in piece.scale for term in row)
    knots = (knot for axis in equation.axes for knot in axis)
    numeric = not any(term.symbols() for term in scales) and not any(map(free_symbols, knots))
    if numeric and not any(_ceilings(equation, "")):
        return sympy.Integer(equation.dims)
    return with_conditions(equation)


def _ranges(equation: Equation) -> Iterator[ClassBounds]:
    if equation.components > 1:
        yield from _vector_ranges(equation)
        return
    for links in classes_of(links_of(equation)):
        links = shrinking(equation, links)
        with suppress(intervals.NoEnclosure):
            if variable_scales.applies(equation, links):
                yield from _variable_ranges(equation, links)
                continue
        for finer in refined(equation, links):
            upper = exponent(finer, None)
            if upper is not None and (bounds := _class_range(equation, links, upper)) is not None:
                yield bounds


def _variable_ranges(equation: Equation, links: list[Link]) -> list[ClassBounds]:
    """What a class of a curve with analytic scales contributes, by its transfer operator."""
    domains = polynomial_cells.sources(equation, (link.outer for link in links))
    flat = polynomial_cells.solves(equation, polynomial_cells.multilinear(equation), domains)
    if flat or exponent(links, None) is None:
        return []
    lower, upper = variable_scales.root_bounds(equation, links)
    if upper == 1:
        return []
    if lower != 1 and not is_steep_at_a_cycle(equation, links):
        return [ClassBounds((), upper, _reason(constant=True, similar=True))]
    near_one = "the scales are too near the size at which the graph turns rough"
    return [ClassBounds([lower], upper, near_one if lower == 1 else variable_scales.WITH_ZEROS)]


def _ceilings(equation: Equation, reason: str) -> Iterator[ClassBounds]:
    """The upper bounds that the scales give by themselves."""
    for block in equation.blocks:
        for links in classes_of(links_of(equation, block)):
            if (upper := exponent(shrinking(equation, links), None)) is not None:
                yield ClassBounds((), upper, reason)


def _class_range(equation: Equation, links: list[Link], upper: sympy.Expr) -> ClassBounds | None:
    """What a class with large scales contributes: nothing, if f is a polynomial on its cells."""
    domains = polynomial_cells.sources(equation, (link.outer for link in links))
    flat = polynomial_cells.solves(equation, polynomial_cells.multilinear(equation), domains)
    if flat:
        return None
    degree = polynomial_cells.degree_on(equation, domains)
    finest = [axis for axis in range(equation.dims) if is_finest(links, axis)]
    similar, constant = len(finest) == equation.dims, all(k.least == k.most for k in links)
    if similar and degree == 1 and flat is False:
        return ClassBounds([upper], upper)
    # The exact test below is complete for similar cells, but slow with many domains.
    brief = similar and degree is not None
    if constant and any(is_steep(equation, links, axis, brief=brief) for axis in finest):
        return ClassBounds([upper], upper)
    if degree is not None:
        if degree > 1:
            flat = polynomial_cells.solves(
                equation, polynomial_cells.projected(equation, degree), domains
            )
        if flat:
            return None
        if similar and flat is False:
            return ClassBounds([upper], upper)
    axes = [axis for axis in range(equation.dims) if not (constant and axis in finest)]
    return ClassBounds(list(_floors(equation, links, axes)), upper, _reason(constant, similar))


def _floors(equation: Equation, links: list[Link], axes: list[int]) -> Iterator[sympy.Expr]:
    for large in classes_of(link for link in links if link.least):
        for axis in axes:
            roots = [exponent(finer, axis) for finer in refined(equation, large)]
            if any(d is not None for d in roots) and is_steep(equation, large, axis):
                yield from (lower for lower in roots if lower is not None)


def _reason(constant: bool, similar: bool) -> str:
    if not constant:
        return "with variable scales, only their least and greatest sizes on small cells are used"
    if not similar:
        return "the cells shrink by different ratios along different axes"
    return "the scales are large, but the function could not be proven either rough or smooth"


def _vector_ranges(equation: Equation) -> Iterator[ClassBounds]:
    ceilings = list(_ceilings(equation, "no theorem here covers components coupled in this way"))
    plain = equation.components == 2 and equation.dims == 1 and equation.is_triangular
    domains = list(dict.fromkeys(piece.domain for piece in equation.maps))
    plain = plain and all(upwards(domain) == equation.whole for domain in domains)
    degree = polynomial_cells.degree_on(equation, domains) if plain and ceilings else None
    polynomial = all(isinstance(q, Poly) for piece in equation.maps for q in piece.shift)
    yield from _hidden_ranges(equation, degree) if degree and polynomial else ceilings


def _hidden_ranges(equation: Equation, degree: int) -> Iterator[ClassBounds]:
    """f₁∘L = α·f₁ + β·f₂ + p and f₂∘L = γ·f₂ + q, with polynomials p and q."""
    hidden, domains = equation.part(1), dict.fromkeys(piece.domain for piece in equation.maps)
    scales = [piece.constant_scale() or () for piece in equation.maps]
    couplings = [beta for (_, beta), _ in scales]
    if all(map(_vanishes, couplings)):
        yield from _ranges(_first(equation, [piece.shift[0] for piece in equation.maps]))
        return
    pieces = (
        polynomial_cells.projected(hidden, degree)
        if degree > 1
        else polynomial_cells.multilinear(hidden)
    )
    if _decided(polynomial_cells.solves(hidden, pieces, domains)):
        known = {span: polynomial_cells.assembled(hidden, pieces, span) for span in domains}
        pairs = zip(equation.maps, couplings, strict=True)
        shifts = [Sum.of([(ONE, m.shift[0]), (beta, known[m.domain])]) for m, beta in pairs]
        yield from _ranges(_first(equation, shifts))
        return
    yield from _ranges(hidden)
    gaps = [gamma - alpha for (alpha, _), (_, gamma) in scales]
    shares = (beta / gap for beta, gap in zip(couplings, gaps, strict=True) if not _vanishes(gap))
    share = next(shares, ONE)
    rest = _first(equation, [m.shift[0] - m.shift[1].scaled(share) for m in equation.maps])
    if all(_vanishes(beta - share * gap) for beta, gap in zip(couplings, gaps, strict=True)):
        yield from _ranges(rest)  # the equation of f₁ − share·f₂
    else:
        yield from (ClassBounds([r.upper], r.upper) for r in _ceilings(rest, ""))


def _first(equation: Equation, shifts: Sequence[Term]) -> Equation:
    """The equation with the scales of the first component, and other shifts."""
    pairs = zip(equation.maps, shifts, strict=True)
    return Equation(equation.axes, tuple(Map.scalar(m.domain, m.scale[0][0], q) for m, q in pairs))


def _vanishes(value: Scalar) -> bool:
    return _decided(is_zero(value))


def _decided(truth: bool | None) -> bool:
    if truth is None:
        raise UndecidedError("it cannot be decided whether the hidden variable cancels")
    return truth
