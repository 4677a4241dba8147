"""A diagram of all solutions, whichever counter made it, and the passes over it.

A model weighs the product of its true literals' weights, 1 where absent. So a weight of 0 assumes
the opposite literal. So the models of `a or b` weigh 2 + 1 + 2 = 5 if `a` weighs 2, and 2 if `b` is
then given a weight of 0. This is weighted model counting by knowledge compilation (Darwiche).

The graph knows only the variables that simplifying has left. A `Diagram` moves the weights of the
others to the literals that they equal, and multiplies in those that are fixed or free.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from random import Random
from typing import Any, Protocol

from attrs import evolve, frozen

from incsat.diagrams.components.dnnf import coins
from incsat.diagrams.products import product
from incsat.encodings.circuit import FALSE, TRUE
from incsat.turns import Steps


class Graph(Protocol):
    """Over the counted variables of a `System`. A pass holds at most `width` values at once."""

    bytes: int
    width: int

    def weigh(self, weights: Mapping[int, Any]) -> Steps[Any]:
        """The weight of all models. A weight may be anything that adds and multiplies."""

    def masses(self, weights: Mapping[int, int]) -> Steps[tuple[int, list[int]]]:
        """That, and for each variable the weight of the models in which it is true."""

    def draw(self, weights: Mapping[int, int], number: int, rng: Random) -> Steps[list[int]]:
        """For each variable, a bit for each draw. The models must weigh something."""


Outcome = tuple[int, Graph | None]
"""The count of a system, and its diagram unless that was too large."""


@frozen
class Diagram:
    """The same passes in the problem's own literals, for the variables of `images`."""

    graph: Graph
    images: Mapping[int, int]
    free: range
    assumed: Sequence[int] = ()

    def assuming(self, literals: Iterable[int]) -> "Diagram":
        return evolve(self, assumed=[*self.assumed, *literals])

    def weigh(self, weights: Mapping[int, Any]) -> Steps[Any]:
        fixed, inner, free = yield from self._parted(weights)
        total = yield from self.graph.weigh(inner)
        return total * fixed * (yield from self._free_weight(free))

    def masses(self, weights: Mapping[int, int]) -> Steps[tuple[int, dict[int, int]]]:
        fixed, inner, free = yield from self._parted(weights)
        factor = fixed * (yield from self._free_weight(free))
        total, listed = yield from self.graph.masses(inner)
        total *= factor
        masses = {variable: mass * factor for variable, mass in enumerate(listed, 1)}
        masses |= dict.fromkeys(self.free, total // 2)
        masses |= {v: total and total // (yes + no) * yes for v, (yes, no) in free.items()}
        return total, self._by_variable(masses, total)

    def draw(self, weights: Mapping[int, int], number: int, rng: Random) -> Steps[dict[int, int]]:
        _, inner, free = yield from self._parted(weights)
        every = (1 << number) - 1
        draws = dict(enumerate((yield from self.graph.draw(inner, number, rng)), 1))
        for variable in self.free:
            yes, no = free.get(variable, (1, 1))
            draws[variable] = coins(every, yes, yes + no, rng)
        return self._by_variable(draws, every)

    def _parted(
        self, weights: Mapping[int, Any]
    ) -> Steps[tuple[Any, dict[int, Any], dict[int, tuple[Any, Any]]]]:
        """The weight of the fixed literals, those in the graph, and both of each free variable."""
        factors = defaultdict[int, list[Any]](list)
        for literal, weight in [*weights.items(), *((-x, 0) for x in self.assumed)]:
            image = self.images[literal] if literal > 0 else -self.images[-literal]
            factors[image].append(weight)
        factors.pop(FALSE, None)
        inner = {}
        for image, some in factors.items():
            inner[image] = (yield from product(some)) if len(some) > 1 else some[0]
        weighted = dict.fromkeys(abs(literal) for literal in inner if abs(literal) in self.free)
        free = {v: (inner.pop(v, 1), inner.pop(-v, 1)) for v in weighted}
        return inner.pop(TRUE, 1), inner, free

    def _free_weight(self, free: Mapping[int, tuple[Any, Any]]) -> Steps[Any]:
        weighted = yield from product([yes + no for yes, no in free.values()])
        return weighted * (1 << (len(self.free) - len(free)))

    def _by_variable(self, parts: dict[int, int], whole: int) -> dict[int, int]:
        parts[TRUE] = whole
        return {v: parts[x] if x > 0 else whole - parts[-x] for v, x in self.images.items()}
