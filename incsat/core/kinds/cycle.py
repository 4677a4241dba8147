"""The constraint that the true edges of a graph form one cycle, or one path."""

from array import array
from collections.abc import Iterable, Iterator, Sequence

from attrs import frozen

from incsat.core.fields.strands import Strands
from incsat.core.fields.timetable import Edge
from incsat.core.kinds.base import Compound, Constraint
from incsat.core.kinds.bound import AtMostOne, Bound
from incsat.core.kinds.connected import Connected
from incsat.core.kinds.readers import Translation
from incsat.encodings.circuit import TRUE


@frozen(eq=False)
class Cycle(Compound):
    """Each vertex has two true edges or none, and those that have two are connected.

    For each vertex, `visited` has a gate that says whether any of its edges is true, or `TRUE` if
    the cycle must pass it. A path is a cycle too: one more edge leads from its end to its start.
    If those are left open, the last vertex is a `hub`, with an edge to each that is an end.
    """

    visited: Sequence[int]
    edges: Sequence[Edge]
    is_directed: bool
    has_hub: bool = False

    def parts(self) -> tuple[Sequence[Sequence[int]], Sequence[Constraint]]:
        not_empty = [] if TRUE in self.visited else [self.visited]
        connected = Connected(
            self.visited, self.edges, "directed cycle" if self.is_directed else "cycle"
        )
        return not_empty, [*self._degrees(), connected]

    def translate(self, translation: Translation) -> None:
        """The field knows each vertex's degree, so it needs none of the gates."""
        size = len(self.visited) - self.has_hub
        edges = [(a, b, literal) for a, b, literal in self.edges if a < size and b < size]
        required = [vertex for vertex in range(size) if self.visited[vertex] == TRUE]
        translation.track(Strands([TRUE] * size, edges, required, is_open=self.has_hub))
        if self.is_directed:  # With at most one arc in and one out, all point the same way round.
            leaving, entering = arcs_at(size, edges)
            for arcs in leaving + entering:
                translation.between([(literal, 1) for literal in arcs], 0, 1)

    def _degrees(self) -> Iterator[Bound]:
        size = len(self.visited)
        skipped = [[] if visited == TRUE else [-visited] for visited in self.visited]
        if self.is_directed:
            for out, into, excuse in zip(*arcs_at(size, self.edges), skipped):
                yield AtMostOne(array("i", out + excuse), 1, 1)
                yield AtMostOne(array("i", into + excuse), 1, 1)
        else:
            for touching, excuse in zip(edges_at(size, self.edges), skipped):
                yield Bound(array("i", touching + 2 * excuse), 2, 2)


def arcs_at(size: int, edges: Iterable[Edge]) -> tuple[list[list[int]], list[list[int]]]:
    """For each vertex the literals of the arcs that leave it, and of those that enter it."""
    leaving: list[list[int]] = [[] for _ in range(size)]
    entering: list[list[int]] = [[] for _ in range(size)]
    for tail, head, literal in edges:
        leaving[tail].append(literal)
        entering[head].append(literal)
    return leaving, entering


def edges_at(size: int, edges: Iterable[Edge]) -> list[list[int]]:
    """For each vertex the literals of its edges. That of a loop is there twice."""
    touching: list[list[int]] = [[] for _ in range(size)]
    for tail, head, literal in edges:
        touching[tail].append(literal)
        touching[head].append(literal)
    return touching
