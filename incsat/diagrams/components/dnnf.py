"""The diagram that counting by components leaves: a smooth decision-DNNF (Darwiche).

A gate is the sum of its branches, and a branch is the product of some literals and older gates.

For `a or b`, branching on `a` leaves these two gates, the second being the whole:

    either = b + (not b)
    whole  = a * either + (not a) * b

With 1 for each literal, one pass upwards gives 2 and then 3: the count. A pass downwards shares
that out. The first branch gets 2 of the 3 models and the second 1, and `either` halves its 2. So
`a` is true in 2 models and `b` in 1 + 1. Draws flow down in the same way, by tosses of coins.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import prod
from random import Random
from typing import Any

from incsat.diagrams.products import product
from incsat.turns import Steps

Gate = Sequence[Sequence[int]]

_GATE_WORK = 2
BITS_IN_A_WORK = 256  # Of a gate's value.
_STEP_GATES = 2000
_STEP_WORK = _STEP_GATES * _GATE_WORK


def node_of(literal: int) -> int:
    """The literals 1, -1, 2, -2 and so on are the nodes 0, 1, 2, 3."""
    return 2 * abs(literal) - 1 - (literal > 0)


class Dnnf:
    """The nodes are the literals of the `counted` variables, and then the gates.

    The whole is the product of the gates in `roots`, which share no variable.
    """

    def __init__(
        self, counted: int, gates: Sequence[Gate], roots: Sequence[int], total: int, size: int
    ) -> None:
        self._first_gate, self._gates, self._roots = 2 * counted, gates, roots
        self.total, self.bytes, self.width = total, size, len(gates) + 1

    def weigh(self, weights: Mapping[int, Any]) -> Steps[Any]:
        values = yield from self._values(weights)
        return (yield from self._whole(values))

    def masses(self, weights: Mapping[int, int]) -> Steps[tuple[int, list[int]]]:
        values = yield from self._values(weights)
        total = yield from self._whole(values)
        masses = self._at_the_roots(total)  # The weight of the models that pass through each node.
        for node, gate in self._downwards():
            if masses[node]:
                above = masses[node] // values[node]  # What those weigh outside this gate.
                for branch in gate:
                    mass = above * prod(map(values.__getitem__, branch))
                    for part in branch:
                        masses[part] += mass
            if not node % _STEP_GATES:
                yield _STEP_WORK
        return total, masses[: self._first_gate : 2]

    def draw(self, weights: Mapping[int, int], number: int, rng: Random) -> Steps[list[int]]:
        values = yield from self._values(weights)
        draws = self._at_the_roots((1 << number) - 1)  # A bit for each that passes through a node.
        for node, gate in self._downwards():
            left, whole = draws[node], values[node]
            for branch in gate:
                value = prod(map(values.__getitem__, branch))
                if taken := coins(left, value, whole, rng):
                    for part in branch:
                        draws[part] |= taken
                left, whole = left ^ taken, whole - value
            if not node % _STEP_GATES:
                yield _STEP_WORK
        return draws[: self._first_gate : 2]

    def _whole(self, values: Sequence[Any]) -> Steps[Any]:
        return product([values[root] for root in self._roots])

    def _at_the_roots(self, amount: int) -> list[int]:
        amounts = [0] * (self._first_gate + len(self._gates))
        for root in self._roots:
            amounts[root] = amount
        return amounts

    def _downwards(self) -> Iterator[tuple[int, Gate]]:
        nodes = range(self._first_gate, self._first_gate + len(self._gates))
        return zip(reversed(nodes), reversed(self._gates))

    def _values(self, weights: Mapping[int, Any]) -> Steps[list[Any]]:
        values: list[Any] = [1] * self._first_gate
        for literal, weight in weights.items():
            values[node_of(literal)] = weight
        value_of, work = values.__getitem__, 0
        for gate in self._gates:
            values.append(value := sum([prod(map(value_of, branch)) for branch in gate]))
            work += _GATE_WORK + value.bit_length() // BITS_IN_A_WORK
            if work > _STEP_WORK:
                yield work
                work = 0
        return values


def coins(tosses: int, part: int, whole: int, rng: Random) -> int:
    """Keep each set bit of `tosses` with a chance of exactly `part` in `whole`.

    Each toss is a random binary fraction, and all are compared with the chance a digit at a time.
    """
    if part == whole:
        return tosses
    won = 0
    while tosses and part:
        digit, part = divmod(2 * part, whole)
        decided = tosses & rng.getrandbits(tosses.bit_length())
        won |= decided if digit else 0
        tosses ^= decided
    return won
