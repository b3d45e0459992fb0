"""Exact data that meet every hypothesis, assumption and equation, as written, at every index."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from itertools import product
from math import prod
from random import Random
from typing import NamedTuple

import sympy

from fifsym.checking.identities.evaluator import constraints
from fifsym.checking.identities.evaluator.arithmetic import substituted
from fifsym.checking.identities.evaluator.drawn_numbers import PLAIN_SEEDS, draws
from fifsym.checking.identities.evaluator.real_values import (
    Meaningless,
    bounded,
    numerator,
    sign,
)
from fifsym.checking.identities.evaluator.substitution import Evaluator, Values
from fifsym.derivations.general.general_terms import Key, N, SequenceEntry, key, n, term
from fifsym.derivations.general.theory import ARGUMENTS, Role, StatedAssumption, Theory
from fifsym.errors import UndecidedError

_ROLES: tuple[Role, ...] = ("knot", "positive", "scale", "value", "unknown")  # as they are drawn
_LAST_EQUATION = 5  # of those whose index has no last value
EMPTY_RANGE = "an assumption has no meaning in it"
_NONE_FOUND = "none was found that meets the hypotheses and assumptions"


class _Instance(NamedTuple):
    """A condition at one index: its ``expression`` is positive, or else zero."""

    expression: sympy.Expr
    positive: bool
    at: int
    scope: Values


class Example:
    """Data for one N. What no condition mentions is drawn when it is first needed.

    With ``knots_first``, the assumed equations must be met by the values alone, which is far
    quicker. A free function is a polynomial. Raises UndecidedError if this seed finds no data.
    """

    def __init__(
        self, theory: Theory, sizes: Mapping[sympy.Symbol, int], seed: int, knots_first: bool
    ) -> None:
        self.theory, self.sizes, self._seed = theory, sizes, seed
        self._values: dict[sympy.Expr, sympy.Expr] = {}
        self._open: dict[sympy.Symbol, tuple[sympy.Expr, Role]] = {}
        self._symbolic: Collection[Role] = _ROLES
        self._mentioned: dict[sympy.Expr, None] = {}
        self._indices = range(2 * sizes[N] + 4)
        self._evaluators: dict[int, Evaluator] = {}
        self._coefficients: dict[sympy.Expr, sympy.Expr] = {}
        self._constrained: set[Key] = set()  # sequences without an end, under an assumption
        self._suggesting = False
        self._given: list[sympy.Expr] = []  # the data that the unknowns depend on
        self._satisfy(knots_first)

    def extended(self, theory: Theory) -> "Example":
        """A copy, for a theory that has further names and no further conditions."""
        example = copy(self)
        example.theory, example._values = theory, dict(self._values)
        example._evaluators, example._coefficients = {}, dict(self._coefficients)
        example._mentioned = {}
        return example

    def at(self, index: int) -> Evaluator:
        """The evaluator for n = index."""
        if index not in self._evaluators:
            self._evaluators[index] = Evaluator(
                self.theory,
                {**self.sizes, n: index},
                lambda name: self.datum(name, index),
                self._coefficients,
            )
        return self._evaluators[index]

    def data_of(self, index: int, *formulas: sympy.Expr) -> dict[sympy.Expr, sympy.Expr]:
        """The free data that the formulas need at n = index, with their values."""
        self._forget()
        self._mentioned = {}
        for formula in formulas:
            self.at(index).value(formula)
        names = list(self._mentioned)
        if any(self.theory.free[key(name)].role == "unknown" for name in names):
            names += self._given
        return {name: self.datum(name, index) for name in names}

    def _forget(self) -> None:
        self._evaluators, self._coefficients = {}, {}

    def datum(self, name: sympy.Expr, index: int) -> sympy.Expr:
        """The value of a free name. The theory may suggest one, which may depend on n = index."""
        self._mentioned[name] = None
        if name in self._values:
            return self._values[name]
        free = self.theory.free[key(name)]
        indices = name.indices if isinstance(name, SequenceEntry) else ()
        is_beyond = any(at not in self._indices for at in indices)
        if self._suggesting and key(name) in self._constrained and is_beyond:
            raise UndecidedError("it needs entries beyond those that the examples have")
        endless = free.span is not None and free.span[1] is None
        if free.role == "unknown" and endless and indices[0] > _LAST_EQUATION:
            raise UndecidedError("no equation fixes one of its unknowns")
        if isinstance(name, SequenceEntry) and name.arguments:
            return self._polynomial(name, free.role)
        inside = self.at(min(max(index + 1 - self.theory.first_map, 1), self.sizes[N]))
        for rule in self.theory.examples if self._suggesting else []:
            values = inside.fitted(rule, indices) if key(rule.head) == key(name) else None
            if values is not None:
                return inside.value(rule.body, values)
        if self._seed % 4 == 3 and self.theory.fractals and name.is_Symbol and not self._symbolic:
            # Now and then a letter is a point of the domain, so that f has a value there.
            knot = Random(f"{self._seed} {name}").randint(0, self.sizes[N])
            return inside.value(term("x")[knot])
        return self._number(name, free.role)

    def _polynomial(self, function: SequenceEntry, role: Role) -> sympy.Expr:
        variables = ARGUMENTS[: len(function.arguments)]
        degree = 4 if len(variables) == 1 and role != "unknown" else 2
        degree = 1 if self._seed < PLAIN_SEEDS else degree
        return sum(
            self._number(term(f"{function.stem}#", (*function.indices, *powers)), role)
            * prod(map(pow, variables, powers))
            for powers in product(range(degree + 1), repeat=len(variables))
            if sum(powers) <= degree
        )

    def _number(self, name: sympy.Expr, role: Role) -> sympy.Expr:
        if name not in self._values and role in self._symbolic:
            self._values[name] = symbol = sympy.Symbol(f"datum {len(self._values)}")
            self._open[symbol] = name, role
        elif name not in self._values:
            self._values[name] = next(draws(name, role, self._seed))
        return self._values[name]

    def _satisfy(self, knots_first: bool) -> None:
        """Solve the assumptions, choose the knots and scales, solve the equations, and test."""
        theory = self.theory
        inequalities = self._assumed(positive=True)
        stated = (StatedAssumption(margin, positive=True) for margin in theory.positive)
        hypotheses = [each for hypothesis in stated for each in self._each(hypothesis)]
        margins = inequalities + hypotheses
        if knots_first:
            self._choose(margins, _ROLES[:3], also=hypotheses)
            self._symbolic = _ROLES[3:]
        equalities = self._assumed(positive=False)
        self._solve([part for each in equalities for part in self._parts(each)])
        self._choose(margins, _ROLES[:3], also=hypotheses)
        self._test([each for each in equalities if not self._is_open(each)])
        self._symbolic, self._mentioned = _ROLES[3:] if equalities else _ROLES[4:], {}
        self._solve(list(self._equations()))
        self._given = list(self._mentioned)
        self._choose(margins, _ROLES)
        self._symbolic = ()
        self._test(equalities + margins)
        if any(sign(residual) != 0 for residual in self._equations()):
            raise UndecidedError(_NONE_FOUND)

    def _is_open(self, instance: _Instance) -> bool:
        return any(part.free_symbols for part in self._parts(instance))

    def _test(self, instances: list[_Instance]) -> None:
        for each in instances:
            signs = {int(each.positive)} | (
                {0} if each.expression in self.theory.may_vanish else set()
            )
            if any(sign(part) not in signs for part in self._parts(each)):
                raise UndecidedError(_NONE_FOUND)

    def _assumed(self, positive: bool) -> list[_Instance]:
        """The inequalities or the equations. Their data take none of the theory's suggestions."""
        self._suggesting, self._mentioned = False, {}
        self._forget()
        assumptions = [each for each in self.theory.assumptions if not each.is_local]
        instances = [
            instance
            for each in assumptions
            if each.positive == positive
            for instance in self._each(each)
        ]
        if any(instance.at for instance in instances):
            endless = (name for name in self._mentioned if not self.theory.free[key(name)].span)
            self._constrained |= {*map(key, endless)}
        self._suggesting = True
        return instances

    def _each(self, assumption: StatedAssumption) -> list[_Instance]:
        """A condition at all the indices at which it has a meaning. It must have one somewhere."""
        letters = [letter for letter in assumption.indices if letter != n]
        variables = {letter: sympy.Dummy(real=True) for letter in assumption.variables}
        instances: dict[sympy.Expr, _Instance] = {}
        for index, *others in product(self._indices, repeat=len(letters) + 1):
            scope = {**variables, **dict(zip(letters, map(sympy.Integer, others), strict=True))}
            with suppress(Meaningless):
                value = self.at(index).value(assumption.margin, scope)
                instance = _Instance(assumption.margin, assumption.positive, index, scope)
                instances.setdefault(value, instance)
        if not instances:
            raise UndecidedError(EMPTY_RANGE)
        return list(instances.values())

    def _equations(self) -> Iterator[sympy.Expr]:
        """What the unknowns must make zero. The derivatives of a smooth function at the knots
        are those that its functional equation gives, at both ends of every map."""
        theory, evaluator, size = self.theory, self.at(1), self.sizes[N]
        unknowns = {name[0] for name, free in theory.free.items() if free.role == "unknown"}
        derivatives = [
            (stem, order, term(sequence))
            for stem, function in theory.fractals.items()
            for order, sequence in function.at_knots.items()
            if sequence in unknowns
        ]
        for (stem, order, sequence), index, side in product(
            derivatives, range(1, size + 1), (0, 1)
        ):
            image = evaluator.image(stem, order, index, evaluator.value(term("x")[side * size]))
            is_reversed = sign(evaluator.value(term("a")[index])) == -1
            yield image - evaluator.value(sequence[index - 1 + (side != is_reversed)])
        for equation in [] if derivatives else theory.equations:
            low, high = equation.span or (1, sympy.S.One)
            last = _LAST_EQUATION if high is None else evaluator.value(high)
            for index in range(low, last + 1):
                scope = {equation.index: sympy.Integer(index)}
                yield evaluator.value(equation.left - equation.right, scope)

    def _parts(self, instance: _Instance) -> list[sympy.Expr]:
        """The value of a condition; of an identity in some variables, its coefficients."""
        value = self.at(instance.at).value(instance.expression, instance.scope)
        variables = value.atoms(sympy.Dummy)
        if not variables:
            return [value]
        above, below = value.as_numer_denom()
        coefficients = numerator(above).as_coefficients_dict(*variables).values()
        return [each if below.has(*variables) else each / below for each in coefficients]

    def _ordered(self, symbols: Collection[sympy.Symbol]) -> list[sympy.Symbol]:
        """The symbols that have no value yet, in the order in which they get one."""
        waiting = [symbol for symbol in self._open if symbol in symbols]
        return sorted(waiting, key=lambda symbol: _ROLES.index(self._open[symbol][1]))

    def _assign(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> None:
        for symbol in values:
            del self._open[symbol]
        for name, old in self._values.items():
            if not old.is_Rational:
                self._values[name] = bounded(substituted(old, values))
        if values:
            self._forget()

    def _solve(self, residuals: list[sympy.Expr]) -> None:
        self._assign(constraints.solution(tuple(residuals), tuple(self._ordered(self._open)[::-1])))

    def _choose(
        self, conditions: list[_Instance], roles: Collection[Role], also: Sequence[_Instance] = ()
    ) -> None:
        """Give numbers to the data of some roles, and ``also`` to those in some conditions."""
        named = {s for each in also for part in self._parts(each) for s in part.free_symbols}
        order = self._ordered(self._open)
        margins = [part for each in conditions for part in self._parts(each)]
        margins = constraints.with_consequences(margins, order)
        for symbol in order:
            name, role = self._open[symbol]
            if role not in roles and symbol not in named:
                continue
            value = constraints.chosen(symbol, margins, draws(name, role, self._seed))
            if value is None:
                raise UndecidedError(_NONE_FOUND)
            self._assign({symbol: value})
            margins = [substituted(margin, {symbol: value}) for margin in margins]
