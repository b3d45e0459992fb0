"""The object that every constructor returns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import sympy

from fifsym import limits
from fifsym.aliases import Formula, Nested, Number, Numbers, OnEachAxis, Substitution
from fifsym.equation.calculus import integration
from fifsym.equation.connections import Connections
from fifsym.equation.differentiation import differentiate
from fifsym.equation.evaluation import point_values, refinement
from fifsym.equation.functional_equation import Equation
from fifsym.equation.printed_maps import PrintedMaps, component_numbers, ordinates
from fifsym.equation.quantities.partial_integrals import integral_of_product
from fifsym.equation.terms.term import derivatives
from fifsym.equation.verification.admissible import Assumption
from fifsym.equation.verification.assumptions import Conditions, conditions_of
from fifsym.equation.verification.checks import Promises, Verification
from fifsym.errors import FifError, LimitError, UndecidedError
from fifsym.exact import decide, inputs
from fifsym.exact.scalars import ONE, ZERO, to_sympy
from fifsym.function.definition import Definition
from fifsym.function.has_extremes import HasExtremes
from fifsym.function.has_shape import HasShape
from fifsym.function.integrands import part_within, weight_term
from fifsym.function.linear_combination import multiple_of, negated, plus_formulas, sum_of
from fifsym.function.origin import Constructed, Origin, assignment
from fifsym.function.points import point_within
from fifsym.function.system import System

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from fifsym.equation.quantities.extreme_values import Graph
    from fifsym.function.shape_decision import Shaped
    from fifsym.numeric.lowered import FloatFunction


class FractalFunction(Constructed, HasShape, HasExtremes):
    """A fractal interpolation function, held as the exact equation f(L(x)) = S(x)·f(x) + q(x).

    >>> import fifsym as fs
    >>> takagi = fs.affine([0, "1/2", 1], [0, "1/2", 0], scale="1/2")
    >>> takagi("1/3"), takagi.integral()
    (2/3, 1/2)
    """

    def __init__(
        self, equation: Equation, promises: Promises, origin: Origin, numbers: Sequence[int] = (0,)
    ) -> None:
        super().__init__(origin)
        self._equation, self._promises = equation, promises
        self._numbers = numbers  # of its components in their function: 0 is written y, 1 is z

    @cached_property
    def knots(self) -> tuple[OnEachAxis, ...]:
        """The knots; on a grid, those of each axis."""
        axes = tuple(tuple(map(to_sympy, axis)) for axis in self._equation.axes)
        return axes[0] if len(axes) == 1 else axes

    @cached_property
    def values(self) -> tuple[OnEachAxis, ...]:
        """The values at the knots; on a grid, indexed ``[i1][i2]...``."""
        equation = self._equation
        if equation.dims == 1:
            return tuple(to_sympy(vector[0]) for vector in equation.values)

        def nested(*index: int) -> Any:
            if len(index) == equation.dims:
                return to_sympy(equation.value(index)[0])
            return tuple(nested(*index, i) for i in range(len(equation.axes[len(index)])))

        return nested()

    @cached_property
    def maps(self) -> PrintedMaps:
        """The maps, each with ``L`` and ``F``. ``maps[0]`` is the papers' map 1."""
        return PrintedMaps(self._equation, self._numbers)

    @cached_property
    def scales(self) -> tuple[sympy.Expr, ...]:
        """The multiplier of y in each map: with ``relative=True``, a_nʳ times what was given."""
        return tuple(piece.scale for piece in self.maps)

    @cached_property
    def moments(self) -> tuple[OnEachAxis, ...]:
        """The second derivatives M₀, ..., M_N at the knots of a C² curve."""
        if self._equation.dims > 1 or self.smoothness < 2:
            raise AttributeError(
                f"moments belong to a curve that is built to be C², and the {self._origin.title} "
                "is none. For the integral of x^k·f, use integral(weight)"
            )
        return self.derivative(2).values

    @property
    def smoothness(self) -> int:
        """The r of the class Cʳ that it was built for. ``verify`` says whether it is in it."""
        return self._promises.smoothness

    @cached_property
    def conditions(self) -> Conditions:
        """What a function with symbols assumes: ``inequalities``, and a ``determinant`` ≠ 0."""
        return conditions_of(self._assumptions(), self._origin.determinant)

    def _assumptions(self) -> list[Assumption]:
        return definition_of(self).assumptions()

    def _requirements(self) -> list[Assumption]:
        return definition_of(self).requirements()

    @cached_property
    def connections(self) -> Connections:
        """The connection ``matrix``, the ``stochastic`` one, and ``irreducible``."""
        return Connections(self._equation)

    @cached_property
    def system(self) -> System:
        """The named conditions that the maps were solved from, as sympy equations."""
        if self._origin.solved is None:
            raise AttributeError(f"the {self._origin.title} was not solved from a linear system")
        return self._origin.solved.system()

    @cached_property
    def hidden(self) -> FractalFunction:
        """The hidden component f₂ of a hidden-variable function."""
        if self._equation.components == 1:
            raise AttributeError("only a hidden-variable function has a hidden component")
        return self._component(1, self._derived("hidden component of the", _hidden))

    def _component(self, number: int, origin: Origin) -> FractalFunction:
        """One component of the equation, as a function of its own."""
        kept, promises = self._equation.feeding(number), self._promises
        jets = {
            order: tuple(tuple(vector[c] for c in kept) for vector in jet)
            for order, jet in promises.jets.items()
            if len(jet[0]) > max(kept)
        }
        boundary = (
            b._replace(component=kept.index(b.component))
            for b in promises.boundary
            if b.component in kept
        )
        numbers = component_numbers(self._equation, self._numbers)
        return FractalFunction(
            self._equation.part(number),
            Promises(promises.smoothness, jets, tuple(boundary)),
            origin,
            [numbers[c] for c in kept],
        )

    def _like(self, equation: Equation, promises: Promises, origin: Origin) -> FractalFunction:
        """A function with the same kind of values."""
        return FractalFunction(equation, promises, origin, self._numbers)

    def __call__(self, *point: Number | Numbers, outside: str = "raise") -> sympy.Expr:
        """The exact value, or an unevaluated one whose ``evalf(n)`` is right to n digits.

        Parameters
        ----------
        *point
            A number for each coordinate.
        outside
            What a point outside the domain does: ``"raise"``, or give ``"nan"``.
        """
        exact = point_within(self._equation.axes, point, outside)
        return sympy.nan if exact is None else point_values.value(self._equation, exact)

    def enclose(self, t: Number | Numbers, digits: int) -> tuple[sympy.Rational, sympy.Rational]:
        """Rationals (lo, hi), proven to hold f(t), at most 10^-digits apart.

        Parameters
        ----------
        t
            The point. On a surface, a tuple.
        digits
            The decimal places to which the ends agree.
        """
        return decide.enclose(self(t), digits)

    def refine(self, levels: int) -> tuple[Sequence[OnEachAxis], ...]:
        """The exact points after ``levels`` rounds of the maps: the axes, then the values.

        Parameters
        ----------
        levels
            How often to apply the maps. Level 0 is the data.
        """
        return refinement.refine(self._equation, levels)

    def derivative(self, k: int = 1, *, axis: int | None = None) -> FractalFunction:
        """The derivative, again a fractal function.

        Parameters
        ----------
        k
            Its order.
        axis
            On a surface, the axis along which to differentiate, counted from 0.
        """
        k, equation, promised = limits.whole(k, "k"), self._equation, self._promises
        limits.require(k, limits.SMOOTHNESS, "derivatives", "Ask for a lower order.")
        along = 0 if axis is None and equation.dims == 1 else limits.whole(axis, "axis")
        if along >= equation.dims:
            raise FifError(f"axis = {axis} must be below {equation.dims}, the number of variables")
        if k == 0:
            return self
        proven = definition_of(self).require_smooth(k)
        trace = promised.trace
        if trace is not None:
            width = equation.axes[along][-1] - equation.axes[along][0]
            trace = derivatives(trace, k, along)[-1].scaled(ONE / width**k)
        jets = {order - k: jet for order, jet in promised.jets.items() if order > k}
        promises = Promises(max(promised.smoothness - k, 0), jets, trace=trace)
        derived = differentiate(equation, k, along, promised.jets.get(k) if proven else None)
        origin = self._derived(f"derivative of order {k} of the", _derivative, k=k, axis=axis)
        origin = replace(origin, proven=origin.proven and proven)
        return self._like(derived, promises, origin)

    def antiderivative(
        self, *, start: Number | Numbers | None = None, end: Number | Numbers | None = None
    ) -> FractalFunction:
        """The integral of f as a function, which is again a fractal one.

        Parameters
        ----------
        start, end
            Its value at the first knot (0 by default), or else at the last. With a hidden variable
            give a pair, one value for each component; a single value leaves the hidden one at 0.
        """
        equation, promised = self._equation, self._promises
        if equation.dims > 1:
            raise UndecidedError("an antiderivative on a grid satisfies no equation of this form")
        if start is not None and end is not None:
            raise FifError("give start or end, not both: one value fixes the antiderivative")
        name, given = ("start", 0 if start is None else start) if end is None else ("end", end)
        if inputs.is_list(given):
            vector = inputs.numbers(given, name, equation.components, "component")
        else:
            vector = [inputs.number(given, name)] + [ZERO] * (equation.components - 1)
        definition_of(self).require_bounded()
        integrated = integration.integrate(equation, tuple(vector), name == "end")
        jets = {order + 1: jet for order, jet in {**promised.jets, 0: equation.values}.items()}
        origin = self._derived("antiderivative of the", _antiderivative, **{name: vector})
        return self._like(integrated, Promises(promised.smoothness + 1, jets), origin)

    def integral(self, weight: Formula = 1, *, on: Nested | None = None) -> sympy.Expr:
        """∫ weight·f: in closed form, or else a number whose ``evalf(n)`` is right to n digits.

        Parameters
        ----------
        weight
            A formula in the variables; on a grid, a polynomial.
        on
            The interval (a, b); on a grid, one for each axis. By default, the whole domain.
        """
        whole, term = self._equation.box(self._equation.whole), weight_term(self._equation, weight)
        part = None if on is None else part_within(whole, on)
        definition_of(self).require_bounded()
        return to_sympy(integral_of_product(self._equation, term, whole, part))

    def inner(self, other: Formula | FractalFunction) -> sympy.Expr:
        """∫ f·g over the whole domain.

        Parameters
        ----------
        other
            g: a function on the same knots and domains, or a formula.
        """
        if not isinstance(other, FractalFunction):
            return self.integral(other)
        if hasattr(other, "components"):
            return other.inner(self)
        definition_of(self).require_bounded()
        definition_of(other).require_bounded()
        f, g = self._equation, other._equation
        if f.box(f.whole) != g.box(g.whole):
            raise UndecidedError("the two functions are not defined on the same interval")
        return to_sympy(integral_of_product(f, g, f.box(f.whole), None))

    def _patches(self) -> Graph:
        from fifsym.equation.norms.extrema import as_patch

        definition_of(self).require_continuous("the function")
        return as_patch([(ONE, self._equation)])

    def holder(self) -> sympy.Expr:
        """The Hölder exponent: the supremum of the β ≤ 1 with |f(s) − f(t)| ≤ C|s − t|^β."""
        return definition_of(self).holder().exact()

    def _shaped(self) -> Shaped:
        from fifsym.function.shaped_function import ShapedFunction

        parts = [self, self.hidden] if hasattr(self, "hidden") else [self]
        return ShapedFunction(self, definition_of(self), getattr(self, "components", parts))

    def __add__(self, other: Formula | Numbers | FractalFunction) -> FractalFunction:
        count = _vector_length(self)
        if not isinstance(other, FractalFunction):
            return self._combined(plus_formulas(self, definition_of(self), other, count))
        if count != _vector_length(other):
            raise FifError("a sum needs two scalar functions, or two with equally many components")
        f, g = definition_of(self), definition_of(other)
        return self._combined(sum_of((self, other), f, g, count or 1))

    def __mul__(self, factor: Number) -> FractalFunction:
        return self._combined(multiple_of(self, definition_of(self), factor))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> FractalFunction:
        return self * -1

    def __sub__(self, other: Formula | Numbers | FractalFunction) -> FractalFunction:
        return self + (-other if isinstance(other, FractalFunction) else negated(other))

    def __rsub__(self, other: Formula | Numbers) -> FractalFunction:
        return -self + other

    def _combined(self, result: Definition) -> FractalFunction:
        return self._like(result.equation, result.promises, result.origin)

    def dimension(self) -> sympy.Expr:
        """The box dimension of the graph, where a theorem gives it."""
        from fifsym.equation.dimension import dimension

        if self._origin.proven and self.smoothness >= 1:
            return sympy.Integer(self._equation.dims)
        definition_of(self).require_continuous("the function")
        return dimension(self._equation)

    def verify(self) -> Verification:
        """Every condition, recomputed from the maps, with its exact residual."""
        return definition_of(self).verify()

    def subs(self, *args: Substitution, **named: Number) -> FractalFunction:
        """The function with values for symbols: ``subs({a: 1})``, ``subs(a, 1)`` or ``subs(a=1)``.

        It is built again from its conditions, so a broken hypothesis or a singular system raises.

        Parameters
        ----------
        *args
            A dictionary of values by symbol or by name, a list of such pairs, or one symbol and its
            value.
        **named
            Values by the name of their symbol.
        """
        return self._origin.rebuilt(assignment(self._origin, args, named))

    def to_numpy(self) -> FloatFunction:
        """The function in floats: ``g(t)`` on arrays, and ``g.refine(levels)``."""
        from fifsym.lowering.lower import lower

        return lower(self._equation)

    def plot(self, ax: Axes | None = None, **options: Any) -> Axes:
        """Draw the graph and its data, and return the matplotlib axes.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on. By default, new ones.
        **options
            ``levels``, ``data``, ``view`` and matplotlib's keywords, as in ``FloatFunction.plot``.
        """
        from fifsym.drawing.axes import axes_for, name_axes

        if self._equation.dims == 1 and self._numbers[0]:
            ax, (name, *_) = axes_for(ax), ordinates(self._equation, self._numbers)
            name_axes(ax, "$x$", f"${sympy.latex(name)}$")
        return self.to_numpy().plot(ax, **options)

    def _derived(self, title: str, make: Callable[..., Any], **arguments: Any) -> Origin:
        return self._origin.derived(title, make, function=self, **arguments)

    def __repr__(self) -> str:
        spans = " × ".join(f"[{axis[0]}, {axis[-1]}]" for axis in self._equation.axes)
        try:
            self._equation.maps[0]
        except LimitError:
            return f"{self._origin.title} on {spans}, with {len(self._equation.maps):,} maps"
        hidden = [f"hidden component:\n{self.hidden.maps!r}"] if self._shows_hidden() else []
        return "\n".join([f"{self._origin.title} on {spans}", repr(self.maps), *hidden])

    def _repr_latex_(self) -> str | None:
        try:
            return self.maps._repr_latex_(self.hidden.maps if self._shows_hidden() else None)
        except LimitError:
            return None

    def _shows_hidden(self) -> bool:
        return self._equation.components == 2


def _vector_length(function: FractalFunction) -> int | None:
    return len(function.components) if hasattr(function, "components") else None


def _hidden(function: FractalFunction, strict: bool) -> FractalFunction:
    return function.hidden


def _derivative(function: FractalFunction, strict: bool, **options: Any) -> FractalFunction:
    return function.derivative(**options)


def _antiderivative(function: FractalFunction, strict: bool, **options: Any) -> FractalFunction:
    return function.antiderivative(**options)


# The inner interface: what the rest of the package may know of a function, and users need not.


def equation_of(function: FractalFunction) -> Equation:
    return function._equation


def promises_of(function: FractalFunction) -> Promises:
    return function._promises


def definition_of(function: FractalFunction) -> Definition:
    return Definition(function._equation, function._promises, function._origin)
