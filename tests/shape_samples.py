"""Seeded functions of every family, statements about them, and dense refinement as the judge.

Run as a program, it prints the share of statements that stay undecided: see docs/shape.md.
"""

import sys
from collections import Counter
from fractions import Fraction
from itertools import accumulate, pairwise
from random import Random
from time import process_time

import numpy as np
import sympy

import fifsym as fs

CUBIC = fs.family(
    "(A(1-θ)^3 + Bθ(1-θ)^2 + Cθ^2(1-θ) + Dθ^3) / ((1-θ)^3 + vθ(1-θ)^2 + wθ^2(1-θ) + θ^3)",
    unknowns="A B C D",
    where=["v >= 0", "w >= 0"],
)
WAVE = fs.family("A + Bθ + C cos(πθ/2) + D sin(πθ/2)", unknowns="A B C D")


class Data:
    """Knots, and values that are not negative and touch zero. Most rise, with flat stretches."""

    def __init__(self, random, count=None):
        self.random, self.count = random, count or random.randint(2, 4)
        self.x = list(accumulate((random.randint(1, 3) for _ in range(self.count)), initial=0))
        self.y = self.values()
        self.ratios = [Fraction(b - a, self.x[-1]) for a, b in pairwise(self.x)]

    def values(self):
        random = self.random
        slopes = [random.choice([0, 1, 2, 3, 5]) for _ in range(self.count)]
        if (shape := random.random()) < 0.3:
            values = [random.randint(0, 5) for _ in self.x]
            return [v - min(values) for v in values]
        slopes = sorted(slopes) if shape < 0.65 else slopes
        rises = (s * (b - a) for s, (a, b) in zip(slopes, pairwise(self.x), strict=True))
        return list(accumulate(rises, initial=0))

    def scales(self, order):
        """Up to 0.8·aʳ in size. One in five is negative, and beside a flat chord most are 0."""
        random, top = self.random, self.random.choice([2, 4, 8])
        scales = []
        for a, (low, high) in zip(self.ratios, pairwise(self.y), strict=True):
            size = Fraction(random.randint(0, top), 10) * a**order
            is_flat = low == high and random.random() < 0.8
            scales.append(0 if is_flat else -size if random.random() < 0.2 else size)
        return scales

    def rough_scales(self):
        return self.scales(self.random.randint(0, 1))


def _variable(d):
    forms = ["x/{n}", "(1 - x/{n})", "(1 + x^2/{n}^2)/2", "cos(x/{n})"]
    scales = [f"({s})*{d.random.choice(forms).format(n=d.x[-1])}" for s in d.rough_scales()]
    return fs.affine(d.x, d.y, scale=scales)


def _recurrent(d):
    d = Data(d.random, 4)
    d.x, d.ratios = [0, 1, 2, 3, 4], [Fraction(1, 2)] * 4
    connections = [d.random.randint(1, 2) for _ in range(4)]
    return fs.recurrent(
        d.x, d.y, scale=d.rough_scales(), domains=[0, 2, 4], connections=connections
    )


def _zipper(d):
    signature = [d.random.randint(0, 1) for _ in d.ratios]
    scales = [-s if turn else s for s, turn in zip(d.rough_scales(), signature, strict=True)]
    return fs.affine(d.x, d.y, scale=scales, signature=signature)


def _vector(d):
    matrices = [
        [[s / 2 * Fraction(d.random.randint(-1, 4), 4) for _ in range(2)] for _ in range(2)]
        for s in map(Fraction, d.rough_scales())
    ]
    values = list(zip(d.y, d.values(), strict=True))
    return fs.vector(d.x, values, scale=matrices).components[d.random.randint(0, 1)]


def _hidden(d):
    scale, coupling, hidden = ([Fraction(s) / 2 for s in d.rough_scales()] for _ in range(3))
    return fs.hidden_variable(
        d.x, d.y, d.values(), scale=scale, coupling=coupling, hidden_scale=hidden
    )


def _alpha(d):
    germ = d.random.choice(["x^2", "exp(x/4) - 1", "sin(x/8)", "x^3", "x/(1 + x)", "|x - 1|"])
    return fs.alpha_fractal(germ, d.x, scale=d.rough_scales())


def _hermite(d):
    return fs.hermite(
        d.x, d.y, scale=d.scales(d.random.randint(1, 2)), derivatives="arithmetic-flat"
    )


def _spline(d):
    return fs.spline(d.x, d.y, scale=d.scales(2), bc="natural")


def _cubic(d):
    shape = {name: [d.random.randint(1, 9) for _ in d.ratios] for name in "vw"}
    return CUBIC(d.x, d.y, scale=d.scales(1), derivatives="arithmetic-flat", parameters=shape)


def _heights(d):
    axes = [Data(d.random, 2).x for _ in range(2)]
    heights = np.array([[d.random.randint(0, 4) for _ in range(3)] for _ in range(3)])
    return axes, (heights - heights.min()).tolist()


def _grid(d):
    scale = Fraction(d.random.randint(-2, 5), 10)
    return fs.grid(*_heights(d), scale=scale, method=d.random.choice(["blend", "fold"]))


