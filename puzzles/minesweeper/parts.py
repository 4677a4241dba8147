"""One independent part of the frontier: its cells in groups, in an order that is cheap to tally."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from operator import mul
from random import Random

from incsat import Deadline
from puzzles.common.geometry import Cell
from puzzles.minesweeper.frontier import Equation, cells_in, independent_parts
from puzzles.minesweeper.tally import Group, Tally

_Grouped = list[tuple[list[Cell], Group]]


class Part:
    """`ways[k]` layouts of the part have k mines; without `by_mines`, `ways[0]` counts them all.

    A cell counts `weights[cell]` times in the number of mines, or once.
    """

    def __init__(
        self,
        equations: Sequence[Equation],
        weights: Mapping[Cell, int],
        by_mines: bool,
        most_moves: int,
        deadline: Deadline,
    ) -> None:
        grouped = _in_cheapest_order(_grouped(equations, weights), equations)
        groups, needs = [group for _, group in grouped], [each.mines for each in equations]
        self._cells_last_first = [cells for cells, _ in reversed(grouped)]
        self._tally = Tally(groups, needs, by_mines, most_moves, deadline)
        self.ways = self._tally.ways

    def mine_counts(self, elsewhere: Sequence[int]) -> Iterator[tuple[list[Cell], int]]:
        """For each group, the layouts in which any one of its cells is a mine.

        A layout of the part with k mines goes with `elsewhere[k]` layouts of the other cells.
        """
        for cells, ways in zip(self._cells_last_first, self._tally.ways_with_a_mine()):
            yield cells, sum(map(mul, ways, elsewhere))

    def draw(self, mines: int, rng: Random) -> list[Cell]:
        """The mines of any one of the `ways[mines]` layouts. Each cell must weigh 1."""
        spread = zip(self._cells_last_first, self._tally.draw(mines, rng))
        return [cell for cells, k in spread for cell in rng.sample(cells, k)]


def _grouped(equations: Sequence[Equation], weights: Mapping[Cell, int]) -> _Grouped:
    """The cells that weigh the same, and count alike in every equation."""
    shares: dict[Cell, Counter[int]] = defaultdict(Counter)
    for index, equation in enumerate(equations):
        for cell in equation.cells:
            shares[cell][index] += 1
    alike = defaultdict(list)
    for cell, share in shares.items():
        alike[tuple(share.items()), weights.get(cell, 1)].append(cell)
    return [(cells, Group(len(cells), *how)) for how, cells in alike.items()]


def _in_cheapest_order(grouped: _Grouped, equations: Sequence[Equation]) -> _Grouped:
    """Breadth first from the far end suits winding parts; rows or columns suit solid ones."""
    [from_far_end] = independent_parts(equations[::-1])
    rank = {cell: index for index, cell in enumerate(cells_in(from_far_end))}
    breadth_first = sorted(grouped, key=lambda pair: rank[pair[0][0]])
    by_rows = sorted(grouped, key=lambda pair: min(pair[0]))
    by_columns = sorted(grouped, key=lambda pair: min((c, r) for r, c in pair[0]))
    return min(breadth_first, by_rows, by_columns, key=_estimated_states)


def _estimated_states(grouped: _Grouped) -> int:
    last_step = {clue: step for step, (_, group) in enumerate(grouped) for clue, _ in group.shares}
    unfinished: set[int] = set()
    states = 0
    for step, (_, group) in enumerate(grouped):
        unfinished |= {clue for clue, _ in group.shares}
        unfinished -= {clue for clue, _ in group.shares if last_step[clue] == step}
        states += 1 << len(unfinished)
    return states
