"""FLINT's polynomials in a fixed set of variables, made fit to be the keys of a dict."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress, count

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

VARIABLES = 128
RING = fmpq_mpoly_ctx.get(("g", VARIABLES))

_SAMPLES = 16


class Polynomial:
    """``flint`` is never changed."""

    def __init__(self, flint: fmpq_mpoly) -> None:
        self.flint = flint
        self.variables = tuple(compress(count(), flint.degrees())) if len(flint) else ()
        self._hash = hash((len(flint), self.variables))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.flint == other.flint

    def __len__(self) -> int:
        return len(self.flint)

    def terms(self) -> Iterator[tuple[dict[int, int], fmpq]]:
        """The powers of the variables in each term, and its coefficient."""
        for monomial, coefficient in self.flint.terms():
            yield {j: int(monomial[j]) for j in self.variables if monomial[j]}, coefficient


def bits(number: fmpq) -> int:
    return number.height_bits()


def coefficient_bits(polynomial: fmpq_mpoly) -> int:
    """The size of the coefficients; of a long polynomial, by a sample."""
    places = range(len(polynomial) - 1, -1, -1 - len(polynomial) // _SAMPLES)
    return max((bits(polynomial.coefficient(j)) for j in places), default=0)
