"""Which cells feed which: the recurrent structure of an equation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import TypeVar

import sympy

from fifsym import limits
from fifsym.equation.functional_equation import Equation, Span, upwards
from fifsym.errors import HypothesisError

Node = TypeVar("Node", bound=Hashable)


class Connections:
    """The matrices of Bouboulis and Dalla's (3.1). Rows and columns are in the order of ``maps``.

    >>> import fifsym as fs
    >>> f = fs.grid([range(5)], [0, 2, 1, 3, 0], scale="1/2",
    ...             domains=[[0, 2, 4]], connections=[2, 1, 1, 2])
    >>> f.connections.matrix.tolist()
    [[0, 0, 1, 1], [1, 1, 0, 0], [1, 1, 0, 0], [0, 0, 1, 1]]
    >>> f.connections
    4 maps on 2 domains; the connection matrix is irreducible
    """

    def __init__(self, equation: Equation) -> None:
        self._domains = [upwards(piece.domain) for piece in equation.maps]
        self._cells = {span: [n for n, _ in equation.cells(span)] for span in set(self._domains)}

    @cached_property
    def matrix(self) -> sympy.ImmutableSparseMatrix:
        """C: the entry [ν, μ] is 1 if cell μ lies in the domain of map ν."""
        return self._square(dict.fromkeys(self._links(), sympy.S.One))

    @cached_property
    def stochastic(self) -> sympy.ImmutableSparseMatrix:
        """P: from cell ν, each map μ whose domain holds that cell is equally likely."""
        links = self._links()
        choices = Counter(cell for _, cell in links)
        for cell in range(len(self._domains)):
            if not choices[cell]:
                raise HypothesisError(
                    f"cell {cell + 1} lies in no map's domain, so its row of the stochastic matrix "
                    "cannot sum to 1. Use every domain in connections"
                )
        return self._square({(cell, n): sympy.Rational(1, choices[cell]) for n, cell in links})

    @cached_property
    def components(self) -> tuple[tuple[int, ...], ...]:
        """The classes of maps that feed one another, each after those that feed it."""
        graph: dict[int | Span, Iterable[int | Span]] = {
            n: [span] for n, span in enumerate(self._domains)
        }
        graph.update(self._cells.items())
        classes = (sorted(n for n in c if isinstance(n, int)) for c in strong_components(graph))
        return tuple(tuple(maps) for maps in classes if maps)

    @property
    def irreducible(self) -> bool:
        """Whether every cell feeds every other in the end."""
        return len(self.components) == 1

    def _links(self) -> list[tuple[int, int]]:
        count = sum(len(self._cells[span]) for span in self._domains)
        remedy = "Ask for components or irreducible, which need no matrix."
        limits.require(count, limits.MATRIX_ENTRIES, "entries that are not zero", remedy)
        return [(n, cell) for n, span in enumerate(self._domains) for cell in self._cells[span]]

    def _square(self, entries: dict[tuple[int, int], sympy.Expr]) -> sympy.ImmutableSparseMatrix:
        return sympy.ImmutableSparseMatrix(len(self._domains), len(self._domains), entries)

    def __repr__(self) -> str:
        count = len(self._cells)
        shape = "irreducible" if self.irreducible else f"reducible ({len(self.components)} classes)"
        if unused := len(self._domains) - len(set().union(*self._cells.values())):
            shape += f": no map uses the domains that hold {unused} of the cells"
        return (
            f"{len(self._domains)} maps on {count} domain{'s' * (count > 1)}; "
            f"the connection matrix is {shape}"
        )


def strong_components(successors: Mapping[Node, Iterable[Node]]) -> list[list[Node]]:
    """The strongly connected components of a graph, each after those that it leads to."""
    edges = [(node, other) for node, others in successors.items() for other in others]
    return sympy.utilities.iterables.strongly_connected_components((list(successors), edges))


def cycle_among(sources: Mapping[Node, Node]) -> list[Node]:
    """The nodes of a cycle, each the source of the next, where no node has two sources; or none."""
    visited: dict[Node, Node] = {}  # from which node each was reached
    for first in sources:
        node = first
        while node in sources and node not in visited:
            visited[node], node = first, sources[node]
        if node in visited and visited[node] == first:
            cycle = [node]
            while sources[cycle[-1]] != node:
                cycle.append(sources[cycle[-1]])
            return cycle[::-1]
    return []
