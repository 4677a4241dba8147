"""The totalizer (Bailleux and Boufkhad), generalised to weights (Joshi, Martins, Manquinho).

Each node of a tree counts its leaves in unary. It reaches k if its left side reaches some a and its
right side k - a. Here 3 is forced by either input, and 4 by both:

>>> from incsat.core.stated import Cnf
>>> from incsat.encodings.sums import Single
>>> pair = Totalizer(Circuit(cnf := Cnf(2, []), downward=False), Single(1), Single(2))
>>> pair.at_least(1), pair.at_least(2), cnf.clauses
(3, 4, [[3, -2], [3, -1], [4, -1, -2]])

An output gets its clauses only when it is asked for, which makes the totalizer incremental.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import reduce
from operator import or_

from incsat.encodings.circuit import Circuit
from incsat.encodings.sums import Unary


def _sums(left: Sequence[int], right: Sequence[int]) -> Sequence[int]:
    """Each value that one of the left and one of the right add up to, in order."""
    if left[-1] + right[-1] > len(left) * len(right):
        return sorted({a + b for a in left for b in right})
    shifted = sum([1 << b for b in right])  # They are dense, so bits are quicker than a set.
    bits = reduce(or_, [shifted << a for a in left])
    if bits.bit_count() == bits.bit_length():
        return range(bits.bit_length())
    return [value for value, bit in enumerate(reversed(bin(bits))) if bit == "1"]


class Totalizer(Unary):
    """The sum of two others. An output draws only on the inputs that can decide it."""

    def __init__(self, circuit: Circuit, left: Unary, right: Unary) -> None:
        values: Sequence[int] = range(left.total + right.total + 1)
        if left.has_gaps or right.has_gaps:
            values = _sums(left.values, right.values)
        super().__init__(values, max(left.depth, right.depth) + 1)
        self._circuit = circuit
        self._left, self._right = sorted((left, right), key=lambda side: len(side.values))

    def _define(self, k: int) -> int:
        if (reachable := self.round_up(k)) != k:
            return self.at_least(reachable)
        left, right, shares = self._left, self._right, self._left.values
        # Below `first` the right side cannot make up the rest; from `last` on it need not.
        first, last = bisect_left(shares, k - right.total), bisect_left(shares, k)
        reached, not_passed = shares[first : last + 1], shares[max(0, first - 1) : last]
        return self._circuit.gate(
            if_all=((left.at_least(a), right.at_least(k - a)) for a in reached),
            only_if_any=((left.at_least(a + 1), right.at_least(k - a)) for a in not_passed),
        )
