"""The verdict on one printed number or statement. Every comparison is proven, or undecided."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import sympy

from fifsym.cases.records import Claim, Precision, Verdict
from fifsym.checking.comparison.digits import at_place, in_full, unit
from fifsym.checking.entries import Entry
from fifsym.errors import FifError
from fifsym.exact.decide import sign
from fifsym.exact.parsing import PrintedTerm, parse_printed
from fifsym.exact.symbols import FunctionValue
from fifsym.lexing.numerals import Numeral

_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


def judge_truth(claim: Claim, truth: bool | None, detail: str = "") -> Entry:
    """The entry for a claim of true or false; ``truth`` is None where it is not known."""
    if claim.text.lower() not in _TRUTHS:
        raise FifError(f"{claim.text!r} must be true or false")
    if truth is None:
        return Entry(claim.name, claim.text, None, "undecided", detail=detail)
    verdict: Verdict = "exact" if _TRUTHS[claim.text.lower()] == truth else "wrong"
    word = str(truth).lower()
    return Entry(claim.name, claim.text, word, verdict, word, detail, value=truth)


def printed_terms(text: str, symbols: Iterable[sympy.Symbol]) -> list[PrintedTerm]:
    return list(_printed_terms(text, tuple(symbols)))


@lru_cache(maxsize=1024)  # an erratum or a hint judges the same text again
def _printed_terms(text: str, symbols: tuple[sympy.Symbol, ...]) -> list[PrintedTerm]:
    terms = parse_printed(text, symbols=symbols)
    if any((term.coefficient * term.monomial).has(FunctionValue) for term in terms):
        raise FifError(f"{text!r} holds a value of a function: write numbers, and y for f(x)")
    return terms


def judge_terms(
    name: str, terms: Sequence[PrintedTerm], value: sympy.Expr, precision: Precision, text: str = ""
) -> Entry:
    """The entry for a number printed as the sum of the coefficients of ``terms``.

    No term at all claims zero, as a printed 0 would.
    """
    printed = sympy.Add(*(term.coefficient for term in terms))
    numerals = [term.numeral for term in terms if term.places is not None]
    if len(terms) <= 1 and not numerals and precision.decimals is not None:
        numerals = [] if terms and terms[0].form == "other" else [None]
    loose = [place_of(numeral, precision) for numeral in numerals]
    places = max(loose, default=None)
    continued = any(numeral and numeral.continued for numeral in numerals)
    verdict = compare(printed, value, places, precision.truncate, continued)
    if verdict == "wrong" and len(terms) > 1 and loose:
        # Each summand was shortened by itself, so their errors may add up.
        slack = sum(map(unit, loose)) / (1 if precision.truncate or continued else 2)
        verdict = "wrong" if _outside(value - printed, slack) else "undecided"
    return Entry(
        name,
        text or " + ".join(term.text for term in terms).replace("+ -", "- ") or "0",
        in_full(value),
        verdict,
        shown=at_place(value, places, precision.truncate),
        detail="" if verdict == "exact" else _remark(terms, places),
        value=value,
        printed_value=printed,
        places=places,
        omitted=not terms,
    )


def place_of(numeral: Numeral | None, precision: Precision) -> int:
    """The place that counts: ``decimals`` if the table has it, and else the last printed digit.

    A table may drop final zeros, but 2.39e3 and 0.33... say themselves where their digits stop.
    """
    last = (numeral and numeral.places) or 0
    if precision.decimals is None:
        return last
    stops = numeral is not None and (numeral.scaled or numeral.continued)
    return min(last, precision.decimals) if stops else precision.decimals


def window(
    printed: sympy.Expr, places: int, truncate: bool, continued: bool = False
) -> tuple[sympy.Expr, sympy.Expr]:
    """The ends of the range of values that shorten to ``printed``.

    Digits that are ``continued`` by dots may have been cut or rounded: 0.666... or 0.667...
    """
    step = unit(places)
    if not (truncate or continued):
        return printed - step / 2, printed + step / 2
    side, inwards = sign(printed), 0 if truncate else step / 2
    return printed - (step if side != 1 else inwards), printed + (step if side != -1 else inwards)


def compare(
    printed: sympy.Expr,
    value: sympy.Expr,
    places: int | None,
    truncate: bool,
    continued: bool = False,
) -> Verdict:
    """Whether ``value`` equals ``printed``, or shortens to it at ``places`` if that is given."""
    difference = sign(value - printed)
    if difference == 0:
        return "exact"
    if places is None:
        return "undecided" if difference is None else "wrong"
    low, high = window(printed, places, truncate, continued)
    margins = {low: sign(value - low), high: sign(high - value)}
    # A tie may be rounded either way, but a value a whole unit further out is not cut to this.
    ties = [end for end, margin in margins.items() if margin == 0]
    if -1 in margins.values() or any(abs(end - printed) == unit(places) for end in ties):
        return "wrong"
    return "undecided" if None in margins.values() else "rounded"


def _outside(difference: sympy.Expr, slack: sympy.Expr) -> bool:
    return sign(difference - slack) == 1 or sign(difference + slack) == -1


def _remark(terms: Sequence[PrintedTerm], places: int | None) -> str:
    if not terms:
        return "the term is not printed"
    if len(terms) > 1:
        return "" if places is None else f"{len(terms)} like terms were added"
    if places is not None and (terms[0].places or 0) > places:
        return f"printed to {terms[0].places} decimals, but judged to decimals = {places}"
    return ""
