"""Futoshiki on a solver."""

from __future__ import annotations

from collections.abc import Iterator
from math import dist

from incsat import Solver, UsageError
from puzzles.common.drawing.picture import Picture
from puzzles.common.generate import Generated
from puzzles.common.geometry import STRAIGHT, Board, Grid
from puzzles.common.puzzle import TimeLimit
from puzzles.futoshiki.rules import Less
from puzzles.latin.model import LatinSquare
from puzzles.latin.rules import Clue, Clues, Numbers


class Futoshiki(LatinSquare):
    """A Futoshiki from `Clues` that are `Given` or `Less`.

    >>> Futoshiki(Clues(2, [Less((0, 0), (0, 1))])).solve().board
    (('1', '2'), ('2', '1'))
    """

    def _encode(self, clue: Clue, solver: Solver) -> Iterator[list[int]]:
        if not isinstance(clue, Less):
            raise UsageError(f'"{clue}" is no Futoshiki clue')
        small, large = self.is_[clue.small], self.is_[clue.large]
        # For every value: the small cell is below it, or the large cell is above it.
        for split in range(len(small)):
            yield small[:split] + large[split + 1 :]

    def picture(self, board: Board) -> Picture:
        return draw(self.puzzle, board)


def draw(clues: Clues, board: Board | None = None) -> Picture:
    pairs = [(clue.small, clue.large) for clue in clues.items if isinstance(clue, Less)]
    board = board or Grid(clues.size, clues.size).board(clues.givens)
    return Picture(board, given=clues.givens, less=[pair for pair in pairs if dist(*pair) == 1])


def generate(
    size: int, solver: Solver | None = None, time_limit: TimeLimit = None
) -> Generated[Clues]:
    """A puzzle with one solution and no needless clue, chosen by the solver's seed.

    >>> Futoshiki(generate(4, Solver(seed=1)).puzzle).count().total
    1
    """
    blank = Futoshiki(Clues(size), solver)

    def inequalities(numbers: Numbers) -> Iterator[Less]:
        for cell in blank.grid:
            for other in blank.grid.steps(cell, STRAIGHT):
                if numbers[cell] < numbers[other]:
                    yield Less(cell, other)

    return blank.thin_out(inequalities, time_limit)
