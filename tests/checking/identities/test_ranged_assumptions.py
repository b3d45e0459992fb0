"""An assumption with a range says nothing of the entries beyond it."""

import pytest

import fifsym as fs
from fifsym.errors import FifError


@pytest.fixture
def verdict(write):
    def verdict(formula, *more):
        assume = ["w_n = 2, n = 1, ..., N", *more]
        head = f'kind = "formulas"\nderivation = "affine"\nsymbols = ["w_n"]\nassume = {assume}\n'
        return fs.check(write(f"{head}[printed]\n'(1)' = '{formula}'\n")).entries[0].verdict

    return verdict


def test_an_entry_beyond_the_range_is_free(verdict):
    assert verdict("w_0 + w_1 = w_0 + 2") == "exact"
    assert verdict("sum_{i=0}^{N+1} w_i = w_0 + 2N + w_{N+1}") == "exact"
    assert verdict("w_0 = 2") == "wrong"
    assert verdict("w_0 + w_1 = 5", "w_0 = 3") == "exact"


@pytest.mark.parametrize(
    ("letter", "cause"), [("w", "lies beyond the range of an assumption"), ("x", "does not exist")]
)
def test_a_sum_that_runs_too_far_is_refused_in_plain_letters(verdict, letter, cause):
    with pytest.raises(FifError, match=f"{letter}_i {cause} for some terms of its sum"):
        verdict(f"sum_{{i=0}}^{{N+3}} {letter}_i = 1")


@pytest.mark.parametrize(
    ("assumed", "knots", "is_exact"),
    [
        ("w_n = 2, n <= 7", "0..N", False),
        ("w_n = 2, n = 1..7", "0..N", False),
        ("w_n = 2, n = 1..N", "0..N", True),
        ("w_n = 2, n = 1..7", "0..7", True),
    ],
)
def test_a_range_that_ends_beyond_the_examples_proves_nothing_past_it(
    write, assumed, knots, is_exact
):
    head = f'kind = "formulas"\nderivation = "affine"\nknots = "{knots}"\nsymbols = ["w_n"]\n'
    audit = fs.check(write(f'{head}assume = ["{assumed}"]\nprinted.a = "w_n = 2"\n'))
    assert audit.ok == is_exact


@pytest.mark.parametrize(
    ("assumed", "formula", "is_exact"),
    [
        (["u_n(t) = t, n = 1..9"], "u_n(x) = x", False),
        (["u_n(t) = t, n = 1..9"], "u_n(x) y_{n+1} = x y_{n+1}", False),
        (["u_n(t) = t, n = 1..500"], "u_n(x) = x", False),
        (["u_n(t) = t, n = N-8..N"], "u_n(x) = x", False),
        (["u_n(t) = t, n = 1..9", "w_n = 2, n = 1..N+9"], "u_n(x) w_{n+N} = 2x", False),
        (["u_n(t) = t, n = 1..N"], "u_n(x) y_{n+2} = x y_{n+2}", True),
        (["w_n = 2, n = 1..N+9"], "w_{2n} = 2", False),
        (["w_n = 2, n >= -9"], "w_{1-n} = 2", False),
        (["w_n = 2, n = 1..N"], "w_{10} = 2", False),
        (["w_n = 2, n = 1..N"], "w_{30} + w_{31} = 4", False),
        (["w_n = 2, n = 1..N"], "w_{10} y_{10} = 2 y_{10}", True),
        (["w_n = 2, n = 1..N+9"], "w_{2n} = 2, n = 1..9", True),
        (["c = n h, n = 7..N", "N > 6"], "c = 0", False),
        (["c = n h, n = 1..N"], "c = 0", True),
    ],
)
def test_a_formula_that_goes_on_past_its_proof_is_not_exact(write, assumed, formula, is_exact):
    head = 'kind = "formulas"\nderivation = "affine"\nsymbols = ["w_n", "u_n(t)", "c", "h"]\n'
    (entry,) = fs.check(write(f'{head}assume = {assumed}\nprinted.a = "{formula}"\n')).entries
    assert (entry.verdict == "exact") == is_exact


@pytest.mark.parametrize(("first", "verdict"), [(-1, "exact"), (0, "undecided")])
def test_with_fixed_knots_no_map_is_passed_over(write, first, verdict):
    head = 'kind = "formulas"\nderivation = "affine"\nknots = "0..4"\nsymbols = ["w_n"]\n'
    claim = f'assume = ["w_n = 2, n >= {first}"]\nprinted.a = "w_{{n-2}} = 2"\n'
    assert fs.check(write(head + claim)).entries[0].verdict == verdict


@pytest.mark.parametrize("bound", ["N < 6", "2 ≤ N ≤ 5", "N + n < 10"])
def test_an_upper_bound_on_the_size_is_named_as_the_cause(verdict, bound):
    with pytest.raises(FifError, match="an assumption bounds N from above"):
        verdict("L_n(x_N) = x_n", bound)


def test_an_upper_bound_on_the_index_is_no_obstacle(verdict):
    assert verdict("L_n(x_N) = x_n", "n < N") == "exact"
