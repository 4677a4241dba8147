"""Counters: weighted sums of literals whose bounds are literals."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import TypeAlias

from incsat.core.engine import Engine
from incsat.core.literals import as_integer, as_list
from incsat.core.results import Model
from incsat.encodings.adder import Adder
from incsat.encodings.circuit import Circuit
from incsat.encodings.sums import Single, Sum
from incsat.encodings.tree import weighted_tree
from incsat.errors import UsageError

Item: TypeAlias = "int | Counter | Iterable[Item]"


class Counter:
    """A sum of literals, made by `Solver.counter`. It lies between `lowest` and `highest`."""

    def __init__(
        self, engine: Engine, items: Iterable[Item], weights: Iterable[int] | None, encoding: str
    ) -> None:
        self._engine = engine
        items = as_list(items, "literals")
        factors = [1] * len(items)
        if isinstance(weights, Mapping):
            raise UsageError("weights go in the order of the literals; pass the dict's values")
        if weights is not None:
            factors = [as_integer(weight, "a weight") for weight in as_list(weights, "weights")]
        if len(factors) != len(items):
            raise UsageError(f"{len(items)} items need as many weights, not {len(factors)}")

        # The sum is `lowest` plus the weights, all positive, of the true terms.
        self.lowest = 0
        self._terms: list[tuple[int, int]] = []
        parts: list[tuple[Sum, int]] = []
        for item, factor in zip(items, factors):
            part, terms, lowest = self._unpack(item, encoding)
            self.lowest += factor * (lowest if factor > 0 else lowest + part.total)
            if factor and terms:
                parts.append((part, factor))
                self._terms += [(lit if factor > 0 else -lit, abs(factor) * w) for lit, w in terms]

        if len(self._terms) > 1:
            engine.backend.tune_for_counters()
        circuit = Circuit(engine)
        self._sum: Sum = (
            weighted_tree(circuit, parts, encoding)
            or weighted_tree(circuit, [(Single(lit), w) for lit, w in self._terms], encoding)
            or Adder(circuit, self._terms)
        )
        self.highest = self.lowest + self._sum.total
        self._asked: list[tuple[int, int]] = []
        self._exact: dict[int, int] = {}

    def _unpack(self, item: Item, encoding: str) -> tuple[Sum, list[tuple[int, int]], int]:
        if isinstance(item, Iterable) and not isinstance(item, str | bytes):
            item = Counter(self._engine, item, None, encoding)
        if isinstance(item, Counter):
            return item._sum, terms_of(item, self._engine), item.lowest
        [literal] = self._engine.check([as_integer(item, "a literal")])
        return Single(literal), [(literal, 1)], 0

    def at_least(self, k: int) -> int:
        """A literal that is true exactly when the sum is `k` or more."""
        k = as_integer(k, "a bound") - self.lowest
        literal = self._engine.issue(self._sum.at_least(k), (self._terms, k))
        if 0 < k <= self._sum.total:
            self._put_in_order(k, literal)
        return literal

    def at_most(self, k: int) -> int:
        """A literal that is true exactly when the sum is `k` or less."""
        return -self.at_least(as_integer(k, "a bound") + 1)

    def exactly(self, k: int) -> int:
        """A literal that is true exactly when the sum is `k`."""
        k = as_integer(k, "a bound")
        if k not in self._exact:
            self._exact[k] = -self._engine.any_of([self.at_most(k - 1), self.at_least(k + 1)])
        return self._exact[k]

    def value(self, model: Model) -> int:
        """The sum in a model."""
        return self.lowest + sum(weight for lit, weight in self._terms if model[lit])

    def _put_in_order(self, k: int, literal: int) -> None:
        """State that stronger bounds imply weaker ones, so that refutations carry over."""
        place = bisect_left(self._asked, (k, literal))
        if self._asked[place : place + 1] != [(k, literal)]:
            self._asked.insert(place, (k, literal))
            for (_, weaker), (_, stronger) in pairwise(self._asked[max(0, place - 1) : place + 2]):
                self._engine.add([-stronger, weaker])

    def __repr__(self) -> str:
        return f"<Counter of {len(self._terms)} literals, from {self.lowest} to {self.highest}>"


def terms_of(counter: Counter, engine: Engine) -> list[tuple[int, int]]:
    """The (literal, positive weight) pairs that a counter of this engine adds to `lowest`."""
    if not isinstance(counter, Counter):
        raise UsageError(f"expected a counter from Solver.counter(), not {type(counter).__name__}")
    if counter._engine is not engine:
        raise UsageError("the counter belongs to another solver")
    return counter._terms
