"""Regions and cycles, from the caller's keys."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from incsat.core.engine import Engine
from incsat.core.graphs import Connected
from incsat.core.literals import keys_of
from incsat.encodings.circuit import TRUE
from incsat.errors import UsageError
from incsat.modelling.gates import any_of
from incsat.modelling.writer import Writer

Pair = tuple[Any, Any]


def connected(
    writer: Writer, vertices: Mapping[Any, int], edges: Iterable[Pair] | Mapping[Pair, int]
) -> None:
    literals = _literals(writer.engine, vertices, "vertices")
    positions, pairs = {key: i for i, key in enumerate(vertices)}, keys_of(edges, "edges")
    is_chosen = isinstance(edges, Mapping)
    switches = _literals(writer.engine, edges, "edges") if is_chosen else [TRUE] * len(pairs)
    writer.lazy(Connected(literals, _edges(positions, pairs, switches)))


def circuit(
    writer: Writer, edges: Mapping[Pair, int], through: Iterable[Hashable], directed: bool
) -> None:
    """Each vertex has two true edges or none, and those that have two are connected."""
    literals = _literals(writer.engine, edges, "edges")
    positions: dict[Hashable, int] = defaultdict(lambda: len(positions))
    listed = _edges(positions, edges, literals)
    required = {_position(positions, key) for key in keys_of(through, "keys")}
    leaving: list[list[int]] = [[] for _ in positions]
    entering: list[list[int]] = [[] for _ in positions] if directed else leaving
    for tail, head, literal in listed:
        leaving[tail].append(literal)
        entering[head].append(literal)
    visited = []
    for vertex, (out, into) in enumerate(zip(leaving, entering)):
        touching = out + into if directed else out
        visited.append(TRUE if vertex in required else any_of(writer.engine, touching))
        skipped = [] if vertex in required else [-visited[-1]]
        if directed:
            writer.one(out + skipped, 1, "auto")
            writer.one(into + skipped, 1, "auto")
        else:
            writer.between(out + 2 * skipped, 2, 2, "auto")
    if not required:
        writer.clause(visited.copy())
    writer.lazy(Connected(visited, listed, "directed cycle" if directed else "cycle"))


def _literals(engine: Engine, mapping: object, what: str) -> list[int]:
    if not isinstance(mapping, Mapping):
        raise UsageError(
            f"expected a mapping from {what} to literals, not {type(mapping).__name__}"
        )
    return engine.check(mapping.values())


def _edges(
    positions: Mapping[Any, int], pairs: Iterable[Pair], literals: list[int]
) -> list[tuple[int, int, int]]:
    edges = []
    for pair, literal in zip(pairs, literals):
        try:
            tail, head = pair
        except (TypeError, ValueError):
            raise UsageError(f"an edge is a pair of keys, not {pair!r:.60}") from None
        edges.append((_position(positions, tail), _position(positions, head), literal))
    return edges


def _position(positions: Mapping[Any, int], key: Hashable) -> int:
    try:
        return positions[key]
    except (KeyError, TypeError):
        raise UsageError(f"{key!r:.60} is not the key of a vertex") from None
