"""The questions that a Minesweeper position answers."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from attrs import frozen

from incsat import Count, Deadline, Model, Solver, Status, Symmetry, UsageError, Workers
from puzzles.common.drawing.picture import Picture
from puzzles.common.geometry import Board, Cell, board_symmetry
from puzzles.common.puzzle import Answer, Conflict, File, Puzzle, TimeLimit, on_workers, started
from puzzles.minesweeper.census import Census
from puzzles.minesweeper.clues import conflict
from puzzles.minesweeper.encoding import Encoding, Frontier
from puzzles.minesweeper.rules import DIGITS, FLAG, HIDDEN, MINE, SAFE, Position, check
from puzzles.minesweeper.tally import GaveUp


@frozen
class Analysis:
    """If `status` is SAT, each hidden cell's exact chance of a mine, over `total` layouts.

    UNKNOWN means that the time ran out, or that the position is too entangled to count.
    """

    status: Status
    total: int | None
    probabilities: dict[Cell, Fraction]

    @property
    def safe(self) -> list[Cell]:
        """The hidden cells that are certainly safe."""
        return [cell for cell, chance in self.probabilities.items() if chance == 0]

    @property
    def mines(self) -> list[Cell]:
        """The hidden cells that are certainly mines."""
        return [cell for cell, chance in self.probabilities.items() if chance == 1]


class Minesweeper(Puzzle):
    """A game in progress: `reveal` or `flag` cells, and ask again."""

    def __init__(self, position: Position, solver: Solver | None = None) -> None:
        super().__init__(solver)
        self._encoding = Encoding(self.solver, position)

    @property
    def position(self) -> Position:
        """The position as it stands."""
        return self._encoding.position

    def reveal(self, cell: Cell, number: int | None = None) -> None:
        """Open a hidden cell, (row, column) from 0, which shows this number of mines around it."""
        if number is not None and str(number) not in list(DIGITS):
            raise UsageError(f"a cell shows a number from 0 to 8, not {number}")
        self._uncover(cell, SAFE if number is None else str(number))

    def flag(self, cell: Cell) -> None:
        """Mark a hidden cell as a mine."""
        self._uncover(cell, FLAG)

    def solve(
        self,
        assumptions: Iterable[int] = (),
        time_limit: TimeLimit = None,
        *,
        workers: Workers | None = None,
        checkpoint: File | None = None,
    ) -> Answer:
        """Find one layout."""
        if (assumptions := list(assumptions)) or on_workers(workers, checkpoint):
            return super().solve(assumptions, time_limit, workers=workers, checkpoint=checkpoint)
        status, mines = self._encoding.layout(started(time_limit))
        if status is not Status.SAT:
            return Answer(status)
        self.check(board := self._board(mines))
        return Answer(status, board)

    def count(
        self,
        time_limit: TimeLimit = None,
        *,
        on_progress: Callable[[Count], object] | None = None,
        workers: Workers | None = None,
        checkpoint: File | None = None,
    ) -> Count:
        """The exact number of layouts, without listing them; `distinct` by Burnside's lemma."""
        if on_workers(workers, checkpoint):
            raise UsageError("layouts are counted by formula, which takes no workers")
        deadline = started(time_limit)
        if (frontier := self._settled(deadline)) is None:
            return Count(0, 0, complete=True)
        with suppress(GaveUp):
            question = frontier.equations, frontier.unknown, frontier.mines, deadline
            total = Census(*question).layouts
            moves = self.position.transforms()[1:] if total else []
            fixed = [total, *(Census(*question, move).layouts for move in moves)]
            return Count(total, sum(fixed) // len(fixed), complete=True)
        return Count(0, 0, complete=False)

    def analyze(self, time_limit: TimeLimit = None) -> Analysis:
        """Every hidden cell's chance of a mine, all layouts being equally likely."""
        deadline = started(time_limit)
        frontier = self._settled(deadline)
        try:
            census = frontier and Census(
                frontier.equations, frontier.unknown, frontier.mines, deadline
            )
            if not frontier or not census or not census.layouts:
                return Analysis(Status.UNSAT, 0, {})
            chances = {cell: Fraction(is_mine) for cell, is_mine in frontier.known.items()}
            for cells, chance in census.chances():
                chances.update(dict.fromkeys(cells, chance))
        except GaveUp:
            return Analysis(Status.UNKNOWN, None, {})
        hidden = self.position.cells(HIDDEN)
        return Analysis(Status.SAT, census.layouts, {cell: chances[cell] for cell in hidden})

    def explain(self, time_limit: TimeLimit = None) -> Conflict:
        """If there is no layout, a minimal set of numbers, flags and the total that conflict."""
        deadline = started(time_limit)
        if (status := self.solve((), deadline).status) is not Status.UNSAT:
            return Conflict(status, (), minimal=status is Status.SAT)
        with Solver(self.solver.backend, self.solver.seed) as solver:  # Ours has hard clues.
            return conflict(self.position, solver, deadline)

    def variables(self) -> list[int]:
        return [self._encoding.mine[cell] for cell in self.position.cells(HIDDEN)]

    @cached_property
    def symmetry(self) -> Symmetry:
        hidden = dict(zip(self.position.cells(HIDDEN), self.variables()))
        return board_symmetry(self.position.transforms(), hidden)

    def decode(self, model: Model) -> Board:
        return self._board(cell for cell, mine in self._encoding.mine.items() if model[mine])

    def check(self, board: Board) -> None:
        check(self.position, board)

    def picture(self, board: Board) -> Picture:
        return Picture(board, given=set(self.position.cells(DIGITS)))

    def _given(self) -> list[int]:
        return self._encoding.total()

    def _uncover(self, cell: Cell, shown: str) -> None:
        self._encoding.uncover(cell, shown)
        vars(self).pop("symmetry", None)

    def _settled(self, deadline: Deadline) -> Frontier | None:
        self._encoding.settle_wide_parts(deadline)
        return self._encoding.frontier()

    def _board(self, hidden_mines: Iterable[Cell]) -> Board:
        rows = [list(row.replace(HIDDEN, ".").replace(FLAG, MINE)) for row in self.position.rows]
        for r, c in hidden_mines:
            rows[r][c] = MINE
        return tuple(map(tuple, rows))
