"""What a claim file adds to a derivation: its notation, symbols, definitions and assumptions."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy

from fifsym import lexing, limits
from fifsym.cases.claim_table import located
from fifsym.checking.identities.budget import Budget
from fifsym.checking.identities.evaluator.trials import Examples
from fifsym.checking.identities.formula_reader import Reader
from fifsym.checking.identities.notation import Notation
from fifsym.checking.identities.printed_formula import partings, without_range
from fifsym.checking.identities.prover.assumed_rules import AssumedRules
from fifsym.checking.identities.prover.elementary import BUILT_IN
from fifsym.checking.identities.prover.index_ranges import OutOfRange
from fifsym.checking.identities.prover.reduction import Reducer
from fifsym.derivations.general.general_terms import IN_RANGE, N, key, n, term, theta
from fifsym.derivations.general.theory import ARGUMENTS, Free, Rule, StatedAssumption, Theory
from fifsym.errors import FifError, UndecidedError
from fifsym.exact.parsing.terminals import inequality
from fifsym.lexing import respell
from fifsym.lexing.numerals import DOTS
from fifsym.lexing.spelling import two_readings

_PLACES = 4  # of indices, and of arguments
_DOTS = re.compile(f" *{DOTS} *")
_INTERVAL = re.compile(r"([^,]+?)(?:∈|\\in(?![A-Za-z])) *([(\[])([^,]+),([^,]+)([)\]]) *")


@dataclass(frozen=True)
class _Head:
    """The left side of a definition, as written."""

    name: str
    indices: list[str]
    arguments: list[str]


class Premises:
    """``derived`` is the derivation, and ``theory`` has all that the file adds, as written.

    After ``settle``, the prover has ``solved`` and the evaluator has ``examples``.
    """

    def __init__(self, derived: Theory, notation: Notation) -> None:
        self.derived, self.notation = derived, notation
        self.theory = replace(
            derived,
            free=dict(derived.free),
            rules=dict(derived.rules),
            assumptions=[],
            index_conditions=set(),
            may_vanish=set(derived.may_vanish),
            variables={*ARGUMENTS, theta},
            first_map=notation.first_map,
        )
        self.solved, self.examples = self.theory, Examples(self.theory, derived)
        notation.mapwise = frozenset(derived.mapwise)
        notation.knotwise = frozenset(derived.knotwise)
        self.reader = Reader(notation, derived.keys)
        self._budget = Budget(limits.PROOF_STEPS)
        self._repeated: dict[str, Rule] = {}
        self._constants: set[str] = set()
        self._equations: list[tuple[str, StatedAssumption]] = []

    def within(self, margins: Collection[sympy.Expr]) -> "Premises":
        """The settled premises, for those indices alone at which no margin is negative."""
        narrower = copy(self)
        conditions = {*self.solved.index_conditions, *margins}
        narrower.solved = replace(self.solved, index_conditions=conditions)
        return narrower if margins else self

    def rename(self, names: Mapping[str, str], exchanges: Mapping[str, str]) -> None:
        """``names`` leads to the letters that ``derive`` shows, and ``exchanges`` on from those."""
        pairs = {_bare_name(theirs): _bare_name(ours) for theirs, ours in names.items()}
        if len({*pairs.values()}) < len(names):
            raise FifError("rename gives two names the same meaning")
        if {*pairs.values()} & {"n", "N"}:
            raise FifError("rename cannot give n or N: set index and knots instead")
        kept = {letter: letter for letter in exchanges if letter not in pairs.values()}
        self.notation.rename = {
            theirs: exchanges.get(shown, shown) for theirs, shown in (kept | pairs).items()
        }

    def declare(self, text: str) -> None:
        head = self._head(text)
        if self._key(head) in self.reader.keys:
            raise FifError("it has a meaning already; to free the letter, rename it to a new one")
        self.reader.keys.add(self._key(head))
        self.theory.free[self._key(head)] = Free()
        self.theory.variables |= {*map(self.notation.symbol, head.arguments)}

    def define(self, texts: Sequence[str]) -> None:
        """Definitions may use each other in any order."""
        known, pairs = set(self.reader.keys), []
        for text in texts:
            with located(f"define {text[:40]!r}"):
                left, right = _sides(text, "=")
                pairs.append((self._head(left), right))
                self.reader.keys.add(self._key(pairs[-1][0]))
        self._constants = {head.name for head, _ in pairs if not (head.indices or head.arguments)}
        rules = {}
        for text, (head, right) in zip(texts, pairs, strict=True):
            with located(f"define {text[:40]!r}"):
                rule = rules[text] = replace(self._rule(head, right, self._constants), open=True)
                if key(rule.head) not in known:
                    self._add(rule)
        for text, rule in rules.items():
            if key(rule.head) in known:
                with located(f"define {text[:40]!r}"):
                    try:
                        Reducer(self.theory, self._budget).value(
                            rule.head, dict.fromkeys(rule.dummies, n)
                        )
                    except OutOfRange:
                        self._add(rule)
                    else:
                        self._repeated[text] = rule

    def assume(self, text: str) -> None:
        plain, margins = without_range(self.reader, respell(text))
        in_range = sympy.Add(*map(term(IN_RANGE), margins))
        if interval := _INTERVAL.fullmatch(plain):
            inside, opening, low, high, closing = interval.groups()
            plain = f"{low} {'<≤'[opening == '[']} {inside} {'<≤'[closing == ']']} {high}"
        relations = [t for t in lexing.tokens(plain) if t.kind == "inequality" and not t.depth]
        signs = [inequality(token.text) for token in relations]
        if re.search(r"≠|\\neq?(?![A-Za-z])", plain):
            raise FifError("an assumption is an equation or an inequality, without ≠")
        if signs:
            sides = [self.reader.expression(side) for side in lexing.cut(plain, relations)]
            for sign, left, right in zip(signs, sides, sides[1:], strict=False):
                margin = right - left if sign[0] == "<" else left - right
                self._assume_positive(margin + in_range, is_strict=len(sign) == 1)
            return
        for everywhere in self._chain(lexing.split(plain, "=")):
            equation = replace(everywhere, right=everywhere.right + in_range)
            self.theory.assumptions.append(equation)
            self._equations.append((text, equation))

    def settle(self) -> None:
        """Solve the assumptions, the general ones first. Then test the repeated definitions."""
        rules = AssumedRules(self.theory, self.notation.fixed)
        for text, equation in sorted(self._equations, key=lambda pair: not pair[1].margin.has(n)):
            with located(f"assume {text[:40]!r}"), suppress(UndecidedError):
                rules.impose(equation)
        self.solved = rules.theory
        for text, rule in self._repeated.items():
            with located(f"define {text[:40]!r}"):
                if rules.reducer().value(rule.head - rule.body, dict.fromkeys(rule.dummies, n)):
                    raise FifError(
                        "the name means something else here. Check index, knots and maps; or put "
                        "it under assume, or among the claims; or rename the letter to a new one"
                    )

    def _assume_positive(self, margin: sympy.Expr, is_strict: bool) -> None:
        """One such as n > 1 says which indices the formulas are about."""
        weights = margin.as_coefficients_dict()
        if margin.has(n, N) and all(
            c.is_Integer and part in (1, n, N) for part, c in weights.items()
        ):
            self.theory.index_conditions.add(margin - int(is_strict))
            return
        assumption = StatedAssumption(margin, positive=True)
        if is_strict:
            self.theory.may_vanish.discard(margin)
        elif margin not in self.theory.positive and assumption not in self.theory.assumptions:
            self.theory.may_vanish.add(margin)
        self.theory.assumptions.append(assumption)

    def _chain(self, sides: list[str]) -> list[StatedAssumption]:
        """a = b = c, where dots may stand for the rest of a sequence: h_1 = ... = h_N."""
        if len(sides) < 2:
            raise FifError("it needs one of the signs =, < and >")
        if any(partings(side) for side in sides[1:-1] if not _DOTS.fullmatch(side)):
            raise two_readings("two equations", "one chain", "give each equation its own entry")
        written = [side for side in sides if not _DOTS.fullmatch(side)]
        equations = [self._equation(left, right) for left, right in pairwise(written)]
        if len(written) < len(sides):
            entries = [self.reader.expression(side) for side in written]
            run = [entry for entry in entries if key(entry)[1:] == (1, 0)]
            last = self.notation.fixed or N
            if len({*map(key, run)}) != 1 or (
                run[0].indices[0],
                run[-1].indices[0].subs(N, last),
            ) != (int(run[0].stem not in self.notation.knotwise), last):
                raise FifError("dots stand for a whole sequence, as in h_1 = ... = h_N")
            equations.insert(0, StatedAssumption(run[0][n], run[0][n + 1]))
        return equations

    def _equation(self, left: str, right: str) -> StatedAssumption:
        """If the left side is a name, its letters stand for any index and any argument; but in
        g(a) = 0, a declared a is a point, unless a function was declared with it.
        """
        try:
            rule = self._rule(self._head(left), right, self._constants)
        except FifError:
            rule = None
        if (
            rule is None
            or key(rule.head) not in self.reader.keys
            or not (rule.dummies or rule.arguments)
            or any(key(at) in self.reader.keys for at in {*rule.arguments} - self.theory.variables)
        ):
            return StatedAssumption(self.reader.expression(left), self.reader.expression(right))
        sides, indices = sympy.Tuple(rule.head, rule.body), sorted(rule.dummies, key=str)
        if len(indices) == 1 and not sides.has(n):
            sides, indices = sides.xreplace({indices[0]: n}), [n]
        return StatedAssumption(sides[0], sides[1], False, tuple(indices), rule.arguments)

    def _add(self, rule: Rule) -> None:
        def shape(each: Rule) -> list[sympy.Expr | None]:
            return [None if at.free_symbols & each.dummies else at for at in each.indices]

        if any(shape(rule) == shape(other) for other in self.theory.rules.get(key(rule.head), [])):
            raise FifError("it is defined twice")
        self.theory.add(rule)

    def _key(self, head: _Head) -> tuple[str, int, int]:
        if head.indices or head.arguments:
            return self.notation.stem(head.name), len(head.indices), len(head.arguments)
        return key(self.notation.symbol(head.name)) if head.name != self.notation.count else key(N)

    def _head(self, text: str) -> _Head:
        written = lexing.written_name(text)
        arguments = [lexing.word(each) for each in (written and written.arguments) or ()]
        variables = all(re.fullmatch(lexing.LETTER, each) for each in arguments)
        if not (written and variables) or written.marks.primes or written.letter in BUILT_IN:
            raise FifError("a name is needed, such as u, w_n, g(t) or P_{i,k}(x)")
        letter, marks, _ = written
        label = self.reader.labelled(letter, marks.lower)
        name = (label or letter) + (f"^{lexing.word(marks.upper)}" if marks.upper else "")
        indices = [] if label or marks.lower is None else lexing.split(marks.lower, ",")
        limits.require(max(len(indices), len(arguments)), _PLACES, "indices or arguments", "")
        return _Head(name, indices, arguments)

    def _rule(self, head: _Head, body: str, constants: set[str]) -> Rule:
        """A letter in an index stands for any value, unless it is N or a defined constant."""
        fixed = {self.notation.count, *constants}
        letters = [
            lexing.word(letter)
            for index in head.indices
            for letter in re.findall(rf"(?:{lexing.LETTER})(?:_[0-9])?", index)
        ]
        dummies = [letter for letter in letters if letter not in fixed and "_" not in letter]
        if len({*dummies, *head.arguments}) < len(dummies + head.arguments):
            raise FifError("its indices and arguments need different letters")
        with self.reader.binding(dummies + head.arguments) as symbols:
            indices = [self.reader.expression(index) for index in head.indices]
            meaning = self.reader.expression(body)
        free, arguments = frozenset(symbols[: len(dummies)]), symbols[len(dummies) :]
        if any(at.free_symbols & free and at.as_coeff_Add()[1] not in free for at in indices):
            raise FifError("each index on the left is a letter, a letter plus a number, or fixed")
        if not (indices or arguments):
            return Rule(self.notation.symbol(head.name), meaning, derived=False)
        entry = self.notation.entry(self.notation.stem(head.name), indices)
        return Rule(entry(*arguments), meaning, free, derived=False)


def _sides(text: str, sign: str) -> list[str]:
    limits.require(len(text), limits.EXPRESSION_LENGTH, "characters", "Shorten it.")
    sides = lexing.split(respell(text), sign)
    if len(sides) != 2:
        raise FifError(f"it needs one {sign} sign")
    return sides


def _bare_name(text: str) -> str:
    """A letter with its marks; a subscript here is a part of the name, as in f_1."""
    text = respell(text).strip()
    letter = lexing.letter(text, 0, None) if text else None
    marks = lexing.scripts(text, letter[1] if letter else len(text))
    if not letter or marks.end < len(text) or marks.primes or marks.lower in ("n", "i"):
        raise FifError(f"rename takes letters without their index, such as s or alpha: {text!r}")
    if letter[0] in BUILT_IN:
        raise FifError(f"the name {letter[0]} is reserved")
    scripts = (("_", marks.lower), ("^", marks.upper))
    return letter[0] + "".join(sign + lexing.word(script) for sign, script in scripts if script)
