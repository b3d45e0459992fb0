"""Floats that do not wait for the exact maps must agree with them."""

import pickle

import numpy as np
import pytest
import sympy
from scipy.interpolate import CubicSpline, make_interp_spline

import fifsym as fs
from fifsym import limits
from fifsym.equation.functional_equation import TabulatedMaps
from fifsym.equation.printed_maps import shared_pieces
from fifsym.function import equation_of
from fifsym.numeric import orbits
from fifsym.numeric.chebyshev_maps import ChebyshevMaps


def measured(count):
    random = np.random.default_rng(count)
    return random.uniform(0.2, 2, count).cumsum().round(3), random.normal(size=count).round(3)


def test_a_spline_past_the_exact_limit_has_floats(monkeypatch):
    monkeypatch.setattr(limits, "SOLVED_KNOTS", 200)
    x, y = measured(300)
    f, t = fs.spline(x, y, scale=0, bc="natural"), np.linspace(x[0], x[-1], 999)
    classical = CubicSpline(x, y, bc_type="natural")
    np.testing.assert_allclose(
        pickle.loads(pickle.dumps(f)).to_numpy()(t), classical(t), atol=1e-11
    )
    np.testing.assert_allclose(f.derivative(2).to_numpy()(t), classical(t, 2), atol=1e-9)
    assert "299 maps" in repr(f)
    with pytest.raises(fs.LimitError, match="to_numpy"):
        f.maps[0].F  # noqa: B018


def test_the_solve_in_balls_agrees_with_the_exact_one():
    x, y = measured(110)
    scales = {"scale": 0.7, "coupling": 0.2, "hidden_scale": -0.5, "relative": True}
    ends = {"smoothness": 2, "bc": ["f'(x0) = 1", "f''(x0) = 2f''(xN)"], "hidden_bc": "natural"}
    f = fs.hidden_variable(x, y, y[::-1], **scales, **ends, signature=[0, 1] * 54 + [1])
    assert equation_of(f).rounded is not None
    for function in (f, f.derivative(2)):
        exact = np.array(function.refine(1)[1][::101], float)
        np.testing.assert_allclose(function.to_numpy().refine(1)[1][::101], exact, rtol=1e-12)


@pytest.mark.parametrize(
    ("stretch", "height", "smoothness"),
    [(1, 1, 2), (10**200, 1, 2), (sympy.Rational(1, 10**200), 10**300, 2), (1, 1, 3), (1, 1, 6)],
)
def test_maps_made_all_at_once_agree_with_the_exact_ones(stretch, height, smoothness):
    x, y = ([sympy.Rational(str(value)) for value in column] for column in measured(104))
    x, y = [knot * stretch for knot in x], [value * height for value in y]
    bc = ["f'(x0) = 0", "f''(x0) = 0", "f'(xN) = 0"] if smoothness == 3 else "natural"
    scale = np.linspace(-0.9, 0.9, 103).round(2)
    f = fs.spline(x, y, scale=scale, relative=True, smoothness=smoothness, bc=bc)
    assert isinstance(equation_of(f).rounded.maps, TabulatedMaps)
    floats = f.to_numpy().refine(1)[1][::211]
    exact = np.array(f.refine(1)[1][::211], float)
    np.testing.assert_allclose(floats, exact, rtol=0, atol=1e-13 * abs(exact).max())


@pytest.mark.parametrize(
    "bc", [["3f''(x0) = 2", "f'(xN) = -5"], ["f'(x0) = 1", "f''(x0) = f'(x0) + f''(xN)"]]
)
def test_derivatives_that_are_given_outright_enter_the_solve_in_balls(bc):
    x, y = measured(104)
    f = fs.spline(x, y, scale=0.8, relative=True, bc=bc, signature=[1, 0] * 51 + [1])
    assert equation_of(f).rounded is not None
    exact = np.array(f.refine(1)[1][::107], float)
    np.testing.assert_allclose(f.to_numpy().refine(1)[1][::107], exact, rtol=1e-11)


def test_two_values_for_one_derivative_are_singular_in_a_long_spline():
    with pytest.raises(fs.FifError, match=r"singular|contradict"):
        fs.spline(*measured(104), scale=0.5, relative=True, bc=["f'(x0) = 1", "f'(x0) = 2"])


def test_balls_stay_narrow_along_a_band_that_is_not_diagonally_dominant():
    x, y = measured(250)
    f, t = fs.spline(x, y, scale=0, smoothness=4, bc="natural"), np.linspace(x[0], x[-1], 999)
    assert equation_of(f).rounded is not None
    quintic = make_interp_spline(x, y, k=5, bc_type=([(3, 0), (4, 0)],) * 2)
    np.testing.assert_allclose(f.to_numpy()(t), quintic(t), atol=1e-9)


