"""The proof that a user's form is finite and smooth on [0, 1], for the values of its parameters."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import sympy

from fifsym.constructions.families.form import THETA, Form, Values, value_of
from fifsym.constructions.families.local_system import place_of
from fifsym.constructions.mesh import Mesh
from fifsym.equation.terms.closed_forms import closed_form, in_theta, thetas
from fifsym.equation.terms.term import Frame, Poly, derivatives
from fifsym.equation.verification.checks import Check
from fifsym.equation.verification.regularity import may_be_singular
from fifsym.equation.verification.singularities import at_the_ends, regularity_rules
from fifsym.errors import FifError, UndecidedError
from fifsym.exact import ranges, symbols
from fifsym.exact.decide import sign
from fifsym.exact.inequalities import steady_sign
from fifsym.exact.scalars import ONE, ZERO, free_symbols, to_sympy


def regularity_checks(
    form: Form, values: Values, order: int, n: int, mesh: Mesh, stated: Sequence[sympy.Basic]
) -> list[Check]:
    """Refuse a pole in map n. What must be assumed of symbols to rule one out is returned.

    A denominator is assumed to have weights of one sign. That is more than it needs, so where it
    would narrow what the user has ``stated``, it is only assumed to have no zero.
    """
    place = place_of(n, form, values)
    frame = [(symbols.x, mesh.knots[0], mesh.knots[-1])]
    if form.quotient is None:
        _require_smooth(form, values, order, place)
        return _finite(form.row(form.in_theta), values, frame, order, n)
    tops, bottom = form.quotient
    checks = _finite([c for row in (*tops, bottom) for c in row], values, frame, 0, n)
    try:
        denominator = [value_of(coefficient, values) for coefficient in form.quotient[1]]
    except FifError:
        raise FifError(f"{place}: q divides by zero") from None
    weights = [*Poly.of(*denominator).bernstein_weights([len(denominator) - 1]).values()]
    signs = [sign(weight) for weight in weights]
    side = next((each for each in signs if each), 1)
    assumed = [side * weight for weight in weights if free_symbols(weight)]
    if 0 not in (signs[0], signs[-1]):
        if all(s in (0, side) or free_symbols(w) for s, w in zip(signs, weights, strict=True)):
            statement = f"denominator {n} has no zero"
            margins = list(map(to_sympy, assumed))
            spoken_of = sympy.Tuple(*stated).free_symbols
            if all(not m.free_symbols & spoken_of or steady_sign(m, stated) == 1 for m in margins):
                return checks + [Check("regularity", statement, m, "assumed") for m in margins]
        if assumed:
            rule = sympy.Ne(Poly.of(*denominator).expr(frame), 0, evaluate=False)
            return checks + _assumed(f"denominator {n} has no zero", at_the_ends(rule, frame))
        positive = ranges.is_positive(side * in_theta(Poly.of(*denominator)), thetas(1))
        if positive:
            return checks
        if positive is None:
            raise UndecidedError(
                f"{place}: the denominator could not be proven to have no zero for 0 ≤ θ ≤ 1"
            )
    raise FifError(f"{place}: the denominator has a zero for 0 ≤ θ ≤ 1. Change a parameter")


def _finite(
    parts: Iterable[sympy.Expr], values: Values, frame: Frame, order: int, n: int
) -> list[Check]:
    """What symbols must satisfy for these parts of the form to have no singularity."""
    if not any(map(free_symbols, values.values())):
        return []
    known = {name: to_sympy(value) for name, value in values.items()}
    known[THETA] = Poly.of(ZERO, ONE).expr(frame)
    rules = [r for part in parts for r in regularity_rules(part.xreplace(known), frame, order)]
    return _assumed(f"q of map {n} is real, finite and C^{order}", rules)


def _assumed(statement: str, rules: Sequence[sympy.Basic]) -> list[Check]:
    check = Check("regularity", statement, sympy.S.Zero, "assumed", assumes=tuple(rules))
    return [check] if rules else []


def _require_smooth(form: Form, values: Values, order: int, place: str) -> None:
    known = {name: to_sympy(value) for name, value in values.items()} | {THETA: thetas(1)[0]}
    for part in form.row(form.in_theta):
        try:
            smooth = not any(
                map(may_be_singular, derivatives(closed_form(part.xreplace(known)), order))
            )
        except FifError:
            smooth = False
        if not smooth:
            raise FifError(
                f"{place}: the part {part} of q is not proven to be real, finite and C^{order} for "
                "0 ≤ θ ≤ 1. A denominator may have a zero there"
            )
