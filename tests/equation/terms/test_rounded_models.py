"""Rounding a Taylor model to short numbers must not lose the function."""

from random import Random

from sympy import QQ

from fifsym.equation.terms.taylor_models import TaylorModel
from fifsym.equation.terms.term import Poly


def test_a_rounded_model_holds_the_model():
    random, negligible = Random(0), QQ(1, 1000)
    for _ in range(50):
        poly = Poly.of(*(QQ(random.randint(-(10**40), 10**40), 3**80) for _ in range(6)))
        model = TaylorModel(poly, QQ(1, 7**30))
        rounded = model.rounded(negligible)
        assert rounded.error < negligible / 10**6
        assert all(c.denominator < 2**40 for c in rounded.coefficients.values())
        for theta in (QQ(k, 4) for k in range(5)):
            assert abs(rounded.at([theta]) - model.at([theta])) + model.error <= rounded.error


def test_an_exact_model_stays_exact():
    model = TaylorModel(Poly.of(QQ(1, 3), QQ(2, 7)))
    assert model.rounded(QQ(1, 1000)) == model
