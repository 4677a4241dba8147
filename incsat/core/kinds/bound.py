"""A sum within limits."""

from collections.abc import Callable, Iterable, Sequence
from typing import Self

from attrs import evolve, field, frozen

from incsat.core.constraints import Rename, Terms, Truth, weight_of
from incsat.core.kinds.base import Constraint, Kind
from incsat.core.kinds.readers import SolverSink, Translation
from incsat.core.kinds.threshold import Threshold, described_terms
from incsat.encodings.at_most_one import AT_MOST_ONE
from incsat.encodings.cardinality import between, weighted_between
from incsat.encodings.circuit import Sink


@frozen
class Bound(Constraint):
    """The true literals weigh from `low` to `high`. Weights are positive, and 1 if not given."""

    SECTION = "bounds"

    literals: Sequence[int]
    low: int
    high: int
    weights: Sequence[int] | None = None
    encoding: str = field(default="auto", repr=False)

    @property
    def terms(self) -> Terms:
        return list(zip(self.literals, self.weights or [1] * len(self.literals)))

    @property
    def inputs(self) -> Sequence[int]:
        return self.literals

    def holds(self, is_true: Truth) -> bool:
        return self.low <= weight_of(self.terms, is_true) <= self.high

    def renamed(self, rename: Rename) -> Self:
        return evolve(self, literals=list(map(rename, self.literals)))

    def encode(self, sink: Sink) -> None:
        if self.weights:
            weighted_between(sink, self.terms, self.low, self.high, self.encoding)
        else:
            between(sink, list(self.literals), self.low, self.high, self.encoding)

    def in_gates(self, literal_of: Callable[[Kind], int]) -> list[list[int]]:
        terms = self.terms
        reaches_low = [[literal_of(Threshold(terms, self.low))]] if self.low > 0 else []
        return [*reaches_low, [-literal_of(Threshold(terms, self.high + 1))]]

    def description(self, name: Rename) -> object:
        return described_terms(self.terms, name), hex(self.low), hex(self.high)

    def sums(self) -> Iterable[tuple[Terms, int, int]]:
        return [(self.terms, self.low, self.high)]

    def translate(self, translation: Translation) -> None:
        translation.between(self.terms, self.low, self.high)


@frozen
class AtMostOne(Bound):
    """A bound whose `high` is 1. It has encodings of its own, and some solvers need none."""

    def encode(self, sink: Sink) -> None:
        AT_MOST_ONE[self.encoding](sink, list(self.literals))
        self._require_one(sink)

    def post(self, sink: SolverSink) -> None:
        if self.encoding == "auto":
            sink.at_most_one(list(self.literals))
            self._require_one(sink)
        else:
            self.encode(sink)

    def _require_one(self, sink: Sink) -> None:
        if self.low:
            sink.add(list(self.literals))
