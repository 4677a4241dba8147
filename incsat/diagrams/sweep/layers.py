"""The diagram that a sweep leaves: the edges from each layer of states to the next."""

from collections.abc import Iterator, Mapping, Sequence
from math import prod
from random import Random
from typing import Any, NamedTuple

import numpy as np

from incsat.diagrams.sweep.states import Array
from incsat.turns import Steps


class Edges(NamedTuple):
    """Those of the branch in which `literal` is true, or none if it is 0. `sources` rise."""

    literal: int
    sources: Array
    targets: Array


class Layer(NamedTuple):
    literals: Sequence[int]
    width: int
    branches: Sequence[Edges]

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
    """The layers of variables that are not `counted` come last, and only have a model or none."""

    def __init__(self, counted: int, layers: Sequence[Layer], paths: int, size: int) -> None:
        self._counted, self._layers, self._paths = counted, layers, paths
        self.bytes, self.width = size, 2 * max(layer.width for layer in layers)

    def weigh(self, weights: Mapping[int, Any]) -> Steps[Any]:
        return (yield from self._values(weights, keeps_all=False))[0].tolist()[0]

    def masses(self, weights: Mapping[int, int]) -> Steps[tuple[int, list[int]]]:
        values = yield from self._values(weights)
        total, masses = int(values[0][0]), [0] * self._counted
        above = np.ones(1, values[0].dtype)
        for layer, below in self._counted_layers(values):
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
        for layer, below in self._counted_layers(values):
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

    def _counted_layers(self, values: Sequence[Array]) -> Iterator[tuple[Layer, Array]]:
        """Each with the values of the states that it leads to."""
        pairs = zip(self._layers, values[1:])
        return (pair for pair in pairs if abs(pair[0].literals[0]) <= self._counted)

    def _values(self, weights: Mapping[int, Any], keeps_all: bool = True) -> Steps[list[Array]]:
        """For each state of each layer, the weight of the ways from it to the end."""
        is_small = self._paths < 2**63 and all(weight in (0, 1) for weight in weights.values())
        values = [np.ones(1, np.int64 if is_small else object)]
        for layer in reversed(self._layers):
            below = values[-1] if keeps_all else values.pop()
            here = np.zeros(layer.width, below.dtype)
            for weight, (_, sources, targets) in layer.weighed(weights):
                here[sources] += below[targets] if weight == 1 else below[targets] * weight
            values.append(here if abs(layer.literals[0]) <= self._counted else here.clip(max=1))
            yield layer.work(here)
        return values[::-1]
