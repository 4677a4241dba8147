"""What is asked for, and whether a board has it."""

from attrs import field, frozen

from incsat import UsageError
from puzzles.common.chess import MOVES, SLIDERS, piece_letter, pieces_on
from puzzles.common.geometry import Board, Cell, Grid
from puzzles.common.puzzle import require

MAX_SIDE = 2000


@frozen
class Loop:
    """`pairs` pieces each of two types, given by name or letter, on `rows` x `cols` squares.

    >>> print(Loop(4, 5, 3, "rook", "king"))
    4 5 3 R K
    """

    rows: int
    cols: int
    pairs: int
    first: str = field(converter=piece_letter)
    second: str = field(converter=piece_letter)

    def __attrs_post_init__(self) -> None:
        if not (1 <= self.rows <= MAX_SIDE and 1 <= self.cols <= MAX_SIDE):
            raise UsageError(f"a side is from 1 to {MAX_SIDE}, not {self.rows}x{self.cols}")
        if self.pairs < 1:
            raise UsageError(f"a loop has 1 pair or more, not {self.pairs}")
        if self.first == self.second:
            raise UsageError("a loop alternates two different types of piece")

    def __str__(self) -> str:
        return f"{self.rows} {self.cols} {self.pairs} {self.first} {self.second}"


def attacks(board: Board) -> dict[Cell, list[Cell]]:
    """The pieces that each piece attacks."""
    grid, standing = Grid(len(board), len(board[0])), pieces_on(board)
    found: dict[Cell, list[Cell]] = {cell: [] for cell in standing}
    for cell, piece in standing.items():
        for move in MOVES[piece]:
            reach = grid.ray(cell, move) if piece in SLIDERS else grid.steps(cell, [move])
            found[cell] += [target for target in reach if target in standing][:1]
    return found


def check(loop: Loop, board: Board) -> None:
    require([len(row) for row in board] == [loop.cols] * loop.rows, "it has the given size")
    standing = pieces_on(board)
    wanted = sorted((loop.first + loop.second) * loop.pairs)
    require(sorted(standing.values()) == wanted, f"it holds {loop.pairs} pieces of each type")
    targets = attacks(board)
    cell = start = min(standing)
    visited = set()
    for _ in standing:
        require(len(targets[cell]) == 1, "each piece attacks exactly one")
        require(standing[targets[cell][0]] != standing[cell], "a piece attacks the other type")
        visited.add(cell := targets[cell][0])
    require(cell == start and len(visited) == len(standing), "the attacks form one cycle")
