"""Conditions on the symbols of a term that are sufficient for it not to be negative."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import sympy
from sympy import QQ

from fifsym import limits
from fifsym.equation.shape.explicit import Explicit
from fifsym.equation.shape.explicit_signs import is_nonnegative, value_range
from fifsym.equation.terms.closed_forms import closed_form, in_theta, thetas
from fifsym.equation.terms.from_expression import term_of
from fifsym.equation.terms.piecewise import leaves
from fifsym.equation.terms.term import Poly, Term
from fifsym.equation.verification.admissible import Assumption
from fifsym.equation.verification.regularity import may_be_singular
from fifsym.errors import UndecidedError
from fifsym.exact.implications import at_least_zero
from fifsym.exact.inequalities import margin_of
from fifsym.exact.inputs import shown
from fifsym.exact.number_types import ceiling, floor
from fifsym.exact.scalars import ZERO, from_sympy, is_rational

Rules = Sequence[sympy.Basic]

_STRETCHES = 32  # a term that is not rational is enclosed on so many parts of an interval
_UNIT = 10**6  # and the enclosures are rounded outwards to so many parts of 1
_PRODUCTS = 4


def nonnegative_if(term: Term, rules: Rules, strict: bool = False) -> sympy.Basic:
    """Where the rules hold, a condition under which the term is at least zero, or above it."""
    if not term.symbols():
        return sympy.S(is_nonnegative(Explicit.of(term), strict))
    return sympy.And(*(_on_piece(piece, rules, strict) for piece in leaves(term)))


def without_variables(assumption: Assumption) -> sympy.Basic:
    """A condition on the symbols alone, which is sufficient for an assumption on all x."""
    rule, frame = assumption
    if not frame:
        return rule

    def holds(margin: sympy.Expr, strict: bool = True) -> sympy.Basic:
        return nonnegative_if(term_of(margin, frame, "a condition"), (), strict)

    if isinstance(rule, sympy.Ne):
        return sympy.Or(holds(rule.lhs - rule.rhs), holds(rule.rhs - rule.lhs))
    if (margin := margin_of(rule)) is None:
        raise UndecidedError(f"the condition {shown(rule)} cannot be put in the symbols alone")
    choices = []
    for term in sympy.Add.make_args(margin):
        weight, size = term.as_coeff_Mul()
        factors = sympy.Mul.make_args(size)
        if weight < 0 and all(isinstance(factor, sympy.Abs) for factor in factors):
            inside = weight * sympy.Mul(*(factor.args[0] for factor in factors))
            choices.append([inside, -inside])
        else:
            choices.append([term])
    strict = "=" not in rule.rel_op
    return sympy.And(*(holds(sympy.Add(*terms), strict) for terms in product(*choices)))


def _on_piece(piece: Term, rules: Rules, strict: bool) -> sympy.Basic:
    """A quotient has the sign of its numerator, over its denominator at one point."""
    if not piece.symbols():
        return nonnegative_if(piece, rules, strict)
    variables, body = thetas(piece.dims), in_theta(piece)
    if not body.is_rational_function(*variables):
        return _by_enclosures(body, piece.dims, rules, strict)
    # Scalars clear roots from a denominator, and its conjugate may have zeros. So hide the roots.
    roots = {p: sympy.Dummy() for p in body.atoms(sympy.Pow) if not p.exp.is_Integer}
    whole, restore = from_sympy(body.xreplace(roots)), {v: k for k, v in roots.items()}
    if is_rational(whole):
        return at_least_zero(whole, rules, strict)
    top, bottom = (
        closed_form(part.as_expr().xreplace(restore), piece.dims)
        for part in (whole.top, whole.bottom)
    )
    assert isinstance(top, Poly) and isinstance(bottom, Poly)
    if not (divisor := bottom.at((ZERO,) * piece.dims)):
        return sympy.false
    degrees = [max(powers) for powers in zip(*top.coefficients, strict=True)] or [0] * piece.dims
    if piece.dims == 1 and degrees[0] > 2:  # a slope's numerator may have lost its highest power
        degrees[0] = max(degrees[0], bottom.degree() - 2)
    weights = {place: w / divisor for place, w in top.bernstein_weights(degrees).items()}
    conditions = {
        place: at_least_zero(
            weight, rules, strict and all(k in (0, d) for k, d in zip(place, degrees, strict=True))
        )
        for place, weight in weights.items()
    }
    if degrees == [2]:  # a quadratic with a negative middle weight must have no two zeros
        first, middle, last = weights.values()
        conditions[1,] |= at_least_zero(4 * first * last - middle * middle, rules, strict)
    return sympy.And(*conditions.values())


def _by_enclosures(body: sympy.Expr, dims: int, rules: Rules, strict: bool) -> sympy.Basic:
    """For Σ m·c(θ) with all symbols in the m: the sum at the worst c on each stretch."""
    variables, factors = thetas(dims), dict[sympy.Expr, sympy.Expr]()
    symbols = body.free_symbols - set(variables)
    for term in sympy.Add.make_args(sympy.expand_mul(body)):
        formula, multiplier = term.as_independent(*symbols, as_Add=False)
        factors[multiplier] = factors.get(multiplier, 0) + formula
    terms = {m: closed_form(formula, dims) for m, formula in factors.items()}
    if dims > 1 or any(m.has(*variables) or may_be_singular(term) for m, term in terms.items()):
        return sympy.false
    limits.require(len(terms), _PRODUCTS, "products of symbols", "Give some symbols values.")
    conditions: list[sympy.Basic] = []
    for k in range(_STRETCHES):
        box = ((QQ(k, _STRETCHES), QQ(k + 1, _STRETCHES)),)
        choices = []
        for multiplier, term in terms.items():
            low, high = value_range(Explicit.of(term).restrict(box))
            ends = {QQ(floor(low * _UNIT), _UNIT), QQ(ceiling(high * _UNIT), _UNIT)}
            kept = [min(ends)] if multiplier == 1 else ends
            choices.append([end * from_sympy(multiplier) for end in kept])
        conditions += (at_least_zero(sum(c, ZERO), rules, strict) for c in product(*choices))
    return sympy.And(*conditions)
