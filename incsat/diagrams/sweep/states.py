"""Takes all the states of a layer through one step, as arrays."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from incsat.diagrams.sweep.plan import WORD, Branch, RunningSum, Transition

Array = NDArray[Any]

_FULL = (1 << WORD) - 1
_MIXER = 0x2545F4914F6CDD1D  # Any odd number with well-mixed bits.
_SAFE_COUNT = 2.0**62
_SPLITTING_BITS = 40
_FEW_BRANCHES = 4


class States(NamedTuple):
    """A row of `words` for each word of a state, and the number of ways to reach each state."""

    words: Array
    counts: Array

    @classmethod
    def first(cls, bits: int) -> "States":
        return cls(np.zeros((-(-bits // WORD), 1), np.int64), np.ones(1, np.int64))

    @property
    def edge_bytes(self) -> int:
        """About the memory that a step takes for each edge."""
        large = 48 + int(self.counts.max()).bit_length() // 8 if self.counts.dtype == object else 0
        return 56 + 24 * len(self.words) + 2 * large

    def share(self, part: int, parts: int, bits: Sequence[int]) -> "States":
        """One of several equal shares, which differ in the first of these bits if they can."""
        keys = np.zeros(len(self.counts), np.int64)
        for bit in bits[:_SPLITTING_BITS]:
            keys = keys << 1 | self.words[bit // WORD] >> bit % WORD & 1
        chosen = np.array_split(np.argsort(keys, kind="stable"), parts)[part]
        return States(self.words.take(chosen, axis=1), self.counts[chosen])

    def sources(self, step: Transition) -> Iterator[Array]:
        """For each branch, the numbers of the states that can take it."""
        # Where a square is already covered, none of the many pieces need be tried on it.
        tests = [branch.tested & ~branch.wanted for branch in step.branches if branch.literal]
        shared = reduce(and_, tests) if len(tests) > _FEW_BRANCHES else 0
        if shared:
            clear = _matching(self.words, shared, 0).nonzero()[0]
            few = self.words.take(clear, axis=1)
        for branch in step.branches:
            if shared and branch.literal:
                yield clear[_fitting(few, step, branch)]
            else:
                yield _fitting(self.words, step, branch)

    def moved(self, step: Transition, sources: Sequence[Array]) -> "States":
        """Where each branch takes its sources, one branch after the other."""
        every = np.concatenate(sources)
        words, start = self.words.take(every, axis=1), 0
        for branch, numbers in zip(step.branches, sources):
            if len(numbers):
                _move(words[:, start : start + len(numbers)], step, branch)
                start += len(numbers)
        counts = self.counts.take(every)
        if counts.dtype != object and counts.sum(dtype=float) > _SAFE_COUNT:
            counts = counts.astype(object)
        return States(words, counts)

    def merged(self, bits: int, needs_targets: bool) -> tuple["States", Array | None]:
        """Each state once, and the number that each of these has among those."""
        words, positions = _sorted(self.words, bits)
        # States are compared whole. If two hashes collide, equal states at worst stay apart.
        is_new = np.ones(len(positions), bool)
        (words[:, 1:] != words[:, :-1]).any(axis=0, out=is_new[1:])
        starts, targets = is_new.nonzero()[0], None
        words = words.take(starts, axis=1)
        if needs_targets:
            targets = np.empty(len(positions), np.int32)
            targets[positions] = is_new.cumsum(dtype=np.int32) - 1
        return States(words, np.add.reduceat(self.counts.take(positions), starts)), targets


def _sorted(words: Array, bits: int) -> tuple[Array, Array]:
    """The states with equal ones together, and where each was.

    Sorting keys that carry their positions is several times faster than `argsort`.
    """
    spare = words.shape[1].bit_length()
    is_short = bits + spare <= WORD
    keys = words[0] << spare if is_short else _hashes(words) >> spare << spare
    keys |= np.arange(len(keys))
    keys.sort()
    positions = keys & (1 << spare) - 1
    return keys[np.newaxis] >> spare if is_short else words.take(positions, axis=1), positions


def _move(words: Array, step: Transition, branch: Branch) -> None:
    totals = [_values(words, running) for running in step.sums]
    for index, word in enumerate(words):
        if marks := _word(branch.marks & ~step.closed, index):
            word |= marks
        if closed := _word(step.closed, index):
            word &= ~closed
    for running, total, add in zip(step.sums, totals, branch.adds):
        if running.goes_on:
            _advance(words, running, total, add)


def _word(mask: int, index: int) -> int:
    return mask >> WORD * index & _FULL


def _values(words: Array, running: RunningSum) -> Array:
    values: Array = words[running.place // WORD] >> running.place % WORD & (1 << running.bits) - 1
    return values


def _matching(words: Array, tested: int, wanted: int) -> Array:
    fits = np.ones(words.shape[1], bool)
    for index, word in enumerate(words):
        if mask := _word(tested, index):
            fits &= word & mask == _word(wanted, index)
    return fits


def _fitting(words: Array, step: Transition, branch: Branch) -> Array:
    fits = _matching(words, branch.tested, branch.wanted)
    for running, add in zip(step.sums, branch.adds):
        if (least := running.low - running.room - add) > 0:
            fits &= _values(words, running) >= least
        if add and (most := running.high - add) < 1 << running.bits:
            fits &= _values(words, running) <= max(most, -1)
    return fits.nonzero()[0]


def _advance(words: Array, running: RunningSum, before: Array, add: int) -> None:
    after = before + min(add, 1 << running.bits)
    safe = running.high - running.room
    if running.low < safe:  # Between these, the rest cannot go wrong.
        after[(after > running.low) & (after <= min(safe, _FULL))] = running.low
    words[running.place // WORD] += after - before << running.place % WORD
    if add and running.moot and running.high < 1 << running.bits:
        full = (after == running.high).nonzero()[0]
        for index, word in enumerate(words):
            word[full] &= ~_word(running.moot, index)


def _hashes(words: Array) -> Array:
    keys: Array = words[0] * _MIXER
    for word in words[1:]:
        keys = ((keys ^ keys >> 31) + word) * _MIXER
    return keys
