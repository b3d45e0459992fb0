"""Seeded curves with one symbol, ranges for it, and dense refinement as the judge.

Run as a program, it prints the share of ranges that stay undecided: see docs/shape.md.
"""

from functools import cache
from random import Random

import numpy as np
import sympy
from shape_samples import CUBIC, Data, is_witness, sags, survey

import fifsym as fs

A = sympy.Symbol("a")
STEPS = 40  # the symbol is scanned at so many steps from 0 to each end
WIDTHS = {"inside": (50, 95), "a little wide": (102, 115), "far too wide": (150, 300)}


def _scales(d, order):
    """The symbol as all scales or as one of them, and about the greatest size that it may have."""
    if d.random.random() < 0.5:
        return A, min(d.ratios) ** order
    scales, n = [abs(s) / 4 for s in d.scales(max(order, 1))], d.random.randrange(d.count)
    scales[n] = A
    return scales, d.ratios[n] ** order


def _with_scale(build, order, **options):
    def family(d):
        scale, size = _scales(d, order)
        return build(d.x, d.y, scale=scale, **options), -size * 0.95, size * 0.95

    return family


def _tension(d):
    shape = {"v": A, "w": d.random.choice([A, 3])}
    scales = [abs(s) / 4 for s in d.scales(1)]
    return CUBIC(d.x, d.y, scale=scales, derivatives="arithmetic-flat", parameters=shape), 0, 20


FAMILIES = {
    "affine": _with_scale(fs.affine, 0),
    "Hermite": _with_scale(fs.hermite, 1, derivatives="arithmetic-flat"),
    "spline": _with_scale(fs.spline, 2, bc="natural"),
    "rational": _with_scale(fs.rational_spline, 1, r=3, t=2, derivatives="arithmetic-flat"),
    "tension": _tension,
}


def _sample(family, random):
    """Data that may also be lifted off zero, or turned over."""
    d, side, lift = Data(random), random.choice([1, 1, -1]), random.choice([0, 1])
    top = max(d.y) * (side == -1)
    d.y = [top + side * y + lift for y in d.y]
    return d, *FAMILIES[family](d)


def _margins(d):
    """For each statement, its margin in floats from the points of a graph."""
    low, high = min(d.y), max(d.y)
    slope = sympy.Rational(d.y[-1] - d.y[0], d.x[-1])

    def bends(x, y):
        step = max(len(x) // 500, 1)
        return np.concatenate([sags(x, y), sags(x[::step], y[::step])])

    return {
        "positive": lambda x, y: y - 2e-9,
        "nonnegative": lambda x, y: y,
        "increasing": lambda x, y: np.diff(y),
        "decreasing": lambda x, y: -np.diff(y),
        "convex": bends,
        "concave": lambda x, y: -bends(x, y),
        f"f >= {low}": lambda x, y: y - low,
        f"f <= {high + 1}": lambda x, y: high + 1 - y,
        f"f <= {d.y[0]} + ({slope})*x": lambda x, y: d.y[0] + float(slope) * x - y,
    }


def _graph(f, value, points):
    """The deepest refinement with at most about so many points."""
    level = int(np.log(points) / np.log(len(f.knots) - 1)) - 1
    return f.subs(a=value).to_numpy().refine(level)


def _printed(value):
    return sympy.Rational(f"{value:.2g}")


def cases(family, seed):
    """For two statements, three ranges each about the stretch on which floats meet it."""
    random = Random(f"range {family} {seed}")
    d, f, least, most = _sample(family, random)
    graph = cache(lambda value: _graph(f, value, 3_000))
    scan = sorted({_printed(end * k / STEPS) for end in (least, most) for k in range(STEPS + 1)})
    margins, chosen = _margins(d), 0
    for statement in random.sample(list(margins), len(margins)):
        margin = margins[statement]
        met = [margin(*graph(value)).min() > -1e-11 for value in scan]
        if sum(met) < 3:
            continue
        first = last = min(np.flatnonzero(met), key=lambda i: abs(scan[i]))
        while first > 0 and met[first - 1]:
            first -= 1
        while last + 1 < len(scan) and met[last + 1]:
            last += 1
        if first == last:
            continue
        centre = scan[last] if least == 0 else min(scan[first : last + 1], key=abs)
        seen = set()
        for kind, percents in WIDTHS.items():
            share = random.randint(*percents) / 100
            low, high = (float(centre + share * (scan[i] - centre)) for i in (first, last))
            low, high = _printed(max(low, least)), _printed(min(high, most))
            low = 0 if low < 0 < high and random.random() < 0.4 else low
            if (low, high) not in seen and low < high:
                seen.add((low, high))
                yield f, statement, margin, kind, low, high, random.choice(["<=", "<"])
        if (chosen := chosen + 1) == 2:
            return


def judged(f, statement, margin, low, high, relation):
    """The verdict, once it is checked. What holds up to an open end holds there too in floats."""
    result = f.satisfies(statement, where=f"{low} <= a {relation} {high}")
    if result.verdict == "holds":
        for k in range(9):
            value = low + (high - low) * sympy.Rational(k, 8)
            assert margin(*_graph(f, value, 20_000)).min() > -1e-9, (statement, value)
    elif result.verdict == "fails":
        (value,) = result.parameters.values()
        assert low <= value < high or (value == high and relation == "<=")
        assert _refutes(f.subs(a=value), statement, result.witness), (statement, result)
    return result.verdict


def _refutes(f, statement, witness):
    if statement in ("positive", "nonnegative"):
        return f(witness[0]) < 0 or (statement == "positive" and f(witness[0]) == 0)
    opposite = {"decreasing": "increasing", "concave": "convex"}.get(statement)
    return is_witness(-1 * f, opposite, witness) if opposite else is_witness(f, statement, witness)


def verdicts(family, seed):
    for f, statement, margin, kind, low, high, relation in cases(family, seed):
        verdict = judged(f, statement, margin, low, high, relation)
        yield verdict, f"{statement}, {low} <= a {relation} {high} ({kind})"


if __name__ == "__main__":
    survey(verdicts, FAMILIES)
