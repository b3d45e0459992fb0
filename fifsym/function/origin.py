"""How a function was made, so that ``subs`` can make it again with values for its symbols."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import sympy
from sympy import QQ

from fifsym.equation.verification.admissible import Assumption
from fifsym.errors import FifError
from fifsym.exact import inputs
from fifsym.exact.cancellation import replaced
from fifsym.exact.scalars import ONE, Scalar, Symbolic, free_symbols, to_sympy
from fifsym.function.system import Solved


@dataclass(frozen=True)
class Origin:
    """How a function was made. ``make(**arguments)`` makes it again, from exact arguments."""

    title: str
    make: Callable[..., Any]
    arguments: Mapping[str, Any]
    # The constructor proved the promises, so derivatives need no further check.
    proven: bool = True
    # What the solve divided by.
    determinant: Scalar = ONE
    solved: Solved | None = None
    # The promised class was asked for, and not merely found.
    prescribed: bool = True

    @property
    def strict(self) -> bool:
        return bool(self.arguments.get("strict", True))

    @property
    def enforces_class(self) -> bool:
        """Whether values of the symbols that break the promised class are refused."""
        return self.strict and self.prescribed

    def derived(self, title: str, make: Callable[..., Any], **arguments: Any) -> Origin:
        """That of a function which is made from this one. ``title`` goes before the present one."""
        arguments = {"strict": self.strict, **arguments}
        title = f"{title} {self.title}"
        return replace(self, title=title, make=make, arguments=arguments, solved=None)

    def rebuilt(self, assignment: Mapping[str, sympy.Expr]) -> Any:
        """What the constructor returns with the named symbols replaced."""
        return self.make(**{k: substituted(v, assignment) for k, v in self.arguments.items()})


class Constructed:
    """What a constructor returns: a function or a surface that knows how it was made."""

    def __init__(self, origin: Origin) -> None:
        self._origin = origin

    def _assumptions(self) -> list[Assumption]:
        """What a function that is made from this one must assume too."""
        return []

    def _requirements(self) -> list[Assumption]:
        """Those of the assumptions without which this one is refused, or does not exist."""
        return self._assumptions()


def origin_of(function: Constructed) -> Origin:
    return function._origin


def assignment(
    origin: Origin, args: tuple[Any, ...], named: Mapping[str, Any]
) -> dict[str, sympy.Expr]:
    """The arguments of ``subs``, as exact values by the name of the symbol."""
    try:
        pairs = dict([args] if len(args) == 2 else args[0] if len(args) == 1 else args)
    except (TypeError, ValueError):
        raise FifError(
            "subs takes a dictionary, a list of pairs, or a symbol and its value"
        ) from None
    given = {str(symbol): value for symbol, value in {**pairs, **named}.items()}
    present = {str(symbol) for symbol in parameters(origin.arguments)}
    for name in given.keys() - present:
        known = ", ".join(sorted(present)) or "none"
        raise FifError(f"the function has no symbol {name}. Its symbols: {known}")
    return {name: inputs.expression(value, name) for name, value in given.items()}


def parameters(item: Any) -> set[sympy.Symbol]:
    """The symbols in a constructor's exact arguments, however they are nested."""
    if isinstance(item, Constructed):  # a function, such as a germ
        return parameters(origin_of(item).arguments)
    if isinstance(item, (Mapping, list, tuple)):
        entries = item.values() if isinstance(item, Mapping) else item
        return set().union(*(parameters(e) for e in entries if type(e) is not QQ.dtype))
    if isinstance(item, sympy.Basic):
        return item.free_symbols - {*sympy.symbols("x y z")}
    return free_symbols(item) if isinstance(item, Symbolic) else set()


def substituted(item: Any, assigned: Mapping[str, sympy.Expr]) -> Any:
    """Exact arguments, however they are nested, with the named symbols replaced."""
    if isinstance(item, Constructed):
        return origin_of(item).rebuilt(assigned)
    if isinstance(item, Mapping):
        return {key: substituted(value, assigned) for key, value in item.items()}
    if isinstance(item, (list, tuple)):
        entries = [substituted(entry, assigned) for entry in item]
        return item._make(entries) if hasattr(item, "_make") else entries
    if isinstance(item, Symbolic):
        item = to_sympy(item)
    if isinstance(item, sympy.Basic):
        values = {s: assigned[str(s)] for s in item.free_symbols if str(s) in assigned}
        result = replaced(item, values)
        if result.has(sympy.zoo, sympy.nan):
            given = ", ".join(sorted(f"{s} = {inputs.shown(v)}" for s, v in values.items()))
            raise FifError(f"{inputs.shown(item)} has no finite value at {given}")
        return result
    return item


def lenient(item: Any) -> Any:
    """A function, or exact arguments, that ``subs`` builds again with ``strict=False``."""
    if isinstance(item, Constructed):
        twin = copy(item)
        twin._origin = replace(item._origin, arguments=lenient(item._origin.arguments))
        return twin
    if isinstance(item, Mapping):
        return {key: False if key == "strict" else lenient(value) for key, value in item.items()}
    if isinstance(item, (list, tuple)) and not hasattr(item, "_make"):
        return [lenient(entry) for entry in item]
    return item
