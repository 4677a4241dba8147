"""Futoshiki's own clue."""

from attrs import frozen

from puzzles.common.geometry import Cell, Grid
from puzzles.common.hints import cell_words
from puzzles.latin.rules import Clue, Numbers


@frozen
class Less(Clue):
    """One cell holds less than another.

    >>> print(Less((0, 0), (0, 1)))
    row 1 column 1 is less than row 1 column 2
    """

    small: Cell
    large: Cell

    def fits(self, size: int) -> bool:
        return self.small in Grid(size, size) and self.large in Grid(size, size)

    def holds(self, numbers: Numbers, size: int) -> bool:
        return numbers[self.small] < numbers[self.large]

    def cells(self, size: int) -> list[Cell]:
        """The two that it compares."""
        return [self.small, self.large]

    def __str__(self) -> str:
        return f"{cell_words(self.small)} is less than {cell_words(self.large)}"
