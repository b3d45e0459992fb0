"""Sums and multiples of functions: their equations, and what is promised of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from fifsym.equation.calculus.integrals import as_term
from fifsym.equation.quantities.combinations import added, multiple, plus_terms
from fifsym.equation.terms.term import Term
from fifsym.equation.verification.checks import Promises
from fifsym.equation.verification.regularity import regularity
from fifsym.errors import FifError, HypothesisError
from fifsym.exact import inputs, symbols
from fifsym.exact.decide import all_zero
from fifsym.function.definition import Definition
from fifsym.function.integrands import weight_term
from fifsym.function.origin import Constructed


def multiple_of(function: Constructed, definition: Definition, factor: Any) -> Definition:
    if isinstance(factor, Constructed):
        raise FifError("a product of two functions is not offered; f.inner(g) is its integral")
    if inputs.expression(factor, "the factor").has(symbols.x, symbols.y, symbols.z):
        raise FifError(f"the factor {inputs.shown(factor)} must not depend on the variables")
    number, promises = inputs.number(factor, "the factor"), definition.promises
    trace = promises.trace and promises.trace.scaled(number)
    origin = definition.origin.derived(
        "multiple of the", _multiple, function=function, factor=number
    )
    equation = multiple(definition.equation, number)
    return Definition(equation, Promises(promises.smoothness, trace=trace), origin)


def sum_of(
    functions: Sequence[Constructed], f: Definition, g: Definition, count: int
) -> Definition:
    """The sum of two functions that each show ``count`` components."""
    boxes = [each.equation.box(each.equation.whole) for each in (f, g)]
    ends = [[end for side in box for end in side] for box in boxes]
    if len(boxes[0]) != len(boxes[1]) or not all_zero(a - b for a, b in zip(*ends, strict=True)):
        shown = (" × ".join(f"[{a}, {b}]" for a, b in box) for box in boxes)
        raise FifError(f"a sum needs one domain, not {' and '.join(shown)}")
    if count == 1 and as_term(g.equation) is None and as_term(f.equation) is not None:
        f, g = g, f
    if count == 1 and (ordinary := as_term(g.equation)) is not None:
        equation, trace = plus_terms(f.equation, [ordinary]), _traces(f.promises.trace, ordinary)
    else:
        equation = added(f.equation, g.equation, count)
        trace = _traces(f.promises.trace, g.promises.trace)
    origin = replace(
        f.origin.derived("", _sum, summands=list(functions)),
        title="sum of two functions",
        proven=f.origin.proven and g.origin.proven,
        prescribed=f.origin.enforces_class and g.origin.enforces_class,
        determinant=f.origin.determinant * g.origin.determinant,
    )
    smoothness = min(f.promises.smoothness, g.promises.smoothness)
    return Definition(equation, Promises(smoothness, trace=trace), origin)


def plus_formulas(
    function: Constructed, definition: Definition, given: Any, count: int | None
) -> Definition:
    """The sum with a formula or, for ``count`` components, with a list of them."""
    equation, promises, name = definition.equation, definition.promises, "the summand"
    if count is None:
        entries = [given]
    elif inputs.is_list(given):
        entries = inputs.listed(given, name, count, "component")
    elif inputs.expression(given, name) == 0:
        entries = [0] * count
    else:
        raise FifError(f"to a function with vector values, add a list of {count} formulas")
    formulas, order = [inputs.expression(entry, name) for entry in entries], promises.smoothness
    terms = [weight_term(equation, formula, name) for formula in formulas]
    # A promise that rested on the symbols would rule out values for which the sum exists.
    while order and any(regularity(term, order).status != "holds" for term in terms):
        order -= 1
    if any(regularity(term, 0).status not in ("holds", "assumed") for term in terms):
        raise HypothesisError(f"{name} {inputs.shown(given)} is not proven to be continuous")
    summands = [function, formulas[0] if count is None else formulas]
    return Definition(
        plus_terms(equation, terms),
        Promises(order, trace=_traces(promises.trace, terms[0])),
        definition.origin.derived("sum of a formula and the", _sum, summands=summands),
    )


def negated(given: Any) -> Any:
    """Minus a formula, or minus each of a list."""
    if inputs.is_list(given):
        return [-inputs.expression(entry, "the summand") for entry in given]
    return -inputs.expression(given, "the summand")


def _traces(first: Term | None, second: Term | None) -> Term | None:
    return None if first is None or second is None else first + second


def _multiple(function: Any, factor: Any, strict: bool) -> Any:
    return function * factor


def _sum(summands: Sequence[Any], strict: bool) -> Any:
    return summands[0] + summands[1]
