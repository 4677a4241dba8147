"""Lexicographic order between two rows of literals, with true above false.

A chain of variables says that all pairs so far are equal. While they are, the next pair may not be
(false, true). For the rows (a, b) and (b, a), a swap, one pair says all: a or not b.
"""

from collections.abc import Sequence

from incsat.encodings.circuit import Sink


def not_below(sink: Sink, row: Sequence[int], other: Sequence[int]) -> int:
    """A new literal that implies `row` >= `other`."""
    condition = equal_so_far = sink.new_var()
    equal_pairs: set[tuple[int, int]] = set()
    for a, b in zip(row, other):
        if a == b or (b, a) in equal_pairs:
            continue
        sink.add((-equal_so_far, a, -b))
        if a == -b:
            break
        still_equal = sink.new_var()
        sink.add((-equal_so_far, a, still_equal))
        sink.add((-equal_so_far, -b, still_equal))
        equal_pairs.add((a, b))
        equal_so_far = still_equal
    return condition
