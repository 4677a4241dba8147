"""The circuits behind counters, each built when a bound first needs it."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

from incsat.core.engine import Engine
from incsat.core.kinds.digit import Digit
from incsat.core.kinds.threshold import Threshold
from incsat.encodings.adder import Adder
from incsat.encodings.circuit import Circuit
from incsat.encodings.sums import Single, Sum, Unary
from incsat.encodings.tree import MAX_DEPTH, is_affordable, weighted_tree

Part: TypeAlias = "tuple[int | Summation, int]"
"""A literal or a summation, and its nonzero factor."""


class Summation:
    """The weight of the true `terms`, from 0 to `total`. The parts sum to that plus `offset`.

    `encoding` is "totalizer", "sorter", "binary", or "auto" to choose for each bound. A `circuit`,
    if given, already decides the bounds.
    """

    def __init__(
        self, engine: Engine, parts: Sequence[Part], encoding: str, circuit: Sum | None = None
    ) -> None:
        self._engine, self.encoding, self.given = engine, encoding, circuit
        self.terms: list[tuple[int, int]] = []
        self.offset = self.depth = 0
        for part, factor in parts:
            if isinstance(part, int):
                self.terms.append((part, factor) if factor > 0 else (-part, -factor))
                self.offset += min(factor, 0)
            else:
                sign = 1 if factor > 0 else -1
                self.terms += [(sign * lit, abs(factor) * weight) for lit, weight in part.terms]
                self.offset += min(factor, 0) * part.total
                self.depth = max(self.depth, part.depth + 1)
        self.total: int = sum([weight for _, weight in self.terms])
        self._parts = parts
        if self.depth > MAX_DEPTH + 1:  # Trees are built recursively, so start a flat one.
            self._parts, self.depth = self.terms, 0
        self._asked: list[tuple[int, int]] = []

    @property
    def is_code(self) -> bool:
        """Whether its terms spell out each value in one way only, in unary or in binary."""
        return self.given is not None or self.encoding == "binary"

    @cached_property
    def tree(self) -> Unary | None:
        """A circuit with one output for each value, unless it would be too large."""
        if isinstance(self.given, Unary):
            return self.given
        if self.encoding == "binary":
            return None
        circuit = Circuit(self._engine)
        subtrees = [(Single(p) if isinstance(p, int) else p.tree, f) for p, f in self._parts]
        tree = weighted_tree(circuit, subtrees, self.encoding)
        if tree is None and self.depth:
            leaves = [(Single(lit), weight) for lit, weight in self.terms]
            return weighted_tree(circuit, leaves, self.encoding)
        return tree

    @cached_property
    def _adder(self) -> Adder:
        return Adder(Circuit(self._engine), self.terms)

    def at_least(self, k: int) -> int:
        """The literal for "the sum reaches `k`"."""
        if not 0 < k <= self.total:
            return self._engine.true if k <= 0 else -self._engine.true
        self._tune()
        circuit: Sum | None = self.given or self.tree
        if not self.given and self.tree and self.encoding == "auto":
            circuit = self.tree if is_affordable(self.tree, k) else None
        literal = self._engine.issue((circuit or self._adder).at_least(k), Threshold(self.terms, k))
        self._put_in_order(k, literal)
        return literal

    def digits(self) -> list[int]:
        """The sum in binary, lowest digit first."""
        self._tune()
        bits = enumerate(self._adder.bits)
        return [self._engine.issue(bit, Digit(self.terms, place)) for place, bit in bits]

    def _tune(self) -> None:
        if len(self.terms) > 1:
            self._engine.backend.tune_for_counters()

    def _put_in_order(self, k: int, literal: int) -> None:
        """State that stronger bounds imply weaker ones, so that refutations carry over."""
        place = bisect_left(self._asked, (k, literal))
        if self._asked[place : place + 1] != [(k, literal)]:
            self._asked.insert(place, (k, literal))
            for (_, weaker), (_, stronger) in pairwise(self._asked[max(0, place - 1) : place + 2]):
                self._engine.add_lemma([-stronger, weaker])


class _Sums:
    def __init__(self) -> None:
        self.by_parts: dict[tuple[Part, ...], Summation] = {}


def shared_sum(engine: Engine, parts: Sequence[Part]) -> Summation:
    """The same summation, and so the same circuit, whenever the parts are the same."""
    known, key = engine.state(_Sums).by_parts, tuple(parts)
    if key not in known:
        known[key] = Summation(engine, parts, "auto")
    return known[key]
