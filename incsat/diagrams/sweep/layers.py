"""The diagram that a sweep leaves: the edges from each layer of states to the next."""

from collections.abc import Iterator, Mapping, Sequence
from math import prod
from random import Random
from typing import Any, NamedTuple, cast

import numpy as np

from incsat.diagrams.sweep.arrays import Array
from incsat.turns import Steps

EDGE_BYTES, _BRANCH_BYTES = 8, 300


class Edges(NamedTuple):
    """Those of the branch in which `literal` is true, or none if it is 0. `sources` rise."""

    literal: int
    sources: Array
    targets: Array


class Layer:
    """A step's `literals`, the `width` of the layer that it starts from, and its edges."""

    __slots__ = ("_branches", "literals", "width")

    def __init__(
        self, literals: Sequence[int], width: int, branches: Sequence[tuple[int, Any, Any]]
    ) -> None:
        self.literals, self.width, self._branches = literals, width, branches

    @property
    def branches(self) -> Sequence[Edges]:
        """A small layer has lists, which become arrays only if a pass needs them."""
        if self._branches and not isinstance(self._branches[0], Edges):
            self._branches = [Edges(x, np.asarray(s), np.asarray(t)) for x, s, t in self._branches]
        return cast(Sequence[Edges], self._branches)

    @property
    def bytes(self) -> int:
        return sum([_BRANCH_BYTES + EDGE_BYTES * len(branch[1]) for branch in self._branches])

    def weighed(self, weights: Mapping[int, Any]) -> Iterator[tuple[Any, Edges]]:
        """The branches that weigh something, each with its weight."""
        negations = [-literal for literal in self.literals if -literal in weights]
        for edges in self.branches:
            others = [weights[x] for x in negations if x != -edges.literal]
            if weight := prod(others, start=weights.get(edges.literal, 1)):
                yield weight, edges

    def work(self, values: Array) -> int:
        edges = sum([len(edges.sources) for edges in self.branches])
        return 10 * len(self.branches) + edges // (10 if values.dtype == object else 100)


class Layers:
    """Over the variables 1 to `counted`. There are at most so many `paths` through them."""

    def __init__(self, counted: int, layers: Sequence[Layer], paths: int, size: int) -> None:
        self._counted, self._layers, self._paths = counted, layers, paths
        self.bytes, self.width = size, 2 * max([layer.width for layer in layers], default=1)

    def weigh(self, weights: Mapping[int, Any]) -> Steps[Any]:
        return (yield from self._values(weights, keeps_all=False))[0].tolist()[0]

    def masses(self, weights: Mapping[int, int]) -> Steps[tuple[int, list[int]]]:
        values = yield from self._values(weights)
        total, masses = int(values[0][0]), [0] * self._counted
        above = np.ones(1, values[0].dtype)
        for layer, below in zip(self._layers, values[1:]):
            reached, chosen = np.zeros_like(below), dict[int, int]()
            for weight, (literal, sources, targets) in layer.weighed(weights):
                flow = above[sources] * weight
                np.add.at(reached, targets, flow)
                chosen[literal] = int(flow.dot(below[targets]))
            for literal in layer.literals:
                mass = chosen.get(literal, 0)
                masses[abs(literal) - 1] = mass if literal > 0 else total - mass
            above = reached
            yield 2 * layer.work(below)
        return total, masses

    def draw(self, weights: Mapping[int, int], number: int, rng: Random) -> Steps[list[int]]:
        """Each draw is a rank among the paths, which tells the way down."""
        values = yield from self._values(weights)
        total, draws = int(values[0][0]), [0] * self._counted
        ranks = np.array([rng.randrange(total) for _ in range(number)], values[0].dtype)
        states = np.zeros(number, np.intp)
        for layer, below in zip(self._layers, values[1:]):
            waiting, chosen = np.arange(number), np.zeros(number, np.intp)
            for weight, (literal, sources, targets) in layer.weighed(weights):
                found = sources.searchsorted(states[waiting]).clip(max=len(sources) - 1)
                paths = below[targets[found]] * (sources[found] == states[waiting])
                goes = ranks[waiting] < paths * weight
                gone, waiting = waiting[goes], waiting[~goes]
                ranks[gone] %= paths[goes]
                ranks[waiting] -= paths[~goes] * weight
                states[gone], chosen[gone] = targets[found[goes]], literal
            for literal in layer.literals:
                is_true = np.packbits((chosen == literal) == (literal > 0), bitorder="little")
                draws[abs(literal) - 1] = int.from_bytes(is_true.tobytes(), "little")
            yield len(layer.branches) * (30 + number // 10)
        return draws

    def _values(self, weights: Mapping[int, Any], keeps_all: bool = True) -> Steps[list[Array]]:
        """For each state of each layer, the weight of the ways from it to the end."""
        is_small = self._paths < 2**63 and all(weight in (0, 1) for weight in weights.values())
        values = [np.ones(1, np.int64 if is_small else object)]
        for layer in reversed(self._layers):
            below = values[-1] if keeps_all else values.pop()
            here = np.zeros(layer.width, below.dtype)
            for weight, (_, sources, targets) in layer.weighed(weights):
                here[sources] += below[targets] if weight == 1 else below[targets] * weight
            values.append(here)
            yield layer.work(here)
        return values[::-1]
