"""Finds an order of steps that keeps the states few.

Only the `straight` order finds the rows of a large board, and only the `greedy` one suits a problem
that is too large to lay out.
"""

from collections import Counter as Tally, defaultdict
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from itertools import chain, groupby
from random import Random

import numpy as np

from incsat.diagrams.simplify import System
from incsat.diagrams.sweep.fields import Field, Kind, Order
from incsat.diagrams.sweep.states import Array
from incsat.turns import Steps

_STEP_WORK = 2000
_SQUARINGS, _ITERATIONS = 4, 80
_NEGLIGIBLE = 1e-15  # Products of such numbers would be subnormal, which is slow.
_DIRECTIONS = 36
_MAX_LAYOUT_ENTRIES = 8_000_000
_ENTROPY = 0.5  # About how much of a bit is really used: constraints leave few of the patterns.


_Entry = tuple[bool, float, int, float, int]


class Orders:
    def __init__(self, system: System, fields: Sequence[Field]) -> None:
        self._system, self._fields = system, fields
        groups = [field.readers for field in fields if field.kind is Kind.AT_MOST_ONE]
        grouped = set(map(abs, chain.from_iterable(groups)))
        groups += ([v] for v in range(1, system.size + 1) if v not in grouped)
        self._groups = [
            list(part)
            for group in groups
            for _, part in groupby(sorted(group, key=abs), lambda x: abs(x) > system.counted)
        ]
        self._groups_of = defaultdict[int, dict[int, int]](dict)  # With its literal in each.
        for number, group in enumerate(self._groups):
            for literal in group:
                self._groups_of[abs(literal)][number] = literal
        self._writers = _Lists([field.writers for field in fields])
        self._readers = _Lists([field.readers for field in fields])
        self._bits = np.array([field.bits for field in fields])

    def given(self) -> Order:
        """The caller's order, with a step for each run of variables that lies in one group."""
        runs: list[tuple[set[int], list[int]]] = []
        for variable in range(1, self._system.size + 1):
            if runs and (shared := runs[-1][0].intersection(self._groups_of[variable])):
                runs[-1] = shared, runs[-1][1]
            else:
                runs.append((set(self._groups_of[variable]), []))
            runs[-1][1].append(variable)
        return [[self._groups_of[v][min(groups)] for v in run] for groups, run in runs]

    def lives(self, order: Order) -> tuple[list[int], list[int]]:
        """For each field, the steps of its first writer and of its last reader."""
        steps = np.zeros(self._system.size + 1, np.intp)
        sizes = list(map(len, order))
        steps[np.abs([*chain.from_iterable(order)])] = np.repeat(np.arange(len(order)), sizes)
        first = np.minimum.reduceat(steps[self._writers.variables], self._writers.starts)
        last = np.maximum.reduceat(steps[self._readers.variables], self._readers.starts)
        return first.tolist(), last.tolist()

    def cost(self, order: Order) -> float:
        """The logarithm of a guess at the work. It only serves to compare orders."""
        first, last = self.lives(order)
        opened = np.bincount(np.minimum(first, last), self._bits, len(order))
        bits = np.cumsum(opened - np.bincount(last, self._bits, len(order)))
        branches = np.log2([1 + len(step) for step in order])
        return float(np.logaddexp2.reduce(_ENTROPY * np.append(0, bits[:-1]) + branches))

    def straight(self) -> Steps[Order | None]:
        """Lay the groups out in a plane by their constraints, and cross it in the best direction.

        The layout is spectral (Hall, 1970). It finds the rows of a board, however it is numbered.
        """
        groups, members = self._groups, _Lists(self._groups)
        entries = len(groups) * max(len(self._writers.variables), len(groups))
        if len(groups) < 3 or entries > _MAX_LAYOUT_ENTRIES:
            return None
        shares = np.zeros((self._system.size + 1, len(groups)), np.float32)
        shares[members.variables, np.repeat(np.arange(len(groups)), members.sizes)] = 1
        shares[1:] /= shares[1:].sum(axis=1, keepdims=True)
        links = self._writers.sums(shares).T @ (
            self._readers.sums(shares) / self._readers.sizes[:, np.newaxis] ** 2
        )
        yield entries // 100
        plane = np.einsum("vg,gd->vd", shares, (yield from _slowest_modes(links)))
        orders: list[tuple[float, int, Order]] = []
        for angle in np.linspace(0, np.pi, _DIRECTIONS, endpoint=False):
            heights = plane @ [np.cos(angle), np.sin(angle)]
            means, squares = (members.sums(heights**power) / members.sizes for power in (1, 2))
            # A group that lies along the way comes late, when others have decided its variables.
            ends = means + 2 * np.sqrt(np.abs(squares - means**2))
            order = self._in_turn(groups[number] for number in ends.argsort(kind="stable"))
            orders.append((self.cost(order), len(orders), order))
            yield 100 + len(members.variables) // 2 + len(groups)
        return min(orders)[2]

    def _in_turn(self, groups: Iterable[Sequence[int]]) -> Order:
        order, decided = [], set[int]()
        for group in sorted(groups, key=self._is_hidden):
            if step := [literal for literal in group if abs(literal) not in decided]:
                order.append(step)
                decided.update(map(abs, step))
        return order

    def _is_hidden(self, group: Sequence[int]) -> bool:
        return abs(group[0]) > self._system.counted

    def greedy(self, rng: Random) -> Steps[Order]:
        """Take next the group that opens the fewest bits, and brings open fields nearest their end.

        The first group is drawn at random, and so is the way in which ties are broken.
        """
        frontier = _Frontier(self._fields, self._groups, self._groups_of, rng.choice((0.5, 1)))
        recency, order = rng.choice((-1, 1)), list[list[int]]()
        heap, entries = list[_Entry](), dict[int, _Entry]()
        changed = set(range(len(self._groups)))
        while changed or heap:
            for number in changed:
                is_hidden = self._is_hidden(self._groups[number])
                # Groups that no step has touched yet come last in a tie, whichever way age counts.
                age = len(order) - len(self._groups) if recency > 0 else -len(order)
                age = age if order else 0
                entries[number] = is_hidden, frontier.score(number), age, rng.random(), number
                heappush(heap, entries[number])
            entry, changed = heappop(heap), set()
            if entries[entry[-1]] is entry and (step := frontier.undecided(entry[-1])):
                order.append(step)
                changed = frontier.decide(step)
            if frontier.work > _STEP_WORK:
                yield frontier.work
                frontier.work = 0
        return order


