"""An author's letters and way of counting, to ours and back."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import sympy

from fifsym import limits
from fifsym.derivations.general.formula_printing import Text, text
from fifsym.derivations.general.general_terms import DIVISOR, Area, N, Over, SequenceEntry, n, term
from fifsym.errors import FifError

_KNOTS = re.compile(r"([01]) *(?:\.\.+|…) *(?:([A-Za-z]) *(?:([+-]) *1)?|([0-9]{1,9}))")
_PARTS = re.compile(r"([A-Za-z]+?)((?:hat|bar|tilde|cal)?(?:[_^].*)?)")
_OWN = "~"  # marks an author's name that would otherwise be one of ours


@dataclass
class Notation:
    """``count`` is the author's letter for N + ``excess``; ``fixed`` is N, if that is a number."""

    index: str = "n"
    first: int = 0
    count: str = "N"
    excess: int = 0
    fixed: int | None = None
    rename: Mapping[str, str] = field(default_factory=dict)
    knotwise: frozenset[str] = frozenset()
    first_map: int = 1
    mapwise: frozenset[str] = frozenset()

    def number_knots(self, knots: str) -> None:
        match = _KNOTS.fullmatch(knots.strip())
        if not match:
            raise FifError(f'knots = {knots!r} must be like "0..N", "1..N+1", "1..M" or "0..3"')
        self.first = int(match[1])
        if match[4]:
            self.fixed = int(match[4]) - self.first
            limits.require(self.fixed, limits.FIXED_INTERVALS, "intervals", "Leave N general.")
            if self.fixed < 2:
                raise FifError(f"knots = {knots!r} are too few: at least three are needed")
        else:
            self.count = match[2]
        self.excess = self.first - (int(match[3] + "1") if match[3] else 0) if match[2] else 0
        if self.count == self.index:
            raise FifError(f"{self.count} is both the index and the number of knots: set index")

    def number_maps(self, maps: str) -> None:
        """The knots, which are numbered already, leave two ways to count the maps."""
        ways = {}
        for first in (0, 1) if self.first == 0 else (1,):
            last = self.show(N + first - 1) if self.fixed is None else self.fixed + first - 1
            ways[f"{first}..{last}".replace(" ", "")] = first
        written = re.sub(r"\.\.+|…", "..", maps.replace(" ", ""))
        if written not in ways:
            choices = " or ".join(f'"{way}"' for way in ways)
            raise FifError(f"maps = {maps!r} does not fit the knots: it must be {choices}")
        self.first_map = ways[written]

    def shift(self, stem: str, indices: int = 1) -> int:
        """How far the author's index of a sequence is ahead of ours."""
        if indices == 1 and stem in self.knotwise:
            return self.first
        return self.first_map - 1 if indices == 1 and stem in self.mapwise else 0

    def stem(self, written: str) -> str:
        """Our stem for the author's. A hat or a star stays on a letter that is renamed."""
        if written in self.rename:
            return self.rename[written]
        letter, marks = _split(written)
        if letter in self.rename:
            return self.rename[letter] + marks
        return written + _OWN * bool({written, letter} & {*self.rename.values()})

    def symbol(self, written: str) -> sympy.Expr:
        if written in (self.index, self.count):
            return n if written == self.index else N + self.excess
        stem = self.stem(written)
        return sympy.Symbol(stem + _OWN * (stem in ("n", "N")))

    def entry(self, stem: str, indices: list[sympy.Expr]) -> SequenceEntry:
        return term(stem, [index - self.shift(stem, len(indices)) for index in indices])

    def written(self, stem: str) -> str:
        """The author's stem for ours."""
        if stem.endswith(_OWN):
            return stem[:-1]
        back = {ours: theirs for theirs, ours in self.rename.items()}
        letter, marks = _split(stem)
        return back.get(stem) or back.get(letter, letter) + marks

    def show(self, expr: sympy.Expr, printer: Text = text) -> str:
        """A formula as the author would write it."""
        taken = {self.index, self.count, *(self.written(s.name) for s in expr.free_symbols)}
        return printer(self._theirs(expr, {}, taken))

    def _theirs(
        self, expr: sympy.Expr, bound: dict[sympy.Symbol, sympy.Symbol], taken: set[str]
    ) -> sympy.Expr:
        if expr.is_Symbol:
            if expr in bound or expr == n:
                return bound.get(expr, sympy.Symbol(self.index))
            if expr == N:
                return sympy.Symbol(self.count) - self.excess
            return sympy.Symbol(self.written(expr.name))
        if isinstance(expr, Over):
            body, variable, *ends = expr.args
            letters = ["tau", "sigma", "xi"] if isinstance(expr, Area) else ["i", "j", "k", "l"]
            name = next((c for c in letters if c not in taken), f"{letters[0]}_{len(taken)}")
            inside = self._theirs(body, {**bound, variable: sympy.Symbol(name)}, taken | {name})
            return expr.func(
                inside, sympy.Symbol(name), *(self._theirs(e, bound, taken) for e in ends)
            )
        if isinstance(expr, SequenceEntry) and expr.stem == DIVISOR:
            return sympy.S.Zero
        if isinstance(expr, SequenceEntry) and expr.stem == "f'":
            expr = term("f")(term("x")[expr.indices]).prime()
        if isinstance(expr, SequenceEntry):
            shift = self.shift(expr.stem, len(expr.indices))
            indices = [self._theirs(index, bound, taken) + shift for index in expr.indices]
            arguments = [self._theirs(argument, bound, taken) for argument in expr.arguments]
            order = self._theirs(expr.order, bound, taken)
            return term(self.written(expr.stem), indices, arguments, order)
        parts = [self._theirs(part, bound, taken) for part in expr.args]
        return expr.func(*parts) if parts else expr


@lru_cache(maxsize=1024)
def _split(stem: str) -> tuple[str, str]:
    match = _PARTS.fullmatch(stem)
    return (match[1], match[2]) if match else (stem, "")
