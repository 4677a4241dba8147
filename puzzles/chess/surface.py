"""The squares of a board that may have holes or wrap round, and its symmetries."""

from collections.abc import Iterator
from functools import partial

from attrs import frozen

from puzzles.common.geometry import Cell, Grid, Transform


@frozen
class Surface:
    """The squares of `grid` that are not `removed`. On a `torus`, opposite edges meet."""

    grid: Grid
    removed: frozenset[Cell] = frozenset()
    torus: bool = False

    def __iter__(self) -> Iterator[Cell]:
        return (cell for cell in self.grid if cell not in self.removed)

    def leaps(self, square: Cell, moves: list[Cell]) -> list[Cell]:
        """The other squares one move away. On a small torus, two moves may reach the same."""
        cells = dict.fromkeys(self._moved(square, move) for move in moves)
        return [c for c in cells if c != square and c in self.grid and c not in self.removed]

    def ray(self, square: Cell, move: Cell) -> Iterator[Cell]:
        """The squares met by repeating a move, up to the edge or until it would come home."""
        cell = square
        while (cell := self._moved(cell, move)) != square and cell in self.grid:
            if cell not in self.removed:
                yield cell

    def lines(self, move: Cell) -> list[list[Cell]]:
        """The squares cut into lines along a move, each in no particular order."""
        lines, seen = [], set[Cell]()
        for square in self:
            if square not in seen:
                ahead = self.ray(square, move)
                behind = () if self.torus else self.ray(square, (-move[0], -move[1]))
                lines.append([square, *ahead, *behind])
                seen.update(lines[-1])
        return lines

    def transforms(self) -> list[Transform]:
        """Generators of the group that maps the squares onto themselves.

        Each element is a turn or mirror image and then, on a torus, a shift. Two elements with the
        same turn differ by a shift alone, so one for each turn is enough. The shifts form a
        lattice, which its first along a row and its first to another row generate.
        """
        identity, *turns = self.grid.transforms()
        shifts = list(self.grid) if self.torus else [(0, 0)]
        along_a_row = [shift for shift in shifts[1:] if shift[0] == 0]
        to_another_row = [shift for shift in shifts if shift[0] > 0]
        choices = [(identity, along_a_row), (identity, to_another_row)]
        choices += [(turn, shifts) for turn in turns]
        found = []
        for turn, tried in choices:
            elements: Iterator[Transform] = (partial(self._turned, turn, by) for by in tried)
            if element := next(filter(self._keeps_the_holes, elements), None):
                found.append(element)
        return found

    def _keeps_the_holes(self, transform: Transform) -> bool:
        return all(transform(cell) in self.removed for cell in self.removed)

    def _turned(self, turn: Transform, shift: Cell, cell: Cell) -> Cell:
        return self._moved(turn(cell), shift)

    def _moved(self, cell: Cell, move: Cell) -> Cell:
        row, col = cell[0] + move[0], cell[1] + move[1]
        return (row % self.grid.rows, col % self.grid.cols) if self.torus else (row, col)
