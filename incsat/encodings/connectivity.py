"""A graph in one piece, as clauses: a spanning tree whose vertices know their depth in binary."""

from collections.abc import Sequence

from incsat.encodings import at_most_one
from incsat.encodings.circuit import Circuit, Sink
from incsat.encodings.lex import not_below


def connected(sink: Sink, vertices: Sequence[int], edges: Sequence[tuple[int, int, int]]) -> None:
    """All true vertices but one have a true edge to a true vertex of lesser depth."""
    circuit, one = Circuit(sink), sink.new_var()
    circuit.require(one)
    depths = [[sink.new_var() for _ in range(len(vertices).bit_length())] for _ in vertices]
    roots = [sink.new_var() for _ in vertices]
    at_most_one.auto(sink, roots)
    reasons = [[root] for root in roots]
    for a, b, literal in edges:
        for child, parent in ((a, b), (b, a)):
            is_deeper = not_below(sink, [*depths[child], -one], [*depths[parent], one])
            circuit.require(-is_deeper, literal)
            circuit.require(-is_deeper, vertices[parent])
            reasons[child].append(is_deeper)
    for literal, reason in zip(vertices, reasons):
        circuit.require(-literal, *reason)
