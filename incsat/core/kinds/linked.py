"""The constraint that some vertices of a graph are joined."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from attrs import frozen

from incsat.core.constraints import Truth
from incsat.core.fields.pieces import Joined
from incsat.core.kinds.base import Row
from incsat.core.kinds.graph import MIN_VIOLATION, Graph, Links, clusters, with_constants
from incsat.core.kinds.readers import Translation
from incsat.core.results import Model, true_literals
from incsat.encodings import connectivity
from incsat.encodings.circuit import TRUE, Sink


@frozen(eq=False, slots=False)
class Linked(Graph):
    """The true edges join the terminals. A vertex is `TRUE` if it is one, and `FALSE` if not."""

    @property
    def terminals(self) -> frozenset[int]:
        return frozenset(vertex for vertex, literal in enumerate(self.vertices) if literal == TRUE)

    def holds(self, is_true: Truth) -> bool:
        return len(self._pieces_with_terminals(with_constants(is_true))) <= 1

    def encode(self, sink: Sink) -> None:
        reached = [TRUE if literal == TRUE else sink.new_var() for literal in self.vertices]
        connectivity.connected(sink, reached, self.edges)

    def translate(self, translation: Translation) -> None:
        translation.track(Joined([TRUE] * len(self.vertices), self.edges, self.terminals))

    def violated(self, model: Model) -> list[list[int]]:
        """A piece that has only some of the terminals needs a way out."""
        pieces = self._pieces_with_terminals(true_literals(model).__contains__)
        return [self._ways_out(piece) for piece in pieces] if len(pieces) > 1 else []

    def cuts(self, values: Mapping[int, float]) -> Iterator[Row]:
        links: Links = {vertex: defaultdict(float) for vertex in range(len(self.vertices))}
        for a, b, x in self.edges:
            capacity = values.get(x, 1.0) if x > 0 else 1 - values.get(-x, 0.0)
            if a != b and capacity > 0:
                links[a][b] = links[b][a] = links[a][b] + capacity
        terminals = self.terminals
        for piece, capacity in clusters(links):
            if capacity < 1 - MIN_VIOLATION and 0 < len(terminals & piece) < len(terminals):
                ways = self._ways_out(piece)
                if all(abs(literal) in values for literal in ways):
                    yield [(literal, 1) for literal in ways], 1

    def _pieces_with_terminals(self, is_true: Truth) -> list[set[int]]:
        terminals = self.terminals
        pieces = self.pieces(range(len(self.vertices)), is_true)
        return [piece for piece in pieces if not terminals.isdisjoint(piece)]

    def _ways_out(self, piece: Collection[int]) -> list[int]:
        ways = (x for v in piece for other, x, _ in self.incident[v] if other not in piece)
        return list(dict.fromkeys(ways))
