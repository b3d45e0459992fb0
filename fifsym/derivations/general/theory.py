"""What is true in a construction: its free data, its definitions and its equations."""

from dataclasses import dataclass, field
from typing import Literal

import sympy

from fifsym.derivations.general.general_terms import Key, N, SequenceEntry, key, n

Span = tuple[sympy.Expr, sympy.Expr | None]
"""The first and last value of an index. None is no last value."""

KNOTS: Span = (sympy.S.Zero, N)
MAPS: Span = (sympy.S.One, N)
INNER_KNOTS: Span = (sympy.S.One, N - 1)

ARGUMENTS = sympy.symbols("x y z x_4")
"""The variables in which an example gives a free function."""

Role = Literal["knot", "scale", "positive", "value", "unknown"]
"""How an example gives a value to free data. The equations determine an unknown."""


@dataclass(frozen=True)
class Rule:
    """``head`` equals ``body``, or is free if there is no body.

    The head's arguments and its ``dummies``, which stand in its indices, take any value. An
    ``open`` body sees the variables of the formula that uses it, as θ sees x. A rule that
    is not ``derived`` comes from a claim file.
    """

    head: sympy.Expr
    body: sympy.Expr | None
    dummies: frozenset[sympy.Symbol] = frozenset()
    span: Span | None = None
    open: bool = False
    derived: bool = True

    @property
    def indices(self) -> tuple[sympy.Expr, ...]:
        return self.head.indices if isinstance(self.head, SequenceEntry) else ()

    @property
    def arguments(self) -> tuple[sympy.Symbol, ...]:
        return self.head.arguments if isinstance(self.head, SequenceEntry) else ()


@dataclass(frozen=True)
class GeneralEquation:
    """An equation, linear in the unknowns, for each ``index`` in ``span`` if there is one."""

    name: str
    left: sympy.Expr
    right: sympy.Expr
    span: Span | None = None
    index: sympy.Symbol = n


@dataclass(frozen=True)
class Fractal:
    """A function with f(L_n(x)) = ``image``.

    ``at_knots`` names the sequences that hold its derivatives at the knots, by their order.
    It has no other derivatives, unless it is the antiderivative of the function ``derivative``.
    """

    image: sympy.Expr
    at_knots: dict[int, str]
    derivative: str | None = None
    antiderivative: str | None = None


@dataclass(frozen=True)
class Free:
    role: Role = "value"
    span: Span | None = None


@dataclass(frozen=True)
class StatedAssumption:
    """As a claim file wrote it: left > right if it is ``positive``, and else left = right.

    It holds for every n, and every value of further ``indices``, that gives it a meaning, and for
    all real values of its ``variables``.
    """

    left: sympy.Expr
    right: sympy.Expr = sympy.S.Zero
    positive: bool = False
    indices: tuple[sympy.Symbol, ...] = ()
    variables: tuple[sympy.Symbol, ...] = ()

    @property
    def margin(self) -> sympy.Expr:
        return self.left - self.right

    @property
    def is_local(self) -> bool:
        """x_{n-1} < x < x_n is about the formula's own n alone."""
        return self.positive and {n, ARGUMENTS[0]} <= self.margin.free_symbols


@dataclass(frozen=True)
class DefiningConditions:
    """The equations, as a paper states them, that determine some coefficients of the n-th map."""

    unknowns: tuple[SequenceEntry, ...]
    sides: tuple[tuple[sympy.Expr, sympy.Expr], ...]


@dataclass(eq=False)
class Theory:
    """All that a printed formula may be judged by.

    The stems in ``knotwise`` are numbered as the knots are. Each expression in ``positive`` is
    positive for n = 1, ..., N. Examples take their integers from ``sizes`` and obey ``examples``.
    A formula is about the n and N at which none of the ``index_conditions`` is negative.
    """

    free: dict[Key, Free] = field(default_factory=dict)
    rules: dict[Key, list[Rule]] = field(default_factory=dict)
    equations: list[GeneralEquation] = field(default_factory=list)
    fractals: dict[str, Fractal] = field(default_factory=dict)
    knotwise: set[str] = field(default_factory=set)
    positive: list[sympy.Expr] = field(default_factory=list)
    sizes: dict[sympy.Symbol, tuple[int, ...]] = field(default_factory=dict)
    examples: list[Rule] = field(default_factory=list)
    assumptions: list[StatedAssumption] = field(default_factory=list)
    defining: dict[Key, DefiningConditions] = field(default_factory=dict)
    index_conditions: set[sympy.Expr] = field(default_factory=set)
    may_vanish: set[sympy.Expr] = field(default_factory=set)  # of those in ``positive``
    known_values: dict[sympy.Expr, sympy.Expr] = field(default_factory=dict)  # g(0), or a sum
    variables: set[sympy.Symbol] = field(default_factory=set)  # the arguments of free functions
    first_map: int = 1

    def maps(self, count: int) -> range:
        """The values of n that a formula is about, unless it says otherwise."""
        return range(self.first_map, self.first_map + count)

    def is_stated(self, side: int) -> bool:
        """Whether the first (side 1) or the last n (side -1) of a formula is stated."""
        return any(side * condition.coeff(n) > 0 for condition in self.index_conditions)

    def indices(self, count: int) -> list[int]:
        """The values of n that a formula is about."""
        maps = self.maps(count)
        first = 0 if self.is_stated(1) else maps[0]
        last = count + 1 if self.is_stated(-1) else maps[-1]
        margins = sympy.Tuple(*self.index_conditions).xreplace({N: sympy.Integer(count)})
        return [j for j in range(first, last + 1) if all(m.subs(n, j) >= 0 for m in margins)]

    @property
    def mapwise(self) -> set[str]:
        """The stems that are numbered as the maps are."""
        stems = {name[0] for name, free in self.free.items() if free.span == MAPS}
        rules = (rule for rules in self.rules.values() for rule in rules)
        return stems | {key(rule.head)[0] for rule in rules if rule.span == MAPS}

    @property
    def integers(self) -> set[sympy.Symbol]:
        return {n, N, *self.sizes}

    @property
    def keys(self) -> set[Key]:
        """Every name that has a meaning."""
        functions = {(stem, 0, 1) for stem in self.fractals}
        return {*self.free, *self.rules, *functions, *map(key, self.integers)}

    def add(self, rule: Rule, first: bool = False) -> None:
        """The more special rules of a name come first; among equals, this one if ``first``."""
        known = self.rules.get(key(rule.head), [])
        rules = [rule, *known] if first else [*known, rule]
        self.rules[key(rule.head)] = sorted(rules, key=lambda each: len(each.dummies))
