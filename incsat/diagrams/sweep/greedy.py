"""Finds an order step by step, for a problem that is too large or too tangled to lay out."""

from collections import Counter as Tally, defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from random import Random
from typing import NamedTuple

from incsat.diagrams.sweep.cells import Order
from incsat.diagrams.sweep.order import Orders
from incsat.turns import Steps

_STEP_WORK = 2000


class _Candidate(NamedTuple):
    """The least is taken next."""

    comes_last: bool
    score: float
    age: int
    luck: float
    group: int


def greedy(orders: Orders, rng: Random) -> Steps[Order]:
    """Take next the group that opens the fewest bits, and brings open spans nearest their end.

    The first group is drawn at random, and so is the way in which ties are broken.
    """
    groups, frontier = orders.groups, _Frontier(orders, rng.choice((0.5, 1)))
    prefers_oldest, order = rng.choice((False, True)), list[list[int]]()
    heap, latest = list[_Candidate](), dict[int, _Candidate]()
    changed = set(range(len(groups)))
    while changed or heap:
        # Groups that no step has touched yet come last in a tie, whichever way age counts.
        age = len(order) - len(groups) if prefers_oldest and order else -len(order)
        for number in changed:
            rank = orders.comes_last(groups[number]), frontier.score(number), age
            latest[number] = _Candidate(*rank, rng.random(), number)
            heappush(heap, latest[number])
        candidate, changed = heappop(heap), set()
        if latest[candidate.group] is candidate and (step := frontier.undecided(candidate.group)):
            order.append(step)
            changed = frontier.decide(step)
        if frontier.work > _STEP_WORK:
            yield frontier.work
            frontier.work = 0
    return order


class _Frontier:
    """The spans that are open while an order is made."""

    def __init__(self, orders: Orders, progress: float) -> None:
        spans, groups, groups_of = orders.spans, orders.groups, orders.groups_of
        self._spans, self._groups, self._groups_of = spans, groups, groups_of
        self._progress = progress
        self._decided: set[int] = set()
        self._open: set[int] = set()
        self._left = [len(span.readers) for span in spans]
        self._written: dict[int, list[int]] = defaultdict(list)  # By variable.
        self._read: dict[int, list[int]] = defaultdict(list)
        self._touching: list[set[int]] = [set() for _ in spans]
        # By group and span: how many of its undecided variables write it, and read it.
        self._writes = [Tally[int]() for _ in groups]
        self._reads = [Tally[int]() for _ in groups]
        self.work = 0
        for number, span in enumerate(spans):
            is_always_open = span.bits > 1 and 2 * len(span.writers) > len(groups_of)
            if is_always_open or span.inner:
                continue
            for literals, spans_of, tallies in (
                (span.writers, self._written, self._writes),
                (span.readers, self._read, self._reads),
            ):
                for variable in map(abs, literals):
                    spans_of[variable].append(number)
                    self._touching[number].update(groups_of[variable])
                    for group in groups_of[variable]:
                        tallies[group][number] += 1
                    self.work += 1 + len(groups_of[variable])

    def undecided(self, group: int) -> list[int]:
        return [literal for literal in self._groups[group] if abs(literal) not in self._decided]

    def score(self, group: int) -> float:
        spans, left, reads, is_open = self._spans, self._left, self._reads[group], self._open
        score = 0.0
        for span, writers in self._writes[group].items():
            if writers and span not in is_open and left[span] > reads.get(span, 0):
                score += spans[span].bits
        for span, readers in reads.items():
            if readers and span in is_open:
                share = 1 if readers == left[span] else self._progress * readers / left[span]
                score -= spans[span].bits * share
        self.work += 3 + (len(reads) + len(self._writes[group])) // 5
        return round(score, 6)

    def decide(self, literals: Sequence[int]) -> set[int]:
        """Return the groups whose scores may have changed."""
        changed: set[int] = set()
        for variable in map(abs, literals):
            self._decided.add(variable)
            written, read = self._written[variable], self._read[variable]
            changed.update(read, [f for f in written if f not in self._open and self._left[f]])
            self._open.update(written)
            for span in read:
                self._left[span] -= 1
            for group in self._groups_of[variable]:
                self._writes[group].subtract(written)
                self._reads[group].subtract(read)
                self.work += 3 + len(written) // 3
        return set[int]().union(*map(self._touching.__getitem__, changed))
