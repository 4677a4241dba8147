"""When a sweep meets the vertices and edges of a graph.

A vertex is on the *frontier*, and has a slot, from when it enters until its last edge has been
seen. On the path a-b-c, with the edges decided in order:

    step 0:  a enters (slot 0),  b enters (slot 1),  edge a-b,  a leaves
    step 1:  c enters (slot 0),  edge b-c,  b leaves,  c leaves
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from typing import NamedTuple, Self

from attrs import evolve, frozen

from incsat.core.constraints import Rename
from incsat.core.fields.base import Field, StepOf
from incsat.encodings.circuit import FALSE, TRUE

Edge = tuple[int, int, int]
"""The numbers of its two ends, and its literal."""


class Enter(NamedTuple):
    step: int
    vertex: int


class Meet(NamedTuple):
    step: int
    tail: int
    head: int
    literal: int


class Leave(NamedTuple):
    step: int
    vertex: int


Moment = Enter | Meet | Leave


@frozen
class GraphField(Field):
    """A field on a graph. A vertex or an edge is there if its literal is true."""

    vertices: Sequence[int]
    edges: Sequence[Edge]

    @property
    def literals(self) -> Sequence[int]:
        return [*self.vertices, *(literal for _, _, literal in self.possible_edges())]

    def renamed(self, rename: Rename) -> Self:
        edges = [(tail, head, rename(literal)) for tail, head, literal in self.edges]
        return evolve(self, vertices=list(map(rename, self.vertices)), edges=edges)

    def possible_edges(self) -> list[Edge]:
        vertices = self.vertices
        return [(a, b, x) for a, b, x in self.edges if FALSE not in (x, vertices[a], vertices[b])]

    def surroundings(self) -> list[list[int]]:
        """For each vertex, the literals on which its edges depend, other than its own."""
        around: list[list[int]] = [[] for _ in self.vertices]
        for a, b, literal in self.possible_edges():
            around[a] += [x for x in (literal, self.vertices[b]) if x != TRUE]
            around[b] += [x for x in (literal, self.vertices[a]) if x != TRUE]
        return around


class Timetable:
    """The `moments` in order, and the slot that each vertex has while it is on the frontier."""

    def __init__(self, graph: GraphField, step_of: StepOf) -> None:
        self._vertices, self._edges = graph.vertices, graph.possible_edges()
        self._arrivals = self._arrival_steps(graph, step_of)
        self.moments = list(self._moments(step_of))
        self.slots: dict[int, int] = {}
        self.width = 0
        free: list[int] = []
        for moment in self.moments:
            if isinstance(moment, Enter):
                self.slots[moment.vertex] = heappop(free) if free else self.width
                self.width = max(self.width, self.slots[moment.vertex] + 1)
            elif isinstance(moment, Leave):
                heappush(free, self.slots[moment.vertex])

    def _arrival_steps(self, graph: GraphField, step_of: StepOf) -> dict[int, int]:
        """A vertex comes with its own variable, or else with the first one around it."""
        arrivals, neighbours = {}, defaultdict(list)
        for vertex, (literal, around) in enumerate(zip(self._vertices, graph.surroundings())):
            if abs(literal) != TRUE:
                arrivals[vertex] = step_of(literal)
            elif literal == TRUE and around:
                arrivals[vertex] = min(map(step_of, around))
        for a, b, _ in self._edges:
            neighbours[a].append(b)
            neighbours[b].append(a)

        def spread(queue: list[int]) -> None:  # To those with only constants around them.
            for vertex in queue:
                for other in neighbours[vertex]:
                    if other not in arrivals:
                        arrivals[other] = arrivals[vertex]
                        queue.append(other)

        spread(sorted(arrivals, key=arrivals.__getitem__))
        for vertex, literal in enumerate(self._vertices):
            if literal == TRUE and vertex not in arrivals:
                arrivals[vertex] = 0
                spread([vertex])
        return arrivals

    def _moments(self, step_of: StepOf) -> Iterator[Moment]:
        arrivals = self._arrivals
        ranks = {vertex: rank for rank, vertex in enumerate(arrivals)}
        waiting: list[tuple[tuple[int, int, int], Enter | Meet]] = []
        degrees = dict.fromkeys(arrivals, 0)
        for a, b, literal in self._edges:
            step = max(step_of(literal), arrivals[a], arrivals[b])
            earlier, later = sorted((ranks[a], ranks[b]))
            waiting.append(((step, earlier, later), Meet(step, a, b, literal)))
            degrees[a] += 1
            degrees[b] += 1
        for vertex, step in arrivals.items():  # The others enter with their first edge.
            if self._vertices[vertex] != TRUE or not degrees[vertex]:
                waiting.append(((step, -1, ranks[vertex]), Enter(step, vertex)))
        entered: set[int] = set()
        for _, moment in sorted(waiting, key=lambda entry: entry[0]):
            ends = [moment.vertex] if isinstance(moment, Enter) else [moment.tail, moment.head]
            for vertex in ends:
                if vertex not in entered:
                    entered.add(vertex)
                    yield Enter(moment.step, vertex)
            if isinstance(moment, Meet):
                degrees[moment.tail] -= 1
                degrees[moment.head] -= 1
                yield moment
            yield from (Leave(moment.step, v) for v in dict.fromkeys(ends) if not degrees[v])
