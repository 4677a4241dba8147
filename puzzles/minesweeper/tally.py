"""Counts the layouts of one independent part of the frontier, by their number of mines.

This is the transfer-matrix method. It sweeps over groups of cells that see the same clues. A state
is what the clues that have been touched but not finished still need, so the cost grows with the
part's width, not its length.

Take a + b + c = 1 and b + c + d = 1, with the groups (a), (b, c) and (d). With x for a mine:

    after     state                     ways
    (a)       the first clue needs 1    1
              the first clue needs 0    x
    (b, c)    the second needs 0        2x     one mine, in either cell
              the second needs 1        x      no mine
    (d)       nothing is needed         2x + x^2

So two layouts have one mine, and one has two. A second pass, backwards, gives each group's share.

>>> groups = [Group(1, [(0, 1)]), Group(2, [(0, 1), (1, 1)]), Group(1, [(1, 1)])]
>>> Tally(groups, [1, 1], by_mines=True, most_moves=100, deadline=Deadline()).ways
[0, 2, 1]
"""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from math import comb
from random import Random
from typing import NamedTuple, TypeVar

from incsat import Deadline

T = TypeVar("T")

Move = tuple[int, int, int]
"""From a state to one of the next layer, by index, with this many mines in the group."""

MOST_MOVES = 3_000_000  # About 500 MB.

# A state is one integer, with a field for what each unfinished clue needs: 0 to 8. A field that
# falls below 0, or rises above 15, shows it in its top bit.
_FIELD_BITS, _FIELD_MOST, _OVERFLOW = 5, 15, 16
_FEW_CELLS = 100  # Up to here, a slot with a bit for each cell is cheaper than finding the least.


class GaveUp(Exception):
    """The time is up, or the work is too much."""


def pick(ways: Mapping[T, int], rng: Random) -> T:
    """A key, exactly as likely as its ways. `rng.choices` would round them."""
    ends = list(accumulate(ways.values()))
    return list(ways)[bisect_right(ends, rng.randrange(ends[-1]))]


class Group(NamedTuple):
    """Interchangeable cells. For each (clue, share), every one counts `share` times in the clue.

    It counts `weight` times in the total.
    """

    size: int
    shares: Sequence[tuple[int, int]]
    weight: int = 1


def _sweep(
    groups: Sequence[Group], needs: Sequence[int], most_moves: int, deadline: Deadline
) -> Iterator[list[Move]]:
    """For each group, the moves after which every clue can still get what it needs."""
    room = [0] * len(needs)  # The most that each clue can get from the groups to come.
    for size, shares, _ in groups:
        for clue, share in shares:
            room[clue] += share * size
    places: dict[int, int] = {}
    free_places: list[int] = []
    states = {0: 0}
    for size, shares, _ in groups:
        started = one_mine = overflows = headroom = 0
        finished = []
        for clue, share in shares:
            if (place := places.get(clue)) is None:
                place = free_places.pop() if free_places else _FIELD_BITS * len(places)
                places[clue] = place
                started += needs[clue] << place
            room[clue] = left = room[clue] - share * size
            one_mine += share << place
            overflows += _OVERFLOW << place
            headroom += _FIELD_MOST - left << place
            if not left:
                finished.append(clue)
        for clue in finished:
            free_places.append(places.pop(clue))
        following: dict[int, int] = {}
        moves = []
        for state, source in states.items():
            after = state + started
            for mines in range(size + 1):
                if after & overflows:  # A clue has too many mines.
                    break
                if not (after + headroom) & overflows:  # None needs more than it has room for.
                    moves.append((source, following.setdefault(after, len(following)), mines))
                after -= one_mine
        most_moves -= len(moves)
        if most_moves < 0 or deadline.expired:
            raise GaveUp
        states = following
        yield moves


