"""The order in which counting by components branches: the reverse of an elimination order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush

from incsat.turns import Steps

_MAX_CLIQUE = 200  # A longer constraint falls apart late in any order, and would slow the search.
_STEP_WORK = 2000


def bits(mask: int) -> Iterator[int]:
    while mask:
        yield (place := mask.bit_length() - 1)
        mask ^= 1 << place


def elimination_order(
    variables: Sequence[int], scopes: Iterable[Sequence[int]], counted: int
) -> Steps[list[int]]:
    """Take next the variable whose neighbours lack the fewest edges, but the counted ones last."""
    places = {sign * v: place for place, v in enumerate(variables) for sign in (1, -1)}
    neighbours = [0] * len(variables)
    for scope in scopes:
        members = [places[literal] for literal in scope] if len(scope) <= _MAX_CLIQUE else []
        clique = sum([1 << member for member in members])
        for member in members:
            neighbours[member] |= clique ^ 1 << member
    work = 0

    def key(vertex: int) -> tuple[bool, int, int, int]:
        nonlocal work
        around = neighbours[vertex]
        degree = around.bit_count()
        present = sum([(around & neighbours[other]).bit_count() for other in bits(around)])
        work += 2 + degree * (2000 + len(variables)) // 4000
        return variables[vertex] <= counted, degree * (degree - 1) - present, degree, vertex

    keys = {}
    for vertex in range(len(variables)):
        keys[vertex] = key(vertex)
        if work > _STEP_WORK:
            yield work
            work = 0
    heap, order = list(keys.values()), []
    heapify(heap)
    while heap:
        _, missing, degree, vertex = entry = heappop(heap)
        if keys.get(vertex) != entry:
            continue
        del keys[vertex]
        order.append(variables[vertex])
        around = neighbours[vertex]
        for other in bits(around):
            neighbours[other] = (neighbours[other] | around) ^ (1 << other | 1 << vertex)
        for other in bits(around):
            if missing:
                keys[other] = key(other)
            else:  # It only loses the pairs of this vertex with those outside the clique.
                is_counted, lacked, had, _ = keys[other]
                keys[other] = is_counted, lacked - 2 * (had - degree), had - 1, other
            heappush(heap, keys[other])
            work += 2
            if work > _STEP_WORK:
                yield work
                work = 0
    return order
