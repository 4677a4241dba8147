"""The constraint that a graph is in one piece, and the cuts that enforce it."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush
from typing import Literal

from attrs import frozen

from incsat.core.constraints import Terms
from incsat.core.results import Model, true_literals
from incsat.encodings.circuit import TRUE

_MIN_VIOLATION = 0.01  # A cut that a point breaks by less hardly moves the bound.

Links = dict[int, dict[int, float]]
"""For each vertex, its neighbours and the capacity that leads to each."""


@frozen(eq=False, slots=False)
class Connected:
    """The true vertices form one piece, or none, through true edges whose ends are both true.

    An edge is the positions of its two ends, and a literal. Any literal may be the constant `TRUE`.
    Other constraints may make the piece a cycle. Its `shape` then says so, for stronger cuts.
    """

    vertices: Sequence[int]
    edges: Sequence[tuple[int, int, int]]
    shape: Literal["any", "cycle", "directed cycle"] = "any"

    @property
    def inputs(self) -> list[int]:
        literals = [*self.vertices, *(literal for _, _, literal in self.edges)]
        return [literal for literal in literals if literal != TRUE]

    def __call__(self, model: Model) -> list[list[int]]:
        """As a lazy constraint: a piece that lacks some true vertex needs a way out."""
        true = true_literals(model)
        true.add(TRUE)
        holds = true.__contains__
        pieces = [(self._anchor(piece, holds), piece) for piece in self._pieces(true)]
        pieces.sort(key=lambda entry: (entry[0] == TRUE, len(entry[1])))
        clauses = []
        for inside, piece in pieces[:-1]:
            ends = [-literal for literal in (inside, pieces[-1][0]) if literal != TRUE]
            ways_out, ways_in = self._border(piece, holds)
            is_directed = self.shape == "directed cycle"
            for ways in (ways_out, ways_in) if is_directed else (ways_out + ways_in,):
                clauses.append(list(dict.fromkeys(ends + ways)))
        return clauses

    def cuts(self, values: Mapping[int, float]) -> Iterator[tuple[Terms, int]]:
        """Rows that every model keeps and this point breaks, over the variables that it has."""

        def value(literal: int) -> float:
            return values.get(literal, 1.0) if literal > 0 else 1 - values.get(-literal, 0.0)

        crossings = 1 if self.shape == "any" else 2
        links: Links = {v: defaultdict(float) for v, x in enumerate(self.vertices) if value(x) > 0}
        for a, b, literal in self.edges:
            if a != b and (capacity := value(literal)) > 0 and a in links and b in links:
                capacity = min(capacity, value(self.vertices[a]), value(self.vertices[b]))
                links[a][b] = links[b][a] = links[a][b] + capacity
        likeliest = sorted(links, key=lambda v: -value(self.vertices[v]))
        for piece, capacity in _clusters(links):
            if capacity > crossings - _MIN_VIOLATION or len(piece) == len(likeliest):
                continue
            outside = next(self.vertices[v] for v in likeliest if v not in piece)
            ends = [
                -literal for literal in (self._anchor(piece, value), outside) if literal != TRUE
            ]
            ways_out, ways_in = self._border(piece, value)
            ways = ways_out + ways_in if crossings > 1 else dict.fromkeys(ways_out + ways_in)
            terms = [(x, 1) for x in ways] + [(x, crossings) for x in ends]
            is_broken = sum([value(x) * weight for x, weight in terms]) < crossings - _MIN_VIOLATION
            if is_broken and all(abs(x) in values for x, _ in terms):
                yield terms, crossings

    @cached_property
    def incident(self) -> list[list[tuple[int, int, bool]]]:
        """For each edge at each vertex: its other end, its literal, and whether it leads there."""
        incident: list[list[tuple[int, int, bool]]] = [[] for _ in self.vertices]
        for tail, head, literal in self.edges:
            incident[tail].append((head, literal, True))
            incident[head].append((tail, literal, False))
        return incident

    def _pieces(self, true: set[int]) -> Iterator[set[int]]:
        unreached = {vertex for vertex, literal in enumerate(self.vertices) if literal in true}
        while unreached:
            piece = [unreached.pop()]
            for vertex in piece:
                for other, literal, _ in self.incident[vertex]:
                    if literal in true and other in unreached:
                        unreached.remove(other)
                        piece.append(other)
            yield set(piece)

    def _anchor(self, piece: Collection[int], value: Callable[[int], float]) -> int:
        """The literal of the vertex that is surest to be true."""
        literals = [self.vertices[vertex] for vertex in piece]
        return TRUE if TRUE in literals else max(literals, key=value)

    def _border(
        self, piece: Collection[int], value: Callable[[int], float]
    ) -> tuple[list[int], list[int]]:
        """For each edge out of a piece, and each edge into it, the least true literal it needs."""
        ways_out: list[int] = []
        ways_in: list[int] = []
        for vertex in piece:
            for other, literal, leads_out in self.incident[vertex]:
                if other not in piece:
                    if self.shape == "any":
                        literal = min(self.vertices[other], literal, key=value)
                    (ways_out if leads_out else ways_in).append(literal)
        return ways_out, ways_in


def _clusters(links: Links) -> Iterator[tuple[set[int], float]]:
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
