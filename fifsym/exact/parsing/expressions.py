"""From the parse tree to an exact expression. The ambiguous forms are settled here."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy

from fifsym.exact.parsing import arithmetic
from fifsym.exact.parsing.terminals import Applied
from fifsym.exact.symbols import FunctionValue
from fifsym.lexing.spelling import Unreadable, two_readings

if TYPE_CHECKING:
    from lark import Tree

    Node = Tree[Any]


class Rounded(sympy.Dummy):
    """Stands for a printed decimal, as any of the numbers that shorten to it."""


class Factor(NamedTuple):
    """A factor of a term. ``value`` is already inverted if it ``divides``."""

    value: sympy.Expr
    node: "Node"
    divides: bool = False


def evaluate(node: "Node") -> sympy.Expr:
    """The exact value of any node that stands for one."""
    first, *rest = children(node)
    match node.data:
        case "sum":
            return arithmetic.add([product(sign, factors(term)) for sign, term in summands(node)])
        case "number":
            return getattr(node.meta, "rounded", None) or rational(first.value.value)
        case "name" if first.value.kind == "constant":
            return sympy.pi if first.value.text == "pi" else sympy.E
        case "name":
            return sympy.Symbol(first.value.text)
        case "operand":
            return first.value
        case "group":
            return evaluate(first)
        case "absolute":
            return arithmetic.apply("abs", evaluate(first))
        case "fraction":
            return arithmetic.multiply([evaluate(first), arithmetic.reciprocal(evaluate(rest[0]))])
        case "root":
            index = arithmetic.reciprocal(sympy.Integer(first.value))
            return arithmetic.power(evaluate(rest[0]), index)
        case "call":
            return _applied(first.value, *map(evaluate, rest))
        case "value":
            name = first.value
            return FunctionValue(sympy.Symbol(name.text), name.order, *map(evaluate, rest))
        case "exponent":
            return _sign(first) * evaluate(rest[0])
    if first.data == "root" and children(first)[1].data != "group":
        raise Unreadable("put brackets round what the root covers", node.meta.start_pos)
    return arithmetic.power(evaluate(first), evaluate(rest[0]))


def rational(value: Fraction) -> sympy.Rational:
    return sympy.Rational(value.numerator, value.denominator)


def children(node: "Node") -> list[Any]:
    """The tokens and nodes below ``node``; the grammar says which is which."""
    return node.children


def summands(node: "Node") -> list[tuple[int, "Node"]]:
    """The terms of a sum, each with its sign."""
    parts: list[Any] = [None, *children(node)]
    return [
        (_sign(signs) * (-1 if operator and operator.value == "-" else 1), term)
        for operator, signs, term in zip(parts[::3], parts[1::3], parts[2::3], strict=True)
    ]


def factors(term: "Node") -> list[Factor]:
    """The factors of a term, in their printed order."""
    first, *rest = children(term)
    parts = _run(first)
    for operator, signs, run in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        head, *tail = _run(run)
        value = _sign(signs) * head.value
        if operator.type == "OVER":
            _require_clear_quotient(parts, head, tail)
            value = arithmetic.reciprocal(value)
        parts += [Factor(value, head.node, operator.type == "OVER"), *tail]
    return parts


def quotients(root: "Node") -> Iterator[sympy.Expr]:
    """The value of each part that may divide, before anything around it cancels it."""
    for node in root.iter_subtrees():
        if node.data == "fraction":
            yield arithmetic.reciprocal(evaluate(children(node)[1]))
        elif node.data == "power":
            yield evaluate(node)
        elif node.data == "term" and any(sign.type == "OVER" for sign in children(node)[1::3]):
            yield from (factor.value for factor in factors(node) if factor.divides)


def product(sign: int, parts: list[Factor]) -> sympy.Expr:
    """The signed product of factors."""
    return sign * arithmetic.multiply([factor.value for factor in parts] or [sympy.S.One])


def _sign(signs: "Node") -> int:
    return -1 if sum(sign.value == "-" for sign in children(signs)) % 2 else 1


def _require_clear_quotient(before: list[Factor], divisor: Factor, after: list[Factor]) -> None:
    """8/25y is (8/25)y, and 6/h[...] is (6/h)[...]. But x/2y and 1/2π are read both ways.

    So is log 3/2, though not log 3/log 2.
    """
    ambiguous = before[-1].node.data == "bare" and _base(divisor.node).data not in ("bare", "call")
    if after:
        coefficient = all(_is_constant(factor.value) for factor in [*before, divisor])
        square = _bracket(after[0].node) == "["
        ambiguous |= not (square or (coefficient and not _is_constant(after[0].value)))
    if ambiguous:
        message = "it is unclear what this / covers; add brackets, as in (a/b)c or a/(bc)"
        raise Unreadable(message, divisor.node.meta.start_pos - 1)


def _is_constant(value: sympy.Expr) -> bool:
    stand_ins = value.atoms(Rounded)
    return bool(value.is_number or (stand_ins and value.free_symbols == stand_ins))


def _run(run: "Node") -> list[Factor]:
    """Factors side by side. A function without brackets takes all up to the next function."""
    nodes = children(run)
    for left, right in pairwise(nodes):
        mixed = left.data == "number" and right.data == "fraction" and evaluate(right).is_Rational
        if mixed or (_base(right).data == "number" and left.data != "bare"):
            message = "a sign such as + or * is missing before this number"
            raise Unreadable(message, right.meta.start_pos)
    groups: list[list[Node]] = []
    for node in nodes:
        if groups and groups[-1][0].data == "bare" and _base(node).data not in ("bare", "call"):
            groups[-1].append(node)
        else:
            groups.append([node])
    return [
        Factor(_bare_call(head, tail) if head.data == "bare" else evaluate(head), head)
        for head, *tail in groups
    ]


def _base(node: "Node") -> "Node":
    return children(node)[0] if node.data == "power" else node


def _bracket(node: "Node") -> str | None:
    return getattr(node.meta, "bracket", None)


def _bare_call(node: "Node", argument: list["Node"]) -> sympy.Expr:
    applied, at = children(node)[0].value, node.meta.start_pos
    name, family = applied.function.name, applied.function.family
    unclear = len(argument) > 1 and (
        family == "enclosing"
        or any(_base(each).data not in ("name", "number", "operand") for each in argument[1:])
    )
    if unclear or not argument or family == "extreme":
        raise Unreadable(f"put the argument of {name} in brackets", at)
    braced = _base(argument[0])
    if _bracket(braced) == "{" and (len(argument) > 1 or braced is not argument[0]):
        # Nobody writes sin(π) as a factor, so \sin{\pi}x is what it prints as. \ln{2}x is open.
        inside = evaluate(braced)
        if not (family == "circular" and inside.has(sympy.pi) and not inside.is_Add):
            longer = f"that {name} covers what follows them too, as it does in print"
            raise two_readings(f"that {name} ends with its braces", longer, "write brackets", at)
    return _applied(applied, arithmetic.multiply([evaluate(each) for each in argument]))


def _applied(function: Applied, *arguments: sympy.Expr) -> sympy.Expr:
    value = arithmetic.apply(function.function.name, *arguments)
    if function.base is not None:
        unit = arithmetic.apply("log", sympy.Integer(function.base))
        value = arithmetic.multiply([value, arithmetic.reciprocal(unit)])
    return value if function.power == 1 else arithmetic.power(value, sympy.Integer(function.power))
