"""Exact counts of any size, in arrays of machine words.

A count is a few digits, called limbs, in base 2**46. A limb may grow beyond the base, so sums need
no carrying until the next one might overflow. In base 10 with room up to 99, 58 + 67 would be held
as the limbs (15, 11), and carried to (5, 2, 1) only later.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from incsat.diagrams.sweep.arrays import FULL, WORD_BYTES, Array, picked

_LIMB_BITS = 46
_LIMB = (1 << _LIMB_BITS) - 1
_ROOMY = 1 << 57  # The highest limb may reach this before it is worth another.
_MAX_LIMBS = 16  # Python's own integers are faster for longer counts.
_OBJECT_BYTES = 40


class Counts(NamedTuple):
    """The lowest limb comes first, and none exceeds `most`. Or there is one, of Python integers."""

    limbs: list[Array]
    most: int

    @classmethod
    def of(cls, numbers: Sequence[int] | Array) -> Self:
        whole = np.array(numbers, object)
        most = int(whole.max(initial=0))
        if most < _ROOMY:
            return cls([whole.astype(np.int64)], most)
        if most.bit_length() > _MAX_LIMBS * _LIMB_BITS:
            return cls([whole], most)
        places = range(0, most.bit_length(), _LIMB_BITS)
        return cls([((whole >> place) & _LIMB).astype(np.int64) for place in places], _LIMB)

    @classmethod
    def joined(cls, pieces: Sequence["Counts"]) -> Self:
        if any(piece.are_objects for piece in pieces):
            return cls.of(np.concatenate([piece.whole() for piece in pieces]))
        size = max(len(piece.limbs) for piece in pieces)
        padded = [
            piece.limbs if len(piece.limbs) == size else piece.padded(size) for piece in pieces
        ]
        limbs = [np.concatenate(limb) for limb in zip(*padded)]
        return cls(limbs, max(piece.most for piece in pieces))

    @property
    def are_objects(self) -> bool:
        return bool(self.limbs[0].dtype == object)

    @property
    def bytes_each(self) -> int:
        if self.are_objects:
            return _OBJECT_BYTES + self.most.bit_length() // 8
        return WORD_BYTES * len(self.limbs)

    def whole(self) -> Array:
        """As Python integers."""
        total = self.limbs[-1].astype(object)
        for limb in reversed(self.limbs[:-1]):
            total = (total << _LIMB_BITS) + limb.astype(object)
        return total

    def lowest_word(self) -> Array:
        """Each count modulo 2**63."""
        if self.are_objects:
            return np.asarray(self.limbs[0] & FULL, np.int64)
        low, high, *_ = self.padded(2)
        return np.asarray((low + (high << _LIMB_BITS)) & FULL)

    def padded(self, size: int) -> list[Array]:
        return self.limbs + [np.zeros_like(self.limbs[0])] * (size - len(self.limbs))

    def take(self, numbers: Array) -> "Counts":
        return Counts(picked(self.limbs, numbers), self.most)

    def summed(self, numbers: Array, ends: Array) -> "Counts":
        """Take the counts of these numbers, and add up each run that stops at one of the `ends`."""
        longest = max(int(ends[0]) + 1, int(_differences(ends).max()))
        counts = self if self.most * longest <= FULL else self._carried(longest)
        if counts.are_objects or counts.most * longest > FULL:
            starts = np.append(0, ends[:-1] + 1)
            return Counts.of(np.add.reduceat(counts.whole().take(numbers), starts))
        # A running total may wrap round, but the differences are right all the same.
        running = (np.cumsum(limb, out=limb) for limb in picked(counts.limbs, numbers))
        return Counts([_differences(limb.take(ends)) for limb in running], counts.most * longest)

    def _carried(self, longest: int) -> "Counts":
        """The same counts in smaller limbs, so that runs of this length may be added."""
        if self.are_objects or len(self.limbs) > _MAX_LIMBS:
            return Counts([self.whole()], FULL)
        *lower, top = self.limbs
        highest = int(top.max(initial=0))
        if highest > max(_LIMB, min(_ROOMY, FULL // (2 * longest))):
            lower, top, highest = self.limbs, np.zeros_like(top), 0
        limbs = [limb & _LIMB for limb in lower] + [top]
        for index, limb in enumerate(lower):
            limbs[index + 1] = limbs[index + 1] + (limb >> _LIMB_BITS)
        return Counts(limbs, max(highest, _LIMB if lower else 0) + (FULL >> _LIMB_BITS))


def _differences(running: Array) -> Array:
    steps = np.empty_like(running)
    steps[0] = running[0]
    np.subtract(running[1:], running[:-1], out=steps[1:])
    return steps
