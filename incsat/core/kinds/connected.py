"""The constraint that a graph is in one piece."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Literal

from attrs import frozen

from incsat.core.constraints import Rename, Truth
from incsat.core.fields.pieces import OnePiece
from incsat.core.kinds.base import Row
from incsat.core.kinds.graph import MIN_VIOLATION, Graph, Links, clusters, with_constants
from incsat.core.kinds.readers import Translation
from incsat.core.results import Model, true_literals
from incsat.encodings import connectivity
from incsat.encodings.circuit import TRUE, Sink


@frozen(eq=False, slots=False)
class Connected(Graph):
    """The true vertices form one piece, or none, through true edges whose ends are both true.

    Other constraints may make the piece a cycle. Its `shape` then says so, for stronger cuts.
    """

    SECTION = "graphs"

    shape: Literal["any", "cycle", "directed cycle"] = "any"

    def holds(self, is_true: Truth) -> bool:
        return len(self._true_pieces(with_constants(is_true))) <= 1

    def encode(self, sink: Sink) -> None:
        connectivity.connected(sink, self.vertices, self.edges)

    def description(self, name: Rename) -> object:
        named = self.renamed(name)
        return named.vertices, named.edges

    def translate(self, translation: Translation) -> None:
        translation.track(OnePiece(self.vertices, self.edges))

    def violated(self, model: Model) -> list[list[int]]:
        """A piece that lacks some true vertex needs a way out."""
        holds = (true_literals(model) | {TRUE}).__contains__
        pieces = [(self._anchor(piece, holds), piece) for piece in self._true_pieces(holds)]
        pieces.sort(key=lambda entry: (entry[0] == TRUE, len(entry[1])))
        clauses = []
        for inside, piece in pieces[:-1]:
            ends = [-literal for literal in (inside, pieces[-1][0]) if literal != TRUE]
            ways_out, ways_in = self._border(piece, holds)
            is_directed = self.shape == "directed cycle"
            for ways in (ways_out, ways_in) if is_directed else (ways_out + ways_in,):
                clauses.append(list(dict.fromkeys(ends + ways)))
        return clauses

    def cuts(self, values: Mapping[int, float]) -> Iterator[Row]:
        def value(literal: int) -> float:
            return values.get(literal, 1.0) if literal > 0 else 1 - values.get(-literal, 0.0)

        crossings = 1 if self.shape == "any" else 2
        links: Links = {v: defaultdict(float) for v, x in enumerate(self.vertices) if value(x) > 0}
        for a, b, literal in self.edges:
            if a != b and (capacity := value(literal)) > 0 and a in links and b in links:
                capacity = min(capacity, value(self.vertices[a]), value(self.vertices[b]))
                links[a][b] = links[b][a] = links[a][b] + capacity
        likeliest = sorted(links, key=lambda v: -value(self.vertices[v]))
        for piece, capacity in clusters(links):
            if capacity > crossings - MIN_VIOLATION or len(piece) == len(likeliest):
                continue
            outside = next(self.vertices[v] for v in likeliest if v not in piece)
            ends = [
                -literal for literal in (self._anchor(piece, value), outside) if literal != TRUE
            ]
            ways_out, ways_in = self._border(piece, value)
            ways = ways_out + ways_in if crossings > 1 else dict.fromkeys(ways_out + ways_in)
            terms = [(x, 1) for x in ways] + [(x, crossings) for x in ends]
            is_broken = sum([value(x) * weight for x, weight in terms]) < crossings - MIN_VIOLATION
            if is_broken and all(abs(x) in values for x, _ in terms):
                yield terms, crossings

    def _true_pieces(self, is_true: Truth) -> list[set[int]]:
        present = (vertex for vertex, literal in enumerate(self.vertices) if is_true(literal))
        return list(self.pieces(present, is_true))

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