def _slowest_modes(links: Array) -> Steps[Array]:
    """The two eigenvectors that a random walk along the links is slowest to forget.

    They come from power iteration, since LAPACK's threads take seconds on a busy machine.
    """
    scale = (links.sum(axis=0) ** -0.5)[:, np.newaxis]
    walk = ((links * scale * scale.T + np.eye(len(links))) / 2).astype(np.float32)
    for _ in range(_SQUARINGS):
        walk = walk @ walk
        walk[walk < _NEGLIGIBLE] = 0
        yield 20 + len(links) ** 3 // 20_000
    modes = np.hstack([1 / scale, np.sin(np.outer(np.arange(len(links)) ** 2, [1, 2]))])
    for _ in range(_ITERATIONS):
        modes = np.linalg.qr(np.einsum("ij,kj->ik", walk, modes.T.astype(np.float32, order="C")))[0]
        yield 30 + len(links) ** 2 // 1000
    plane: Array = modes[:, 1:] * scale
    return plane


class _Lists:
    """The variables of many lists in one array."""

    def __init__(self, lists: Sequence[Sequence[int]]) -> None:
        self.variables = np.abs(np.fromiter(chain.from_iterable(lists), np.intp))
        self.sizes = np.array(list(map(len, lists)))
        self.starts = self.sizes.cumsum() - self.sizes

    def sums(self, by_variable: Array) -> Array:
        return np.add.reduceat(by_variable[self.variables], self.starts)


class _Frontier:
    """The fields that are open while an order is made."""

    def __init__(
        self,
        fields: Sequence[Field],
        groups: Sequence[Sequence[int]],
        groups_of: dict[int, dict[int, int]],
        progress: float,
    ) -> None:
        self._fields, self._groups, self._groups_of = fields, groups, groups_of
        self._progress = progress
        self._decided: set[int] = set()
        self._open: set[int] = set()
        self._left = [len(field.readers) for field in fields]
        self._written: dict[int, list[int]] = defaultdict(list)  # By variable.
        self._read: dict[int, list[int]] = defaultdict(list)
        self._touching: list[set[int]] = [set() for _ in fields]
        # By group and field: how many of its undecided variables write it, and read it.
        self._writes = [Tally[int]() for _ in groups]
        self._reads = [Tally[int]() for _ in groups]
        self.work = 0
        for number, field in enumerate(fields):
            if field.kind is Kind.SUM and 2 * len(field.readers) > len(groups_of):
                continue  # It is open for most of any sweep.
            for literals, fields_of, tallies in (
                (field.writers, self._written, self._writes),
                (field.readers, self._read, self._reads),
            ):
                for variable in map(abs, literals):
                    fields_of[variable].append(number)
                    self._touching[number].update(groups_of[variable])
                    for group in groups_of[variable]:
                        tallies[group][number] += 1
                    self.work += 1 + len(groups_of[variable])

    def undecided(self, group: int) -> list[int]:
        return [literal for literal in self._groups[group] if abs(literal) not in self._decided]

    def score(self, group: int) -> float:
        fields, left, reads, is_open = self._fields, self._left, self._reads[group], self._open
        score = 0.0
        for field, writers in self._writes[group].items():
            if writers and field not in is_open and left[field] > reads.get(field, 0):
                score += fields[field].bits
        for field, readers in reads.items():
            if readers and field in is_open:
                share = 1 if readers == left[field] else self._progress * readers / left[field]
                score -= fields[field].bits * share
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
            for field in read:
                self._left[field] -= 1
            for group in self._groups_of[variable]:
                self._writes[group].subtract(written)
                self._reads[group].subtract(read)
                self.work += 3 + len(written) // 3
        return set[int]().union(*map(self._touching.__getitem__, changed))
