"""The order in which counting by components branches: the reverse of an elimination order.

This is the min-fill heuristic for tree decompositions. Variables are neighbours if they share a
constraint. To *eliminate* one is to remove it and join all its neighbours, and the next to go is
the one that needs the fewest new edges. Those that go last separate the others.

The hub 1 of this star would need three new edges, and a tip none. So the hub waits until it has
only one neighbour left:

>>> from incsat.turns import finish
>>> finish(elimination_order([1, 2, 3, 4], [[1, 2], [1, 3], [1, 4]], counted=4))
[2, 3, 1, 4]

A variable is known here by its place in the list, and a set of them is a bit mask.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush

from incsat.costs import STEP_WORK
from incsat.turns import Steps

_MAX_CLIQUE = 200  # A longer constraint falls apart late in any order, and would slow the search.
_VERTEX_WORK = 2
# To look at a neighbour takes half a unit of work, and longer as the masks grow.
_NEIGHBOUR_BITS, _BITS_IN_A_WORK = 2000, 4000

_Key = tuple[bool, int, int, int]
"""Whether a vertex is counted, twice the edges that its neighbours lack, its degree, and itself."""


def bits(mask: int) -> Iterator[int]:
    """The places of the ones, highest first."""
    while mask:
        yield (place := mask.bit_length() - 1)
        mask ^= 1 << place


def elimination_order(
    variables: Sequence[int], scopes: Iterable[Sequence[int]], counted: int
) -> Steps[list[int]]:
    """The variables up to `counted` come last, so that the search decides them first."""
    neighbours, work = _neighbours(variables, scopes), 0

    def key(vertex: int) -> _Key:
        nonlocal work
        around = neighbours[vertex]
        degree = around.bit_count()
        present = sum([(around & neighbours[other]).bit_count() for other in bits(around)])
        work += _VERTEX_WORK + degree * (_NEIGHBOUR_BITS + len(variables)) // _BITS_IN_A_WORK
        return variables[vertex] <= counted, degree * (degree - 1) - present, degree, vertex

    keys = {}
    for vertex in range(len(variables)):
        keys[vertex] = key(vertex)
        if work > STEP_WORK:
            yield work
            work = 0
    heap, order = list(keys.values()), []
    heapify(heap)
    while heap:
        _, missing, degree, vertex = entry = heappop(heap)
        if keys.get(vertex) != entry:  # A newer entry has taken its place.
            continue
        del keys[vertex]
        order.append(variables[vertex])
        _eliminate(vertex, neighbours)
        for other in bits(neighbours[vertex]):
            if missing:
                keys[other] = key(other)
            else:  # It only loses the pairs of this vertex with those outside the clique.
                is_counted, lacked, had, _ = keys[other]
                keys[other] = is_counted, lacked - 2 * (had - degree), had - 1, other
            heappush(heap, keys[other])
            work += _VERTEX_WORK
            if work > STEP_WORK:
                yield work
                work = 0
    return order


def _neighbours(variables: Sequence[int], scopes: Iterable[Sequence[int]]) -> list[int]:
    places = {sign * v: place for place, v in enumerate(variables) for sign in (1, -1)}
    neighbours = [0] * len(variables)
    for scope in scopes:
        if len(scope) <= _MAX_CLIQUE:
            members = [places[literal] for literal in scope]
            clique = sum([1 << member for member in members])
            for member in members:
                neighbours[member] |= clique ^ (1 << member)
    return neighbours


def _eliminate(vertex: int, neighbours: list[int]) -> None:
    around = neighbours[vertex]
    for other in bits(around):
        neighbours[other] = (neighbours[other] | around) ^ (1 << other) ^ (1 << vertex)
