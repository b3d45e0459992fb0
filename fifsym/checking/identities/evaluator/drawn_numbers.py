"""Numbers for free data. They depend on the name and the seed alone, not on the order of use."""

from collections.abc import Iterator
from itertools import count
from random import Random

import sympy

from fifsym.derivations.general.general_terms import spelling
from fifsym.derivations.general.theory import Role
from fifsym.errors import UndecidedError

PLAIN_SEEDS = 2  # the first examples are the easiest to follow: x_0 = 0, and affine functions

_KNOTS = 200
_SCALE_SIZES = (2, 10, 4, 20, 200)


def draws(name: sympy.Expr, role: Role, seed: int) -> Iterator[sympy.Expr]:
    """Later seeds reach further, and take in fractions. The first draws of knots increase."""
    random = Random(f"{seed} {spelling(name)}")
    if role == "knot":
        if not 0 <= name.indices[0] < _KNOTS:
            raise UndecidedError("it needs too many knots")
        steps = Random(f"{seed} {name.stem}").choices((1, 2, 3, 5), k=int(name.indices[0]))
        yield sympy.Integer(sum(steps) + (0 if seed < PLAIN_SEEDS else (-4, 1)[seed % 2]))
        return
    for shrunk in count() if role == "scale" else ():
        size = _SCALE_SIZES[seed % 5] * 2**shrunk + random.randrange(4)
        yield sympy.Rational(random.choice((-1, 1)), size)
    reach = 5 if seed < PLAIN_SEEDS else 12 * 2 ** (seed // 5)
    while True:
        below = random.randint(1, reach) if seed % 3 == 2 else 1
        size = sympy.Rational(random.randint(1, reach), below)
        yield size if role == "positive" or seed % 5 == 4 or random.random() < 0.6 else -size
