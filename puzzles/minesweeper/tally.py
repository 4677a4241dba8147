"""Counts the layouts of one independent part, by their number of mines.

It sweeps over groups of cells that see the same clues. A state is what the clues that have been
touched but not finished still need, so the cost grows with the part's width, not its length.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from math import comb
from random import Random
from typing import TypeVar

from attrs import frozen

from incsat import Deadline
from puzzles.common.geometry import Cell
from puzzles.minesweeper.frontier import Equation, cells_in, independent_parts

T = TypeVar("T")

State = tuple[int, ...]
Move = tuple[int, int, int]
"""From a state to one of the next layer, by index, with this many mines in the group."""


class GaveUp(Exception):
    """The time is up, or the part is too wide."""


def pick(ways: Mapping[T, int], rng: Random) -> T:
    """A key, exactly as likely as its ways. `rng.choices` would round them."""
    ends = list(accumulate(ways.values()))
    return list(ways)[bisect_right(ends, rng.randrange(ends[-1]))]


@frozen
class Group:
    """Interchangeable cells: each counts `shares[i]` times in equation i and `weight` in all."""

    cells: list[Cell]
    shares: dict[int, int]
    weight: int


def _groups(part: Sequence[Equation], weights: Mapping[Cell, int]) -> list[Group]:
    shares: dict[Cell, Counter[int]] = defaultdict(Counter)
    for index, equation in enumerate(part):
        for cell in equation.cells:
            shares[cell][index] += 1
    alike = defaultdict(list)
    for cell, share in shares.items():
        alike[tuple(share.items()), weights.get(cell, 1)].append(cell)
    groups = [Group(cells, dict(share), weight) for (share, weight), cells in alike.items()]
    # Breadth first from the far end suits winding parts; rows or columns suit solid ones.
    far_first = {c: i for i, c in enumerate(cells_in(independent_parts(part[::-1])[0]))}
    orders = (
        sorted(groups, key=lambda group: far_first[group.cells[0]]),
        sorted(groups, key=lambda group: min(group.cells)),
        sorted(groups, key=lambda group: min(cell[::-1] for cell in group.cells)),
    )
    return min(orders, key=_estimated_states)


def _estimated_states(groups: Sequence[Group]) -> int:
    last = {index: step for step, group in enumerate(groups) for index in group.shares}
    unfinished: set[int] = set()
    states = 0
    for step, group in enumerate(groups):
        unfinished |= group.shares.keys()
        unfinished -= {index for index in group.shares if last[index] == step}
        states += 1 << len(unfinished)
    return states


def _sweep(
    part: Sequence[Equation], groups: Sequence[Group], most_moves: int, deadline: Deadline
) -> Iterator[list[Move]]:
    room = [len(equation.cells) for equation in part]
    unfinished: list[int] = []
    states: dict[State, int] = {(): 0}
    for group in groups:
        started = [index for index in group.shares if index not in unfinished]
        fresh = [part[index].mines for index in started]
        unfinished += started
        for index, share in group.shares.items():
            room[index] -= share * len(group.cells)
        touched = [(unfinished.index(i), share, room[i]) for i, share in group.shares.items()]
        kept = [place for place, index in enumerate(unfinished) if room[index]]
        unfinished = [unfinished[place] for place in kept]
        following: dict[State, int] = {}
        moves = []
        for state, source in states.items():
            for mines in range(len(group.cells) + 1):
                needs = [*state, *fresh]
                for place, share, left in touched:
                    needs[place] -= share * mines
                    if not 0 <= needs[place] <= left:
                        break
                else:
                    after = tuple([needs[place] for place in kept])
                    moves.append((source, following.setdefault(after, len(following)), mines))
        most_moves -= len(moves)
        if most_moves < 0 or deadline.expired:
            raise GaveUp
        states = following
        yield moves


class Tally:
    """`ways[k]` layouts of the part have k mines; without `by_mines`, `ways[0]` counts them all.

    A polynomial in the number of mines is one integer, with a slot of bits for each coefficient.
    """

    def __init__(
        self,
        part: Sequence[Equation],
        weights: Mapping[Cell, int],
        by_mines: bool,
        most_moves: int,
        deadline: Deadline,
    ) -> None:
        self._groups = _groups(part, weights)
        self._layers = list(_sweep(part, self._groups, most_moves, deadline))
        alive = {0}
        for moves in reversed(self._layers):
            moves[:] = [move for move in moves if move[1] in alive]
            alive = {source for source, _, _ in moves}
        self._slot = 0
        if by_mines:
            self._slot = self._forward()[-1][0].bit_length() + 1
        self._reaching = self._forward()
        self.ways = self._coefficients(self._reaching[-1][0])

    def mine_counts(self, elsewhere: Sequence[int]) -> Iterator[tuple[list[Cell], int]]:
        """For each group, the layouts in which any one of its cells is a mine.

        A layout of the part with k mines goes with `elsewhere[k]` layouts of the other cells.
        """
        onward = {0: 1}
        for group, moves, reaching in self._backwards():
            size, earlier, with_mine = len(group.cells), defaultdict[int, int](int), 0
            for source, target, mines in moves:
                shifted = onward[target] << self._slot * mines * group.weight
                earlier[source] += comb(size, mines) * shifted
                if mines:
                    with_mine += comb(size - 1, mines - 1) * reaching[source] * shifted
            onward = earlier
            yield group.cells, sum(a * b for a, b in zip(self._coefficients(with_mine), elsewhere))

    def draw(self, mines: int, rng: Random) -> list[Cell]:
        """The mines of any one of the `ways[mines]` layouts. Each cell must weigh 1."""
        state, laid = 0, list[Cell]()
        for group, moves, reaching in self._backwards():
            ways = {
                (source, k): comb(len(group.cells), k) * self._ways(reaching[source], mines - k)
                for source, target, k in moves
                if target == state
            }
            state, k = pick(ways, rng)
            laid += rng.sample(group.cells, k)
            mines -= k
        return laid

    def _backwards(self) -> Iterator[tuple[Group, list[Move], dict[int, int]]]:
        return zip(self._groups[::-1], self._layers[::-1], self._reaching[-2::-1])

    def _ways(self, packed: int, mines: int) -> int:
        if not self._slot:
            return packed
        return packed >> self._slot * mines & (1 << self._slot) - 1 if mines >= 0 else 0

    def _forward(self) -> list[dict[int, int]]:
        reaching = [defaultdict(int, {0: 1})]
        for group, moves in zip(self._groups, self._layers):
            layer = defaultdict[int, int](int)
            for source, target, mines in moves:
                ways = comb(len(group.cells), mines) * reaching[-1][source]
                layer[target] += ways << self._slot * mines * group.weight
            reaching.append(layer)
        return [*reaching]

    def _coefficients(self, packed: int) -> list[int]:
        if not self._slot:
            return [packed]
        mask = (1 << self._slot) - 1
        return [packed >> start & mask for start in range(0, packed.bit_length(), self._slot)]
