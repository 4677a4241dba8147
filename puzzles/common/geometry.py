"""Rectangular boards and their symmetries."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import TypeVar

from attrs import frozen

from incsat import Symmetry, UsageError

T = TypeVar("T")
Cell = tuple[int, int]
Board = tuple[tuple[str, ...], ...]
Transform = Callable[[Cell], Cell]

STRAIGHT = ((-1, 0), (0, -1), (0, 1), (1, 0))
DIAGONAL = ((-1, -1), (-1, 1), (1, -1), (1, 1))
AROUND = tuple(sorted(STRAIGHT + DIAGONAL))


@frozen
class Grid:
    """A board's cells, to iterate over: (row, column), from (0, 0) at the top left.

    A move is a step in rows and columns, such as (0, 1) for one to the right.

    >>> grid = Grid(2, 3)
    >>> grid.steps((0, 0), [(0, 1), (-1, 0)])
    [(0, 1)]
    >>> grid.lines((1, 0))
    [[(0, 0), (1, 0)], [(0, 1), (1, 1)], [(0, 2), (1, 2)]]
    >>> grid.board({(0, 2): "K"})
    (('.', '.', 'K'), ('.', '.', '.'))
    """

    rows: int
    cols: int

    def __attrs_post_init__(self) -> None:
        if self.rows < 1 or self.cols < 1:
            raise UsageError(f"a board is at least 1x1, not {self.rows}x{self.cols}")

    def __iter__(self) -> Iterator[Cell]:
        return product(range(self.rows), range(self.cols))

    def __contains__(self, cell: Cell) -> bool:
        return 0 <= cell[0] < self.rows and 0 <= cell[1] < self.cols

    def steps(self, cell: Cell, moves: Iterable[Cell]) -> list[Cell]:
        """The cells one move away."""
        r, c = cell
        rows, cols = self.rows, self.cols
        return [(r + i, c + j) for i, j in moves if 0 <= r + i < rows and 0 <= c + j < cols]

    def ray(self, cell: Cell, move: Cell) -> Iterator[Cell]:
        """The cells reached by repeating a move, up to the edge."""
        while (cell := (cell[0] + move[0], cell[1] + move[1])) in self:
            yield cell

    def lines(self, move: Cell) -> list[list[Cell]]:
        """The board cut into lines that run in one direction."""
        starts = [(r, c) for r, c in self if (r - move[0], c - move[1]) not in self]
        return [[start, *self.ray(start, move)] for start in starts]

    def board(self, content: Mapping[Cell, str], empty: str = ".") -> Board:
        """Rows of strings, with `empty` where `content` has no cell."""
        rows, cols = range(self.rows), range(self.cols)
        return tuple(tuple(content.get((r, c), empty) for c in cols) for r in rows)

    def transforms(self) -> list[Transform]:
        """The 4 symmetries of a rectangle or the 8 of a square, the identity first."""

        def transform(transposed: bool, upturned: bool, mirrored: bool) -> Transform:
            def apply(cell: Cell) -> Cell:
                r, c = cell[::-1] if transposed else cell
                return self.rows - 1 - r if upturned else r, self.cols - 1 - c if mirrored else c

            return apply

        no_yes = (False, True)
        transposable = no_yes if self.rows == self.cols else (False,)
        return [transform(*how) for how in product(transposable, no_yes, no_yes)]

    def symmetry(self, *layers: Mapping[Cell, int]) -> Symmetry:
        """All the transforms, acting on layers that each have one variable for every cell."""
        return board_symmetry(self.transforms(), *layers)


def cells_of(board: Sequence[Sequence[T]]) -> dict[Cell, T]:
    return {(r, c): item for r, row in enumerate(board) for c, item in enumerate(row)}


def board_symmetry(transforms: Iterable[Transform], *layers: Mapping[Cell, int]) -> Symmetry:
    """Some transforms, acting on layers that they map onto themselves."""
    return Symmetry(
        {variable: layer[move(cell)] for layer in layers for cell, variable in layer.items()}
        for move in transforms
    )
