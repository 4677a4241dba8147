"""The circuits behind counters, each built when a bound first needs it.

The first circuit also changes the native solver's options: see `Summation._tune_backend`.
"""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, wraps
from itertools import pairwise
from typing import Any, TypeAlias, TypeVar, cast

from incsat.core.engine import Engine
from incsat.core.kinds.digit import Digit
from incsat.core.kinds.threshold import Threshold
from incsat.encodings.adder import Adder
from incsat.encodings.circuit import Circuit
from incsat.encodings.sums import Single, Sum, Unary
from incsat.encodings.tree import MAX_DEPTH, is_affordable, weighted_tree

F = TypeVar("F", bound=Callable[..., Any])

Part: TypeAlias = "tuple[int | Summation, int]"
"""A literal or a summation, and its nonzero factor."""


class Summation:
    """The weight of the true `terms`, from 0 to `total`. The parts sum to that plus `offset`.

    `encoding` is "totalizer", "sorter", "binary", or "auto" to choose for each bound. A `circuit`,
    if given, already decides the bounds. It `is_code` if its terms spell out each value in one way
    only, in unary or in binary.
    """

    def __init__(
        self,
        engine: Engine,
        parts: Sequence[Part],
        encoding: str,
        circuit: Sum | None = None,
        is_code: bool = False,
    ) -> None:
        self.engine, self.encoding, self.given = engine, encoding, circuit
        self.is_code = is_code
        self.cases: Sequence[tuple[int, int]] = ()
        """If it was picked from constants: literals of which just one is true, and its values."""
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

    @cached_property
    def tree(self) -> Unary | None:
        """A circuit with one output for each value, unless it would be too large."""
        if isinstance(self.given, Unary):
            return self.given
        if self.encoding == "binary":
            return None
        circuit = Circuit(self.engine)
        subtrees = [(Single(p) if isinstance(p, int) else p.tree, f) for p, f in self._parts]
        tree = weighted_tree(circuit, subtrees, self.encoding)
        if tree is None and self.depth:
            leaves = [(Single(lit), weight) for lit, weight in self.terms]
            return weighted_tree(circuit, leaves, self.encoding)
        return tree

    @cached_property
    def _adder(self) -> Adder:
        return Adder(Circuit(self.engine), self.terms)

    def at_least(self, k: int) -> int:
        """The literal for "the sum reaches `k`"."""
        if not 0 < k <= self.total:
            return self.engine.true if k <= 0 else -self.engine.true
        self._tune_backend()
        if isinstance(self.given, Unary):
            k = self.given.round_up(k)
        circuit: Sum | None = self.given or self.tree
        if not self.given and self.tree and self.encoding == "auto":
            circuit = self.tree if is_affordable(self.tree, k) else None
        literal = self.engine.issue((circuit or self._adder).at_least(k), Threshold(self.terms, k))
        self._put_in_order(k, literal)
        return literal

    def digits(self) -> list[int]:
        """The sum in binary, lowest digit first."""
        self._tune_backend()
        bits = enumerate(self._adder.bits)
        return [self.engine.issue(bit, Digit(self.terms, place)) for place, bit in bits]

    def _tune_backend(self) -> None:
        """From now on, for this solver's life, CaDiCaL eliminates no variable.

        It cannot wait for a query: any call may assume the bound, and short proofs speak of the
        circuit's inner variables. No verdict depends on it.
        """
        if len(self.terms) > 1:
            self.engine.backend.tune_for_counters()

    def _put_in_order(self, k: int, literal: int) -> None:
        """State that stronger bounds imply weaker ones, so that refutations carry over."""
        place = bisect_left(self._asked, (k, literal))
        if self._asked[place : place + 1] != [(k, literal)]:
            self._asked.insert(place, (k, literal))
            for (_, weaker), (_, stronger) in pairwise(self._asked[max(0, place - 1) : place + 2]):
                self.engine.add_lemma([-stronger, weaker])


class _Made(dict[Hashable, Any]):
    """What each function that is called `once` has made, by its name and arguments."""


def once(make: F) -> F:
    """Let a function of an engine give the same result, and circuit, when it is asked again."""

    @wraps(make)
    def made(engine: Engine, *arguments: Hashable) -> Any:
        known, key = engine.state(_Made), (make.__name__, *arguments)
        if key not in known:
            known[key] = make(engine, *arguments)
        return known[key]

    return cast(F, made)


@once
def shared_sum(engine: Engine, parts: tuple[Part, ...]) -> Summation:
    return Summation(engine, parts, "auto")
