"""Claim files of formulas: each is proven, refuted by an example, or undecided."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import cycle, pairwise
from typing import Any, NamedTuple

import sympy

from fifsym import lexing, limits
from fifsym.cases.claim_table import located
from fifsym.cases.formula_setting import FormulaSetting
from fifsym.cases.records import Claim
from fifsym.checking.entries import Entry
from fifsym.checking.identities import wording
from fifsym.checking.identities.decision import decide
from fifsym.checking.identities.notation import Notation
from fifsym.checking.identities.other_readings import in_theta, restored
from fifsym.checking.identities.premises import Premises
from fifsym.checking.identities.printed_formula import partings, printed_formula, read_as
from fifsym.checking.identities.prover.index_ranges import OutOfRange
from fifsym.checking.identities.typesetting import typeset
from fifsym.derivations.general.export import definition
from fifsym.derivations.general.general_terms import N, key, n
from fifsym.derivations.general.theory import Theory
from fifsym.errors import FifError, UndecidedError

CLAIMS = ("c_n", "F_n(x, y)")


class ChainLink(NamedTuple):
    """One = of a claim. Unless the text has the ``whole`` of it, the name is its left side."""

    subject: Premises  # for the indices that the claim states
    left: sympy.Expr
    right: sympy.Expr
    whole: bool


def premises(setting: FormulaSetting) -> Premises:
    """What the formulas of a case are judged by."""
    index, rename = setting.index, setting.rename
    if not (isinstance(index, str) and re.fullmatch(lexing.LETTER, index)):
        raise FifError(f'index = {index!r} must be one letter, such as "i"')
    sheet = setting.sheet()
    notation = Notation(lexing.word(index))
    notation.number_knots(str(setting.knots))
    if setting.maps is not None:
        notation.number_maps(str(setting.maps))
    subject = Premises(Theory() if sheet is None else sheet.theory, notation)
    if not isinstance(rename, Mapping | None):
        raise FifError('rename must be a table of your letters and ours, as in { s = "alpha" }')
    _texts("rename", [*(rename or {}).values()])
    subject.rename(rename or {}, {} if sheet is None else sheet.exchanges)
    try:
        for text in _texts("symbols", setting.symbols):
            with located(f"symbols {text[:40]!r}"):
                subject.declare(text)
        subject.define(_texts("define", setting.define))
        for text in _texts("assume", setting.assume):
            with located(f"assume {text[:40]!r}"):
                subject.assume(text)
        subject.settle()
    except UndecidedError as error:
        raise FifError(str(error)) from None
    return subject


def _texts(name: str, given: Any) -> list[str]:
    texts = [given] if isinstance(given, str) else given
    if not isinstance(texts, list | tuple) or not all(isinstance(each, str) for each in texts):
        raise FifError(f"{name} must hold text in quotes")
    limits.require(len(texts), limits.DEFINITIONS, f"entries of {name}", "Split the case.")
    for text in texts:
        limits.require(len(text), limits.EXPRESSION_LENGTH, "characters", "Shorten it.")
    return list(texts)


def read_links(subject: Premises, claim: Claim) -> list[ChainLink]:
    """The equations that a claim makes: two for a = b = c."""
    if re.search(r"[\a\b\f\t\v]", claim.text + claim.name):
        raise FifError("a backslash was lost: put LaTeX in 'single quotes', not in double ones")
    texts, margins = printed_formula(subject.reader, claim.text)
    if len(texts) == 1 or not texts[0]:
        sides = [
            _left_side(subject, claim.name),
            *map(subject.reader.expression, texts[1:] or texts),
        ]
    else:
        sides = [*map(subject.reader.expression, texts)]
    has_left = len(texts) > 1 and bool(texts[0])
    return [
        ChainLink(subject.within(margins), left, right, has_left or count > 0)
        for count, (left, right) in enumerate(pairwise(sides))
    ]


def judge_formula(subject: Premises, claim: Claim) -> list[Entry]:
    """The entry of the first link that is wrong, or else undecided, or else of the first."""
    links = read_links(subject, claim)
    entries = [_judge_link(link, claim) for link in links]
    entry = min(entries, key=lambda entry: (entry.verdict != "wrong", entry.agrees))
    if entry.verdict == "wrong" and len(entries) > 1 and (apart := _apart(subject, claim)):
        detail = (
            f"It is false as one chain, but it may be the separate equations {apart}. "
            "Give each equation its own claim."
        )
        entry = replace(entry, verdict="undecided", detail=detail)
    if entry.verdict == "wrong" and (other := _other_reading(subject, claim, links)):
        detail = (
            f"It is false as it was read, but it may mean {other}. Write the one that is meant."
        )
        entry = replace(entry, verdict="undecided", detail=detail)
    name = None if links[0].whole else links[0].left
    sides = [links[0].left] * links[0].whole + [link.right for link in links]
    true = None if name is None or entry.exact is None else definition(name, subject.derived)
    margins = printed_formula(subject.reader, claim.text).margins
    return [replace(entry, typeset=typeset(subject.notation, name, sides, margins, true))]


def _other_reading(subject: Premises, claim: Claim, written: list[ChainLink]) -> str | None:
    """A reading of the same print that is not refuted."""
    readings = [written]
    for text in restored(claim.text, subject.notation):
        with suppress(FifError):
            readings.append(read_links(subject, replace(claim, text=text)))
    for links in readings.copy():
        if (local := [*map(_in_theta, links)]) != links:
            readings.append(local)
    for links in readings:
        is_new = [link[1:] for link in links] != [link[1:] for link in written]
        with suppress(FifError):
            if is_new and all(decide(*link[:3]).verdict != "wrong" for link in links):
                sides = [links[0].left, *(link.right for link in links)]
                return " = ".join(map(subject.notation.show, sides))
    return None


def _in_theta(link: ChainLink) -> ChainLink:
    left, right = (in_theta(side, link.subject.derived) for side in (link.left, link.right))
    return link._replace(left=left, right=right)


def _apart(subject: Premises, claim: Claim) -> str | None:
    """A reading that is not refuted, in which mere spaces part the chain into equations."""
    texts, margins = printed_formula(subject.reader, claim.text)
    subject, read = subject.within(margins), subject.reader.expression

    def stands(left: str, right: str) -> bool:
        try:
            sides = read(left) if left else _left_side(subject, claim.name), read(right)
            return decide(subject, *sides).verdict != "wrong"
        except FifError:
            return False

    readings = {texts[0]: texts[0]}  # of the text so far, by the left side that comes next
    for count, side in enumerate(texts[1:], 2):
        ways = [(side, side, side)]
        if count < len(texts):
            ways += [(end, start, f"{end} and {start}") for end, start in partings(side)]
        readings = {
            start: f"{so_far} = {shown}"
            for left, so_far in readings.items()
            for end, start, shown in ways
            if stands(left, end)
        }
    return readings.get(texts[-1])


def _judge_link(link: ChainLink, claim: Claim) -> Entry:
    subject, left, right, whole = link
    notation = subject.notation
    true = None if whole else definition(left, subject.derived)
    try:
        finding = decide(subject, left, right)
    except OutOfRange as error:
        raise FifError(_out_of_range(error, subject)) from None
    exact = None if true is None else notation.show(true)
    detail = wording.explanation(finding, notation, left, right, whole)
    sides = (left, right) if whole else (right,)
    reading = None if finding.verdict == "exact" else read_as(subject.reader, claim.text, *sides)
    return Entry(claim.name, claim.text, exact, finding.verdict, exact or "", detail, reading)


def _left_side(subject: Premises, name: str) -> sympy.Expr:
    """A function of the derivation may be named without its usual arguments: F_n for F_n(x, y)."""
    if re.fullmatch(r"[(\[]?[0-9.]+[)\]]?", name):
        raise FifError("a label goes with a whole equation: add its left side and the = sign")
    try:
        return subject.reader.expression(name)
    except FifError as error:
        heads = [rule.head for rules in subject.derived.rules.values() for rule in rules]
        lists = {tuple(map(subject.notation.show, getattr(h, "arguments", ()))) for h in heads}
        for arguments in sorted(lists - {()}, key=lambda each: (each != ("x",), each)):
            try:
                return subject.reader.expression(f"{name}({', '.join(arguments)})")
            except FifError:
                continue
        raise FifError(
            f"{error}. The name of a claim is its left side, unless it has an = sign"
        ) from None


def _bounds_the_size(margin: sympy.Expr) -> bool:
    """Whether it is negative for a large N, whatever n is."""
    return bool(margin.coeff(N) + max(margin.coeff(n), 0) < 0)


def _out_of_range(error: OutOfRange, subject: Premises) -> str:
    if error.entry is None and any(map(_bounds_the_size, subject.solved.index_conditions)):
        return (
            f"an assumption bounds {subject.notation.count} from above, but a proof is for every "
            'large size. Give each size a case of its own, with a key such as knots = "0..5"'
        )
    if error.entry is None:
        return "no index gives all its entries a meaning; check the key knots"
    running = [symbol for symbol in error.entry.free_symbols if symbol.name.startswith("#")]
    letters = (sympy.Symbol(letter) for letter in cycle("ijkl") if letter != subject.notation.index)
    entry = subject.notation.show(error.entry.xreplace(dict(zip(running, letters, strict=False))))
    where = " for some terms of its sum" * bool(running)
    free = subject.theory.free.get(key(error.entry))
    if free is not None and free.span is None:
        return (
            f"{entry} lies beyond the range of an assumption{where}. Widen that range, or write "
            "the entries beyond it one by one"
        )
    return (
        f"{entry} does not exist{where}. If the knots are counted from 1, "
        'set knots = "1..N+1" or "1..N"; if the maps are from 0, set maps = "0..N-1"'
    )
