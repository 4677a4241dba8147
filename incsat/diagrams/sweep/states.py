"""Takes all the states of a layer through one step, as arrays. `few.py` says the same plainly.

A step first *moves*: each branch takes the states that fit it, and changes them. It then *merges*:
sorting brings equal states together, and their counts are added.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import accumulate, pairwise
from operator import and_
from typing import NamedTuple, Self

import numpy as np

from incsat.diagrams.sweep.arrays import (
    FULL,
    WORD,
    WORD_BYTES,
    Array,
    Words,
    both,
    hashes,
    matching,
    picked,
    word_of,
)
from incsat.diagrams.sweep.counts import Counts
from incsat.diagrams.sweep.few import Arrows, FewStates
from incsat.diagrams.sweep.slots import Packed
from incsat.diagrams.sweep.transition import Branch, RunningSum, Transition
from incsat.diagrams.sweep.work import merging_work, moving_work

_FEW_BRANCHES = 4
_GROWTH_TO_MERGE = 1.6
_LONGEST_WAIT = 4  # In steps.
_INDEX_BYTES = 40  # For each edge, in the arrays that pick and sort it.


class TooLarge(Exception):
    """The next layers would not fit in the memory."""


class Moved(NamedTuple):
    """What some steps have made of the states with these numbers."""

    sources: Array
    words: Words


class States(NamedTuple):
    """States of so many `bits`, and the number of ways to reach each."""

    words: Words
    counts: Counts
    bits: int

    @classmethod
    def of(cls, few: FewStates, bits: int) -> Self:
        indices = range(-(-bits // WORD))
        words = [np.array([word_of(s, index) for s in few.states], np.int64) for index in indices]
        return cls(words, Counts.of(few.counts), bits)

    @classmethod
    def joined(cls, pieces: Sequence["States"]) -> Self:
        if len(pieces) == 1:
            return cls(*pieces[0])
        words = [np.concatenate(word) for word in zip(*[piece.words for piece in pieces])]
        return cls(words, Counts.joined([piece.counts for piece in pieces]), pieces[0].bits)

    def as_few(self) -> FewStates:
        whole = sum(word.astype(object) << (WORD * index) for index, word in enumerate(self.words))
        return FewStates(np.asarray(whole).tolist(), self.counts.whole().tolist())

    @property
    def size(self) -> int:
        return len(self.words[0])

    @property
    def bytes_each(self) -> int:
        return WORD_BYTES * len(self.words) + self.counts.bytes_each

    @property
    def edge_bytes(self) -> int:
        """About the memory that a step takes for each edge: its words thrice, its count twice."""
        return _INDEX_BYTES + WORD_BYTES * len(self.words) + 2 * self.bytes_each

    def take(self, numbers: Array) -> "States":
        return States(picked(self.words, numbers), self.counts.take(numbers), self.bits)

    def between(self, start: int, stop: int) -> "States":
        counts = Counts([limb[start:stop] for limb in self.counts.limbs], self.counts.most)
        return States([word[start:stop] for word in self.words], counts, self.bits)

    def after(self, steps: Sequence[Transition], max_bytes: int) -> tuple["States | None", int]:
        """The layer after some steps, unless it is empty; and the work that this took.

        Merging costs far more than moving, so it waits until the states have grown by much.
        """
        if not self.size:
            return None, 0
        states, moved, work, waited = self, self._unmoved(), 0, 0
        for number, step in enumerate(steps, 1):
            moves, moving = _moves(moved, step, not waited, max_bytes // states.edge_bytes)
            work += moving
            if not any(len(one.sources) for one in moves):
                return None, work
            moved, waited = _together(moves), waited + 1
            has_grown = len(moved.sources) > _GROWTH_TO_MERGE * states.size
            if has_grown or waited == _LONGEST_WAIT or number == len(steps):
                work += merging_work(len(moved.sources), states.edge_bytes)
                words, sources, ends = _grouped(moved, self.bits, states.size)
                states = States(words, states.counts.summed(sources, ends), self.bits)
                moved, waited = states._unmoved(), 0
        return states, work

    def traced(self, step: Transition, max_bytes: int) -> tuple["States | None", Arrows, int]:
        """Like `after` for one step, with the numbers of the states that each branch joins."""
        moves, work = _moves(self._unmoved(), step, True, max_bytes // self.edge_bytes)
        sizes = [len(one.sources) for one in moves]
        if not (edges := sum(sizes)):
            return None, [], work
        sources, words = _together(moves)
        words, by_state, ends = _grouped(Moved(np.arange(edges), words), self.bits, edges)
        is_first, targets = np.zeros(edges, np.int32), np.empty(edges, np.int32)
        is_first[ends[:-1] + 1] = 1
        targets[by_state] = is_first.cumsum(dtype=np.int32)
        after = States(words, self.counts.summed(sources.take(by_state), ends), self.bits)
        sources, spans = sources.astype(np.int32), pairwise([0, *accumulate(sizes)])
        arrows = [(sources[start:stop], targets[start:stop]) for start, stop in spans]
        return after, arrows, work + 2 * merging_work(edges, self.edge_bytes)

    def _unmoved(self) -> Moved:
        return Moved(np.arange(self.size), self.words)


# Moving.


def _moves(start: Moved, step: Transition, is_whole: bool, room: int) -> tuple[list[Moved], int]:
    """One for each branch, and the work. `is_whole` says that the sources are 0, 1, 2 and so on."""
    # Where a square is already covered, none of the many pieces need be tried on it.
    tests = [branch.tested & ~branch.wanted for branch in step.branches if branch.literal]
    shared = reduce(and_, tests) if len(tests) > _FEW_BRANCHES else 0
    fits = matching(start.words, shared, 0)
    clear = start if fits is None else _narrowed(start, fits)
    moves, work = [], 0
    for branch in step.branches:
        own = clear if branch.literal else start
        moves.append(_moved(own, step, branch, is_whole and own is start))
        work += moving_work(len(own.sources), len(step.sums), len(branch.actions))
        if (room := room - len(moves[-1].sources)) < 0:
            raise TooLarge
    return moves, work


def _moved(start: Moved, step: Transition, branch: Branch, is_whole: bool) -> Moved:
    if (fits := _fitting(start.words, step, branch)) is None:
        moved = Moved(start.sources, [word.copy() for word in start.words])
    else:
        numbers = fits.nonzero()[0]
        moved = Moved(
            numbers if is_whole else start.sources.take(numbers), picked(start.words, numbers)
        )
    if len(moved.sources) and (alive := _act(moved.words, branch)) is not None:
        moved = _narrowed(moved, alive)
    if len(moved.sources):
        _change(moved.words, step, branch)
    return moved


def _narrowed(moved: Moved, fits: Array) -> Moved:
    numbers = fits.nonzero()[0]
    if len(numbers) == len(fits):
        return moved
    return Moved(moved.sources.take(numbers), picked(moved.words, numbers))


def _fitting(words: Words, step: Transition, branch: Branch) -> Array | None:
    fits = matching(words, branch.tested, branch.wanted)
    for running, add in zip(step.sums, branch.adds):
        least, most = running.low - running.room - add, running.high - add
        highest = (1 << running.bits) - 1
        if least > highest or most < 0:
            return np.zeros(len(words[0]), bool)
        if least > 0 or (add and most < highest):
            index, shift = divmod(running.place, WORD)
            values = words[index] & (highest << shift)  # They are compared where they lie.
            if least > 0:
                fits = both(fits, values >= (least << shift))
            if add and most < highest:
                fits = both(fits, values <= (most << shift))
        if running.stride:
            short = most - ((words[running.place // WORD] >> (running.place % WORD)) & highest)
            fits = both(fits, short % running.stride <= running.high - running.low)
    return fits


def _act(words: Words, branch: Branch) -> Array | None:
    """Let the fields' events happen, and say which states are left. None stands for all."""
    alive = None
    for tested, wanted, slot_map, act in branch.actions:
        slots = Packed(words, slot_map, alive)
        if (remembered := matching(words, tested, wanted)) is None:
            act(slots)
        else:
            slots.where(remembered, act)
        alive = slots.alive
    return alive


