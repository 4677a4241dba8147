"""Skyscrapers on a solver."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from incsat import Solver, UsageError
from puzzles.common.drawing.picture import Picture
from puzzles.common.generate import Generated
from puzzles.common.geometry import Board, Cell, Grid
from puzzles.common.puzzle import TimeLimit
from puzzles.latin.model import LatinSquare
from puzzles.latin.rules import Clue, Clues, Numbers
from puzzles.skyscrapers.rules import SIDES, Seen, sight_line, towers_seen, viewpoint


class Skyscrapers(LatinSquare):
    """A Skyscrapers puzzle from `Clues` that are `Given` or `Seen`.

    >>> Skyscrapers(Clues(3, [Seen("left", 0, 3)])).solve().board[0]
    ('1', '2', '3')
    """

    def _encode(self, clue: Clue, solver: Solver) -> Iterator[list[int]]:
        if not isinstance(clue, Seen):
            raise UsageError(f'"{clue}" is no Skyscrapers clue')
        n = len(self.values)
        line = sight_line(clue.side, clue.index, n)
        behind_the_first = solver.counter(self._visible(line, solver))
        yield [behind_the_first.at_least(clue.towers - 1)]
        yield [behind_the_first.at_most(clue.towers - 1)]
        # Implied: a tall tower too near the front leaves too few taller ones to be seen.
        for depth, cell in enumerate(line[: clue.towers - 1]):
            yield self.is_[cell][: n - clue.towers + depth + 1]

    def _visible(self, line: list[Cell], solver: Solver) -> list[int]:
        """For each tower but the first, a variable for "it is taller than all before it"."""
        n = len(line)
        towers = [self.is_[cell] for cell in line]
        visible, passed = solver.new_vars(n - 1), towers[0]
        for depth, is_seen in enumerate(visible, 1):
            # passed[h] says that the tower of height h stands in front of this one.
            tower = towers[depth]
            for height in range(n):
                solver.add([-is_seen, -passed[height], *tower[height + 1 :]])
                solver.add([is_seen, *tower[:height], *passed[height + 1 :]])
            if depth < n - 1:
                passed = [solver.any_of(pair) for pair in zip(passed, tower)]
        return visible

    def picture(self, board: Board) -> Picture:
        return draw(self.puzzle, board)


def draw(clues: Clues, board: Board | None = None) -> Picture:
    n = clues.size
    edges = {viewpoint(side, index, n): "." for side, index in product(SIDES, range(n))}
    for clue in clues.items:
        if isinstance(clue, Seen):
            edges[viewpoint(clue.side, clue.index, n)] = str(clue.towers)
    return Picture(board or Grid(n, n).board(clues.givens), given=clues.givens, edges=edges)


def generate(
    size: int, solver: Solver | None = None, time_limit: TimeLimit = None
) -> Generated[Clues]:
    """A puzzle with one solution and no needless clue, chosen by the solver's seed.

    >>> Skyscrapers(generate(4, Solver(seed=1)).puzzle).count().total
    1
    """

    def views(numbers: Numbers) -> Iterator[Seen]:
        for side, index in product(SIDES, range(size)):
            yield Seen(side, index, towers_seen(numbers, side, index, size))

    return Skyscrapers(Clues(size), solver).thin_out(views, time_limit)
