"""The diagram that counting by components leaves: a smooth decision-DNNF (Darwiche).

A gate is the sum of its branches, and a branch is the product of some literals and older gates.
"""

from collections.abc import Mapping, Sequence
from math import prod
from random import Random
from typing import Any

from incsat.turns import Steps

Gate = Sequence[Sequence[int]]

_STEP_GATES = 2000
_STEP_WORK = 4000


def node_of(literal: int) -> int:
    return 2 * abs(literal) - 1 - (literal > 0)


class Dnnf:
    """The first nodes are the literals of the `counted` variables. The last gate is the root."""

    def __init__(self, counted: int, gates: Sequence[Gate], total: int, size: int) -> None:
        self._counted, self._gates = counted, gates
        self.total, self.bytes, self.width = total, size, len(gates)

    def weigh(self, weights: Mapping[int, Any]) -> Steps[Any]:
        return (yield from self._values(weights))[-1]

    def masses(self, weights: Mapping[int, int]) -> Steps[tuple[int, list[int]]]:
        values = yield from self._values(weights)
        masses = [0] * (len(values) - 1) + values[-1:]
        for node in reversed(range(2 * self._counted, len(values))):
            rest = masses[node] and masses[node] // values[node]
            for branch in self._gates[node - 2 * self._counted] if rest else ():
                mass = rest * prod(map(values.__getitem__, branch))
                for part in branch:
                    masses[part] += mass
            if not node % _STEP_GATES:
                yield _STEP_WORK
        return values[-1], masses[: 2 * self._counted : 2]

    def draw(self, weights: Mapping[int, int], number: int, rng: Random) -> Steps[list[int]]:
        values = yield from self._values(weights)
        draws = [0] * (len(values) - 1) + [(1 << number) - 1]  # Those that pass through each node.
        for node in reversed(range(2 * self._counted, len(values))):
            left, whole = draws[node], values[node]
            for branch in self._gates[node - 2 * self._counted]:
                value = prod(map(values.__getitem__, branch))
                taken = coins(left, value, whole, rng)
                left, whole = left ^ taken, whole - value
                for part in branch if taken else ():
                    draws[part] |= taken
            if not node % _STEP_GATES:
                yield _STEP_WORK
        return draws[: 2 * self._counted : 2]

    def _values(self, weights: Mapping[int, Any]) -> Steps[list[Any]]:
        values: list[Any] = [1] * (2 * self._counted)
        for literal, weight in weights.items():
            values[node_of(literal)] = weight
        value_of, work = values.__getitem__, 0
        for gate in self._gates:
            values.append(value := sum([prod(map(value_of, branch)) for branch in gate]))
            work += 2 + value.bit_length() // 256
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
