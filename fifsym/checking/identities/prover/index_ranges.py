"""The indices for which a formula has a meaning: linear conditions on n, N and the like."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice, product

import sympy

from fifsym.derivations.general.general_terms import N, n
from fifsym.derivations.general.theory import Span
from fifsym.errors import FifError

Sizes = Mapping[sympy.Symbol, int]


class OutOfRange(FifError):
    """An entry that does not exist, such as x_{N+1}."""

    def __init__(self, entry: sympy.Expr | None) -> None:
        super().__init__("an index is out of range")
        self.entry = entry


class Ranges:
    """Collects ``conditions``, each an expression that must not be negative."""

    def __init__(self) -> None:
        self.conditions: set[sympy.Expr] = set()
        self._sums: list[tuple[sympy.Symbol, sympy.Expr, sympy.Expr]] = []
        self._formal = False

    @property
    def plain(self) -> bool:
        """Whether what is required now is recorded for good, and for every index alike."""
        return not (self._formal or self._sums)

    @property
    def margins(self) -> list[sympy.Expr]:
        """All that is known not to be negative here."""
        bounds = [gap for index, low, high in self._sums for gap in (index - low, high - index)]
        return [*sorted(self.conditions, key=sympy.default_sort_key), *bounds]

    def require(self, margin: sympy.Expr, entry: sympy.Expr | None = None) -> None:
        """Under a sum, the margin is needed for every value of the sum's variable."""
        if self._formal:
            return
        for variable, low, high in reversed(self._sums):
            rising = _slope(margin, variable) > 0
            margin = margin.xreplace({variable: low if rising else high})
        if margin.free_symbols <= {N} and (_slope(margin, N) or margin) < 0:
            raise OutOfRange(entry)
        if not margin.is_number:
            self.conditions.add(margin)

    def within(self, index: sympy.Expr, span: Span, entry: sympy.Expr) -> None:
        self.require(index - span[0], entry)
        if span[1] is not None:
            self.require(span[1] - index, entry)

    @contextmanager
    def summing(self, variable: sympy.Symbol, low: sympy.Expr, high: sympy.Expr) -> Iterator[None]:
        """If the sum fails, what it required is forgotten."""
        before = set(self.conditions)
        self.require(high - low + 1)
        self._sums.append((variable, low, high))
        try:
            yield
        except OutOfRange:
            self.conditions = before
            raise
        finally:
            self._sums.pop()

    @contextmanager
    def formally(self) -> Iterator[None]:
        """For free data alone, which may be continued past their range in any way."""
        before, self._formal = self._formal, True
        try:
            yield
        finally:
            self._formal = before


def allowed(conditions: set[sympy.Expr], sizes: Sizes) -> bool:
    return all(
        sum(weight * sizes.get(symbol, 1) for symbol, weight in _weights(condition).items()) >= 0
        for condition in conditions
    )


def borders(conditions: set[sympy.Expr], places: Sequence[Sizes]) -> Iterator[Sizes]:
    """For each condition, a place that it leaves out, next to one that all of them allow.

    It is the first of those that the fewest other conditions leave out too.
    """

    def broken(place: Sizes) -> set[sympy.Expr]:
        return {condition for condition in conditions if not allowed({condition}, place)}

    def neighbours(place: Sizes) -> Iterator[Sizes]:
        for more, later in product((-1, 0, 1), repeat=2):
            yield {**place, N: place[N] + more, n: place[n] + later}

    outside = [place for place in places if not allowed(conditions, place)]
    beside = [p for p in outside if any(allowed(conditions, each) for each in neighbours(p))]
    beside.sort(key=lambda place: len(broken(place)))
    for condition in sorted(conditions, key=sympy.default_sort_key):
        yield from islice((place for place in beside if condition in broken(place)), 1)


def _slope(margin: sympy.Expr, symbol: sympy.Symbol) -> int | sympy.Expr:
    return _weights(margin).get(symbol, 0)


@lru_cache(maxsize=4096)
def _weights(condition: sympy.Expr) -> Mapping[sympy.Expr, int | sympy.Expr]:
    pairs = condition.as_coefficients_dict().items()
    return {symbol: int(weight) if weight.is_Integer else weight for symbol, weight in pairs}
