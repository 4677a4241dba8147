"""Sums of literals whose lower bounds are literals, defined on first use."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Sequence

from incsat.encodings.circuit import FALSE, TRUE


class Sum(ABC):
    """A quantity from 0 to `total`."""

    def __init__(self, total: int) -> None:
        self.total = total
        self._outputs: dict[int, int] = {}

    def at_least(self, k: int) -> int:
        output = self._outputs.get(k)
        if output is None:
            if not 0 < k <= self.total:
                return TRUE if k <= 0 else FALSE
            # Stored only when fully defined, so an interrupted definition does no harm.
            output = self._outputs[k] = self._define(k)
        return output

    @abstractmethod
    def _define(self, k: int) -> int: ...


class Unary(Sum):
    """A sum with one output for each of its `values`, which rise from 0."""

    def __init__(self, values: Sequence[int], depth: int) -> None:
        super().__init__(values[-1])
        self.values, self.depth = values, depth

    @property
    def has_gaps(self) -> bool:
        return len(self.values) <= self.total

    def round_up(self, k: int) -> int:
        return self.values[bisect_left(self.values, k)]


class Single(Unary):
    """One literal, as 0 or 1."""

    def __init__(self, literal: int) -> None:
        super().__init__(range(2), depth=0)
        self._literal = literal

    def _define(self, k: int) -> int:
        return self._literal


class Ordered(Unary):
    """A number given by a literal for reaching each of its values but 0: the order encoding."""

    def __init__(self, literals: Sequence[int], values: Sequence[int]) -> None:
        super().__init__(values, depth=0)
        self._literals = literals

    def _define(self, k: int) -> int:
        return self._literals[bisect_left(self.values, k) - 1]


class Scaled(Unary):
    """A multiple of another sum, shifted to start at 0 if the factor is negative."""

    def __init__(self, inner: Unary, factor: int) -> None:
        steps = inner.values if factor > 0 else [inner.total - v for v in reversed(inner.values)]
        super().__init__([abs(factor) * step for step in steps], inner.depth + 1)
        self._inner, self._factor = inner, factor

    def _define(self, k: int) -> int:
        steps = -(-k // abs(self._factor))
        if self._factor > 0:
            return self._inner.at_least(steps)
        return -self._inner.at_least(self._inner.total - steps + 1)
