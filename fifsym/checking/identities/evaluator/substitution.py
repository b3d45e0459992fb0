"""The value of a formula for given N, n and data. Every sum is written out."""

from collections.abc import Callable, Mapping, Sequence

import sympy

from fifsym import limits
from fifsym.checking.identities.evaluator import constraints, real_values
from fifsym.checking.identities.evaluator.arithmetic import product, substituted, total
from fifsym.checking.identities.evaluator.fractal_values import (
    UnknownValue,
    antiderivative,
    interval_of,
)
from fifsym.checking.identities.evaluator.real_values import Meaningless, NoValue, bounded
from fifsym.derivations.general.general_terms import (
    DIVISOR,
    IN_RANGE,
    Area,
    N,
    Ordered,
    SequenceEntry,
    Total,
    key,
    n,
    term,
)
from fifsym.derivations.general.theory import ARGUMENTS, DefiningConditions, Rule, Span, Theory
from fifsym.errors import UndecidedError

Values = Mapping[sympy.Symbol, sympy.Expr]

_STEPS, _DEPTH, _ORBIT = 40_000, 150, 8
_OPERATIONS: dict[str, Callable[..., sympy.Expr]] = {
    DIVISOR: lambda divisor: 0 * real_values.power(divisor, sympy.S.NegativeOne),
    "power": real_values.power,
    "factorial": real_values.factorial,
    "binomial": real_values.binomial,
}


