"""The evaluator's short cuts and the reader's change no result."""

from random import Random

import pytest
import sympy

from fifsym.cases.formula_setting import FormulaSetting
from fifsym.checking.identities.decision import decide
from fifsym.checking.identities.evaluator.arithmetic import product, substituted, total
from fifsym.checking.readers.formula_claims import premises
from fifsym.derivations.general.general_terms import N, i, n, term
from fifsym.derivations.general.general_terms import total as general_sum
from fifsym.errors import FifError

u, v = sympy.symbols("u v")


def drawn(random, depth):
    fraction = sympy.Rational(random.randint(-3, 3), random.randint(1, 4))
    if not depth:
        return random.choice([fraction, fraction, u, v, sympy.pi, sympy.sqrt(2)])
    first, second = (drawn(random, random.randrange(depth)) for _ in range(2))
    return random.choice([first + second, first * second, first**2, sympy.sin(first), fraction])


@pytest.mark.parametrize("seed", range(4))
def test_against_sympy(seed):
    random = Random(seed)
    for _ in range(100):
        parts = [drawn(random, 3) for _ in range(random.randint(0, 4))]
        assert total(*parts) == sympy.Add(*parts)
        assert sympy.expand(product(*parts) - sympy.Mul(*parts)) == 0
        value, values = drawn(random, 4), {u: drawn(random, 1), v: drawn(random, 0)}
        assert sympy.expand(substituted(value, values) - value.xreplace(values)) == 0


def test_a_zero_factor_does_not_hide_a_zero_divisor():
    assert substituted(u / v, {u: sympy.S.Zero, v: sympy.S.Zero}) is sympy.nan


def test_remembered_free_symbols_cannot_be_changed_from_outside():
    summed = general_sum(term("h")[i + n], i, 1, N)
    summed.free_symbols.clear()
    assert summed.free_symbols == {n, N}


def test_an_index_that_was_read_under_a_sum_is_unknown_outside_it():
    reader = premises(FormulaSetting(derivation="affine")).reader
    reader.expression(r"\sum_{j=1}^N h_{j}")
    for text in ("h_{j}", "L_n(h_{j})"):
        with pytest.raises(FifError, match="unknown name j"):
            reader.expression(text)


def test_cases_share_examples_but_not_their_own_names_or_assumptions():
    def verdict(formula, **setting):
        subject = premises(FormulaSetting(derivation="affine", **setting))
        return decide(subject, *map(subject.reader.expression, formula.split("="))).verdict

    for _ in range(2):
        assert verdict("w_n = y_n", define=["w_n = y_n"]) == "exact"
        assert verdict("w_n = y_n", define=["w_n = 2y_n"]) == "wrong"
        assert verdict("w_n = y_n", symbols=["w_n"]) == "wrong"
        assert verdict("h_n = h_1", assume=["h_n = h_{n+1}"]) == "exact"
        assert verdict("h_n = h_1") == "wrong"
