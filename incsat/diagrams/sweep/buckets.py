"""Takes a large layer through several steps at a time, bucket by bucket.

A few steps in a row change only some bits of a state. Two states that differ in another bit cannot
become equal meanwhile. So the states are dealt into buckets by a hash of those other bits, and each
bucket goes through the whole *stretch* of steps alone. A bucket fits in a core's cache, and threads
can take several at once, since NumPy lets go of the interpreter's lock.

The choice of bits bears only on speed. If equal states lie in two buckets, they merge later.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

import numpy as np

from incsat.deadline import uninterrupted
from incsat.diagrams.sweep.arrays import FULL, Array, hashes, word_of
from incsat.diagrams.sweep.slots import SlotMap
from incsat.diagrams.sweep.states import States, TooLarge
from incsat.diagrams.sweep.transition import Transition
from incsat.diagrams.sweep.work import dealing_work
from incsat.turns import Steps

A = TypeVar("A")
T = TypeVar("T")

BUCKET_STATES = 40_000  # With fewer, the calls cost too much; with more, the cache is missed.
_MAX_BUCKETS = 256  # So that their numbers are bytes, which sort fastest.
_HASH_BITS = 24  # The highest of a hash, which choose the bucket.
_SAMPLE_STATES = 4000
MAX_GROWTH = 3  # Of a layer within one stretch, as far as that can be foreseen.


class Buckets:
    """The threads end with `close`."""

    def __init__(self, slot_maps: Sequence[SlotMap], max_bytes: int, threads: int) -> None:
        self._slot_maps, self._max_bytes, self._threads = slot_maps, max_bytes, threads
        self._pool: ThreadPoolExecutor | None = None

    def close(self) -> None:
        if self._pool:
            uninterrupted(partial(self._pool.shutdown, wait=False, cancel_futures=True))

    def stretch(self, chunks: Sequence[States], steps: Iterable[Transition]) -> list[Transition]:
        """As many of the steps as leave bits enough to tell the buckets apart; at least one."""
        total = sum(chunk.size for chunk in chunks)
        if _buckets_for(total) == 1:
            return list(steps)
        stride = max(1, total // _SAMPLE_STATES)
        sample = States.joined([chunk.take(np.arange(0, chunk.size, stride)) for chunk in chunks])
        stretch: list[Transition] = []
        for step in steps:
            _, sizes = np.unique(self._keys(sample, [*stretch, step]), return_counts=True)
            if stretch and sizes.max() * _buckets_for(total) > sample.size:
                break
            stretch.append(step)
        return stretch

    def advanced(
        self, chunks: list[States], stretch: Sequence[Transition]
    ) -> Steps[tuple[list[States], int]]:
        """The layer after these steps, and their work. It reorders the states of the chunks."""
        if (number := _buckets_for(sum(chunk.size for chunk in chunks))) == 1:
            states, work = States.joined(chunks).after(stretch, self._max_bytes)
            yield work
            return [states] if states else [], work
        starts, spent = [], 0
        dealt = self._each(partial(self._dealt, stretch, number), chunks, self._threads)
        for index, (chunk, own_starts) in enumerate(dealt):
            chunks[index] = chunk  # In place, lest the layer be in memory twice.
            starts.append(own_starts)
            spent += (work := dealing_work(chunk.size))
            yield work

        def through(bucket: int) -> tuple[States | None, int]:
            pieces = [c.between(s[bucket], s[bucket + 1]) for c, s in zip(chunks, starts)]
            return States.joined(pieces).after(stretch, self._max_bytes // 2)

        # Half of the memory is for the two layers, and half for the buckets in hand.
        room = self._max_bytes // 2 - sum(chunk.size * chunk.bytes_each for chunk in chunks)
        largest = int(np.diff(np.sum(starts, axis=0)).max())
        in_hand = self._max_bytes // 2 // (2 * MAX_GROWTH * largest * chunks[0].edge_bytes)
        after: list[States] = []
        for states, work in self._each(through, range(number), min(in_hand, self._threads)):
            if states:
                after.append(states)
                if (room := room - states.size * states.bytes_each) < 0:
                    raise TooLarge
            spent += work
            yield work
        return after, spent

    def _keys(self, states: States, stretch: Sequence[Transition]) -> Array:
        """A hash of what the steps leave alone. Of a slot, that is only whether it is in use."""
        kept = -1
        for step in stretch:
            kept &= ~step.touched
        steady = []
        for index, word in enumerate(states.words):
            mask = word_of(kept, index)
            slots = [(x, x.ones[index] & mask) for x in self._slot_maps if index in x.ones]
            for slot_map, _ in slots:
                mask &= ~(slot_map.ones[index] * slot_map.mask) & FULL
            steady.append(word & mask)
            for slot_map, ones in slots:
                steady[-1] |= slot_map.in_use(word, ones)
        return hashes(steady)

    def _dealt(
        self, stretch: Sequence[Transition], number: int, chunk: States
    ) -> tuple[States, list[int]]:
        """A chunk in the order of its buckets, and where each of those starts."""
        keys = self._keys(chunk, stretch)
        keys >>= 64 - _HASH_BITS
        keys &= (1 << _HASH_BITS) - 1
        keys *= number
        keys >>= _HASH_BITS  # Now from 0 to `number` - 1.
        buckets = keys.astype(np.uint8)
        order = buckets.argsort(kind="stable")
        starts = buckets.take(order).searchsorted(np.arange(number, dtype=np.uint8))
        return chunk.take(order), [*starts.tolist(), chunk.size]

    def _each(self, task: Callable[[A], T], items: Iterable[A], threads: int) -> Iterator[T]:
        """Like `map`. Threads work only a little ahead, so they soon rest when the sweep does."""
        if threads <= 1:
            yield from map(task, items)
            return
        self._pool = self._pool or ThreadPoolExecutor(self._threads, "incsat sweep")
        ahead = 2 * threads if threads == self._threads else threads
        started: deque[Future[T]] = deque()
        for item in items:
            if len(started) == ahead:
                yield uninterrupted(started.popleft().result)
            started.append(uninterrupted(self._pool.submit, task, item))
        while started:
            yield uninterrupted(started.popleft().result)


def _buckets_for(states: int) -> int:
    return min(max(1, states // BUCKET_STATES), _MAX_BUCKETS)
