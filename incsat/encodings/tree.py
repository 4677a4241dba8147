"""Joins sums into balanced trees, and decides when a tree would be too large.

Terms of one weight are counted first, and then scaled. So 5a + 5b + 7c becomes 5 (a + b) + 7c: a
totalizer for a + b, and above it one for the values 0, 5, 7, 10, 12 and 17.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, get_args

from incsat.encodings.circuit import Circuit
from incsat.encodings.sorter import Sorter
from incsat.encodings.sums import Scaled, Single, Unary
from incsat.encodings.totalizer import Totalizer

CounterEncoding = Literal["totalizer", "sorter"]
BoundEncoding = Literal["auto", CounterEncoding]
COUNTER_ENCODINGS = get_args(CounterEncoding)

_MAX_WEIGHTED_PAIRS = 50_000  # In one node; a pair of values costs up to two clauses.
_MAX_BOUND_PAIRS = 250_000  # For one bound; beyond this an adder is the lesser evil.
MAX_DEPTH = 100  # Outputs are defined recursively.


class _TooLarge(Exception):
    pass


def _join(circuit: Circuit, parts: Sequence[Unary], encoding: str) -> Unary:
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    left, right = _join(circuit, parts[:half], encoding), _join(circuit, parts[half:], encoding)
    if not left.has_gaps and not right.has_gaps:
        return (Sorter if encoding == "sorter" else Totalizer)(circuit, left, right)
    if len(left.values) * len(right.values) > _MAX_WEIGHTED_PAIRS:
        raise _TooLarge
    return Totalizer(circuit, left, right)


def count_tree(circuit: Circuit, literals: Sequence[int], encoding: str = "totalizer") -> Unary:
    """The number of true literals among one or more."""
    return _join(circuit, [Single(lit) for lit in literals], encoding)


def weighted_tree(
    circuit: Circuit, parts: Sequence[tuple[Unary | None, int]], encoding: str
) -> Unary | None:
    """The sum of (part, nonzero weight) pairs, or None if there is no small unary tree for it."""
    by_weight: dict[int, list[Unary]] = defaultdict(list)
    for part, weight in parts:
        if part is None or part.depth > MAX_DEPTH:
            return None
        by_weight[abs(weight)].append(part if weight > 0 else Scaled(part, -1))
    try:
        groups = [(_join(circuit, by_weight[w], encoding), w) for w in sorted(by_weight)]
        scaled = [group if weight == 1 else Scaled(group, weight) for group, weight in groups]
        return _join(circuit, scaled, encoding) if scaled else None
    except _TooLarge:
        return None


def is_affordable(tree: Unary, k: int) -> bool:
    """Whether a bound in a totalizer stays small. It is the cheaper the nearer it is to an end."""
    rank, size = bisect_left(tree.values, k), len(tree.values)
    return size * min(rank, size - rank) <= _MAX_BOUND_PAIRS
