"""Exact integrals.

An integral over a domain is the sum of those over its cells, and the equation turns each of these
back into an integral over a domain. That gives one small linear system for each power of θ, in the
means of all components, whose right side holds only lower powers.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache, cached_property
from itertools import product
from typing import TypeVar

from fifsym.equation.calculus import variable_scale_integrals
from fifsym.equation.functional_equation import Equation, Matrix, Span
from fifsym.equation.terms.piecewise import Piecewise, fractions, is_spline, volume
from fifsym.equation.terms.term import Box, Poly, Powers, Sum, Term
from fifsym.errors import UndecidedError
from fifsym.exact import linear
from fifsym.exact.scalars import ONE, ZERO, Scalar, from_sympy

Index = TypeVar("Index", bound=Hashable)  # of a component, or of a pair of them


class Moments:
    """The means of θ^k·f over the cells and domains of an equation, each found once."""

    def __init__(self, equation: Equation) -> None:
        scales = [piece.constant_scale() for piece in equation.maps]
        if None in scales:
            raise UndecidedError(
                "with variable scales the equations for the integrals do not close, so there is "
                "no closed form. Integrate to_numpy().refine(levels) for an estimate"
            )
        self.equation = equation
        self.scales: list[Matrix] = [matrix for matrix in scales if matrix is not None]
        self.domains = list(dict.fromkeys(piece.domain for piece in equation.maps))
        self._solved: dict[Powers, dict[tuple[Span, int], Scalar]] = {}
        self._means: dict[tuple[Term, Span, int], Scalar] = {}

    def cell(self, n: int, powers: Powers, component: int) -> Scalar:
        """The mean over cell n."""
        piece = self.equation.maps[n]
        total = piece.shift[component].moment(powers)
        for j, s in enumerate(self.scales[n][component]):
            if s:
                total += s * self._domain(powers)[piece.domain, j]
        return total

    def mean(self, weight: Term, span: Span, component: int = 0) -> Scalar:
        """The mean of weight·f over a span, with the weight in the θ of that span."""
        if (weight, span, component) not in self._means:
            self._means[weight, span, component] = self._mean(weight, span, component)
        return self._means[weight, span, component]

    def _mean(self, weight: Term, span: Span, component: int) -> Scalar:
        if isinstance(weight, Sum):
            return sum((c * self.mean(part, span, component) for c, part in weight.parts), ZERO)
        if isinstance(weight, Poly) and span in self.domains:
            terms = weight.coefficients.items()
            return sum((c * self._domain(k)[span, component] for k, c in terms), ZERO)
        total: Scalar = ZERO
        for n, box, share in self.equation.cell_boxes(span):
            on_cell = weight.restrict(box)
            if not isinstance(on_cell, Poly):
                raise UndecidedError(
                    "this integral has no closed form: it multiplies a fractal function by "
                    "something that is not a polynomial between its knots"
                )
            terms = on_cell.coefficients.items()
            total += share * sum((c * self.cell(n, k, component) for k, c in terms), ZERO)
        return total

    def _domain(self, powers: Powers) -> dict[tuple[Span, int], Scalar]:
        def split(n: int, box: Box, c: int) -> tuple[dict[int, Scalar], Scalar]:
            lower = dict(Poly({powers: ONE}, len(powers)).restrict(box).coefficients)
            leading = lower.pop(powers)
            known = leading * self.equation.maps[n].shift[c].moment(powers)
            known += sum((w * self.cell(n, k, c) for k, w in lower.items()), ZERO)
            return {j: leading * s for j, s in enumerate(self.scales[n][c])}, known

        if powers not in self._solved:
            self._solved[powers] = self.solve(range(self.equation.components), split)
        return self._solved[powers]

    def solve(
        self,
        indices: Sequence[Index],
        split: Callable[[int, Box, Index], tuple[Mapping[Index, Scalar], Scalar]],
    ) -> dict[tuple[Span, Index], Scalar]:
        """The means u over each domain, where one over cell n is Σ gain·u[its domain] + known."""
        unknowns = [(span, index) for index in reversed(indices) for span in self.domains]
        columns = {unknown: j for j, unknown in enumerate(unknowns)}
        rows, rhs = [], []
        for span, index in unknowns:
            row: dict[int, Scalar] = {columns[span, index]: ONE}
            total: Scalar = ZERO
            for n, box, share in self.equation.cell_boxes(span):
                gains, known = split(n, box, index)
                total += share * known
                for other, gain in gains.items():
                    j = columns[self.equation.maps[n].domain, other]
                    row[j] = row.get(j, ZERO) - share * gain
            rows.append(row)
            rhs.append(total)
        return dict(zip(unknowns, linear.solve(rows, rhs)[0], strict=True))


def integral(equation: Equation, weight: Term) -> Scalar:
    """∫ weight·f over the whole box, for a weight in the θ of that box."""
    if isinstance(weight, Poly) and any(m.constant_scale() is None for m in equation.maps):
        terms = weight.coefficients.items()
        means = (c * from_sympy(variable_scale_integrals.moment(equation, k[0])) for k, c in terms)
        return volume(equation.box(equation.whole)) * sum(means, ZERO)
    return volume(equation.box(equation.whole)) * Moments(equation).mean(weight, equation.whole)


def inner(first: Equation, second: Equation, span: Span | None = None) -> Scalar:
    """∫ f·g, for equations on the same cells and domains, or if one is an ordinary function.

    Two fractal functions may be integrated over a ``span`` of their cells.
    """
    if first.box(first.whole) != second.box(second.whole):
        raise UndecidedError("the two functions are not defined on the same interval")
    plain = [None if span else as_term(equation) for equation in (first, second)]
    if plain[0] is not None and plain[1] is not None:
        return volume(first.box(first.whole)) * (plain[0] * plain[1]).moment((0,) * first.dims)
    for equation, weight in ((first, plain[1]), (second, plain[0])):
        if weight is not None:
            return integral(equation, weight)
    if first.axes != second.axes or any(
        a.domain != b.domain for a, b in zip(first.maps, second.maps, strict=True)
    ):
        raise UndecidedError(
            "the inner product of two fractal functions has a closed form only if they have the "
            "same knots, domains and signature"
        )
    products = _Products(Moments(first), Moments(second))
    return sum((volume(first.box(cell)) * products.cell(n) for n, cell in first.cells(span)), ZERO)


def as_term(equation: Equation) -> Term | None:
    """The first component on the whole box, if it is an ordinary function: its scales are zero."""
    if not all(term.is_zero() for piece in equation.maps for term in piece.scale[0]):
        return None
    breaks = tuple(map(fractions, equation.axes))
    return Piecewise.of(breaks, [piece.shift[0] for piece in equation.maps])


def _mean_of_product(first: Term, second: Term) -> Scalar:
    """A polynomial against a spline needs only the spline's moments, which that remembers."""
    for poly, other in ((first, second), (second, first)):
        if isinstance(poly, Poly) and isinstance(other, Piecewise) and is_spline(other):
            return sum((c * other.moment(k) for k, c in poly.coefficients.items()), ZERO)
    return (first * second).moment((0,) * first.dims)