def test_a_long_singular_system_is_not_taken_for_regular():
    # On an even number of equal steps, a periodic quadratic spline is not determined.
    with pytest.raises(fs.SingularError):
        fs.spline(range(121), [0, 1] * 60 + [0], scale=0, smoothness=1, bc="periodic")


def test_a_tension_for_each_interval_is_enclosed():
    tension = fs.family("A + Bθ + C sinh(pθ) + D sinh(p(1-θ))", unknowns="A B C D")
    p, y = np.arange(1, 8) + 0.5, np.array([0, 2, 1, 3, 0, 1, 4, 2.0])
    f = tension(range(8), y, scale=0, smoothness=2, bc="natural", parameters={"p": p})
    # The classical equations of the spline in tension, on unit steps.
    off, main = 1 / p**2 - 1 / (p * np.sinh(p)), 1 / (p * np.tanh(p)) - 1 / p**2
    matrix = np.diag(main[:-1] + main[1:]) + np.diag(off[1:-1], 1) + np.diag(off[1:-1], -1)
    moments = np.linalg.solve(matrix, np.diff(y, 2))
    np.testing.assert_allclose(np.array(f.derivative(2).values[1:-1], float), moments, rtol=1e-12)
    assert float(f("5/2")) == pytest.approx(f.to_numpy()(2.5), rel=1e-12)


@pytest.mark.parametrize(
    "options",
    [
        {"axes": [[0, 1, 3, 4, 7], [1, 2, 5]]},
        {"axes": [range(5), [1, 2, 5]], "domains": [[0, 2, 4], [1, 5]], "connections": [1, 2] * 4},
        {"axes": [[0, 1, 3], [1, 2, 5, 6], [0, 2, 3]]},
    ],
)
def test_a_blended_grid_in_floats_is_the_exact_one(options):
    random, shape = np.random.default_rng(0), [len(axis) for axis in options["axes"]]
    scale = random.integers(-8, 9, [count - 1 for count in shape]) / 10
    f = fs.grid(values=random.normal(size=shape).round(2), scale=scale, **options)
    floats = f.to_numpy().refine(1)[-1]
    np.testing.assert_allclose(floats, np.array(f.refine(1)[-1], float), atol=1e-13)


def test_the_shared_parts_of_a_grid_are_named_once():
    f = fs.grid([range(4), range(4)], np.random.default_rng(1).integers(0, 9, (4, 4)), scale="1/3")
    assert "B1(x, y)/3" in repr(f.maps[4]) and "Piecewise(" not in repr(f)
    pieces = list(shared_pieces(f.maps))
    assert len(pieces) == 9
    shown = sympy.sympify(repr(f.maps[4]).split("F5 = ")[1])
    for _, box, formula in pieces:
        point = {fs.x: sum(box[0]) / 2, fs.y: sum(box[1]) / 2, fs.z: 7}
        written = shown.replace(sympy.Function("B1"), lambda *_, formula=formula: formula)
        assert written.subs(point) == f.maps[4].F.subs(point)


X, Y = [0, "2/5", "3/4", 1], [0, 1, -1, 2]


@pytest.mark.parametrize(
    "f",
    [
        fs.affine(X, Y, scale=["sin(3x)/2", "x^2/3", 0.2], signature=[0, 1, 0]),
        fs.rational_spline(X, Y, scale=0.2, r=[3, 1, 0.5], signature=[1, 0, 0]),
        fs.alpha_fractal("exp(x)", [0, "1/2", 1], scale="cos(x)/4"),
    ],
    ids=["scales", "rational", "germ"],
)
def test_polynomials_stand_for_analytic_terms(f):
    g, t = f.to_numpy(), np.random.default_rng(0).random(500)
    assert isinstance(g._maps, ChebyshevMaps) and g._lookup is not None
    np.testing.assert_allclose(g(t), orbits.follow(g._system, [t]), atol=1e-10)
    deep = g.refine(10)[1][:: len(f.maps) ** 8]
    np.testing.assert_allclose(deep, np.array(f.refine(2)[1], float), atol=1e-13)


@pytest.mark.parametrize(
    "scale",
    [
        sympy.exp(-200_000 * (fs.x - sympy.Rational(3013, 10**4)) ** 2) / 2,
        "|x - 1/3|/2",
        "sqrt(x)/2",
    ],
)
def test_no_polynomial_stands_for_a_spike_or_a_corner(scale):
    assert fs.affine(X, Y, scale=scale, strict=False).to_numpy()._maps is None
