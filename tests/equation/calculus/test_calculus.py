import pickle
from dataclasses import replace

import numpy as np
import pytest
import sympy
from oracle import PAPER_X, PAPER_Y, iterate
from sympy import Rational as R

import fifsym as fs
from fifsym.equation.functional_equation import Equation
from fifsym.equation.terms.term import Poly
from fifsym.equation.verification.verify import verify
from fifsym.exact.decide import sign
from fifsym.exact.scalars import ONE, ZERO
from fifsym.function import equation_of, promises_of

X = [1, 2, 4, 5]
EXAMPLES = {
    "affine": lambda: fs.affine(X, [1, 3, -1, 2], scale=[0.3, -0.4, 0.2]),
    "spline": lambda: fs.spline(X, [1, 3, -1, 2], scale=0.7, relative=True, bc="natural"),
    "recurrent": lambda: fs.recurrent(
        [1, 2, 3, 4, 5], [1, 2, 0, 3, 1], scale=0.3, domains=[1, 3, 5], connections=[2, 1, 2, 2]
    ),
    "hidden": lambda: fs.hidden_variable(
        X, [1, 3, -1, 2], [2, 0, 1, 5], scale=0.3, coupling=[0.4, -0.2, 0.3], hidden_scale=-0.3
    ),
    "linear": lambda: fs.rational_spline(X, [1, 3, -1, 2], scale=0.2, r=[5, 1, 2], t=2),
    "quadratic": lambda: fs.rational_spline(
        X, [1, 3, -1, 2], scale=0.2, r=[0.5, 100, 4], denominator="quadratic"
    ),
    "waves": lambda: fs.alpha_fractal("x sin(x) cos(2x) + exp(-x)", X, scale=0.3),
    "roots": lambda: fs.alpha_fractal("x log(x) + sqrt(x + 1)", X, scale=0.3),
    "kinks": lambda: fs.alpha_fractal("abs(x - 3)", X, scale=0.3),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_values_and_integrals_agree_with_iteration(name):
    f = EXAMPLES[name]()
    xs, ys = iterate(f, 15 if name == "recurrent" else 10)
    assert float(f.integral()) == pytest.approx(np.trapezoid(ys, xs), abs=2e-4)
    assert float(f.integral(fs.x**2 - 1)) == pytest.approx(
        np.trapezoid(ys * (xs**2 - 1), xs), abs=5e-3
    )
    rise = f.antiderivative(end=3)
    half = np.searchsorted(xs, 2.5 - 1e-9) + 1
    assert float(rise("5/2") - rise(1)) == pytest.approx(
        np.trapezoid(ys[:half], xs[:half]), abs=2e-4
    )
    assert rise.values[-1] == 3
    assert rise.verify().ok
    assert sign(rise.derivative()("5/2") - f("5/2")) == 0
    low, high = f.enclose("sqrt(5)", 12)
    assert 0 <= high - low <= R(1, 10**12)
    assert float(low) == pytest.approx(np.interp(5**0.5, xs, ys), abs=1e-3)


@pytest.mark.parametrize(
    "names", ["affine spline", "hidden hidden", "hidden affine", "recurrent recurrent"]
)
def test_inner_products(names):
    f, g = (EXAMPLES[name]() for name in names.split())
    (xs, fy), (_, gy) = (iterate(h, 15 if "recurrent" in names else 10) for h in (f, g))
    assert f.inner(g) == g.inner(f)
    assert float(f.inner(g)) == pytest.approx(np.trapezoid(fy * gy, xs), abs=1e-3)


def test_inner_product_of_maps_that_share_a_spline():
    base = fs.spline(X, [1, 0, 4, 2], scale=0, bc="natural")
    germ = fs.affine(X, [1, 3, -1, 2], scale=0)
    f = fs.alpha_fractal(germ, X, scale=[0.3, -0.4, 0.2], base=base)
    g = fs.alpha_fractal(base, X, scale=0.25, base=germ)
    (xs, fy), (_, gy) = (h.to_numpy().refine(10) for h in (f, g))
    assert f.inner(g) == g.inner(f)
    assert float(f.inner(g)) == pytest.approx(np.trapezoid(fy * gy, xs), abs=1e-3)


def test_inner_with_a_classical_spline_on_fewer_knots():
    f = EXAMPLES["affine"]()
    assert (
        f.inner(fs.affine([1, 4, 5], [2, 8, 10], scale=0)) == 2 * f.integral("x") == f.inner("2x")
    )


def test_the_papers_integral_example():
    f = fs.affine(PAPER_X, PAPER_Y, scale=0.8)
    assert f.antiderivative(start=0).values == (0, R(-22, 25), R(-73, 40), R(-19, 8))
    assert R(8, 25) * fs.y - R(3, 25) * fs.x**2 + R(323, 200) == f.antiderivative(end=0).maps[0].F


def test_vector_integrals_take_a_value_for_each_component():
    f = EXAMPLES["hidden"]()
    g = f.antiderivative(end=(1, 2))
    assert (g.values[-1], g.hidden.values[-1]) == (1, 2)
    assert g.hidden.values == f.hidden.antiderivative(end=2).values


def test_derivatives_with_variable_scales_agree_with_differences():
    f = fs.hermite(X, [1, 3, -1, 2], scale="x/100", derivatives=[[1, 0], [0, 2], [-1, 1], [2, 0]])
    t, h = R(7, 3), R(1, 10**12)
    for k in (1, 2):
        lower = f.derivative(k - 1)
        quotient = (lower(t + h).evalf(40) - lower(t).evalf(40)) / h
        assert float(f.derivative(k)(t)) == pytest.approx(float(quotient), rel=1e-5)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: fs.alpha_fractal("exp(x^2)", X, scale=0.1).antiderivative(), "no closed form"),
        (lambda: fs.affine(X, X, scale="x/10").antiderivative(), "variable scales"),
        (lambda: EXAMPLES["affine"]().integral("sin(y)"), "a formula in x"),
        (lambda: EXAMPLES["affine"]().inner(EXAMPLES["recurrent"]()), "same knots"),
        (lambda: EXAMPLES["affine"]().derivative(), "not proven to exist"),
        (lambda: EXAMPLES["spline"]().derivative(3), "not proven to exist"),
        (lambda: EXAMPLES["affine"]().antiderivative(start=0, end=0), "not both"),
        (lambda: EXAMPLES["affine"]()(6), "outside the domain"),
        (lambda: EXAMPLES["affine"]()([2, 3]), "to_numpy"),
        (lambda: fs.affine(X, X, scale=2, strict=False).integral(), "not proven to exist"),
        (lambda: fs.affine(X, X, scale=2, strict=False)("sqrt(2)"), "no bounded solution"),
        (lambda: fs.affine(X, [0, 1, 0, 0], scale=2, strict=False)(3), "no bounded solution"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(fs.FifError, match=message):
        ask()


def test_outside_gives_nan_on_request():
    assert EXAMPLES["affine"]()(0, outside="nan") is sympy.nan


def test_an_unevaluated_value_is_a_sympy_number():
    f = fs.affine(PAPER_X, PAPER_Y, scale=0.8)
    t, value = R(1, 7), f("1/7")
    assert (str(value), sympy.latex(value)) == ("f(1/7)", r"f{\left(\frac{1}{7} \right)}")
    assert value == pickle.loads(pickle.dumps(value)) != f.antiderivative()(t)
    low, high = f.enclose(t, 60)
    assert abs(R(str(value.evalf(50))) - low) < abs(low) / 10**49
    # The equation ties two values whose enclosures are computed separately.
    image = f.maps[1].F.subs({fs.x: t, fs.y: value})
    below, above = f.enclose(f.maps[1].L.subs(fs.x, t), 30)
    assert below <= image.evalf(45) <= above
    assert value < high + R(1, 10)


def test_a_rough_function_at_an_irrational_point():
    f = fs.affine(PAPER_X, PAPER_Y, scale=0.8)
    low, high = f.enclose("sqrt(2)/2", 10)
    near = f.enclose(R(str((sympy.sqrt(2) / 2).evalf(120))), 12)[0]
    assert low - R(1, 10**11) <= near <= high <= low + R(1, 10**10)


def test_functions_pickle():
    f = pickle.loads(pickle.dumps(fs.alpha_fractal("sin(x) + abs(x - 3)", X, scale="1/pi")))
    assert f.verify().ok
    assert f(2) == sympy.sin(2) + 1


@pytest.mark.parametrize(
    ("fault", "found"),
    [
        (Poly.of(ONE), ("interpolation", 0)),
        (Poly.of(ZERO, ONE), ("join-up", 0)),
        (Poly.of(ZERO, ONE, -ONE), ("join-up", 1)),
        (Poly.of(ZERO, ZERO, ONE, -2 * ONE, ONE), ("join-up", 2)),
    ],
)
@pytest.mark.parametrize("n", [0, 1])
def test_verify_rejects_a_planted_error(fault, found, n):
    f = EXAMPLES["spline"]()
    maps = list(equation_of(f).maps)
    maps[n] = maps[n]._replace(shift=(maps[n].shift[0] + fault.scaled(ONE / 10**40),))
    report = verify(
        Equation(equation_of(f).axes, tuple(maps), equation_of(f).known), promises_of(f)
    )
    failures = {(check.kind, check.order) for check in report.failures}
    assert found in failures
    assert any(kind == "endpoint" for kind, _ in failures) >= (n == 0)


def test_verify_rejects_other_boundary_values():
    f = EXAMPLES["spline"]()
    moved = tuple(condition._replace(value=ONE) for condition in promises_of(f).boundary)
    report = verify(equation_of(f), replace(promises_of(f), boundary=moved))
    assert [(check.kind, check.residual) for check in report.failures] == [("boundary", -1)] * 2