class _Products:
    """The means of f_c·g_d, from (S·f + q)_c · (T·g + p)_d on each cell."""

    def __init__(self, f: Moments, g: Moments) -> None:
        self.f, self.g, self._split = f, g, cache(self._split_of_map)
        self._mean_of_product = cache(_mean_of_product)  # many maps may share one large part

    def cell(self, n: int) -> Scalar:
        """The mean of the product of the first components."""
        gains, known = self._split(n, (0, 0))
        span = self.f.equation.maps[n].domain
        return known + sum(gain * self._domains[span, pair] for pair, gain in gains.items())

    def _split_of_map(
        self, n: int, pair: tuple[int, int]
    ) -> tuple[dict[tuple[int, int], Scalar], Scalar]:
        f, g, span, (c, d) = self.f, self.g, self.f.equation.maps[n].domain, pair
        q, p = f.equation.maps[n].shift[c], g.equation.maps[n].shift[d]
        left = [(i, s) for i, s in enumerate(f.scales[n][c]) if s]
        right = [(j, t) for j, t in enumerate(g.scales[n][d]) if t]
        known: Scalar = ZERO
        for (v, first), (w, second) in product(q.summands(), p.summands()):
            known += v * w * self._mean_of_product(first, second)
        known += sum(s * f.mean(p, span, i) for i, s in left)
        known += sum(t * g.mean(q, span, j) for j, t in right)
        return {(i, j): s * t for i, s in left for j, t in right}, known

    @cached_property
    def _domains(self) -> dict[tuple[Span, tuple[int, int]], Scalar]:
        pairs = list(product(self.f.equation.feeding(0), self.g.equation.feeding(0)))
        return self.f.solve(pairs, lambda n, _, pair: self._split(n, pair))
