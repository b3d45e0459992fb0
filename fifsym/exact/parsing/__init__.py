"""Read printed mathematics exactly. Nothing in the text is ever run.

``fifsym.lexing`` cuts the text. The stages here are ``terminals`` with ``names``, ``syntax`` with
``grammar.lark``, and ``expressions`` with ``arithmetic``, which enforces the limits.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import sympy

from fifsym import limits
from fifsym.errors import FifError, LimitError
from fifsym.exact.parsing.expressions import children, evaluate, quotients, rational
from fifsym.exact.parsing.names import Operand, Vocabulary
from fifsym.exact.parsing.printed_terms import PrintedTerm, terms, with_rounded
from fifsym.exact.parsing.syntax import tree
from fifsym.lexing.numerals import SIMPLE, Numeral, numeral_of

__all__ = [
    *("Operand", "PrintedTerm", "parse_equation", "parse_expression", "parse_printed"),
    *("parse_relations", "parse_rounded", "parse_with_quotients"),
]

Symbols = Iterable[str | sympy.Symbol] | None


def parse_expression(
    text: str,
    *,
    symbols: Symbols = None,
    operand: Operand | None = None,
    letters: Iterable[str] = (),
) -> sympy.Expr:
    r"""The exact value of ``text``. If ``symbols`` is given, no other symbol may occur.

    Values of functions, such as f'(x0), are read whatever ``symbols`` is. ``operand`` adds
    notation: it is tried first at each position of the respelled text. ``letters`` are plain
    symbols even where they would be a constant or a function: e, or the F of F(1 − θ).

    >>> parse_expression(r"0.128y − \frac{2}{5}x³")
    -2*x**3/5 + 16*y/125
    """
    with _reading(text):
        if simple := SIMPLE.fullmatch(unsigned := text.removeprefix("-")):
            value = rational(numeral_of(simple[1], simple[2]).value)
            return value if unsigned == text else -value
        return evaluate(tree(text, "sum", _vocabulary(symbols, operand, letters)))


def parse_with_quotients(text: str, operand: Operand) -> tuple[sympy.Expr, list[sympy.Expr]]:
    """The value of text whose only names are operands, and of each part of it that may divide.

    sympy makes 1 of u/u, and 0 of 0/u, even if u is always 0.
    """
    if SIMPLE.fullmatch(text.removeprefix("-")):
        return parse_expression(text), []
    with _reading(text):
        root = tree(text, "sum", _vocabulary((), operand))
        return evaluate(root), list(quotients(root))


def parse_equation(
    text: str, *, symbols: Symbols = None, operand: Operand | None = None
) -> tuple[sympy.Expr, sympy.Expr]:
    """The two sides of an equation.

    >>> parse_equation("3f′(x₀) + 2f″(x_N) = 1")
    (3*f'(x0) + 2*f''(x_N), 1)
    """
    with _reading(text):
        left, right = children(tree(text, "equation", _vocabulary(symbols, operand)))
        return evaluate(left), evaluate(right)


def parse_relations(
    text: str,
    *,
    symbols: Symbols = None,
    operand: Operand | None = None,
    letters: Iterable[str] = (),
) -> list[tuple[sympy.Expr, str, sympy.Expr]]:
    """Each link of a chain of equations and inequalities. The keywords are as above.

    A derivative of one of the ``letters``, without a point, is a symbol with primes.

    >>> parse_relations("0 < v ≤ 1")
    [(0, '<', v), (v, '<=', 1)]
    >>> parse_relations("f″ >= 0", letters="f")
    [(f'', '>=', 0)]
    """
    with _reading(text):
        parts = children(tree(text, "chain", _vocabulary(symbols, operand, letters)))
        sides = [evaluate(side) for side in parts[::2]]
        signs = [sign.children[0].value if sign.children else "=" for sign in parts[1::2]]
        return list(zip(sides, signs, sides[1:], strict=False))


def parse_printed(text: str, *, symbols: Symbols = None) -> list[PrintedTerm]:
    """The summands of ``text``, with their coefficients as printed.

    >>> [(term.text, term.monomial, term.places) for term in parse_printed("0.120y − 2/5x")]
    [('0.120', y, 3), ('-2/5', x, None)]
    """
    with _reading(text):
        return terms(tree(text, "sum", _vocabulary(symbols), printed=True), text)


def parse_rounded(
    text: str, *, symbols: Symbols = None
) -> tuple[sympy.Expr, dict[sympy.Symbol, Numeral]]:
    """The value of ``text`` with a new symbol in place of each decimal, and each symbol's numeral.

    >>> value, numerals = parse_rounded("1.50 sin(x)/2")
    >>> value, [numeral.places for numeral in numerals.values()]
    (_c0*sin(x)/2, [2])
    """
    with _reading(text):
        return with_rounded(tree(text, "sum", _vocabulary(symbols), printed=True))


def _vocabulary(
    symbols: Symbols, operand: Operand | None = None, letters: Iterable[str] = ()
) -> Vocabulary:
    names = None if symbols is None else frozenset(map(str, symbols))
    return Vocabulary(names, frozenset(letters), operand)


@contextmanager
def _reading(text: str) -> Iterator[None]:
    """Name the text, and the place in it, in any error."""
    if not isinstance(text, str):
        raise FifError(f"mathematics must be given as text, not as {type(text).__name__}")
    try:
        limits.require(len(text), limits.EXPRESSION_LENGTH, "characters", "Shorten it.")
        yield
    except FifError as error:
        position = getattr(error, "position", None)
        start = max(0, (position or 0) - 40) if len(text) > 80 else 0
        shown = "".join(c if c.isprintable() else " " for c in text[start : start + 80])
        shown = "..." * (start > 0) + shown + "..." * (start + 80 < len(text))
        place = f" at character {position + 1}" if position else ""
        kind = LimitError if isinstance(error, LimitError) else FifError
        raise kind(f'cannot read "{shown}"{place}: {error}') from None
