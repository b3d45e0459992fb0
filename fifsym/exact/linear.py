"""Gaussian elimination of sparse systems: exactly, or in Arb's balls.

Each row waits at its first column, so a column meets only the rows that have it. A band with a
border, as the splines have, therefore takes a time in proportion to its length, if the unknowns of
the border come last.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from flint import arb, fmpq

from fifsym.errors import SingularError, UndecidedError
from fifsym.exact import intervals
from fifsym.exact.decide import is_zero
from fifsym.exact.interval_arithmetic import precision, rational_ball
from fifsym.exact.scalars import ONE, ZERO, Scalar, Symbolic, is_rational
from fifsym.progress import track

Rows = Sequence[Mapping[int, Scalar]]
"""For each equation, the coefficient of each unknown by its number."""

Row = dict[int, Any]  # with the right side in the column after the last unknown
Pivoting = Callable[[list[int], int], int | None]  # the rows that have a column, and that column


def solve(rows: Rows, rhs: Sequence[Scalar]) -> tuple[list[Scalar], Scalar]:
    """Solve a square system; return the solution and the determinant, up to its sign.

    With symbols, the solution holds wherever the determinant is not zero.
    """
    size = len(rows)
    system = [_nonzero({**row, size: right}) for row, right in zip(rows, rhs, strict=True)]

    def simplest(waiting: list[int], column: int) -> int | None:
        undecided = False
        for i in sorted(
            waiting, key=lambda i: (not is_rational(system[i][column]), len(system[i]))
        ):
            if (vanishes := is_zero(system[i][column])) is False:
                return i
            if vanishes:
                system[i][column] = ZERO
            undecided |= vanishes is None
        if undecided:
            raise UndecidedError("it could not be decided whether the linear system is singular")
        return None

    pivots, left_over = _eliminate(system, simplest)
    if left_over:
        raise _singular([is_zero(row.get(size, ZERO)) for row in left_over])
    determinant = ONE
    for pivot, _ in pivots:
        determinant *= pivot
    return _substitute_back(pivots, ZERO), determinant


def enclose(rows: Rows, rhs: Sequence[Scalar], bits: int, border: int = 0) -> list[arb] | None:
    """Balls that hold the solution, which proves the system regular. None if a pivot may be zero.

    The last ``border`` rows and unknowns are the border. The balls stay narrow where the band is
    diagonally dominant, as the cubic spline's is.
    """
    with precision(bits):
        return _in_balls(_balls(rows, rhs, bits), border, sharpened=False)


def enclose_by_residual(
    rows: Rows, rhs: Sequence[Scalar], bits: int, border: int = 0
) -> list[arb] | None:
    """The same for any band, at several times the cost. Balls may widen with every row otherwise.

    Eliminate with the middles alone. The error of that guess is at most its residual over the
    least singular value, of which a quarter of the bits is asked.
    """
    size = len(rows)
    with precision(bits):
        system = _balls(rows, rhs, bits)
        guess = _in_balls([dict(row) for row in system], border, sharpened=True)
        if guess is None:
            return None
        guess, error = [value.mid() for value in guess], arb(0)
        for row in system:
            right = row.pop(size, 0)
            error += abs(sum(value * guess[j] for j, value in row.items()) - right)
        floor = max(abs(v.mid()) for row in system for v in row.values()) / 2 ** (bits // 4)
        if not _stretches(system, floor):
            return None
        return [value + arb(0, (error / floor).upper()) for value in guess]


def _balls(rows: Rows, rhs: Sequence[Scalar], bits: int) -> list[Row]:
    def ball(value: Scalar) -> arb:
        if isinstance(value, Symbolic):
            return intervals.of_scalar(value, bits).ball()
        return rational_ball(value)

    system = []
    for row, right in zip(rows, rhs, strict=True):
        balls = {j: arb(v) if type(v) is fmpq else ball(v) for j, v in row.items() if v}
        if right:
            balls[len(rows)] = ball(right)
        system.append(balls)
    return system


def _in_balls(system: list[Row], border: int, *, sharpened: bool) -> list[arb] | None:
    """The rows of the border are the last resort as pivots: to solve for the band from them would
    be to shoot from one end, which magnifies every error.
    """
    band = len(system) - border
    scales = [max([abs(value) for j, value in row.items() if j < band] or [1]) for row in system]

    def greatest(waiting: list[int], column: int) -> int | None:
        chosen, best = None, (False, -1.0)
        for i in waiting:
            if sharpened:
                system[i] = {j: value.mid() for j, value in system[i].items()}
            if (i < band or not best[0]) and system[i][column] != 0:
                rank = i < band, abs(float(system[i][column] / scales[i]))
                if rank > best:
                    chosen, best = i, rank
        if chosen is None:
            raise intervals.NoEnclosure("a pivot may be zero")
        return chosen

    try:
        pivots = _eliminate(system, greatest)[0]
    except intervals.NoEnclosure:
        return None
    return _substitute_back(pivots, arb(0), arb.mid if sharpened else None)


def _stretches(matrix: Sequence[Row], floor: arb) -> bool:
    """Whether |Av| ≥ floor·|v| is proven for all v: AᵀA − 2·floor² is nearly positive definite.

    Symmetric elimination goes on with the middles. So it factors, exactly, a matrix that differs
    from the true one by no more than the radii that were dropped.
    """
    upper: list[Row] = [{j: -2 * floor**2} for j in range(len(matrix))]
    for row in matrix:
        for i, value in row.items():
            _subtract(upper[i], -value, {j: other for j, other in row.items() if j >= i})
    dropped = arb(0)
    for i, balls in enumerate(upper):
        dropped += 2 * sum(value.rad() for value in balls.values())
        row = {j: value.mid() for j, value in balls.items()}
        if not (pivot := row.pop(i)) > 0:
            return False
        for k, value in row.items():
            _subtract(upper[k], value / pivot, {j: other for j, other in row.items() if j >= k})
    return bool(dropped < floor**2)


def _nonzero(row: Row) -> Row:
    return {column: value for column, value in row.items() if value}


def _eliminate(system: list[Row], pivoting: Pivoting) -> tuple[list[tuple[Any, Row]], list[Row]]:
    """Each pivot with the rest of its row, divided by it; and the rows without an unknown."""
    size, pivots = len(system), []
    starting: list[list[int]] = [[] for _ in range(size + 1)]
    for i, row in enumerate(system):
        starting[min(row, default=size)].append(i)
    for column in track(range(size), "Solving"):
        chosen, pivot_row = pivoting(starting[column], column), {}
        if chosen is not None:
            pivot = system[chosen].pop(column)
            pivot_row = {j: value / pivot for j, value in system[chosen].items()}
            pivots.append((pivot, pivot_row))
            system[chosen].clear()
        for i in starting[column]:
            if i != chosen:
                row = system[i]
                _subtract(row, row.pop(column), pivot_row)
                starting[min(row, default=size)].append(i)
    return pivots, [system[i] for i in starting[size]]


def _subtract(row: Row, factor: Any, other: Row) -> None:
    if factor == 0:  # of a ball, this is true only if it is exactly zero
        return
    factor = -factor
    for j, value in other.items():
        row[j] = row[j] + factor * value if j in row else factor * value


def _substitute_back(
    pivots: Sequence[tuple[Any, Row]], zero: Any, rounded: Callable[[Any], Any] | None = None
) -> list[Any]:
    size = len(pivots)
    solution = [zero] * size
    for column in reversed(range(size)):
        row = pivots[column][1]
        total = row.pop(size, zero)
        for j, value in row.items():
            total -= value * solution[j]
        solution[column] = rounded(total) if rounded else total
    return solution


def _singular(consistent: list[bool | None]) -> SingularError | UndecidedError:
    if False in consistent:
        return SingularError("the linear system is singular and has no solution", "none")
    if None in consistent:
        return UndecidedError("the linear system is singular; it may have no solution or many")
    return SingularError("the linear system is singular and has many solutions", "many")
