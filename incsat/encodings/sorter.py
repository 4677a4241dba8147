"""Batcher's odd-even merge sort, cut down to the outputs in use.

Sorted bits are a count in unary, and a comparator is an `or` and an `and`. To merge 110 and 100,
merge their odd places, 10 and 10, into 1100, and their even places, 1 and 0, into 10. The first
output is the first odd one. Each further pair comes from one comparator, between the next odd and
the next even one: (1, 1) and (0, 0). With the last odd one that gives 111000.

It takes n log^2 n clauses where a totalizer takes n^2.
"""

from functools import cached_property

from incsat.encodings.circuit import Circuit
from incsat.encodings.sums import Sum, Unary


class _Merge(Sum):
    """The odd-even merge of two sorted lists of literals."""

    def __init__(self, circuit: Circuit, left: list[int], right: list[int]) -> None:
        super().__init__(len(left) + len(right))
        self._circuit, self._left, self._right = circuit, left, right

    @cached_property
    def _halves(self) -> list["_Merge"]:
        return [_Merge(self._circuit, self._left[i::2], self._right[i::2]) for i in (0, 1)]

    def _define(self, k: int) -> int:
        circuit, left, right = self._circuit, self._left, self._right
        if not left or not right:
            return (left or right)[k - 1]
        if self.total == 2:
            return (circuit.either if k == 1 else circuit.both)(left[0], right[0])
        odd, even = self._halves
        gate = circuit.both if k % 2 else circuit.either
        return gate(odd.at_least(k // 2 + 1), even.at_least(k // 2))


class Sorter(Unary):
    """The sum of two others that have no gaps.

    In a full network even the second output depends on nearly every comparator. So each output
    comes from a network for a window at the nearer end, and windows double as bounds move in.
    """

    def __init__(self, circuit: Circuit, left: Unary, right: Unary) -> None:
        super().__init__(range(left.total + right.total + 1), max(left.depth, right.depth) + 1)
        self._circuit, self._left, self._right = circuit, left, right
        self._windows: list[tuple[range, int, _Merge]] = []

    def _define(self, k: int) -> int:
        for window, skipped, merge in self._windows:
            if k in window:
                return merge.at_least(k - skipped)
        self._open_window(k)
        return self._define(k)

    def _open_window(self, k: int) -> None:
        total = self.total
        width = 1 << (min(k, total + 1 - k) - 1).bit_length()
        if 2 * width >= total:
            low, high = 0, total
        else:
            low, high = (0, width) if k <= width else (total - width, total)
        skipped, inputs = 0, []
        for side in (self._left, self._right):
            # Near the top, a side that lacks these cannot reach the window at all.
            taken_as_true = max(0, low - (total - side.total))
            needed = range(taken_as_true + 1, min(high, side.total) + 1)
            # The most central first, so that the side opens one window for them all.
            side.at_least(min(max(needed[0], (side.total + 1) // 2), needed[-1]))
            inputs.append([side.at_least(j) for j in needed])
            skipped += taken_as_true
        self._windows.append((range(low + 1, high + 1), skipped, _Merge(self._circuit, *inputs)))
