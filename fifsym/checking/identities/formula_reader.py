"""Printed formulas as terms. The parser does the arithmetic; this reads names, sums and integrals.

Which names are functions is known, so q_n(x) is a value and h_n(x - x_0) a product.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import sympy

from fifsym import lexing, limits
from fifsym.checking.identities import operators
from fifsym.checking.identities.notation import Notation
from fifsym.checking.identities.operators import Operand
from fifsym.derivations.general.general_terms import (
    DIVISOR,
    Key,
    key,
    n,
    term,
    theta,
)
from fifsym.errors import FifError
from fifsym.exact.parsing import parse_with_quotients
from fifsym.lexing.spelling import Unreadable, two_readings

_NESTING = 12
_INDEX_LETTERS = frozenset("ijklmn")
_QUOTATION = re.compile(r'^cannot read ".*?"(?: at character \d+)?: ')
_ALIASES = {"f_Delta": "f"}


class Reader:
    """Reads text in a notation. Only the names in ``keys`` may occur."""

    def __init__(self, notation: Notation, keys: set[Key]) -> None:
        self.notation, self.keys = notation, keys
        self._bound: list[str] = []
        self._depth = 0
        self._has_theta = key(theta) in keys  # from the derivation, and not from the claim file
        self._point: sympy.Expr | None = None  # where a function without arguments is taken
        self._parts: dict[tuple[object, ...], sympy.Expr] = {}

    def expression(self, text: str) -> sympy.Expr:
        """An index or an argument, such as n - 1, is read once in the same surroundings."""
        if not self._depth:
            return self._read(text)
        place = text, self._depth, self._point, len(self.keys), *self._bound  # keys only grow
        if place not in self._parts:
            self._parts[place] = self._read(text)
        return self._parts[place]

    def _read(self, text: str) -> sympy.Expr:
        limits.require(self._depth, _NESTING, "levels of sums and indices", "Write it more flatly.")
        stand_ins: dict[sympy.Expr, sympy.Symbol] = {}

        def operand(respelled: str, at: int) -> Operand | None:
            """To the parser's arithmetic and its limits, each operand is one symbol."""
            read = self._operand(respelled, at)
            return read and (stand_ins.setdefault(read[0], _stand_in(len(stand_ins))), read[1])

        self._depth += 1
        try:
            parsed, quotients = parse_with_quotients(text, operand)
        except FifError as error:
            if self._depth > 1:  # the outermost text is quoted, and that is enough
                error.args = (_QUOTATION.sub("", str(error)),)
            raise
        finally:
            self._depth -= 1
        meanings = {symbol: meaning for meaning, symbol in stand_ins.items()}
        value = parsed.xreplace(meanings)
        printed = {each for part in quotients for each in _divisors(part) if each.free_symbols}
        cancelled = {each.xreplace(meanings) for each in printed} - _divisors(value)
        return value + sympy.Add(*map(term(DIVISOR), cancelled)) if cancelled else value

    @contextmanager
    def binding(self, names: list[str]) -> Iterator[list[sympy.Symbol]]:
        """Let the names stand for variables for a while."""
        if self.notation.count in names:
            raise FifError(f"{self.notation.count} counts the knots, so it cannot be a variable")
        self._bound += names
        try:
            yield [self.notation.symbol(name) for name in names]
        finally:
            del self._bound[len(self._bound) - len(names) :]

    def labelled(self, letter: str, lower: str | None) -> str | None:
        """The name, if its subscript is a part of it rather than an index, as in f_2."""
        written = f"{letter}_{lexing.word(lower or '')}"
        written = written if written in self.notation.rename else _ALIASES.get(written, written)
        return written if lower and self._has(written) else None

    def _operand(self, text: str, at: int) -> Operand | None:
        token = lexing.token_at(text, at)
        if token.kind == "sum":
            return operators.read_sum(self, text, token.end)
        if token.kind == "integral":
            return operators.read_integral(self, text, token.end)
        if token.kind == "binomial":
            return operators.read_binomial(self, text, token.end)
        if composed := self._composition(text, token):
            return composed
        if token.kind == "number" and text[token.end :].lstrip().startswith("!"):
            return term("factorial")(self.expression(token.text)), text.index("!", at) + 1
        if (
            token.text == "("
            and ")!" in text
            and text.startswith("!", end := lexing.closing(text, at))
        ):
            return term("factorial")(self.expression(text[at + 1 : end - 1])), end + 1
        name = self._name(text, at) if text[at].isalpha() or text[at] == "\\" else None
        if name and text.startswith("!", name[1]):
            return term("factorial")(name[0]), name[1] + 1
        return name

    def _composition(self, text: str, first: lexing.Token) -> Operand | None:
        """f∘L_n(x), (f - b)∘L_n(x) or (f∘L_n)(x), if one begins with this token."""
        at, signs = first.start, [t for t in lexing.tokens(text) if t.kind == "compose"]
        if not signs:
            return None
        if first.text in ("(", "["):
            end = lexing.closing(text, at)
        elif letter := self._letter(text, at):
            end = lexing.scripts(text, letter[1]).end
        else:
            return None
        after = _after_spaces(text, end)
        if sign := next((sign for sign in signs if sign.start == after), None):
            inner = _after_spaces(text, sign.end)
            point = self._operand(text, inner) if inner < len(text) else None
            if point is None:
                raise Unreadable("a function must follow ∘, as in f∘L_n(x)", sign.start)
            return self._taken_at(point[0], text[at:end]), point[1]
        inside = [t for t in lexing.tokens(text[at:end]) if t.kind == "compose" and t.depth == 1]
        if (
            inside
            and first.kind == "open"
            and text.startswith("(", after)
            and not self._has_point(text[at:end])
        ):
            last = lexing.closing(text, after)
            return self._taken_at(self.expression(text[after:last]), text[at:end]), last
        return None

    def _has_point(self, functions: str) -> bool:
        """Whether the text is a value as it stands, so that a bracket after it is a factor."""
        try:
            self.expression(functions)
        except FifError:
            return False
        return True

    def _taken_at(self, point: sympy.Expr, functions: str) -> sympy.Expr:
        """The value of text such as f - b, whose functions have no arguments."""
        variable, outer = sympy.Dummy(), self._point
        self._point = variable
        try:
            value = self.expression(functions)
        finally:
            self._point = outer
        if not value.has(variable) or sympy.Symbol("x") in value.free_symbols:
            raise FifError(f"∘ joins functions without their arguments, unlike {functions[:40]}")
        return value.xreplace({variable: point})

    def _has(self, written: str, indices: int | None = None) -> bool:
        stem = self.notation.stem(written)
        return any(each[0] == stem and indices in (None, each[1]) for each in self.keys)

    def _letter(self, text: str, at: int) -> tuple[str, int] | None:
        stems = {self.notation.written(stem) for stem, _, _ in self.keys} | {*self._bound}
        letters = {re.split("[_^]", stem)[0] for stem in stems}
        if text.startswith("xi", at) and self.notation.index == "i" and "xi" not in letters:
            return "x", at + 1  # x_i, and not the letter ξ
        return lexing.letter(text, at, letters | {self.notation.index, self.notation.count})

    def _name(self, text: str, at: int) -> Operand | None:
        stem = self._letter(text, at)
        if stem is None:
            return None
        letter, end = stem
        joined = {self.notation.index, self.notation.count, *_INDEX_LETTERS & {*self._bound}}
        marks = lexing.scripts(text, end, joined if self._has(letter, 1) else ())
        label = self.labelled(letter, marks.lower)
        written, lower = (label, None) if label else (letter, marks.lower)
        upper = marks.upper and lexing.word(marks.upper).replace(" ", "")
        if upper and (upper == "*" or self._has(f"{written}^{upper}")):
            written, marks.upper = f"{written}^{upper}", None
        indices = [] if lower is None else lexing.split(lower, ",")
        return self._applied(text, at, written, indices, marks)

    def _applied(
        self, text: str, at: int, written: str, indices: list[str], marks: lexing.Scripts
    ) -> Operand | None:
        stem, end = self.notation.stem(written), marks.end
        start, order = _after_spaces(text, end), marks.order
        function = any(each[:2] == (stem, len(indices)) and each[2] for each in self.keys)
        arguments: list[sympy.Expr] = []
        if function and text.startswith("(", start) and (order or marks.upper is None):
            end = lexing.closing(text, start)
            arguments = [*map(self.expression, lexing.split(text[start + 1 : end - 1], ","))]
        elif self._point is not None and (stem, len(indices), 1) in self.keys:
            arguments = [self._point] if order or marks.upper is None else []
        if stem == "q" and arguments == [theta] and self._has_theta:
            if marks.primes or order or self.notation.written("theta") in self._bound:
                local = "that θ stands for its x"
                raise two_readings(local, "that θ is a point of the domain", "write it in x", at)
            arguments = [sympy.Symbol("x")]  # q_n(θ) is q_n(x), written in θ
        if not (indices or arguments):
            self._require_no_index(text, at, end, written)
            name = self.notation.symbol(written)
            known = written in (*self._bound, self.notation.count) or key(name) in self.keys
        else:
            name = self.notation.entry(stem, [self.expression(index) for index in indices])
            known = key(name := name(*arguments)) in self.keys
        if not known and written in ("e", "pi") and name.is_Symbol:
            return None
        if not known:
            raise self._unknown(text[at:end], written, at)
        if (marks.primes or order) and key(name) == ("y", 1, 0) and ("f", 0, 1) in self.keys:
            if order and order != "1" and not marks.typeset:
                power = f"the power {written}^{order}"
                raise two_readings("a derivative", power, "write ^{(k)} or ^k", at)
            arguments = [term("x")[name.indices]]
            name = term("f")(*arguments)  # the data of a derivative: y'_n is f'(x_n)
        if marks.primes or (order and arguments):
            if len(arguments) != 1:
                raise Unreadable("only a function of one variable takes a derivative", at)
            return name.prime(marks.primes + (self.expression(order) if order else 0)), end
        marks.require_power(written, at)
        if marks.upper is not None and marks.before_upper is None:
            return term("power")(name, self.expression(marks.upper)), end
        return name, end if marks.upper is None else marks.before_upper or end

    def _require_no_index(self, text: str, at: int, end: int, written: str) -> None:
        """Programs write x[n - 1] or x(n - 1) for a knot."""
        index = rf"(?:{self.notation.index}|{self.notation.count}) *(?:[-+] *[0-9])?|[0-9]"
        is_variable = self.notation.stem(written) in ("x", "y", "z") and self._has(written, 1)
        if is_variable and (bracket := re.match(rf"[(\[]({index})[)\]]", text[end:])):
            entry, product = f"{written}_{{{bracket[1]}}}", f"{written}*({bracket[1]})"
            raise two_readings(entry, f"the product {product}", "write the one that is meant", at)

    def _unknown(self, printed: str, written: str, at: int) -> Unreadable:
        stem = self.notation.stem(written)
        forms = [self._form(each) for each in sorted(self.keys) if each[0] == stem]
        if forms and written not in ("n", "N"):
            remedy = f"it is known only in the form {' or '.join(forms)}"
        else:
            remedy = "declare it in symbols, give it a meaning in define or rename"
            remedy += f', or set index = "{written}"' if written in ("i", "j", "k") else ""
        return Unreadable(f"unknown name {printed.strip()[:40]}: {remedy}", at)

    def _form(self, known: Key) -> str:
        stem, indices, arguments = known
        dots = [sympy.Symbol("·")] * arguments
        return self.notation.show(self.notation.entry(stem, [n] * indices)(*dots))


@cache
def _stand_in(number: int) -> sympy.Dummy:
    """All formulas use the same ones, so that sympy can reuse its work on them."""
    return sympy.Dummy()


def _divisors(value: sympy.Expr) -> set[sympy.Expr]:
    """What must not be zero. Where an exponent may be negative, that is 1 + the power's square,
    which asks only that the power has a value.
    """
    divisors = set()
    for power in value.atoms(sympy.Pow):
        if power.exp.is_negative:
            divisors.add(power.base)
        elif power.exp.free_symbols and any(
            summand.could_extract_minus_sign() for summand in sympy.Add.make_args(power.exp)
        ):
            divisors.add(1 + power**2)
    return divisors


def _after_spaces(text: str, at: int) -> int:
    return len(text) - len(text[at:].lstrip())
