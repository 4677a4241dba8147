"""Counts orbits without listing them.

By Burnside's lemma they number the mean, over the group, of the models that an element fixes.
Conjugate elements fix equally many, so each conjugacy class takes one exact count.
"""

import marshal
from collections.abc import Callable, Mapping, Sequence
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
    """The terms of the sum, counted side by side in the slots."""

    def __init__(
        self,
        clauses: list[list[int]],
        projection: Sequence[int],
        classes: Classes,
        slots: Sequence[Slot],
    ) -> None:
        self._formula = marshal.dumps(clauses), tuple(projection)
        self._classes, self._idle = classes, list(slots)
        self._running: dict[int, tuple[Slot, Counting]] = {}
        self._fixed: dict[int, int] = {}

    def poll(self) -> tuple[int, int] | None:
        """Move the work on. The result is the total and the number of orbits, once known."""
        for term, (slot, counting) in list(self._running.items()):
            if (fixed := counting.poll()) is not None:
                debug("counted", term=term + 1, of=len(self._classes))
                self._fixed[term] = fixed
                counting.stop()
                del self._running[term]
                self._idle.append(slot)
        if self._fixed.get(0) == 0:
            return 0, 0
        if len(self._fixed) == len(self._classes):
            return self._fixed[0], self._mean()
        while self._idle and (term := len(self._fixed) + len(self._running)) < len(self._classes):
            slot = self._idle.pop()
            self._running[term] = slot, slot(self._request(term))
        return None

    def stop(self) -> None:
        while self._running:
            self._running.popitem()[1][1].stop()

    def _request(self, term: int) -> bytes:
        element, _ = self._classes[term]
        equal = [[sign * v, -sign * image] for v, image in element.items() for sign in (1, -1)]
        return marshal.dumps((*self._formula, equal))

    def _mean(self) -> int:
        sizes = [size for _, size in self._classes]
        orbits, rest = divmod(sum(sizes[term] * n for term, n in self._fixed.items()), sum(sizes))
        if rest:
            raise CounterFailed("the exact counter's terms do not add up to whole orbits")
        return orbits
