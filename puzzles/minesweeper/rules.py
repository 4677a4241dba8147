"""A position, and whether a layout of mines fits it."""

from collections.abc import Iterable, Iterator

from attrs import evolve, field, frozen

from incsat import UsageError
from puzzles.common.geometry import AROUND, Board, Cell, Grid, Transform
from puzzles.common.puzzle import require

HIDDEN, FLAG, SAFE, OFF_BOARD, MINE = "?", "F", "X", "#", "*"
NO_MINE = "."  # Under a hidden cell of a solved board.
DIGITS = "012345678"
MAX_CELLS = 1_000_000


def _strings(rows: Iterable[Iterable[str]]) -> tuple[str, ...]:
    return tuple(map("".join, rows))


@frozen
class Position:
    """Rows of 0 to 8, ? (hidden), F (flag), X (safe, without a clue) and # (off the board).

    `mines` is the total, flags included, if it is known.

    >>> Position(["1F?", "11?"], mines=2)[0, 1]
    'F'
    """

    rows: tuple[str, ...] = field(converter=_strings)
    mines: int | None = None

    def __attrs_post_init__(self) -> None:
        if len(set(map(len, self.rows))) != 1 or not self.rows[0]:
            raise UsageError("a position has one or more rows, all of the same length")
        if len(self.rows) * len(self.rows[0]) > MAX_CELLS:
            raise UsageError(f"a position has at most {MAX_CELLS:,} cells")
        if unknown := set("".join(self.rows)) - {*DIGITS, HIDDEN, FLAG, SAFE, OFF_BOARD}:
            raise UsageError(f"{min(unknown)!r} is no cell of a position")
        if self.mines is not None and self.mines < 0:
            raise UsageError(f"the number of mines is 0 or more, not {self.mines}")

    @property
    def grid(self) -> Grid:
        return Grid(len(self.rows), len(self.rows[0]))

    def __getitem__(self, cell: Cell) -> str:
        return self.rows[cell[0]][cell[1]]

    def cells(self, kinds: str) -> Iterator[Cell]:
        """The cells that show one of these characters."""
        for r, row in enumerate(self.rows):
            yield from ((r, c) for c, shown in enumerate(row) if shown in kinds)

    def uncovered(self, cell: Cell, shown: str) -> "Position":
        """The position after a hidden cell is revealed or flagged."""
        if cell not in self.grid or self[cell] != HIDDEN:
            raise UsageError(f"{cell} is no hidden cell")
        rows, (r, c) = list(self.rows), cell
        rows[r] = rows[r][:c] + shown + rows[r][c + 1 :]
        return evolve(self, rows=rows)

    def transforms(self) -> list[Transform]:
        """The symmetries of the board that map the position onto itself."""
        grid = self.grid
        return [move for move in grid.transforms() if all(self[move(c)] == self[c] for c in grid)]


def check(position: Position, board: Board) -> None:
    grid = position.grid
    require([len(row) for row in board] == [grid.cols] * grid.rows, "it has the position's size")
    mines = {(r, c) for r, c in grid if board[r][c] == MINE}
    require(mines <= set(position.cells(HIDDEN + FLAG)), "mines lie only under covered cells")
    require(mines >= set(position.cells(FLAG)), "every flag is a mine")
    require(position.mines in (None, len(mines)), f"there are {position.mines} mines")
    for r, c in position.cells(DIGITS):
        around = sum((r + i, c + j) in mines for i, j in AROUND)
        require(around == int(position[r, c]), "each number counts the mines around it")
