"""Reduce a formula to the free data of its theory, by putting in every definition.

Indices stay general unless ``sizes`` fixes them, and the data stay symbols unless an example
gives them values. Equal results are equal formulas; different ones prove nothing by themselves.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import reduce
from operator import mul

import sympy

from fifsym import limits
from fifsym.checking.identities.budget import Budget
from fifsym.checking.identities.prover import elementary, sums_and_integrals
from fifsym.checking.identities.prover.factored import ONE, Algebra, Factored, number
from fifsym.checking.identities.prover.index_ranges import OutOfRange, Ranges, Sizes
from fifsym.checking.identities.prover.reducing import Scope
from fifsym.derivations.general.general_terms import (
    Area,
    Key,
    Ordered,
    SequenceEntry,
    Total,
    key,
    n,
    term,
    theta,
)
from fifsym.derivations.general.theory import ARGUMENTS, Rule, Span, Theory
from fifsym.errors import UndecidedError
from fifsym.exact.symbols import x

_NODE = 8  # steps that one node of a formula costs
_DEPTH = 120
_TOO_DEEP = "its definitions are circular, or nested too deeply"


Data = Callable[[sympy.Expr], sympy.Expr]
"""The number that a free name has in an example; for a function, a polynomial in its arguments."""


class Reducer:
    """Names in ``kept`` stay atoms, except that the ``subject`` is put in when first met."""

    def __init__(
        self,
        theory: Theory,
        budget: Budget,
        sizes: Sizes | None = None,
        data: Data | None = None,
        kept: Collection[Key] = (),
    ) -> None:
        self.theory, self.data, self._kept = theory, data, kept
        self.has_kept = False
        self.subject: Key | None = None
        self._results: dict[tuple[sympy.Expr, ...], Factored] = {}
        self.sizes = {symbol: sympy.Integer(size) for symbol, size in (sizes or {}).items()}
        self.algebra, self.ranges = Algebra(budget), Ranges()
        self.ranges.conditions |= set() if sizes else theory.index_conditions
        self.is_aside = False
        self.integers = set(theory.integers)
        self.nesting = 0  # of sums, integrals and derivatives
        self.origin: Factored | None = None  # where integrals of a free function start
        # The values that are known to be a knot x_j, or an image L_j(t).
        self.knots: dict[Factored, sympy.Expr] = {}
        self.images: dict[Factored, tuple[sympy.Expr, Factored]] = {}
        self._points: dict[SequenceEntry, list[Sequence[Factored]]] = defaultdict(list)
        self._depth = 0

    def value(self, node: sympy.Expr, scope: Scope | None = None) -> Factored:
        self.algebra.budget.spend(_NODE)
        if self._depth == _DEPTH:
            raise UndecidedError(_TOO_DEEP)
        self._depth += 1
        try:
            return self._value(node, scope or {})
        except RecursionError:
            raise UndecidedError(_TOO_DEEP) from None
        finally:
            self._depth -= 1

    def again(self, value: Factored, scope: Scope) -> Factored:
        """A result with values put in for some of its variables."""
        with self.ranges.formally():
            return self.value(self.algebra.expression(value), scope)

    def aside(self, node: sympy.Expr, scope: Scope) -> tuple[Factored, set[sympy.Expr]]:
        """The value of what is no part of the formula, and the conditions on its indices."""
        before = self.ranges, self._results, self.subject, self.is_aside
        self.ranges, self._results, self.subject, self.is_aside = Ranges(), {}, None, True
        try:
            return self.value(node, scope), self.ranges.conditions
        finally:
            self.ranges, self._results, self.subject, self.is_aside = before

    def index(self, node: sympy.Expr, scope: Scope) -> sympy.Expr:
        """An index or a limit, as a linear expression in the integer symbols."""
        if node.is_Integer:
            return node
        if node.is_Add:
            return sympy.Add(*(self.index(part, scope) for part in node.args))
        if isinstance(known := scope.get(node), sympy.Expr):
            return known
        linear = sympy.expand_mul(self.algebra.expression(value := self.value(node, scope)), False)
        parts = linear.as_coefficients_dict().items() if len(value.factors) < 2 else [(0, linear)]
        if not all(c.is_Integer and (part == 1 or part in self.integers) for part, c in parts):
            raise UndecidedError("an index or a limit is not a whole number or linear in n and N")
        return linear

    def opaque(self, name: SequenceEntry, point: Sequence[Factored]) -> Factored:
        """A value of a function of which nothing is known, except that it is a function."""
        for known in self._points[name]:
            if not any(self.algebra.add([u, -v]) for u, v in zip(known, point, strict=True)):
                break
        else:
            self._points[name].append(known := point)
        return self.atom(name(*map(self.algebra.expression, known)))

    def atom(self, expr: sympy.Expr) -> Factored:
        """A value of a function, a sum or an integral, unless an assumption gives it."""
        if expr not in self.theory.known_values:
            return self.algebra.atom(expr)
        with self.ranges.formally():
            return self.value(self.theory.known_values[expr])

    def named(
        self,
        name: sympy.Expr,
        point: Sequence[Factored],
        scope: Scope,
        is_singled_out: bool = False,
    ) -> Factored:
        """The value of a symbol or of an entry, whose indices are reduced, at a point.

        An entry that ``is_singled_out`` was written without n, as w_0 is. If it is declared, it
        exists even beyond the range of an assumption.
        """
        if (name, *point) in self._results:
            return self._results[name, *point]
        indices = name.indices if isinstance(name, SequenceEntry) else ()
        wanted = key(name)[0], len(indices), len(point)
        rule, values = self._rule(wanted, indices, name, is_singled_out)
        if rule is None or rule.body is None or self._keeps(wanted, name, scope):
            result = self._free(name, point)
        else:
            values = {**(scope if rule.open else {}), **values}
            result = self._applied(rule, rule.body, name, point, values)
        if wanted == ("x", 1, 0):
            self.knots.setdefault(result, indices[0])
        elif wanted == ("L", 1, 1) and name.order == 0:
            self.images[result] = indices[0], point[0]
        if self.ranges.plain and not (rule and rule.open):
            self._results[name, *point] = result
        return result

    def _keeps(self, wanted: Key, name: sympy.Expr, scope: Scope) -> bool:
        """θ stands for its value at the free variable x only."""
        if wanted not in self._kept or (name == theta and self.value(x, scope) != self.value(x)):
            return False
        if wanted == self.subject:
            self.subject = None
            return False
        self.has_kept = True
        return True

    def _value(self, node: sympy.Expr, scope: Scope) -> Factored:
        if node.is_Rational:
            return number(node.p, node.q)
        if node.is_Symbol:
            return self._symbol(node, scope)
        if isinstance(node, SequenceEntry):
            return self._term(node, scope)
        if isinstance(node, Total):
            return sums_and_integrals.summed(self, node, scope)
        if isinstance(node, Area):
            return sums_and_integrals.integrated(self, node, scope)
        parts = [self.value(part, scope) for part in node.args]
        if isinstance(node, sympy.Add | Ordered):
            return self.algebra.add(parts)
        if node.is_Mul:
            return reduce(mul, parts, ONE)
        return elementary.power(self, *parts) if node.is_Pow else elementary.real(self, node, parts)

    def _symbol(self, node: sympy.Symbol, scope: Scope) -> Factored:
        known = scope.get(node, self.sizes.get(node))
        if known is not None:
            return known if isinstance(known, Factored) else self.value(known)
        if key(node) in self.theory.rules or key(node) in self.theory.free:
            return self.named(node, (), scope)
        return self.algebra.atom(node)

    def _term(self, node: SequenceEntry, scope: Scope) -> Factored:
        point = [self.value(argument, scope) for argument in node.arguments]
        if node.stem in elementary.BUILT_IN:
            return elementary.BUILT_IN[node.stem](self, *point)
        order = self.index(node.order, scope)
        if order.is_Integer and not 0 <= order.p <= limits.SMOOTHNESS:
            raise UndecidedError(f"the order of a derivative is not from 0 to {limits.SMOOTHNESS}")
        if node.stem in self.theory.fractals and key(node)[1:] == (0, 1):
            return elementary.fractal(self, node.stem, order, point[0])
        indices = [self.index(index, scope) for index in node.indices]
        is_singled_out = not any(index.has(n) for index in node.indices)
        return self.named(term(node.stem, indices, (), order), point, scope, is_singled_out)

    def _rule(
        self, wanted: Key, indices: Sequence[sympy.Expr], name: sympy.Expr, is_singled_out: bool
    ) -> tuple[Rule | None, dict[sympy.Symbol, sympy.Expr]]:
        """The first rule that fits. A definition with no span holds where the earlier do not."""
        margins = []
        is_declared = wanted in self.theory.free and self.theory.free[wanted].span is None
        for rule in self.theory.rules.get(wanted, []):
            self.algebra.budget.spend(_NODE)
            values, gaps = self._match(rule, indices)
            if gaps:
                margins += [] if any(gap.is_number for gap in gaps) else gaps[:1]
                continue
            if rule.span is not None:
                if is_singled_out and is_declared and self._is_beyond(indices[0], rule.span):
                    continue
                self.within(indices[0], rule.span, name)
            elif rule.dummies and (rule.open or rule.derived):
                for margin in margins:
                    self.ranges.require(margin - 1, name)
            return rule, values
        if wanted not in self.theory.free:
            raise OutOfRange(name)
        if span := self.theory.free[wanted].span:
            self.within(indices[0], span, name)
        return None, {}

    def _is_beyond(self, index: sympy.Expr, span: Span) -> bool:
        low, high = span
        margins = [index - low, *([] if high is None else [high.xreplace(self.sizes) - index])]
        return any(margin.is_number and margin < 0 for margin in margins)

    def _match(
        self, rule: Rule, indices: Sequence[sympy.Expr]
    ) -> tuple[dict[sympy.Symbol, sympy.Expr], list[sympy.Expr]]:
        """The values of the dummies, and how far each other index is from the one in the rule."""
        values, gaps = {}, []
        for pattern, index in zip(rule.indices, indices, strict=True):
            shift, symbol = pattern.as_coeff_Add()
            if symbol in rule.dummies:
                values[symbol] = index - shift
            elif (fixed := self.index(pattern, {})) != index:
                gaps.append(index - fixed if fixed.is_number else fixed - index)
        return values, gaps

    def within(self, index: sympy.Expr, span: Span, name: sympy.Expr) -> None:
        low, high = span
        self.ranges.within(index, (low, None if high is None else high.xreplace(self.sizes)), name)

    def _applied(
        self,
        rule: Rule,
        body: sympy.Expr,
        name: sympy.Expr,
        point: Sequence[Factored],
        scope: Scope,
    ) -> Factored:
        if point and name.order != 0:
            return sums_and_integrals.differentiated(
                self, body, scope, rule.arguments[0], name.order, *point
            )
        return self.value(body, {**scope, **dict(zip(rule.arguments, point, strict=True))})

    def _free(self, name: sympy.Expr, point: Sequence[Factored]) -> Factored:
        if self.data is None:
            return self.opaque(name, point) if point else self.algebra.atom(name)
        if not point:
            return self.value(self.data(name))
        variables = ARGUMENTS[: len(point)]
        polynomial = self.data(term(name.stem, name.indices, variables))
        derivative = polynomial.diff(x, name.order)
        return self.value(derivative, dict(zip(variables, point, strict=True)))
