"""Regions, cycles, paths and networks, from the caller's keys."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from incsat.core.engine import Engine
from incsat.core.fields.timetable import Edge
from incsat.core.kinds.connected import Connected
from incsat.core.kinds.cycle import Cycle, arcs_at, edges_at
from incsat.core.kinds.linked import Linked
from incsat.core.literals import keys_of
from incsat.encodings.circuit import FALSE, TRUE
from incsat.errors import UsageError, warn
from incsat.modelling.gates import all_of, any_of, xor
from incsat.modelling.writer import Writer

Pair = tuple[Any, Any]


def connected(
    writer: Writer, vertices: Mapping[Any, int], edges: Iterable[Pair] | Mapping[Pair, int]
) -> None:
    literals = _literals(writer.engine, vertices, "vertices")
    positions, pairs = {key: i for i, key in enumerate(vertices)}, keys_of(edges, "edges")
    is_chosen = isinstance(edges, Mapping)
    switches = _literals(writer.engine, edges, "edges") if is_chosen else [TRUE] * len(pairs)
    writer.state(Connected(literals, _edges(positions, pairs, switches)))


def circuit(
    writer: Writer, edges: Mapping[Pair, int], through: Iterable[Hashable], directed: bool
) -> None:
    positions, listed = _graph(writer.engine, edges)
    if directed and (doubt := _unordered(edges)):
        warn(doubt)  # Not an error, since released programs may do it.
    required = {_position(positions, key) for key in keys_of(through, "keys")}
    visited = _visited(writer.engine, len(positions), listed, required, directed)
    writer.state(Cycle(visited, listed, directed))


def path(
    writer: Writer,
    edges: Mapping[Pair, int],
    ends: Pair | None,
    through: Iterable[Hashable],
    directed: bool,
) -> None:
    """A cycle with one more edge from the end to the start, or with a hub between the two."""
    engine = writer.engine
    positions, listed = _graph(engine, edges)
    if directed and (doubt := _unordered([*edges, ends])):
        raise UsageError(doubt)
    required = {_position(positions, key) for key in keys_of(through, "keys")}
    if ends is None:
        hub = len(positions)
        listed += _spokes(engine, hub, listed, directed)
        visited = _visited(engine, hub + 1, listed, required | {hub}, directed)
    else:
        start, end = _ends(positions, ends)
        listed.append((end, start, engine.true))
        visited = _visited(engine, len(positions), listed, required | {start, end}, directed)
    writer.state(Cycle(visited, listed, directed, has_hub=ends is None))


def linked(writer: Writer, edges: Mapping[Pair, int], terminals: Iterable[Hashable]) -> None:
    positions, listed = _graph(writer.engine, edges)
    joined = {_position(positions, key) for key in keys_of(terminals, "keys")}
    writer.state(Linked([TRUE if v in joined else FALSE for v in range(len(positions))], listed))


def _graph(engine: Engine, edges: Mapping[Pair, int]) -> tuple[dict[Hashable, int], list[Edge]]:
    """The edges, and a number for each key. Any further key gets one too, as a lone vertex."""
    literals = _literals(engine, edges, "edges")
    positions: dict[Hashable, int] = defaultdict(lambda: len(positions))
    return positions, _edges(positions, edges, literals)


def _visited(
    engine: Engine, size: int, edges: list[Edge], required: set[int], directed: bool
) -> list[int]:
    if directed:
        touching = [out + into for out, into in zip(*arcs_at(size, edges))]
    else:
        touching = edges_at(size, edges)
    return [TRUE if v in required else any_of(engine, touching[v]) for v in range(size)]


def _ends(positions: Mapping[Any, int], ends: Pair) -> tuple[int, int]:
    if len(keys := keys_of(ends, "two keys")) != 2:
        raise UsageError(f"the ends of a path are a pair of keys, not {ends!r:.60}")
    start, end = (_position(positions, key) for key in keys)
    if start == end:
        raise UsageError(f"both ends of the path are {keys[0]!r:.60}; for a cycle, use s.circuit")
    return start, end


def _unordered(pairs: Iterable[object]) -> str | None:
    """A complaint, if one of the pairs is a set."""
    for pair in pairs:
        if isinstance(pair, set | frozenset):
            return f"the set {pair!r:.60} has no direction; give a tuple (from, to)"
    return None


def _spokes(engine: Engine, hub: int, edges: list[Edge], directed: bool) -> list[Edge]:
    """An edge between the hub and each vertex, which is true if that is an end of the path."""
    if not directed:
        return [(v, hub, xor(engine, touching)) for v, touching in enumerate(edges_at(hub, edges))]
    spokes = []
    for vertex, (out, into) in enumerate(zip(*arcs_at(hub, edges))):
        is_left, is_entered = any_of(engine, out), any_of(engine, into)
        spokes.append((hub, vertex, all_of(engine, [is_left, -is_entered])))
        spokes.append((vertex, hub, all_of(engine, [is_entered, -is_left])))
    return spokes


def _literals(engine: Engine, mapping: object, what: str) -> list[int]:
    if not isinstance(mapping, Mapping):
        raise UsageError(
            f"expected a mapping from {what} to literals, not {type(mapping).__name__}"
        )
    return engine.check(mapping.values())


def _edges(positions: Mapping[Any, int], pairs: Iterable[Pair], literals: list[int]) -> list[Edge]:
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
