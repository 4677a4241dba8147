"""Best play among few layouts, by a search of the whole game.

This is expectimax over sets of layouts, with a table of transpositions and with bounds. All layouts
are equally likely, so the value of a set is the number of them that best play wins. Opening a cell
loses those with a mine there, and sorts the rest by the number shown.

Take one mine in a row of three cells. The middle shows 1 whenever it is safe, so it tells nothing,
and wins one layout of the three. An end shows 1 or 0, which finds the mine, and wins two:

>>> endgame = Endgame([{(0, 0)}, {(0, 1)}, {(0, 2)}], list(Grid(1, 3)), Grid(1, 3))
>>> endgame.best(most_work=100, deadline=Deadline())
((0, 0), 2)

Two facts keep the search small. A safe cell that tells something may be opened at once. A *dead*
cell, which can show only one number, stays dead, and so may wait until the end.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from incsat import Deadline
from puzzles.common.geometry import AROUND, Cell, Grid
from puzzles.minesweeper.tally import GaveUp

Layouts = int
"""A set of layouts, with a bit for each."""
_Move = tuple[Layouts, list[Layouts], Cell]
"""The layouts in which a cell is safe; the same, sorted by the number that it shows; the cell."""


class Endgame:
    """The game of opening the safe ones of `cells`, whose mines lie as in one of the `layouts`.

    A layout may leave out the mines that all of them have, if those are not among the `cells`.
    """

    def __init__(self, layouts: Sequence[Iterable[Cell]], cells: Iterable[Cell], grid: Grid):
        self._all: Layouts = (1 << len(layouts)) - 1
        mined = defaultdict[Cell, Layouts](int)
        for index, layout in enumerate(layouts):
            for cell in layout:
                mined[cell] |= 1 << index
        self._moves: list[_Move] = []
        for cell in cells:
            if safe := self._all ^ mined[cell]:
                around = [mined[other] for other in grid.steps(cell, AROUND)]
                self._moves.append((safe, _by_number(safe, around), cell))
        self._wins: dict[Layouts, int] = {}
        self._at_most: dict[Layouts, int] = {}

    def best(self, most_work: int, deadline: Deadline) -> tuple[Cell, int]:
        """The safest of the best cells, and the layouts that it wins. It may raise `GaveUp`.

        A unit of work is one look at one cell.
        """
        self._work_left, self._deadline = most_work, deadline
        moves = sorted(self._moves, key=_danger)
        is_safe = moves[0][0] == self._all
        living = [move for move in moves if len(move[1]) > 1]
        if is_safe or not living:
            first = living[0] if living and living[0][0] == self._all else moves[0]
            return first[2], self._value(self._all, living, 0)
        return self._best_guess(living, 0)

    def _value(self, layouts: Layouts, moves: list[_Move], floor: int) -> int:
        """The wins among these layouts if they exceed `floor`; else a bound that does not."""
        if layouts in self._wins:
            return self._wins[layouts]
        if (bound := self._at_most.get(layouts, floor + 1)) <= floor:
            return bound
        self._work_left -= len(moves)
        if self._work_left < 0 or self._deadline.expired:
            raise GaveUp
        living, sorted_free = [], [layouts]
        for safe, numbers, cell in moves:
            safe &= layouts
            for number in numbers:
                if shown := number & safe:
                    if shown != safe:
                        living.append((safe, numbers, cell))
                        if safe == layouts:
                            sorted_free = [
                                s for old in sorted_free for n in numbers if (s := old & n)
                            ]
                    break
        if len(sorted_free) > 1:
            wins = self._total(sorted_free, [m for m in living if m[0] != layouts], floor)
        elif living:
            living.sort(key=_danger)
            _, wins = self._best_guess(living, floor)
        else:
            wins = 1  # Nothing can tell them apart.
        (self._wins if wins > floor else self._at_most)[layouts] = wins
        return wins

    def _best_guess(self, living: list[_Move], floor: int) -> tuple[Cell, int]:
        """Of moves in order of safety. It gives `floor` wins if none does better."""
        best_cell, best = living[0][2], floor
        for safe, numbers, cell in living:
            if safe.bit_count() <= best:
                break
            wins = self._total([shown for n in numbers if (shown := n & safe)], living, best)
            if wins > best:
                best_cell, best = cell, wins
        return best_cell, best

    def _total(self, outcomes: list[Layouts], moves: list[_Move], floor: int) -> int:
        """Like `_value`, summed over sets that the player can tell apart."""
        outcomes.sort(key=int.bit_count)
        hoped = sum(map(int.bit_count, outcomes))
        for layouts in outcomes:
            if (size := layouts.bit_count()) > 1:
                hoped -= size
                hoped += self._value(layouts, moves, max(floor - hoped, 0))
                if hoped <= floor:
                    break
        return hoped


def _danger(move: _Move) -> int:
    return -move[0].bit_count()


def _by_number(safe: Layouts, around: Iterable[Layouts]) -> list[Layouts]:
    """The layouts, sorted by how many of the cells around are mines in them."""
    by_number = [safe]
    for mined in filter(None, around):
        pairs = zip([*by_number, 0], [0, *by_number])
        by_number = [same & ~mined | one_fewer & mined for same, one_fewer in pairs]
    return list(filter(None, by_number))
