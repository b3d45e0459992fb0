"""A formula, tried on examples. The formulas of one case share them."""

from dataclasses import dataclass, replace
from functools import lru_cache

import sympy

from fifsym.checking.identities.evaluator.admissible_data import Example
from fifsym.checking.identities.evaluator.real_values import (
    NoValue,
    multiplied_out,
    numerator,
    sign,
)
from fifsym.derivations.general.general_terms import N, SequenceEntry, key, n
from fifsym.derivations.general.theory import Theory
from fifsym.errors import UndecidedError


@dataclass(frozen=True)
class Trial:
    """The values of the two sides at n = ``index``, and whether they are equal."""

    example: Example
    index: int
    values: tuple[sympy.Expr, sympy.Expr]
    holds: bool

    @property
    def sizes(self) -> dict[sympy.Symbol, int]:
        return {**self.example.sizes, n: self.index}

    def datum(self, name: sympy.Expr) -> sympy.Expr:
        return self.example.datum(name, self.index)


class Examples:
    """Those of a theory that adds to a ``derived`` one. If it adds only new names, their data are
    those of the derivation, which many cases share.
    """

    def __init__(self, theory: Theory, derived: Theory | None = None) -> None:
        self._theory, self._derived = theory, derived
        self._made: dict[tuple[int, int], Example | str] = {}

    @property
    def are_admissible(self) -> bool:
        """An assumption such as g(x) > 0 may be meant for every x, but is met at one only."""
        theory = self._theory
        for each in theory.assumptions:
            entries = each.margin.atoms(SequenceEntry)
            points = [at for e in entries if key(e) in theory.keys for at in e.arguments]
            if (sympy.Tuple(*points).free_symbols - {*each.variables}) & theory.variables:
                return False
        return True

    def sizes(self, count: int, seed: int) -> dict[sympy.Symbol, int]:
        others = {name: values[seed % len(values)] for name, values in self._theory.sizes.items()}
        return {N: count, **others}

    def example(self, count: int, seed: int) -> Example:
        """The example with ``count`` intervals for a seed. Raises UndecidedError if it has none."""
        if (count, seed) not in self._made:
            self._made[count, seed] = self._attempted(count, seed)
        made = self._made[count, seed]
        if isinstance(made, str):
            raise UndecidedError(made)
        return made

    def _attempted(self, count: int, seed: int) -> Example | str:
        if self._derived is not None and _only_adds_names(self._theory, self._derived):
            try:
                shared = _examples_of(self._derived, self._theory.first_map).example(count, seed)
            except UndecidedError as error:
                return str(error)
            return shared.extended(self._theory)
        has_equations = not all(each.positive for each in self._theory.assumptions)
        for knots_first in (True, False)[: 1 + has_equations]:
            try:
                return Example(self._theory, self.sizes(count, seed), seed, knots_first)
            except UndecidedError as error:
                reason = str(error)
        return reason


def _only_adds_names(theory: Theory, derived: Theory) -> bool:
    same_rules = all(theory.rules.get(name) == derived.rules.get(name) for name in derived.keys)
    return same_rules and not theory.assumptions


@lru_cache(maxsize=32)
def _examples_of(derived: Theory, first_map: int) -> Examples:
    return Examples(replace(derived, assumptions=[], first_map=first_map))


def tried(example: Example, index: int, left: sympy.Expr, right: sympy.Expr) -> Trial:
    """Raises Meaningless, NoValue or another UndecidedError if the sides cannot be compared."""
    evaluator = example.at(index)
    for assumption in example.theory.assumptions:
        if assumption.is_local and sign(evaluator.value(assumption.margin)) != 1:
            raise NoValue("none was found that meets the assumptions on x")
    values = evaluator.value(left), evaluator.value(right)
    difference = values[0] - values[1]
    side = sign(difference)
    if side is None:  # what is not known, such as an integral of f, may cancel
        side = 0 if numerator(difference) == 0 else sign(multiplied_out(difference))
    if side is None:
        raise UndecidedError("it has a part whose value is not known")
    return Trial(example, index, values, side == 0)
