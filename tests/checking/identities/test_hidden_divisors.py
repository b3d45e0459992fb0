"""A divisor that is always zero leaves a formula without a value, whatever would cancel it."""

import pytest

import fifsym as fs

ALWAYS_ZERO, NEVER_ZERO = "(h_n - x_n + x_{n-1})", "(h_n + x_n - x_{n-1})"


@pytest.mark.parametrize(
    "formula",
    [
        "U/U = 1",
        "0/U = 0",
        r"\frac{0}{U} = 0",
        "(1 - 1) U^{-2} = 0",
        "(1/U)^0 = 1",
        "1/(1/U) = U",
        "U^n/U^n = 1",
        "0/U^N = 0",
        "U^N U^{-N} = 1",
        "U^{1-2n} U^{2n} = U",
        "y_n + 0 (y_0/U) = y_n",
        r"\sum_{i=1}^N 0/U = 0",
    ],
)
def test_a_cancelled_divisor(write, formula):
    claims = [
        f"'({number})' = '{formula.replace('U', divisor)}'"
        for number, divisor in enumerate((ALWAYS_ZERO, NEVER_ZERO))
    ]
    text = "\n".join(['kind = "formulas"', 'derivation = "affine"', "[printed]", *claims])
    assert [entry.verdict for entry in fs.check(write(text)).entries] == ["undecided", "exact"]
