"""Whether a term is continuous, or smooth: within its pieces, and across their breaks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import sympy

from fifsym.equation.terms.closed_forms import ClosedForm, thetas
from fifsym.equation.terms.piecewise import Piecewise, flat, framed, indices, leaves
from fifsym.equation.terms.term import Box, Frame, Poly, Sum, Term, derivatives, distinct_parts
from fifsym.equation.verification.checks import (
    Check,
    equality,
    gravest,
    status_of,
)
from fifsym.errors import FifError, UndecidedError
from fifsym.exact import ranges
from fifsym.exact.decide import all_zero, is_zero
from fifsym.exact.scalars import ONE, ZERO


def continuity_checks(term: Term, statement: str) -> Iterator[Check]:
    """A term in one variable has no jump at a break, and no singularity within a piece."""
    if isinstance(term, Sum):  # adding its parts up is needed only if their faults may cancel
        checks = [check for _, part in term.parts for check in continuity_checks(part, statement)]
        if all(check.status == "holds" for check in checks):
            yield from checks[:1]
            return
    term = term.expanded()
    if isinstance(term, Piecewise):
        for piece in term.pieces:
            yield from continuity_checks(piece, statement)
        for left, right in pairwise(term.pieces):
            yield equality("regularity", statement, left.at((ONE,)) - right.at((ZERO,)), "jump")
    elif isinstance(term, ClosedForm):
        yield Check("regularity", statement, sympy.S.Zero, formula_status(term))


def may_be_singular(term: Term) -> bool:
    """Whether some closed form in a term could not be proven continuous."""
    return any(isinstance(t, ClosedForm) and formula_status(t) == "undecided" for t in leaves(term))


def formula_status(term: ClosedForm) -> str:
    """Whether a closed form is continuous on the cube. Only parts that vary with θ are in doubt."""
    return _status(term.suspect, thetas(term.dims))


@lru_cache(maxsize=4096)
def _status(node: sympy.Expr, variables: tuple[sympy.Symbol, ...]) -> str:
    if not node.has(*variables) or node in variables:
        return "holds"
    is_power = node.is_Pow and node.exp.is_Integer and node.exp > 0
    is_continuous = isinstance(node, (sympy.sin, sympy.cos, sympy.exp, sympy.Abs))
    if node.is_Add or node.is_Mul or is_power or is_continuous:
        return gravest(_status(part, variables) for part in node.args)
    if node.free_symbols <= set(variables):
        return "undecided" if ranges.bounds(node, variables) is None else "holds"
    if (node.is_Pow and node.exp.is_negative) or isinstance(node, sympy.log):
        # No value of b keeps b·θ − b/3 from vanishing.
        for factor in sympy.Mul.make_args(sympy.factor_terms(node.args[0])):
            if factor.free_symbols <= set(variables) and _status(1 / factor, variables) != "holds":
                return "undecided"
    return "assumed"


class TermStatus(NamedTuple):
    """A status and, unless it is "holds", the piece at fault with its box in the unit cube."""

    status: str = "holds"
    residual: Term | None = None
    boxes: tuple[Box, ...] = ()  # each in the θ of the one before

    def within(self, box: Box) -> TermStatus:
        return self if self.residual is None else self._replace(boxes=(box, *self.boxes))

    def check(self, kind: str, statement: str, frame: Frame, order: int = 0) -> Check:
        """The check, with the residual in the variables of the frame."""
        if self.residual is None:
            residual = sympy.S.Zero if self.status in ("holds", "assumed") else sympy.nan
            return Check(kind, statement, residual, self.status, order)
        for box in self.boxes:
            frame = framed(frame, box)
        return Check(kind, statement, self.residual.expr(frame), self.status, order)


_HOLDS = TermStatus()


def jet(term: Term, axis: int, side: int, order: int) -> Term:
    """The derivative by θ[axis] of the given order, on the face θ[axis] = side."""
    return derivatives(term, order, axis)[-1].face(axis, ONE if side else ZERO)


def vanishing(term: Term) -> TermStatus:
    """Whether a term is zero on the whole cube, for all values of its symbols."""
    term = term.expanded()
    if isinstance(term, Piecewise):
        return worst(vanishing(piece).within(box) for box, piece in term.boxes())
    if isinstance(term, Poly):
        status = status_of(all_zero(term.coefficients.values()))
    else:
        status = status_of(is_zero(term.body) if isinstance(term, ClosedForm) else None)
    return _HOLDS if status == "holds" else TermStatus(status, term)


def regularity(term: Term, order: int) -> TermStatus:
    """Whether a term is of class C^order on the cube, within its pieces and across its breaks."""
    try:
        return worst(_regularity(term, order))
    except FifError:
        return TermStatus("undecided")


def _regularity(term: Term, order: int) -> Iterator[TermStatus]:
    term = term.expanded()
    if isinstance(term, Sum):
        finding = worst(regularity(part, order) for _, part in term.parts)
        yield TermStatus("undecided") if finding.status == "fails" else finding
    elif isinstance(term, Piecewise):
        yield from _across_breaks(term, order)
    elif isinstance(term, ClosedForm):
        yield TermStatus(formula_status(term))
        for axis in range(term.dims) if order else ():
            yield from _regularity(term.diff(axis), order - 1)
    elif not isinstance(term, Poly):
        # A term of another class says itself how smooth it is proven to be.
        yield _HOLDS if getattr(term, "smoothness", -1) >= order else TermStatus("undecided")


def _across_breaks(term: Piecewise, order: int) -> Iterator[TermStatus]:
    for index, (box, piece) in zip(indices(term.shape), term.boxes(), strict=True):
        yield regularity(piece, order).within(box)
        for axis, (breaks, i) in enumerate(zip(term.breaks, index, strict=True)):
            if i == 0:
                continue
            before = term.pieces[flat((*index[:axis], i - 1, *index[axis + 1 :]), term.shape)]
            stretch = (breaks[i + 1] - breaks[i]) / (breaks[i] - breaks[i - 1])
            for k in range(order + 1):
                jump = jet(piece, axis, 0, k) - jet(before, axis, 1, k).scaled(stretch**k)
                yield vanishing(jump).within(box)


def worst(findings: Iterator[TermStatus]) -> TermStatus:
    """The first failure, or else the most doubtful finding."""
    gravest_finding = _HOLDS
    for finding in findings:
        if finding.status == "fails":
            return finding
        if gravest((finding.status, gravest_finding.status)) != gravest_finding.status:
            gravest_finding = finding
    return gravest_finding


def require_bounded_slopes(terms: Iterable[Term], subject: str) -> None:
    """Our theorems on that ``subject`` need Lipschitz scales and shifts."""
    for piece in {leaf for part in distinct_parts(terms) for leaf in leaves(part)}:
        try:
            for axis in () if isinstance(piece, Poly) else range(piece.dims):
                piece.diff(axis).bound()
        except FifError:
            remedy = ". Give the symbols values with subs" if piece.symbols() else ""
            raise UndecidedError(
                f"the theorems on {subject} need scales and shifts with bounded slopes, and these "
                f"are not proven to have them{remedy}"
            ) from None
