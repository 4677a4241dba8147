"""N-queens: n queens on an n x n board, no two in one row, column or diagonal."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from functools import cached_property
from random import Random
from typing import Literal

from incsat import Job, Model, Solver, Symmetry, UsageError
from puzzles.common.chess import chess_picture, pieces_on, placed_words, placements
from puzzles.common.chessboard import Chessboard
from puzzles.common.command.kind import Kind
from puzzles.common.drawing.picture import Picture
from puzzles.common.geometry import Board, Cell, Grid, cells_of
from puzzles.common.pieces import ORTHODOX
from puzzles.common.puzzle import require

__all__ = ["Queens"]

_MAX_SIZES = {"auto": 2500, "product": 1000, "sequential": 1000, "log": 1000, "pairwise": 250}
_MAX_PAIRWISE = 20
_QUEEN = ORTHODOX["Q"]


def _backend(n: int) -> Literal["minisatep", "minicard"]:
    """The first keeps to the phases that it is given. The second's at-most-one needs no clauses."""
    return "minisatep" if n <= _MAX_PAIRWISE else "minicard"


def check(n: int, placed: Iterable[Cell], board: Board) -> None:
    queens = pieces_on(board)
    require([len(row) for row in board] == [n] * n, f"it is {n}x{n}")
    require(list(queens.values()) == ["Q"] * n, f"it holds {n} queens")
    require(all(cell in queens for cell in placed), "placed queens stay")
    for down, right in _QUEEN.ride_moves:
        lines = {r * right - c * down for r, c in queens}  # The same all along a line.
        require(len(lines) == n, "no two queens share a line")


class Queens(Chessboard):
    """`placed` are squares such as "a1". `encoding` is that of `Solver.at_most_one`.

    >>> Queens(6, placed=["b1"]).count().total
    1
    """

    def __init__(
        self,
        n: int,
        placed: Iterable[str] = (),
        encoding: Literal["auto", "pairwise", "log", "sequential", "product"] = "auto",
        solver: Solver | None = None,
    ) -> None:
        most = _MAX_SIZES.get(encoding, _MAX_SIZES["auto"])
        if not 1 <= n <= most:
            raise UsageError(f"n is from 1 to {most} with the {encoding} encoding, not {n}")
        self._grid = Grid(n, n)
        pieces = placements(placed, self._grid, default="Q")
        if any(letter != "Q" for letter, _ in pieces):
            raise UsageError("only queens can be placed on this board")
        self._placed = [cell for _, cell in pieces]

        super().__init__(solver or Solver(_backend(n)))
        # Placing queens greedily in a random order is far better than going row by row.
        squares = self._squares = self.solver.new_vars(n * n)
        Random(self.solver.seed).shuffle(squares)
        self.solver.prefer(squares)
        self._rows = [squares[r * n : (r + 1) * n] for r in range(n)]
        for i in range(n):
            self.solver.exactly_one(self._rows[i], encoding)
            self.solver.exactly_one(squares[i::n], encoding)
        for offset in range(2 - n, n - 1):
            length, top, left = n - abs(offset), max(offset, 0), max(-offset, 0)
            for start, step in ((top * n + left, n + 1), (top * n + n - 1 - left, n - 1)):
                self.solver.at_most_one(squares[start : start + step * length : step], encoding)
        for r, c in self._placed:
            self.clues[placed_words(_QUEEN, (r, c), self._grid)] = self._rows[r][c]

    def variables(self) -> list[int]:
        return self._squares

    @cached_property
    def symmetry(self) -> Symmetry:
        return self._grid.symmetry(cells_of(self._rows))

    def decode(self, model: Model) -> Board:
        return tuple(tuple("Q" if model[square] else "." for square in row) for row in self._rows)

    def check(self, board: Board) -> None:
        check(self._grid.rows, self._placed, board)

    def picture(self, board: Board) -> Picture:
        return chess_picture(board)


def _add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("n", type=int, metavar="N", help="the number of queens, and the side of the board")
    add("--place", action="append", default=[], metavar="Q:a1", help="queens to keep: a1,c2 or FEN")
    add("--encoding", choices=list(_MAX_SIZES), default="auto", help="of at-most-one")


def _build(args: Namespace, job: Job) -> Queens:
    return Queens(args.n, args.place, args.encoding, job.solver(_backend(args.n)))


KIND = Kind(
    "queens",
    "n queens that do not attack each other",
    _add_arguments,
    _build,
    examples=[
        "puzzles queens count 8",
        "puzzles queens solve 20 --place Q:a1 --place Q:c2",
        "puzzles queens explain 6 --place a1 --place d5",
    ],
)