def _coons(d):
    slopes = d.random.choice(["arithmetic", [[[0] * 3] * 3] * 2])
    scale = Fraction(d.random.randint(-1, 4), 20)
    return fs.coons_surface(*_heights(d), scale=scale, r=2, t=1, derivatives=slopes)


FAMILIES = {
    "affine": lambda d: fs.affine(d.x, d.y, scale=d.rough_scales()),
    "variable scales": _variable,
    "recurrent": _recurrent,
    "zipper": _zipper,
    "vector component": _vector,
    "hidden variable": _hidden,
    "alpha-fractal": _alpha,
    "Hermite": _hermite,
    "spline": _spline,
    "rational spline": lambda d: fs.rational_spline(
        d.x, d.y, scale=d.scales(1), r=d.random.randint(1, 5), t=2, derivatives="arithmetic-flat"
    ),
    "rational family": _cubic,
    "trigonometric family": lambda d: WAVE(
        d.x, d.y, scale=d.scales(1), derivatives="arithmetic-flat"
    ),
    "derivative": lambda d: d.random.choice([_hermite, _spline])(d).derivative(),
    "antiderivative": lambda d: fs.affine(d.x, d.y, scale=d.rough_scales()).antiderivative(),
    "grid": _grid,
    "Coons": _coons,
}


def sample(family, seed):
    return FAMILIES[family](Data(Random(f"{family} {seed}")))


def dense(f, points=20_000):
    """The axes and the values of the deepest refinement with at most about so many points."""
    g, level = f.to_numpy(), 1
    growth = np.size(g.refine(1)[-1]) / np.size(g.refine(0)[-1])
    while np.size((graph := g.refine(level))[-1]) * growth < points:
        level += 1
    return graph


def statements(f):
    """Pairs of a statement and its margin in floats. All bounds but the last touch the graph."""
    *axes, y = dense(f)
    values = np.array(f.values, dtype=object).ravel()
    low, high = min(values), max(values)
    near = sympy.Rational(int(np.ceil(y.max() * 100 + 0.1)), 100)
    pairs = [(f"f >= {_text(low)}", y - float(low)), (f"f <= {_text(high)}", float(high) - y)]
    if len(axes) == 1:
        (x,), slope = axes, (values[-1] - values[0]) / f.knots[-1]
        chord = f"f <= {_text(values[0])} + ({_text(slope)})*x"
        wide = x[:: max(len(x) // 500, 1)], y[:: max(len(x) // 500, 1)]
        pairs += [
            (chord, float(values[0]) + float(slope) * x - y),
            ("increasing", np.diff(y)),
            ("convex", np.concatenate([sags(x, y), sags(*wide)])),
        ]
    return [*pairs, (f"f <= {near}", float(near) - y)]


def _text(number):
    return str(number).replace("**", "^").replace("E", "exp(1)")


def sags(x, y):
    """How far each point lies below the chord of its neighbours."""
    share = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    return y[:-2] * (1 - share) + y[2:] * share - y[1:-1]


def is_witness(f, statement, witness):
    """By the values of f alone."""
    values = [f(point) for point in witness]
    if statement == "increasing":
        gap = values[1] - values[0] if witness[0] < witness[1] else 0
    elif statement == "convex":
        (r, s, t), (a, b, c) = witness, values
        gap = (c - b) / (t - s) - (b - a) / (s - r) if r < s < t else 0
    else:
        bound = sympy.sympify(statement[5:].replace("^", "**")).subs(fs.x, np.ravel(witness[0])[0])
        gap = values[0] - bound if ">=" in statement else bound - values[0]
    return bool(sympy.S(gap).evalf(30, maxn=600) < 0)


def judged(f):
    """Each statement with its verdict, once that is checked."""
    for statement, margins in statements(f):
        result = f.satisfies(statement)
        if result.verdict == "holds":
            assert margins.min() > -1e-9, (statement, margins.min())
        elif result.verdict == "fails":
            assert is_witness(f, statement, result.witness), (statement, result)
        yield statement, result.verdict, margins.min() < -1e-9


def survey(verdicts, families):
    """Count the verdicts for the seeds and families on the command line."""
    seeds, total = range(int(sys.argv[1]), int(sys.argv[2])), Counter()
    for family in sys.argv[3:] or families:
        counts, start = Counter(), process_time()
        for seed in seeds:
            for verdict, subject in verdicts(family, seed):
                counts[verdict] += 1
                if verdict == "undecided":
                    print(f"  {family} {seed}: {subject}", flush=True)
        print(f"{family}: {dict(counts)}, {process_time() - start:.0f} s", flush=True)
        total += counts
    print(f"{total['undecided']} of {total.total()} undecided: {dict(total)}")


def verdicts(family, seed):
    for statement, verdict, is_broken in judged(sample(family, seed)):
        yield verdict, f"{statement} ({'broken' if is_broken else 'met'} in floats)"


if __name__ == "__main__":
    survey(verdicts, FAMILIES)
