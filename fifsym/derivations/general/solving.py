"""Solve linear conditions exactly, and group the result as a paper would."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly_ctx
from sympy.polys.matrices import DomainMatrix

from fifsym.derivations.general.arranging import SCALES, VALUES, arranged, stems
from fifsym.derivations.general.general_terms import Ordered, ordered, plain, spelling


@dataclass(frozen=True)
class GeneralSystem:
    """Linear equations ``matrix · unknowns = rights``."""

    unknowns: Sequence[sympy.Expr]
    matrix: sympy.Matrix
    rights: Sequence[sympy.Expr]

    @classmethod
    def of(cls, residuals: Sequence[sympy.Expr], unknowns: Sequence[sympy.Expr]) -> "GeneralSystem":
        """The system that makes each residual zero."""
        rows = [linear_parts(residual, unknowns) for residual in residuals]
        return cls(unknowns, sympy.Matrix([row[:-1] for row in rows]), [-row[-1] for row in rows])

    def solution(self) -> list[sympy.Expr]:
        """Each unknown as a combination of the right sides, which stay whole."""
        field = sympy.QQ.frac_field(sympy.Dummy(), *sorted(_atoms(self.matrix), key=spelling))
        rows = [[field.from_sympy(entry) for entry in row] for row in self.matrix.tolist()]
        inverse = DomainMatrix(rows, self.matrix.shape, field).inv().to_Matrix()
        rights = [arranged(right) for right in self.rights]
        return [
            ordered(*(_factored(c) * right for c, right in zip(row, rights, strict=True)))
            for row in inverse.tolist()
        ]


_factored = lru_cache(maxsize=1024)(sympy.factor)


def linear_parts(expr: sympy.Expr, unknowns: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """The coefficient of each unknown, then the rest."""
    expr = _expanded(expr)
    coefficients = [expr.coeff(unknown) for unknown in unknowns]
    rest = expr.xreplace(dict.fromkeys(unknowns, sympy.S.Zero))
    rebuilt = rest + sum(c * unknown for c, unknown in zip(coefficients, unknowns, strict=True))
    if any(c.has(*unknowns) for c in coefficients) or _expanded(expr - rebuilt) != 0:
        raise AssertionError(f"{expr} is not linear in {unknowns}")
    return [*coefficients, rest]


def tidy(expr: sympy.Expr) -> sympy.Expr:
    """One fraction, factored, whose sums are grouped by scale and then by data."""
    constant, factors = _factors(expr)
    return constant * sympy.Mul(*(_grouped(base) ** power for base, power in factors))


def spread(expr: sympy.Expr, kind: Callable[[sympy.Expr], Hashable]) -> sympy.Expr:
    """A sum of tidy fractions, one for each ``kind`` of summand."""
    groups = _groups(sympy.Add.make_args(_expanded(expr)), kind)
    return sympy.Add(*(tidy(sympy.Add(*group)) for group in groups.values()))


def _masked(expr: sympy.Expr) -> tuple[sympy.Expr, dict[sympy.Expr, sympy.Expr]]:
    """The expression in dummies, which algebra cannot look into, and what they stand for."""
    hidden = {atom: sympy.Dummy() for atom in sorted(_atoms([expr]), key=spelling)}
    return plain(expr.xreplace(hidden)), {dummy: atom for atom, dummy in hidden.items()}


def _expanded(expr: sympy.Expr) -> sympy.Expr:
    masked, shown = _masked(expr)
    return sympy.expand(masked).xreplace(shown)


@lru_cache(maxsize=1024)
def _factors(expr: sympy.Expr) -> tuple[sympy.Expr, list[tuple[sympy.Expr, int]]]:
    """A number and powers of irreducible polynomials in the atoms. Callers leave them unchanged."""
    atoms = sorted(_atoms([expr]), key=spelling)
    ring = fmpq_mpoly_ctx.get(("g", len(atoms) + 1), "lex")
    parts = _quotient(expr, dict(zip(atoms, ring.gens(), strict=False)), ring)
    (above, upper), (below, lower) = (part.factor() for part in parts)
    factors = []
    for base, power in (*upper, *((base, -power) for base, power in lower)):
        summands = (
            sympy.Mul(
                _rational(c), *(a ** int(k) for a, k in zip(atoms, powers, strict=False) if k)
            )
            for powers, c in base.terms()
        )
        factors.append((sympy.Add(*summands), int(power)))
    return _rational(above / below), factors


def _quotient(expr: sympy.Expr, atoms: Mapping[sympy.Expr, Any], ring: Any) -> tuple[Any, Any]:
    """The numerator and the denominator, in lowest terms, as polynomials of FLINT."""
    if expr in atoms or expr.is_Rational:
        return atoms[expr] if expr in atoms else ring.constant(fmpq(expr.p, expr.q)), ring.constant(
            1
        )
    if expr.is_Pow:
        top, bottom = _quotient(expr.base, atoms, ring)[:: 1 if expr.exp > 0 else -1]
        return top ** abs(int(expr.exp)), bottom ** abs(int(expr.exp))
    (top, bottom), *others = (_quotient(part, atoms, ring) for part in expr.args)
    for above, below in others:
        top, bottom = top * above if expr.is_Mul else top * below + above * bottom, bottom * below
        common = top.gcd(bottom)
        top, bottom = top / common, bottom / common
    return top, bottom


def _rational(number: fmpq) -> sympy.Rational:
    return sympy.Rational(int(number.p), int(number.q))


def _grouped(polynomial: sympy.Expr) -> sympy.Expr:
    if not polynomial.is_Add:
        return polynomial
    groups = _groups(polynomial.args, lambda summand: _part(summand, SCALES))
    if len(groups) == 1:
        groups = _groups(polynomial.args, lambda summand: _part(summand, VALUES))
        sums = [sympy.Add(*group) for group in groups.values()]
        groups = _groups(sums, _shared_factor)
    if len(groups) == 1:
        return arranged(polynomial)
    return arranged(sympy.Add(*(tidy(sympy.Add(*group)) for group in groups.values())))


def _shared_factor(expr: sympy.Expr) -> Hashable:
    """Summands with the same factor beside their data go into one bracket."""
    return frozenset(part for part in _factors(expr)[1] if not stems(part[0]) & VALUES)


def _part(summand: sympy.Expr, wanted: frozenset[str]) -> sympy.Expr:
    return sympy.Mul(*(f for f in sympy.Mul.make_args(summand) if stems(f) & wanted))


def _groups(
    parts: Iterable[sympy.Expr], kind: Callable[[sympy.Expr], Hashable]
) -> dict[Hashable, list[sympy.Expr]]:
    groups = defaultdict(list)
    for part in parts:
        groups[kind(part)].append(part)
    return groups


def _atoms(exprs: Iterable[sympy.Expr]) -> set[sympy.Expr]:
    """What the expressions are rational functions of."""
    atoms = set()
    for expr in exprs:
        if isinstance(expr, sympy.Add | sympy.Mul | Ordered) or (
            expr.is_Pow and expr.exp.is_Integer
        ):
            atoms |= _atoms(expr.args)
        elif expr.is_Float:
            raise AssertionError(f"{expr} is not exact")
        elif not expr.is_Rational:
            atoms.add(expr)
    return atoms
