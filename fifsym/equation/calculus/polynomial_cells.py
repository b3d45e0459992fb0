"""Whether a function is a polynomial on each of a set of cells, decided exactly."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from math import comb, prod

from sympy import QQ

from fifsym.equation.calculus.integrals import Moments
from fifsym.equation.functional_equation import Equation, Span, upwards
from fifsym.equation.terms.piecewise import Breaks, Piecewise, fractions, indices, joined, mirrored
from fifsym.equation.terms.term import Poly, Powers, Sum, Term, distinct_parts
from fifsym.equation.verification.regularity import vanishing
from fifsym.exact.decide import is_zero
from fifsym.exact.scalars import ONE, ZERO, Scalar

Pieces = Callable[[int, Span], Term]  # a cell's number and span -> a polynomial in its θ


def sources(equation: Equation, domains: Iterable[Span]) -> list[Span]:
    """The domains, and all those that the function on them depends on."""
    reached = list(dict.fromkeys(domains))
    seen = set(reached)
    for span in reached:
        for n, _ in equation.cells(span):
            piece = equation.maps[n]
            scale = piece.scale[0][0].constant()
            if piece.domain not in seen and (scale is None or not is_zero(scale)):
                seen.add(piece.domain)
                reached.append(piece.domain)
    return reached


def degree_on(equation: Equation, domains: Iterable[Span]) -> int | None:
    """The highest power of one variable in the q of these domains' cells, and at least 1.

    None unless the scales are constant, and each q is a polynomial on every cell of its domain.
    """
    shifts: dict[Span, list[Term]] = {}
    for span in domains:
        for n, _ in equation.cells(span):
            if equation.maps[n].constant_scale() is None:
                return None
            shifts.setdefault(equation.maps[n].domain, []).extend(equation.maps[n].shift)
    degree = 1
    for span, terms in shifts.items():
        knots = list(map(set, _breaks(equation, span)))
        for part in distinct_parts(terms):
            pieces: Iterable[Term] = [part]
            if isinstance(part, Piecewise) and all(map(set.issuperset, knots, part.breaks)):
                pieces = part.pieces
            for piece in pieces:
                if not isinstance(piece, Poly):
                    return None
                degree = max([degree, *map(max, piece.coefficients)])
    return degree


def _breaks(equation: Equation, span: Span) -> Breaks:
    sides = zip(equation.axes, span, strict=True)
    return tuple(fractions(a[i : j + 1] if i < j else a[j : i + 1][::-1]) for a, (i, j) in sides)


def _product(factors: Iterable[Mapping[int, int]]) -> Poly:
    """The product of one polynomial in each variable, given by its coefficients."""
    sides = [list(factor.items()) for factor in factors]
    monomials = (zip(*choice, strict=True) for choice in indices(sides))
    return Poly({powers: QQ(prod(values)) for powers, values in monomials}, len(sides))


@cache
def _hat(corner: Powers) -> Poly:
    return _product({1: 1} if side else {0: 1, 1: -1} for side in corner)


@cache
def _legendre(orders: Powers) -> Poly:
    return _product(
        {j: (-1) ** (k + j) * comb(k, j) * comb(k + j, j) for j in range(k + 1)} for k in orders
    )


def multilinear(equation: Equation) -> Pieces:
    """On each cell, the multilinear function through the values at its corners."""
    corners = list(indices([2] * equation.dims))

    def piece(_: int, cell: Span) -> Term:
        knots = ([side[i] for side, i in zip(cell, corner, strict=True)] for corner in corners)
        return through_corners([equation.value(knot)[0] for knot in knots])

    return cache(piece)


def through_corners(values: Sequence[Scalar]) -> Poly:
    """The multilinear function with these values at the corners, the first axis fastest."""
    dims = len(values).bit_length() - 1
    hats = zip(map(_hat, indices([2] * dims)), values, strict=True)
    return Poly.collect(((k, c * v) for hat, v in hats for k, c in hat.coefficients.items()), dims)


def projected(equation: Equation, degree: int) -> Pieces:
    """On each cell, the polynomial of that degree in each variable that is nearest to f in L²."""
    moments = Moments(equation)

    def piece(n: int, _: Span) -> Term:
        total: Term = Poly({}, equation.dims)
        for orders in indices([degree + 1] * equation.dims):
            basis = _legendre(orders)
            mean = sum((c * moments.cell(n, k, 0) for k, c in basis.coefficients.items()), ZERO)
            total += basis.scaled(mean * prod(2 * k + 1 for k in orders))
        return total

    return cache(piece)


def nearest(equation: Equation, degree: int, component: int) -> Term:
    """The one polynomial of that degree that is nearest in L² to a component of a curve."""
    moments, bases = Moments(equation), [_legendre((k,)) for k in range(degree + 1)]
    means = (moments.mean(basis, equation.whole, component) for basis in bases)
    return sum((bases[k].scaled(mean * (2 * k + 1)) for k, mean in enumerate(means)), Poly({}))


def assembled(equation: Equation, pieces: Pieces, span: Span) -> Term:
    """The pieces of a domain's cells as one term: a plain polynomial if they join into one."""
    breaks = _breaks(equation, upwards(span))
    term = joined(Piecewise.of(breaks, [pieces(*cell) for cell in equation.cells(span)]))
    return term if span == upwards(span) else mirrored(term, [i > j for i, j in span])


def solves(equation: Equation, pieces: Pieces, domains: Iterable[Span]) -> bool | None:
    """Whether the pieces satisfy the equation, and so are f, on domains that need no others."""
    join, known = cache(joined), dict[int, Term]()
    on_domain = cache(lambda span: join(assembled(equation, pieces, span)))

    def shared(part: Term) -> Term:
        """One object for equal parts, so that large ones cancel without being compared again."""
        if id(part) not in known:
            known[id(part)] = join(part)
        return known[id(part)]

    undecided = False
    for span in domains:
        for n, cell in equation.cells(span):
            domain, ((scale,),), (shift,) = equation.maps[n]
            residual = [
                (-ONE, pieces(n, cell)),
                *((w, shared(part)) for w, part in shift.summands()),
            ]
            if (factor := scale.constant()) is None:
                residual.append((ONE, scale * on_domain(domain)))
            elif factor:
                residual.append((factor, on_domain(domain)))
            status = vanishing(Sum.of(residual)).status
            if status == "fails":
                return False
            undecided |= status != "holds"
    return None if undecided else True
