"""What the constraints on graphs share."""

from collections import Counter as Tally
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush
from typing import Self

from attrs import evolve, frozen

from incsat.core.constraints import Rename, Truth
from incsat.core.fields.timetable import Edge
from incsat.core.kinds.base import Constraint
from incsat.core.kinds.readers import Canvas
from incsat.encodings.circuit import TRUE

MIN_VIOLATION = 0.01  # A cut that a point breaks by less hardly moves the bound.

Links = dict[int, dict[int, float]]
"""For each vertex, its neighbours and the capacity that leads to each."""


@frozen(eq=False, slots=False)
class Graph(Constraint):
    """A literal for each vertex, and edges that have literals too. Any may be a constant.

    The solver gets a graph's clauses lazily: one for each piece that a model leaves cut off.
    """

    vertices: Sequence[int]
    edges: Sequence[Edge]

    @property
    def inputs(self) -> list[int]:
        literals = [*self.vertices, *(literal for _, _, literal in self.edges)]
        return [literal for literal in literals if abs(literal) != TRUE]

    @property
    def is_lazy(self) -> bool:
        return True

    def renamed(self, rename: Rename) -> Self:
        def own(literal: int) -> int:
            return literal if abs(literal) == TRUE else rename(literal)

        edges = [(tail, head, own(literal)) for tail, head, literal in self.edges]
        return evolve(self, vertices=list(map(own, self.vertices)), edges=edges)

    def outline(self) -> Hashable:
        """Equal only for isomorphic graphs. A vertex is known by its literal and its edges'."""
        seen, labels = Tally[Hashable](), []
        for literal, incident in zip(self.vertices, self.incident):
            look = literal, *sorted([edge for _, edge, _ in incident])
            seen[look] += 1
            labels.append((seen[look], *look))
        ranks = {label: rank for rank, label in enumerate(sorted(labels))}
        places = [ranks[label] for label in labels]
        edges = {(frozenset([places[a], places[b]]), literal) for a, b, literal in self.edges}
        return type(self), tuple(ranks), frozenset(edges)

    def draw(self, canvas: Canvas) -> int:
        hub = canvas.vertex(type(self))
        places = [canvas.vertex("place", hub, canvas.literal(x)) for x in self.vertices]
        for a, b, literal in self.edges:
            canvas.vertex("link", canvas.literal(literal), *{places[a], places[b]})
        return hub

    @cached_property
    def incident(self) -> list[list[tuple[int, int, bool]]]:
        """For each edge at each vertex: its other end, its literal, and whether it leads there."""
        incident: list[list[tuple[int, int, bool]]] = [[] for _ in self.vertices]
        for tail, head, literal in self.edges:
            incident[tail].append((head, literal, True))
            incident[head].append((tail, literal, False))
        return incident

    def pieces(self, vertices: Iterable[int], is_true: Truth) -> Iterator[set[int]]:
        """The sets of these vertices that true edges join."""
        unreached = set(vertices)
        while unreached:
            piece = [unreached.pop()]
            for vertex in piece:
                for other, literal, _ in self.incident[vertex]:
                    if other in unreached and is_true(literal):
                        unreached.remove(other)
                        piece.append(other)
            yield set(piece)


def with_constants(is_true: Truth) -> Truth:
    return lambda literal: literal > 0 if abs(literal) == TRUE else is_true(literal)


def clusters(links: Links) -> Iterator[tuple[set[int], float]]:
    """Sets that little capacity may leave, with that capacity: the strongest links merge first."""
    members = {vertex: {vertex} for vertex in links}
    yield from ((members[vertex], sum(links[vertex].values())) for vertex in links)
    heap = [(-capacity, a, b) for a in links for b, capacity in links[a].items() if a < b]
    heapify(heap)
    while heap:
        _, a, b = heappop(heap)
        if a in links and b in links:
            small, large = sorted((a, b), key=lambda vertex: len(members[vertex]))
            for other, capacity in links.pop(small).items():
                del links[other][small]
                if other != large:
                    links[large][other] = links[other][large] = links[large][other] + capacity
                    heappush(heap, (-links[large][other], large, other))
            members[large] |= members.pop(small)
            yield members[large], sum(links[large].values())