def _change(words: Words, step: Transition, branch: Branch) -> None:
    for index, word in enumerate(words):
        if marks := word_of(branch.marks & ~step.closed, index):
            word |= marks
        if closed := word_of(step.closed, index):
            word &= ~closed
    for running, add in zip(step.sums, branch.adds):
        if running.goes_on:
            _add(words, running, add)


def _add(words: Words, running: RunningSum, add: int) -> None:
    (index, shift), highest = divmod(running.place, WORD), (1 << running.bits) - 1
    word, safe = words[index], running.high - running.room
    if running.low < safe:
        before = (word >> shift) & highest
        after = before + min(add, highest + 1)
        is_safe = (after > running.low) & (after <= min(safe, FULL))
        after -= is_safe * (after - running.low)
        word += (after - before) << shift
    elif add:
        word += add << shift
    if add and running.moot and running.high <= highest:
        is_full = (word & (highest << shift)) == (running.high << shift)
        for index, word in enumerate(words):
            if moot := word_of(running.moot, index):
                word &= ~(is_full * moot)


# Merging.


def _together(moves: Sequence[Moved]) -> Moved:
    if len(taken := [moved for moved in moves if len(moved.sources)]) == 1:
        return taken[0]
    words = [np.concatenate(word) for word in zip(*[moved.words for moved in taken])]
    return Moved(np.concatenate([moved.sources for moved in taken]), words)


def _grouped(moved: Moved, bits: int, limit: int) -> tuple[Words, Array, Array]:
    """Each state once; the sources, all below `limit`, by state; and where each state's end.

    Sorting keys that carry a number in their low bits is several times faster than `argsort`.
    The words are overwritten.
    """
    tags, words = moved
    if bits + (spare := limit.bit_length()) <= WORD:
        keys = words[0]
        keys <<= spare
        keys |= tags
        keys.sort()
        tags = keys & ((1 << spare) - 1)
        keys >>= spare
    else:  # If two hashes collide, equal states at worst stay apart.
        low_bits = (1 << len(tags).bit_length()) - 1
        keys = hashes(words)
        keys &= ~low_bits
        keys |= np.arange(len(keys))
        keys.sort()
        keys &= low_bits
        words, tags = picked(words, keys), tags.take(keys)
    is_last = np.ones(len(tags), bool)
    np.not_equal(words[0][:-1], words[0][1:], out=is_last[:-1])
    for word in words[1:]:
        is_last[:-1] |= word[:-1] != word[1:]
    ends = is_last.nonzero()[0]
    return picked(words, ends), tags, ends
