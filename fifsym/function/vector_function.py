"""A function with vector values: a curve in the plane or in space."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import sympy

from fifsym.aliases import Formula, Nested, Number, Numbers, OnEachAxis
from fifsym.equation.evaluation.refinement import OnDemand
from fifsym.equation.functional_equation import Equation
from fifsym.equation.printed_maps import PrintedMaps
from fifsym.equation.verification.checks import Promises
from fifsym.errors import FifError, UndecidedError
from fifsym.exact import inputs
from fifsym.function.fractal import FractalFunction, definition_of
from fifsym.function.origin import Origin

if TYPE_CHECKING:
    from fifsym.numeric.lowered import FloatFunction


class VectorFunction(FractalFunction):
    """Its values, integrals and maps are columns. Each of its ``components`` is a scalar function.

    >>> import fifsym as fs
    >>> f = fs.vector([0, 1, 2], [[0, 0], [1, 1], [2, 0]], scale=[[0, "1/2"], ["-1/2", 0]])
    >>> f("1/2").T, f.components[1].integral()
    (Matrix([[1, 1/2]]), 4/5)
    """

    @cached_property
    def components(self) -> tuple[FractalFunction, ...]:
        """The scalar functions f₁, f₂, ...; ``components[0]`` is f₁."""
        return tuple(
            self._component(c, self._derived(f"component {c + 1} of the", _component, number=c))
            for c in range(len(self._numbers))
        )

    @property
    def hidden(self) -> FractalFunction:
        """Not for vector values: use ``components``."""
        raise AttributeError("a function with vector values hides nothing: use components")

    @cached_property
    def values(self) -> tuple[OnEachAxis, ...]:
        """A column for each knot."""
        return tuple(map(_column, zip(*(each.values for each in self.components), strict=True)))

    @cached_property
    def maps(self) -> PrintedMaps:
        """The maps. Each ``F`` is a column in y, z, z2, ..., and each ``scale`` a matrix."""
        return PrintedMaps(self._equation, self._numbers, len(self._numbers))

    def __call__(self, *point: Number | Numbers, outside: str = "raise") -> sympy.Expr:
        """The column of the exact values.

        Parameters
        ----------
        *point
            A number for each coordinate.
        outside
            What a point outside the domain does: ``"raise"``, or give ``"nan"``.
        """
        return _column(each(*point, outside=outside) for each in self.components)

    def enclose(self, t: Number | Numbers, digits: int) -> tuple[sympy.Rational, sympy.Rational]:
        """Columns (lo, hi) of rationals, proven to hold f(t), at most 10^-digits apart.

        Parameters
        ----------
        t
            The point. On a surface, a tuple.
        digits
            The decimal places to which the ends agree.
        """
        lows, highs = zip(*(each.enclose(t, digits) for each in self.components), strict=True)
        return _column(lows), _column(highs)

    def refine(self, levels: int) -> tuple[Sequence[OnEachAxis], ...]:
        """The exact points after ``levels`` rounds of the maps: x, then a column for each.

        Parameters
        ----------
        levels
            How often to apply the maps. Level 0 is the data.
        """
        axes, values = zip(*(each.refine(levels) for each in self.components), strict=True)
        return axes[0], OnDemand(lambda i: _column(v[i] for v in values), range(len(axes[0])))

    def antiderivative(
        self, *, start: Number | Numbers | None = None, end: Number | Numbers | None = None
    ) -> FractalFunction:
        """The integral of f as a function, with vector values again.

        Parameters
        ----------
        start, end
            Its value at the first knot (0 by default), or else at the last. A single number is the
            value of every component.
        """

        def each(given: Any) -> Any:
            if given is None:
                return None
            count = len(self._numbers)
            if inputs.is_list(given):
                given = inputs.numbers(
                    given, "end" if start is None else "start", count, "component"
                )
            else:
                given = [given] * count
            return [*given, *[0] * (self._equation.components - count)]

        return super().antiderivative(start=each(start), end=each(end))

    def integral(self, weight: Formula = 1, *, on: Nested | None = None) -> sympy.Expr:
        """The column of the integrals of the components.

        Parameters
        ----------
        weight
            A formula in x.
        on
            The interval (a, b). By default, the whole domain.
        """
        return _column(each.integral(weight, on=on) for each in self.components)

    def inner(self, other: Formula | FractalFunction) -> sympy.Expr:
        """∫ f·g with the dot product.

        Parameters
        ----------
        other
            g. If it is a scalar function, the result is a column.
        """
        if not isinstance(other, VectorFunction):
            return _column(each.inner(other) for each in self.components)
        if len(other.components) != len(self.components):
            counts = f"{len(self.components)} and {len(other.components)}"
            raise FifError(f"an inner product needs equally many components, not {counts}")
        pairs = zip(self.components, other.components, strict=True)
        return sympy.Add(*(first.inner(second) for first, second in pairs))

    def _extreme(self, side: int, digits: int) -> tuple[sympy.Rational, sympy.Rational]:
        """Columns (lo, hi), with the extreme value of each component."""
        lows, highs = zip(*(each._extreme(side, digits) for each in self.components), strict=True)
        return _column(lows), _column(highs)

    def holder(self) -> sympy.Expr:
        """The least of the exponents of the components."""
        from fifsym.equation.regularity.holder import least_of

        return least_of([definition_of(each).holder() for each in self.components]).exact()

    def dimension(self) -> sympy.Expr:
        """That of the graph, if it is smooth or has one component."""
        if len(self.components) == 1 or (self._origin.proven and self.smoothness >= 1):
            return self.components[0].dimension()
        raise UndecidedError(
            "no theorem here gives the dimension of a graph with several components. Ask for that "
            "of one of its components"
        )

    def to_numpy(self) -> FloatFunction:
        """The function in floats, with a last index for the component."""
        from fifsym.numeric.numeric_vector import NumericVector

        return NumericVector([each.to_numpy() for each in self.components])

    def _like(self, equation: Equation, promises: Promises, origin: Origin) -> FractalFunction:
        return VectorFunction(equation, promises, origin, self._numbers)

    def _shows_hidden(self) -> bool:
        return False


def _column(entries: Iterable[sympy.Expr]) -> sympy.ImmutableMatrix:
    return sympy.ImmutableMatrix(list(entries))


def _component(function: VectorFunction, strict: bool, number: int) -> FractalFunction:
    return function.components[number]
