"""The system for the derivatives at the knots of a smooth family.

The given conditions fix each q_n in terms of some derivatives at its two knots. Each condition that
is left over then says what the map makes of another derivative there. So there are three kinds of
equation. For the cubic spline, which is given its moments, they are Chand and Kapoor's:

    join-up     (3.6), (3.7)   the maps on the two sides of an inner knot give the same derivative
    endpoint    (3.8), (3.9)   the first and the last map give the derivatives at x₀ and x_N
    boundary                   the user's conditions

A join-up equation ties three neighbouring knots and the two ends: a band, with a border.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from math import comb

from fifsym.constructions.families.component import Component, Jets, leibniz
from fifsym.constructions.families.form import End
from fifsym.constructions.families.local_system import LocalSystem
from fifsym.equation.verification.checks import component_name
from fifsym.errors import SingularError, UndecidedError
from fifsym.exact import linear
from fifsym.exact.enclosed_solutions import EnclosedSystem
from fifsym.exact.scalars import ONE, ZERO, Scalar, free_symbols, is_rational
from fifsym.exact.symbols import primes

Derivative = tuple[int, int]
"""A knot and an order."""

Linear = dict[Derivative, Scalar]
"""The weights of a sum of unknown derivatives. The weight of ``CONSTANT`` stands by itself."""

CONSTANT: Derivative = (-1, 0)

_MOST_TERMS = (
    100  # in a closed form of the solution; the time that it takes grows steeply with them
)


class JoinUpSystem:
    """Each row adds up to zero. There are as many boundary conditions as orders of smoothness.

    If only some orders are ``wanted``, the system is for floats, and may be long. Then a derivative
    that a boundary condition gives outright, as a natural end does, enters the other rows as that
    number, so that it fills in no column. The solution is the same.
    """

    def __init__(
        self, component: Component, smoothness: int, wanted: Collection[int] | None = None
    ) -> None:
        self.component, self.smoothness = component, smoothness
        self._outright = {} if wanted is None else _given_outright(component)
        self._feeds, self._miss = component.feeds, cache(self._miss_of_base)
        last, orders = component.mesh.count, range(1, smoothness + 1)
        self._wanted = orders if wanted is None else wanted
        self.join_up: list[Linear] = []
        self.band: list[Derivative] = []
        self.implied: dict[Derivative, Linear] = {}  # inner derivatives that no map is given
        reached = {k for system in set(component.systems) for k, _ in system.left_over}
        for n in range(1, last):
            for k in orders:
                left = right = None
                if k in reached:
                    left, right = self._reached(n - 1, n, k), self._reached(n, n, k)
                if left is None or right is None:
                    self.band.append((n, k))
                elif k in self._wanted:
                    self.implied[n, k] = dict(left)
                if left is not None or right is not None:
                    self.join_up.append(_difference(left, right, (n, k)))
        self.endpoint: list[Linear] = []
        for k in orders:
            if (start := self._reached(0, 0, k)) is not None:
                self.endpoint.append(_difference(None, start, (0, k)))
            if (end := self._reached(last - 1, last, k)) is not None:
                self.endpoint.append(_difference(end, None, (last, k)))
        self.boundary = [
            {(side * last, k): weight for (k, side), weight in condition.weights.items()}
            | {CONSTANT: -condition.value}
            for condition in component.boundary
        ]
        self.border = [(knot, k) for knot in (0, last) for k in orders]

    @property
    def unknowns(self) -> list[Derivative]:
        return [*self.band, *self.border]

    def numbered(self) -> EnclosedSystem:
        """The same system, with the unknowns by their numbers."""
        columns = {unknown: j for j, unknown in enumerate(self.unknowns)}
        columns[CONSTANT] = -1
        equations = [*self.join_up, *self.endpoint, *self.boundary]
        rows = [{columns[unknown]: w for unknown, w in row.items()} for row in equations]
        rhs = [-row.pop(-1, ZERO) for row in rows]
        return EnclosedSystem(rows, rhs, len(self.border))

    def solved(self, values: Sequence[Scalar]) -> Component:
        """The component with the wanted derivatives at the knots, given these unknowns."""
        solution = dict(zip(self.unknowns, values, strict=True)) | {CONSTANT: ONE}
        for (n, k), weights in self.implied.items():
            solution[n, k] = sum((w * solution[u] for u, w in weights.items()), ZERO)
        knots = range(self.component.mesh.count + 1)
        jets = {k: [solution[n, k] for n in knots] for k in self._wanted}
        return replace(self.component, jets={0: self.component.jets[0], **jets})

    def _reached(self, n: int, knot: int, order: int) -> Linear | None:
        """The derivative of f that map n gives at one of its knots; None if it is given that one.

        The map is f∘L = piece + S·(f − base), and Leibniz's rule differentiates the product.
        """
        mesh, system = self.component.mesh, self.component.systems[n]
        knots = mesh.ends(n)
        end = order, (side := knots.index(knot))
        if end not in system.left_over:
            return None
        step = mesh.rise(n)
        total = _left_over(system, end, knots, step, self.component.jets, ONE)
        if n in (0, mesh.count - 1):
            self._shorten(total)
        for scales, _, number in self._feeds:
            for k, factor in leibniz(scales[n], order, side):
                if (k, side) in system.left_over:
                    factor /= step**order
                    for unknown, weight in self._miss(system, (k, side), number):
                        weight *= factor
                        total[unknown] = total[unknown] + weight if unknown in total else weight
        return total

    def _miss_of_base(
        self, system: LocalSystem, end: End, number: int
    ) -> list[tuple[Derivative, Scalar]]:
        """A derivative by θ of f − base, at an end where the base is not given it."""
        mesh, (order, side) = self.component.mesh, end
        jets = next(feed.jets for feed in self._feeds if feed.number == number)
        base = _left_over(system, end, (0, mesh.count), mesh.width, jets, ZERO)
        miss = {unknown: -weight for unknown, weight in base.items()}
        if order in jets:
            miss[CONSTANT] += jets[order][side * mesh.count]
        else:
            miss[side * mesh.count, order] = ONE
        self._shorten(miss)
        return [(unknown, weight * mesh.width**order) for unknown, weight in miss.items()]

    def _shorten(self, row: Linear) -> None:
        for unknown in self._outright.keys() & row.keys():
            row[CONSTANT] += row.pop(unknown) * self._outright[unknown]


def _given_outright(component: Component) -> dict[Derivative, Scalar]:
    values = {}
    for condition in component.boundary:
        for (k, side), weight in condition.weights.items():
            if len(condition.weights) == 1 and is_rational(weight) and weight:
                values[side * component.mesh.count, k] = condition.value / weight
    return values


def _left_over(
    system: LocalSystem, end: End, knots: tuple[int, int], length: Scalar, jets: Jets, rest: Scalar
) -> Linear:
    """A derivative by x of the form that meets the given conditions between two knots."""
    total: Linear = {}
    constant: Scalar = ZERO
    for place, weight in system.left_over[end]:
        if place == len(system.given):
            constant += weight * rest / length ** end[0]
            continue
        order, side = system.given[place]
        weight *= length ** (order - end[0])
        if order in jets:
            constant += weight * jets[order][knots[side]]
        else:
            total[knots[side], order] = weight
    total[CONSTANT] = constant
    return total


def _difference(left: Linear | None, right: Linear | None, itself: Derivative) -> Linear:
    """Left minus right, in place of left. A side that is None is the derivative itself."""
    row: Linear = {itself: ONE} if left is None else left
    for unknown, weight in ({itself: ONE} if right is None else right).items():
        row[unknown] = row[unknown] - weight if unknown in row else -weight
    return row


def joined_up(component: Component) -> tuple[Component, Scalar]:
    """The component with all its derivatives at the knots, and the determinant of their system."""
    system = _system_of(component)
    numbered = system.numbered()
    if _has_no_short_solution(numbered):
        name = component_name(component.number)
        names = [f"{name}{primes(k)}(x{n})" for n, k in system.unknowns]
        return system.solved(numbered.unknowns(names)), ONE
    try:
        solution, determinant = linear.solve(numbered.rows, numbered.rhs)
    except SingularError as error:
        outcome = "no solution" if error.solutions == "none" else "many solutions"
        raise SingularError(
            "the system of the spline is singular for these knots, scales and boundary "
            f"conditions: it has {outcome}. Change a scale or a condition",
            error.solutions,
        ) from None
    return system.solved(solution), determinant


def nearly_joined_up(component: Component) -> Component:
    """The same with rounded derivatives. Raises NoEnclosure unless the system is proven regular."""
    # A hidden component feeds another with all its derivatives; the maps need only the given ones.
    given = {k for local in set(component.systems) for k, _ in local.given if k}
    every = range(1, len(component.boundary) + 1)
    system = _system_of(component, every if component.number else given)
    numbered = system.numbered()
    system.join_up.clear()  # to make room for the balls
    return system.solved(numbered.rounded())


def _system_of(component: Component, wanted: Collection[int] | None = None) -> JoinUpSystem:
    _require_bases(component)
    return JoinUpSystem(component, len(component.boundary), wanted)


def _has_no_short_solution(system: EnclosedSystem) -> bool:
    """With constants such as e² and π in the matrix, it is a quotient of polynomials in them."""
    weights = [w for row in system.rows for w in row.values() if not is_rational(w)]
    if not weights or any(map(free_symbols, (*weights, *system.rhs))):
        return False
    atoms = {atom for w in weights for atom in w.top.ring.symbols}
    constants = {atom for atom in atoms if not atom.is_algebraic}
    if constants and atoms - constants:
        return True  # a root beside them stays in divisors, where it hides common factors
    return comb(len(system.rows) - system.border + 1 + len(constants), len(constants)) > _MOST_TERMS


def _require_bases(component: Component) -> None:
    """Under a variable scale, f has a given derivative only if the base has all the lower ones."""
    for scale, system in zip(component.scales, component.systems, strict=True):
        if scale.constant() is None and any(
            (k - 1, side) in system.left_over for k, side in system.given
        ):
            raise UndecidedError(
                "a variable scale needs a form that can meet the lowest derivatives at its ends"
            )
