"""The verdict on a formula. It stands only if the prover and the evaluator agree."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import cycle, islice

import sympy

from fifsym.cases.records import Verdict
from fifsym.checking.identities.budget import Exhausted, formula_budget
from fifsym.checking.identities.evaluator.admissible_data import EMPTY_RANGE
from fifsym.checking.identities.evaluator.real_values import Meaningless, NoValue, sign
from fifsym.checking.identities.evaluator.trials import Trial, tried
from fifsym.checking.identities.premises import Premises
from fifsym.checking.identities.prover import proof
from fifsym.checking.identities.prover.index_ranges import OutOfRange, Sizes, allowed, borders
from fifsym.derivations.general.general_terms import N, n
from fifsym.errors import UndecidedError

_SIZES = (2, 3, 4, 5, 6, 8, 12, 20, 40, 100)
_SIZES_TESTED = 3  # of a proof
_SEEDS_TESTED = (2, 3, 4)  # with fractions, with letters in the domain, and all positive
_EXAMPLES, _DRAWS = 8, 24  # in the search for a counterexample
_TRIAL = 20  # steps that one trial costs
_BORDER = 24  # the greatest N at which the end of a proof's range is tried
_ENDLESS = 10**9  # an N at which a linear condition has its final sign
_TOO_SHORT = "the proof covers only a part of the indices, and no example refutes the rest"
_DISAGREE = "the prover and the evaluator disagree"


@dataclass
class Decision:
    """An undecided formula has a ``counterexample`` if the prover cannot confirm it."""

    attempt: proof.ProofAttempt
    verdict: Verdict = "undecided"
    counterexample: Trial | None = None
    examples: int = 0  # in which it holds
    sizes: list[int] = field(default_factory=list)  # the N for which alone it was proven
    obstacle: str = ""  # to a proof
    no_example: str = ""  # why none could be evaluated


def decide(premises: Premises, left: sympy.Expr, right: sympy.Expr) -> Decision:
    """Judge ``left = right``, for any N or for the one that the notation fixes."""
    return _Judge(premises, left, right).decide()


def is_exact(premises: Premises, left: sympy.Expr, right: sympy.Expr) -> bool:
    """As ``decide``, but no time goes into refuting it."""
    try:
        judge = _Judge(premises, left, right)
    except OutOfRange:
        return False
    return judge.has_proof and judge.decide().verdict == "exact"


class _Judge:
    def __init__(self, premises: Premises, left: sympy.Expr, right: sympy.Expr) -> None:
        self._premises, self._sides = premises, (left, right)
        self._theory, self._fixed = premises.solved, premises.notation.fixed
        self._attempt = proof.attempt(self._theory, left, right, self._fixed)
        self._decision = Decision(self._attempt, obstacle=self._attempt.obstacle)
        self._is_stuck = False  # whether the last trial failed for a reason that other data share
        self.has_proof = self._attempt.is_proof

    def decide(self) -> Decision:
        decision = self._decision
        try:
            if not self._attempt.is_proof:
                self._seek_counterexample()
                if decision.examples and not decision.counterexample and self._theory.equations:
                    self._combine()
            if self._attempt.is_proof:
                self._test_proof()
        except Exhausted as error:
            decision.obstacle = str(error)
        if not (self._attempt.is_proof or decision.counterexample or self._fixed):
            for size in _SIZES[:3]:
                with suppress(OutOfRange):
                    attempt = proof.attempt(self._theory, *self._sides, size, share=3)
                    decision.sizes += [size] * (attempt.is_proof and decision.examples > 0)
        return decision

    def _combine(self) -> None:
        attempt = proof.by_combination(self._theory, *self._sides, self._fixed, self._attempt)
        if attempt.is_proof and self._decision.obstacle != _DISAGREE:
            self._attempt = self._decision.attempt = attempt
            self._decision.examples, self._decision.obstacle = 0, ""

    def _is_covered(self, size: int, index: int, seed: int = 0) -> bool:
        """Whether the prover speaks of these indices."""
        sizes = {**self._premises.examples.sizes(size, seed), n: index}
        return allowed(self._attempt.conditions, sizes)

    def _indices(self, size: int) -> list[int]:
        """Those of the formula, and any other that the prover speaks of."""
        if not self._attempt.indexed:
            return [self._theory.maps(size)[1]]
        wider = range(size + 2 if self._fixed is None else 0)
        return sorted(
            {*self._theory.indices(size), *(j for j in wider if self._is_covered(size, j))}
        )

    def _is_claimed(self, size: int, index: int, margin: int) -> bool:
        """Whether the index is that of a map, so far from the ends; or in the stated range."""
        theory, maps = self._theory, self._theory.maps(size)
        if self._fixed or not self._attempt.indexed:
            return True
        after_first = index >= maps[0] + margin or theory.is_stated(1)
        return after_first and (index <= maps[-1] - margin or theory.is_stated(-1))

    def _sizes(self) -> list[int]:
        if self._fixed:
            return [self._fixed]
        return [size for size in _SIZES if self._covers_some_index(size)]

    def _covers_some_index(self, size: int) -> bool:
        indices = range(size + 2) if self._attempt.indexed else self._indices(size)
        return any(self._is_covered(size, index) for index in indices)

    def _trial(self, size: int, index: int, seed: int) -> Trial | None:
        formula_budget().spend(_TRIAL)
        example = None
        try:
            example = self._premises.examples.example(size, seed)
            return tried(example, index, *self._sides)
        except Meaningless:
            return None
        except UndecidedError as error:
            self._decision.no_example = str(error)
            self._is_stuck = example is not None and not isinstance(error, NoValue)
            return None

    def _test_proof(self) -> None:
        """At every index, for the first few N. Those too small for the proof are tried as well."""
        decision, sizes, tested = self._decision, self._sizes(), 0
        small = [size for size in _SIZES[:2] if size not in sizes and not self._fixed]
        small = [
            size for size in small if allowed(self._theory.index_conditions, {N: size, n: size})
        ]
        for turn, size in enumerate([*sizes * _SIZES_TESTED][: _SIZES_TESTED + 1] + small):
            if tested >= _SIZES_TESTED and size not in small:
                continue
            pending = self._indices(size)
            for seed in islice(cycle(_SEEDS_TESTED), turn, turn + len(_SEEDS_TESTED)):
                for trial in filter(None, [self._trial(size, j, seed) for j in pending]):
                    pending.remove(trial.index)
                    if trial.holds:
                        decision.examples += 1
                    elif self._fixed or self._is_covered(size, trial.index, seed):
                        decision.obstacle = _DISAGREE
                        return
                    elif self._is_claimed(size, trial.index, 0) and self._is_confirmed(trial):
                        decision.verdict, decision.counterexample = "wrong", trial
                        return
                    else:
                        decision.counterexample = decision.counterexample or trial
                if len(pending) < len(self._indices(size)):
                    tested += 1
                    break
        if decision.examples and not decision.counterexample:
            if not self._theory.assumptions or self._misses_nothing():
                decision.verdict = "exact"
            elif decision.verdict != "wrong":
                decision.obstacle = _TOO_SHORT

    def _misses_nothing(self) -> bool:
        """A proof ends where the range of an assumption does, but the formula may go on.

        So it is tried just past each end, which may lie beyond the first few N.
        """
        theory, conditions = self._theory, self._attempt.conditions
        if size := self._fixed:
            passed_over = sorted({*self._indices(size)} - {*self._attempt.indices})
            return all(self._may_end_at(size, index) for index in passed_over)

        def places(size: int, indices: Iterable[int]) -> Iterator[Sizes]:
            for index in indices:
                place = {**self._premises.examples.sizes(size, 0), n: index}
                if allowed(theory.index_conditions, place):
                    yield place

        sizes, maps = range(2, _BORDER + 1), theory.maps(_ENDLESS)
        near = [place for size in sizes for place in places(size, theory.maps(size))]
        far = [*places(_ENDLESS, (maps[0], _ENDLESS // 2, maps[-1]))]
        if all(allowed(conditions, place) for place in near + far):
            return True
        is_within_reach = any(allowed(conditions, place) for place in near) and all(
            all(allowed({condition}, place) for place in far)
            or not all(allowed({condition}, place) for place in near)
            for condition in conditions
        )
        ends = borders(conditions, near)
        return is_within_reach and all(self._may_end_at(place[N], place[n]) for place in ends)

    def _may_end_at(self, size: int, index: int) -> bool:
        """Whether the formula has no meaning there, or holds there for a small or fixed N."""
        decision = self._decision
        for seed in _SEEDS_TESTED:
            decision.no_example, self._is_stuck = "", False
            if (trial := self._trial(size, index, seed)) is None:
                if decision.no_example in ("", EMPTY_RANGE):
                    return True
            elif not trial.holds:
                if self._is_confirmed(trial):
                    decision.verdict, decision.counterexample = "wrong", trial
                return False
        return size in (self._fixed, *_SIZES[:_SIZES_TESTED]) and not self._is_stuck

    def _places(self, margin: int) -> Iterator[tuple[int, int]]:
        """N and n for counterexamples, at least ``margin`` maps from either end."""
        sizes = [size for size in self._sizes() if self._fixed or size > 3 * margin - 1]
        for size in sizes[: _SIZES_TESTED + 1]:
            for index in self._indices(size):
                is_stated = self._theory.is_stated(1) and self._theory.is_stated(-1)
                if self._is_claimed(size, index, margin) and (
                    is_stated or self._is_covered(size, index)
                ):
                    yield size, index

    def _seek_counterexample(self) -> None:
        """First at inner maps, where no range would mend the formula. Without a reduction, the
        range of n is a guess, and the ends are left alone."""
        decision = self._decision
        margin = 0 if self._fixed else 1 if self._attempt.reduction else 2
        inner = list(islice(self._places(margin), _DRAWS if self._fixed else _EXAMPLES))
        self._seek_at(inner)
        if margin == 1 and decision.examples and not decision.counterexample:
            ends = (place for place in self._places(0) if not self._is_claimed(*place, 1))
            for seed, (size, index) in enumerate(islice(ends, _EXAMPLES)):
                trial = self._trial(size, index, seed)
                if trial and not trial.holds and self._is_confirmed(trial):
                    decision.verdict, decision.counterexample = "wrong", trial
                    return

    def _seek_at(self, places: list[tuple[int, int]]) -> None:
        decision, stuck = self._decision, 0
        for seed, (size, index) in zip(range(_DRAWS), cycle(places)):
            self._is_stuck = False
            trial = self._trial(size, index, seed)
            stuck += self._is_stuck
            if trial and not trial.holds and self._is_confirmed(trial):
                decision.verdict, decision.counterexample = "wrong", trial
                return
            decision.examples += bool(trial and trial.holds)
            stuck += bool(trial and not trial.holds)
            if decision.examples >= max(_EXAMPLES, len(places)) or stuck > len(_SEEDS_TESTED):
                return

    def _is_confirmed(self, trial: Trial) -> bool:
        """Whether the prover, given the same data, finds the same difference."""
        decision = self._decision
        if not self._premises.examples.are_admissible:
            decision.no_example = "an assumption on a whole function cannot be met for certain"
            return False
        try:
            difference = proof.difference_at(self._theory, *self._sides, trial.sizes, trial.datum)
        except (UndecidedError, OutOfRange) as error:
            decision.no_example = str(error)
            return False
        gap = sign(difference - trial.values[0] + trial.values[1])
        decision.obstacle = _DISAGREE if gap else decision.obstacle
        return gap == 0
