"""A board whose sets of cells are integers, with a bit for each cell.

A player weighs hundreds of imagined positions for one move, and bits make that cheap.

>>> field = Field(Grid(2, 3))
>>> [field.cell(bit) for bit in bits(field.around(field.bit((0, 0))))]
[(0, 1), (1, 0), (1, 1)]
"""

from collections.abc import Iterable, Iterator

from puzzles.common.geometry import Cell, Grid

Cells = int
"""A set of cells. A set of one is a `Bit`."""
Bit = int

MAX_PLAYED_CELLS = 10_000  # Every operation on a set takes time in proportion to the whole board.


def bits(cells: Cells) -> Iterator[Bit]:
    """Each cell of a set, in reading order."""
    while cells:
        lowest = cells & -cells
        yield lowest
        cells ^= lowest


class Field:
    """Each row is followed by an unused bit, so that a shift to the side leaves the board."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.stride = grid, grid.cols + 1
        whole_row = (1 << grid.cols) - 1
        self.everything: Cells = sum(whole_row << r * self.stride for r in range(grid.rows))
        self._around: dict[int, Cells] = {}

    def bit(self, cell: Cell) -> Bit:
        return 1 << cell[0] * self.stride + cell[1]

    def set_of(self, cells: Iterable[Cell]) -> Cells:
        return sum(map(self.bit, cells))

    def cell(self, bit: Bit) -> Cell:
        return divmod(bit.bit_length() - 1, self.stride)

    def widened(self, cells: Cells) -> Cells:
        """The cells, with all their neighbours."""
        cells |= cells << 1 | cells >> 1
        return (cells | cells << self.stride | cells >> self.stride) & self.everything

    def around(self, bit: Bit) -> Cells:
        index = bit.bit_length()  # As a key, a power of two collides with every 61st.
        if index not in self._around:
            self._around[index] = self.widened(bit) ^ bit
        return self._around[index]
