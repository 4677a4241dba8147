"""Counts orbits without listing them.

By Burnside's lemma they number the mean, over the group, of the models that an element fixes.
Conjugate elements fix equally many, so each conjugacy class takes one exact count.
"""

import marshal
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Protocol

from incsat.log import debug

Classes = Sequence[tuple[Mapping[int, int], int]]
"""A member of each conjugacy class, with the size of the class. The identity comes first."""


class CounterFailed(Exception):
    """There will be no count. The message says why, and what would help."""


class Counting(Protocol):
    """One exact count under way."""

    def poll(self) -> int | None:
        """The count, or None while there is none yet. It never waits."""

    def stop(self) -> None: ...


Slot = Callable[[bytes], Counting]
"""A place for one count at a time. Calling it with a request starts one."""


class BurnsideSum:
    """The terms of the sum, counted side by side in the slots.

    With `total_first`, the others wait for the first term, which is the hardest as a rule. If that
    never ends, they have taken no cores from listing, and no time went into finding the `classes`.
    """

    def __init__(
        self,
        clauses: list[list[int]],
        projection: Sequence[int],
        classes: Callable[[], Classes],
        slots: Sequence[Slot],
        total_first: bool,
    ) -> None:
        self._formula = marshal.dumps(clauses), tuple(projection)
        self._classes, self._idle = cache(classes), list(slots)
        self._total_first = total_first
        self._running: dict[int, tuple[Slot, Counting]] = {}
        self._fixed: dict[int, int] = {}

    def poll(self) -> tuple[int, int] | None:
        """Move the work on. The result is the total and the number of orbits, once known."""
        for term, (slot, counting) in list(self._running.items()):
            if (fixed := counting.poll()) is not None:
                debug("counted", term=term + 1)
                self._fixed[term] = fixed
                counting.stop()
                del self._running[term]
                self._idle.append(slot)
        if self._fixed.get(0) == 0:
            return 0, 0
        while self._idle and not (self._total_first and 0 in self._running):
            term = len(self._fixed) + len(self._running)
            if term and term == len(self._classes()):
                return None if self._running else (self._fixed[0], self._mean())
            slot = self._idle.pop()
            self._running[term] = slot, slot(self._request(term))
        return None

    def stop(self) -> None:
        while self._running:
            self._running.popitem()[1][1].stop()

    def _request(self, term: int) -> bytes:
        element = self._classes()[term][0] if term else {}
        equal = [[sign * v, -sign * image] for v, image in element.items() for sign in (1, -1)]
        return marshal.dumps((*self._formula, equal))

    def _mean(self) -> int:
        sizes = [size for _, size in self._classes()]
        orbits, rest = divmod(sum(sizes[term] * n for term, n in self._fixed.items()), sum(sizes))
        if rest:
            raise CounterFailed("the exact counter's terms do not add up to whole orbits")
        return orbits