class Evaluator:
    """``datum`` gives the free data. They may be symbols, and then so are the values.

    ``coefficients`` keeps those of the maps, for all evaluators that have the same data.
    """

    def __init__(
        self,
        theory: Theory,
        sizes: Mapping[sympy.Symbol, int],
        datum: Callable[..., sympy.Expr],
        coefficients: dict[sympy.Expr, sympy.Expr],
    ) -> None:
        self._theory, self._datum, self._coefficients = theory, datum, coefficients
        self._sizes = {symbol: sympy.Integer(size) for symbol, size in sizes.items()}
        self._known: dict[tuple[object, ...], sympy.Expr] = {}
        self._steps = self._depth = self._variables = self._orbit = 0

    def value(self, node: sympy.Expr, scope: Values | None = None) -> sympy.Expr:
        if node.is_Rational or node.is_NumberSymbol:
            return node
        scope = scope or {}
        self._steps = self._steps + 1 if self._depth else 0
        if self._steps > _STEPS:
            raise UndecidedError("the work passes the limit for one example")
        if self._depth > _DEPTH:
            raise UndecidedError("its definitions are circular, or nested too deeply")
        place = node, *scope.items()
        if (value := self._known.get(place)) is None:
            self._depth += 1
            try:
                value = self._known[place] = bounded(self._computed(node, scope))
            finally:
                self._depth -= 1
        return value

    def _computed(self, node: sympy.Expr, scope: Values) -> sympy.Expr:
        if node.is_Symbol:
            given = scope.get(node, self._sizes.get(node))
            return self._named(node, (), scope) if given is None else given
        if isinstance(node, SequenceEntry):
            return self._entry(node, scope)
        if isinstance(node, Total):
            body, variable, *ends = node.args
            low, high = (self._whole(end, scope) for end in ends)
            if high < low - 1:
                raise Meaningless("a sum runs backwards")
            if high - low > _STEPS:
                raise UndecidedError("the work passes the limit for one example")
            so_far = sympy.S.Zero
            for index in range(low, high + 1):
                summand = self.value(body, {**scope, variable: sympy.Integer(index)})
                so_far = bounded(total(so_far, summand))
            return so_far
        if isinstance(node, Area):
            return self._integral(node, scope)
        parts = [self.value(part, scope) for part in node.args]
        if node.is_Add or isinstance(node, Ordered):
            return total(*parts)
        if node.is_Mul:
            return product(*parts)
        if node.is_Pow:
            return real_values.power(*parts)
        if isinstance(node, sympy.Min | sympy.Max):
            return real_values.extreme(1 if isinstance(node, sympy.Max) else -1, parts)
        if len(parts) != 1:
            raise UndecidedError(f"nothing is known here of the function {node.func}")
        return real_values.elementary(node.func, parts[0])

    def _whole(self, node: sympy.Expr, scope: Values) -> int:
        value = self.value(node, scope)
        if not value.is_Integer:
            raise NoValue("an index or a limit is not a whole number")
        return value.p

    def _entry(self, node: SequenceEntry, scope: Values) -> sympy.Expr:
        point = [self.value(argument, scope) for argument in node.arguments]
        if node.stem == IN_RANGE:
            if point[0] < 0:
                raise Meaningless("an index is outside the stated range")
            return sympy.S.Zero
        if node.stem in _OPERATIONS:
            return _OPERATIONS[node.stem](*point)
        order = self._whole(node.order, scope)
        if not 0 <= order <= limits.SMOOTHNESS:
            raise NoValue(f"the order of a derivative is not from 0 to {limits.SMOOTHNESS}")
        if node.stem in self._theory.fractals and key(node)[1:] == (0, 1):
            return self._fractal(node.stem, order, point[0])
        indices = [self._whole(index, scope) for index in node.indices]
        name = term(node.stem, indices, ARGUMENTS[: len(point)])
        if not order:
            return self._named(name, point, scope)
        return self._derivative(lambda t: self._named(name, [t], scope), order, point[0])

    def _named(self, name: sympy.Expr, point: Sequence[sympy.Expr], scope: Values) -> sympy.Expr:
        """By the first definition that fits, or else from the data."""
        indices = name.indices if isinstance(name, SequenceEntry) else ()
        free = self._theory.free.get(key(name))
        for rule in self._theory.rules.get(key(name), []):
            values = self.fitted(rule, indices)
            if values is None:
                continue
            if rule.body is None or (rule.derived and free and free.role == "unknown"):
                break
            if rule.derived and key(name) in self._theory.defining:
                return self._coefficient(name, self._theory.defining[key(name)])
            values |= dict(zip(rule.arguments, point, strict=True))
            return self.value(rule.body, {**scope, **values} if rule.open else values)
        if free is None or not self._within(indices, free.span):
            raise Meaningless("an index is out of range")
        datum = self._datum(name)
        return substituted(datum, dict(zip(ARGUMENTS, point, strict=False))) if point else datum

    def _coefficient(self, name: SequenceEntry, conditions: DefiningConditions) -> sympy.Expr:
        """From the conditions on its map, whatever formula the derivation has for it."""
        if name not in self._coefficients:
            entries = (unknown[name.indices] for unknown in conditions.unknowns)
            symbols = {entry: sympy.Symbol(f"coefficient {entry.stem}") for entry in entries}
            known = {**self._coefficients, **symbols}
            trial = Evaluator(self._theory, {**self._sizes, n: name.indices[0]}, self._datum, known)
            residuals = [trial.value(left) - trial.value(right) for left, right in conditions.sides]
            values = constraints.solution(tuple(residuals), tuple(symbols.values()))
            if len(values) < len(symbols):
                raise NoValue("the conditions on a map do not determine it")
            self._coefficients |= known | {entry: values[s] for entry, s in symbols.items()}
        return self._coefficients[name]

    def image(self, stem: str, order: int, index: int, origin: sympy.Expr) -> sympy.Expr:
        """What the functional equation gives for a derivative of f at L_index(origin)."""
        x, formula = ARGUMENTS[0], self._theory.fractals[stem].image
        value = self._derivative(
            lambda t: self.value(formula, {n: sympy.Integer(index), x: t}), order, origin
        )
        return value / self.value(term("a")[index]) ** order

    def fitted(
        self, rule: Rule, indices: Sequence[sympy.Expr]
    ) -> dict[sympy.Symbol, sympy.Expr] | None:
        """The values of a rule's dummies at these indices; None if it does not apply there."""
        values = {}
        for pattern, index in zip(rule.indices, indices, strict=True):
            if pattern in rule.dummies:
                values[pattern] = index
            elif dummies := pattern.free_symbols & rule.dummies:
                (dummy,) = dummies
                values[dummy] = index - (pattern - dummy)
            elif self.value(pattern) != index:
                return None
        return values if self._within(indices, rule.span) else None

    def _within(self, indices: Sequence[sympy.Expr], span: Span | None) -> bool:
        if span is None:
            return True
        (low, high), index = span, indices[0].p
        return self._whole(low, {}) <= index and (high is None or index <= self._whole(high, {}))

    def _with_variable(
        self, function: Callable[[sympy.Symbol], sympy.Expr]
    ) -> tuple[sympy.Expr, sympy.Symbol]:
        """The function at a variable that nothing around it uses, and that variable."""
        self._variables += 1
        variable = sympy.Symbol(f"variable {self._variables}", real=True)
        try:
            return function(variable), variable
        finally:
            self._variables -= 1

    def _derivative(
        self, function: Callable[[sympy.Symbol], sympy.Expr], order: int, point: sympy.Expr
    ) -> sympy.Expr:
        value, variable = self._with_variable(function)
        for _ in range(order):
            value = bounded(real_values.derivative(value, variable))
        return self._at(value, variable, point)

    def _at(self, value: sympy.Expr, variable: sympy.Symbol, point: sympy.Expr) -> sympy.Expr:
        if value.has(sympy.Integral):
            value = value.subs(variable, point)
        value = bounded(substituted(value, {variable: point}))
        if not value.has(UnknownValue):
            return value
        return value.replace(
            UnknownValue, lambda name, order, at: self._fractal(name.name, int(order), at)
        )

    def _integral(self, node: Area, scope: Values) -> sympy.Expr:
        """Term by term. One without a known antiderivative stays, and may cancel."""
        body, letter, *ends = node.args
        low, high = (self.value(end, scope) for end in ends)
        integrand, variable = self._with_variable(lambda t: self.value(body, {**scope, letter: t}))
        area = sympy.S.Zero
        for summand in sympy.Add.make_args(real_values.multiplied_out(integrand)):
            factor, part = summand.as_independent(variable, as_Add=False)
            if (primitive := antiderivative(self._theory, part, variable)) is not None:
                start, end = (self._at(primitive, variable, at) for at in (low, high))
                area += factor * (end - start)
            elif low != high:
                area += factor * sympy.Integral(part, (variable, low, high))
        return area

    def _fractal(self, stem: str, order: int, point: sympy.Expr) -> sympy.Expr:
        """From the data at a knot, and else by the functional equation, back towards a knot."""
        function = self._theory.fractals[stem]
        if order and function.derivative:
            return self._fractal(function.derivative, order - 1, point)
        if order not in function.at_knots:
            raise UndecidedError(f"{stem} need not have a derivative of order {order}")
        knots = [self.value(term("x")[j]) for j in range(self._sizes[N] + 1)]
        for j, knot in enumerate(knots):
            if point == knot or real_values.numerator(point - knot) == 0:
                return self.value(term(function.at_knots[order])[j])
        index = interval_of(point, knots)
        if index is None or self._orbit == _ORBIT:
            return UnknownValue(sympy.Symbol(stem), order, point)
        x = ARGUMENTS[0]
        origin = real_values.multiplied_out(self.value(term("L^-1")[index](x), {x: point}))
        self._orbit += 1
        try:
            return self.image(stem, order, index, origin)
        finally:
            self._orbit -= 1
