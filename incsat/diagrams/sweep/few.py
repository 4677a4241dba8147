"""Takes a few states through one step, in plain Python. Each call of NumPy would cost more.

This is also the plainest statement of what a step does. `states.py` does the same to arrays.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from incsat.diagrams.sweep.transition import RunningSum, Transition

Arrows = list[tuple[Any, Any]]
"""For each branch, the numbers of the states that take it, and of those that they become."""


class FewStates(NamedTuple):
    """Each state as one number, with the number of ways to reach it. Fields are not supported."""

    states: list[int]
    counts: list[int]

    def advanced(self, step: Transition) -> tuple["FewStates", Arrows]:
        numbers: dict[int, int] = {}  # Of the new states.
        counts: list[int] = []
        arrows: Arrows = []
        kept, sums = ~step.closed, step.sums
        for _, tested, wanted, marks, adds, _ in step.branches:
            sources, targets = [], []
            for source, state in enumerate(self.states):
                if (state & tested) != wanted:
                    continue
                after = (state | marks) & kept
                if sums and (after := _with_sums(state, after, sums, adds)) < 0:
                    continue
                if (target := numbers.setdefault(after, len(counts))) == len(counts):
                    counts.append(self.counts[source])
                else:
                    counts[target] += self.counts[source]
                sources.append(source)
                targets.append(target)
            arrows.append((sources, targets))
        return FewStates(list(numbers), counts), arrows


def _with_sums(before: int, after: int, sums: Sequence[RunningSum], adds: Sequence[int]) -> int:
    """The new state with its sums brought up to date; -1 if one can no longer end well."""
    for (place, bits, low, high, room, stride, moot, goes_on), add in zip(sums, adds):
        old = (before >> place) & ((1 << bits) - 1)
        new = old + add
        if not low - room <= new <= high or (stride and (high - new) % stride > high - low):
            return -1
        if goes_on:
            if low < new <= high - room:
                new = low
            after += (new - old) << place
            if new == high and add:
                after &= ~moot
    return after