class Tally:
    """`ways[k]` layouts of the part have k mines; without `by_mines`, `ways[0]` counts them all.

    Clue i needs `needs[i]` mines. A polynomial in the number of mines is held as one integer, with
    a slot of bits for each coefficient (Kronecker substitution).
    """

    def __init__(
        self,
        groups: Sequence[Group],
        needs: Sequence[int],
        by_mines: bool,
        most_moves: int,
        deadline: Deadline,
    ) -> None:
        self._groups = groups
        self._layers = list(_sweep(groups, needs, most_moves, deadline))
        self.moves = sum(map(len, self._layers))
        self._slot = 0
        cells = sum([group.size for group in groups])
        if cells > _FEW_CELLS:
            self._drop_dead_ends()
        if by_mines:
            all_ways = self._forward()[-1].get(0, 0) if cells > _FEW_CELLS else 1 << cells
            self._slot = all_ways.bit_length() + 1
        self._reaching = self._forward()
        self.ways = self._coefficients(self._reaching[-1].get(0, 0))

    def ways_with_a_mine(self, fewest: int = 0) -> Iterator[list[int]]:
        """For each group, last first: `ways[fewest:]` if any one of its cells is a mine."""
        onward = {0: 1}
        for (size, _, weight), moves, reaching in self._backwards():
            earlier: dict[int, int] = {}
            with_mine, shift = 0, self._slot * weight
            for source, target, mines in moves:
                if ways := onward.get(target):
                    if mines:
                        ways <<= shift * mines
                        with_mine += comb(size - 1, mines - 1) * reaching[source] * ways
                        ways *= comb(size, mines)
                    earlier[source] = earlier.get(source, 0) + ways
            onward = earlier
            yield self._coefficients(with_mine >> self._slot * fewest)

    def draw(self, mines: int, rng: Random) -> Iterator[int]:
        """Each group's mines, last first, in any of the `ways[mines]` layouts. Weights are 1."""
        state = 0
        for group, moves, reaching in self._backwards():
            ways = {
                (source, k): comb(group.size, k) * self._coefficient(reaching[source], mines - k)
                for source, target, k in moves
                if target == state
            }
            state, k = pick(ways, rng)
            mines -= k
            yield k

    def spreads(self, mines: int) -> list[tuple[int, ...]]:
        """Every way to share out so many mines among the groups. Weights are 1."""
        tails: list[tuple[int, int, tuple[int, ...]]] = [(0, mines, ())]
        for _, moves, reaching in self._backwards():
            tails = [
                (source, left - k, (k, *tail))
                for state, left, tail in tails
                for source, target, k in moves
                if target == state and self._coefficient(reaching[source], left - k)
            ]
        return [tail for _, _, tail in tails]

    def _drop_dead_ends(self) -> None:
        alive = {0}
        for moves in reversed(self._layers):
            moves[:] = [move for move in moves if move[1] in alive]
            alive = {source for source, _, _ in moves}

    def _forward(self) -> list[dict[int, int]]:
        """For each layer, the ways to reach each state."""
        reaching = [{0: 1}]
        for (size, _, weight), moves in zip(self._groups, self._layers):
            layer: dict[int, int] = {}
            before, shift = reaching[-1], self._slot * weight
            for source, target, mines in moves:
                ways = before[source]
                if mines:
                    ways = comb(size, mines) * ways << shift * mines
                layer[target] = layer.get(target, 0) + ways
            reaching.append(layer)
        return reaching

    def _backwards(self) -> Iterator[tuple[Group, list[Move], dict[int, int]]]:
        return zip(self._groups[::-1], self._layers[::-1], self._reaching[-2::-1])

    def _coefficient(self, packed: int, mines: int) -> int:
        if not self._slot:
            return packed
        return packed >> self._slot * mines & (1 << self._slot) - 1 if mines >= 0 else 0

    def _coefficients(self, packed: int) -> list[int]:
        if not self._slot:
            return [packed]
        mask = (1 << self._slot) - 1
        return [packed >> start & mask for start in range(0, packed.bit_length(), self._slot)]
